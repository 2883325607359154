//! What a run found.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// The result of running one law. Every count comes from the run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it held.
    pub status: Status,
    /// The cases checked, a failing one included. Discarded attempts do not count.
    pub cases: usize,
    /// The cases that could have told a wrong implementation from a right one; 0 if the law is vacuous.
    pub nontrivial: usize,
    /// The labels, such as operator names, that the checked cases covered.
    pub covered: BTreeSet<Arc<str>>,
}

/// Whether a law held.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every case passed, and at least one was non-trivial.
    Pass,
    /// A case failed.
    Fail(Failure),
    /// No case was non-trivial, most often for this reason. Of a law that runs on a language's terms
    /// and on other families too, only the cases on its terms count.
    Vacuous(&'static str),
    /// No case failed, but that is no evidence. The first line says why, and any others show a case.
    Unknown(String),
}

/// The smallest failing case that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The instance that breaks the law.
    pub instance: String,
    /// The parts of the case and then the two sides, as (name, text).
    pub notes: Vec<(String, String)>,
    /// The number of nodes in the case.
    pub size: usize,
}

impl Outcome {
    /// One in which no case is trivial.
    #[doc(hidden)]
    pub fn new(status: Status, cases: usize) -> Outcome {
        Outcome { status, cases, nontrivial: cases, covered: BTreeSet::new() }
    }
}

impl Failure {
    /// One with these fields.
    #[doc(hidden)]
    pub fn new(instance: String, notes: Vec<(String, String)>, size: usize) -> Failure {
        Failure { instance, notes, size }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.notes.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let next_line = format!("\n  {:width$}  ", "");
        self.notes.iter().try_for_each(|(name, text)| {
            writeln!(f, "  {name:width$}  {}", text.replace('\n', &next_line))
        })
    }
}
