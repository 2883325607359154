//! `soas check`: where the theorems of a file stand.

use std::time::Duration;

use super::Answer;
use crate::proof::Standing;
use crate::{Diagnostic, Language, Name};

/// How to ask about confluence, termination and consistency.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The time for each question. The default is 9 s.
    pub timeout: Duration,
}

impl Default for CheckOptions {
    fn default() -> CheckOptions {
        CheckOptions { timeout: Duration::from_secs(9) }
    }
}

/// The theorems of a language, in the order of the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// Those whose proofs are right.
    pub proved: Vec<Name>,
    /// Those that are still to be proved, each with any sort or operator that must be defined first.
    pub open: Vec<(Name, Option<Name>)>,
    /// Those whose proofs are wrong, each with its mistake.
    pub wrong: Vec<(Name, Diagnostic)>,
}

impl Checked {
    /// Whether no proof is wrong.
    pub fn answer(&self) -> Answer {
        if self.wrong.is_empty() { Answer::Yes } else { Answer::No }
    }
}

/// Checks every proof.
pub fn check(language: &Language) -> Checked {
    let mut checked = Checked { proved: vec![], open: vec![], wrong: vec![] };
    for statement in language.statements().filter(|statement| !statement.is_axiom) {
        let name = statement.name.clone();
        match language.proofs().get(&name) {
            Some(Standing::Holds(_)) => checked.proved.push(name),
            Some(Standing::Wrong(error)) => checked.wrong.push((name, error.clone())),
            Some(Standing::Waiting(undefined)) => {
                checked.open.push((name, Some(undefined.clone())))
            }
            _ => checked.open.push((name, None)),
        }
    }
    checked
}
