//! `soas check --confluence` and `--termination`.

use soas_meter::Deadline;
use soas_verdicts::critical_pairs;

use super::{Answer, CheckOptions, time_left};
use crate::Lemma;
use crate::rewrite::{Rewriter, Verdict, confluence, termination};
use crate::search::Budget;

/// What a question about rewrite rules came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RulesCheck {
    /// The verdict, with its reason.
    pub verdict: Verdict,
    /// Whether the search used all its time.
    pub timed_out: bool,
    /// For confluence, the critical pairs if all were found in time. Those that may not meet come first.
    pub critical_pairs: Vec<CriticalPair>,
}

/// Two steps from one term, by rules that overlap there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CriticalPair {
    /// The step at the root, and the other.
    pub steps: [Lemma; 2],
    /// Whether their ends were found to have a common reduct.
    pub meets: bool,
}

impl RulesCheck {
    /// The verdict, without its reason.
    pub fn answer(&self) -> Answer {
        match self.verdict {
            Verdict::Yes { .. } => Answer::Yes,
            Verdict::No { .. } => Answer::No,
            _ => Answer::Unknown,
        }
    }
}

/// Asks whether the rules are confluent. Listing their critical pairs gets an eighth of the time.
pub fn check_confluence(rewriter: &Rewriter, options: &CheckOptions) -> RulesCheck {
    let deadline = Deadline::after(Some(options.timeout));
    let found = critical_pairs(rewriter, &Budget::Time(options.timeout / 8)).unwrap_or_default();
    let mut critical_pairs: Vec<_> = found
        .into_iter()
        .map(|pair| CriticalPair { steps: pair.steps, meets: pair.meets })
        .collect();
    critical_pairs.sort_by_key(|pair| pair.meets);
    let verdict = confluence(rewriter, &Budget::Time(time_left(&deadline)));
    RulesCheck { verdict, timed_out: deadline.has_passed(), critical_pairs }
}

/// Asks whether every reduction by the rules ends.
pub fn check_termination(rewriter: &Rewriter, options: &CheckOptions) -> RulesCheck {
    let deadline = Deadline::after(Some(options.timeout));
    let verdict = termination(rewriter, &Budget::Time(options.timeout));
    RulesCheck { verdict, timed_out: deadline.has_passed(), critical_pairs: vec![] }
}
