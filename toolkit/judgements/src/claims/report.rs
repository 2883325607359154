//! What testing a claim found.

use soas_families::Name;

use super::{Counterexample, Values};

/// What testing a claim found: that it fails, passes, is unknown or is vacuous. A claim that passes may still be false.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The different cases in which the conclusion was decided for some solution of the premises, a failing one included.
    pub cases: usize,
    /// The smallest failing case that was found.
    pub counterexample: Option<Counterexample>,
    /// The cases in which a search reached its limit, so that the claim may be false there.
    pub undecided: usize,
    /// A small one of those, after shrinking.
    pub smallest_undecided: Option<Values>,
    /// The rule in which the search was lost, in that case.
    pub lost_in: Option<Name>,
    /// Every case of up to this many nodes was decided, but for the choice of literals and open sorts.
    pub exhaustive: usize,
    /// Whether a case had a literal that could have been any. Those are only sampled.
    pub sampled_literals: bool,
    /// The same for a sort.
    pub sampled_sorts: bool,
    /// The rules that some case used, in the order of the file.
    pub rules_used: Vec<Name>,
    /// Whether the time ran out first.
    pub timed_out: bool,
    /// What became of the search in the undecided case.
    pub(super) how_lost: String,
    pub(super) why_unknown: Option<String>,
}

impl Report {
    /// Whether no case failed, and enough were decided for that to be evidence.
    pub fn passed(&self) -> bool {
        self.cases > 0 && self.counterexample.is_none() && self.why_unknown.is_none()
    }

    /// If no counterexample was found but that is no evidence, why.
    pub fn why_unknown(&self) -> Option<&str> {
        self.why_unknown.as_deref()
    }

    /// If there was no case, why.
    pub fn why_vacuous(&self) -> Option<&'static str> {
        if self.cases > 0 {
            None
        } else if self.undecided > 0 {
            Some("every case was cut short by a limit")
        } else if self.timed_out {
            Some("no case satisfied its premises in the time")
        } else {
            Some("nothing that was tried satisfies its premises")
        }
    }

    /// The undecided case that it shows, with what became of its search, on lines of their own.
    #[doc(hidden)]
    pub fn undecided_text(&self, notation: bool) -> Option<String> {
        let values = self.smallest_undecided.as_ref()?;
        let mut text = self.how_lost.clone();
        if let Some(rule) = &self.lost_in {
            text += &format!(" in the rule ({rule})");
        }
        let values = if notation { format!("{values:#}") } else { values.to_string() };
        if !values.is_empty() {
            text += &format!(", for\n  {}", values.replace('\n', "\n  "));
        }
        Some(text)
    }
}
