//! The commands of `soas` and `soas-report`, from data to data, for any front end.
//!
//! Here it is decided which limits apply, what is tried first, and what the [`Answer`] is. A front end
//! reads the files and shows the outcomes. Nothing here touches the disk or the terminal, and time and
//! threads come from the [`Host`](crate::Host) that the call runs in.
//!
//! ```
//! use soas::workbench::{Answer, Goal, ProveOptions, prove};
//!
//! let group = soas::examples::load("group")?;
//! let goal = Goal::parse(&group, "a |> inv(inv(a)) = a")?;
//! let attempt = prove(&group, &goal, &ProveOptions::default(), |warning| eprintln!("{warning}"));
//! assert_eq!(attempt.answer(), Answer::Yes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | command | starts at |
//! |---|---|
//! | `check` | [`check`], [`check_confluence`], [`check_termination`], [`check_consistency`] |
//! | `show` | [`Language`]'s `Display`, or `language_json` |
//! | `sort` | [`Language::judgement`], and [`printable`] |
//! | `subst`, `msubst` | [`substitute`], [`metasubstitute`] |
//! | `normalize` | [`Normalizer`] |
//! | `prove` | [`prove`], [`prove_open`] |
//! | `derive` | [`derive()`] |
//! | `run` | [`run`], [`reducts`] |
//! | `test` | [`test()`] |
//! | `generate`, `new` | [`generate`], [`new_file`] |
//! | `soas-report` | [`LawPlan`] |
//!
//! An `Err` with a [`Diagnostic`] is bad input, unless its place says otherwise. A note has the
//! [severity](Diagnostic::severity) of a warning. JSON needs the feature `json`.

mod check;
mod chosen_rules;
mod claims;
mod collapse;
mod consistency;
mod generate;
#[cfg(feature = "json")]
mod json;
mod judgements;
mod laws;
mod normalize;
mod prove;
mod terms;
mod verdicts;

use std::time::Duration;

pub use check::{CheckOptions, Checked, check};
pub use chosen_rules::{ChosenRules, choose_rules};
pub use claims::{TestOptions, TestStatus, Tested, TestedClaim, test};
pub use consistency::{SortCheck, check_consistency};
pub use generate::{Generated, Target, generate, new_file};
#[cfg(feature = "json")]
pub use json::{language_json, report_json, test_json};
pub use judgements::{DeriveOptions, Derived, Explored, Ran, derive, limits, reducts, run};
pub use laws::{LawPlan, LawReport, MutantResult, MutantStatus, ReportOptions, TestedLaw};
pub use normalize::{NormalizeOptions, Normalized, Normalizer};
pub use prove::{Attempt, Goal, ProveOptions, Searched, prove, prove_open};
use soas_meter::Deadline;
pub use terms::{Substituted, metasubstitute, printable, substitute, undeclared_note};
pub use verdicts::{CriticalPair, RulesCheck, check_confluence, check_termination};

use crate::language::Problem;
use crate::{Diagnostic, Language};

/// What a command comes to. Of several answers, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Answer {
    /// It holds, or it is done.
    Yes,
    /// Out of fuel or time, or without evidence.
    Unknown,
    /// It does not hold.
    No,
}

/// Something to say that has no place in any text.
fn message(text: impl ToString) -> Diagnostic {
    Problem::Other(text.to_string()).into()
}

/// The same, for a note or a warning.
fn remark(text: impl ToString) -> Diagnostic {
    message(text).warning()
}

fn time_left(deadline: &Deadline) -> Duration {
    deadline.time_left().unwrap_or(Duration::MAX)
}

/// `hint`, with primes until no equation's name starts with it.
fn unused_name(language: &Language, hint: &str) -> String {
    let mut name = hint.to_owned();
    while language.statements().any(|statement| statement.name.starts_with(&name)) {
        name.push('\'');
    }
    name
}

fn unknown_equation(language: &Language, name: &str) -> Diagnostic {
    let problem = Problem::Unknown { kind: "equation", name: name.into() };
    Diagnostic::from(problem).suggest(name, language.statements().map(|statement| &*statement.name))
}
