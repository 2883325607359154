//! Counting the cases of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::law::{Instance, Law};
use crate::outcome::{Failure, Outcome, Status};
use crate::trial::{Stop, Trial, Verdict};
use crate::work::TOO_MUCH_WORK;

/// Why an attempt could not have exposed a fault. A case that was built says more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shortfall {
    Discarded,
    Trivial,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub attempts: usize,
    /// The attempts that took too much work.
    pub heavy: usize,
    pub failure: Option<Failure>,
    cases: usize,
    nontrivial: usize,
    covered: BTreeSet<Arc<str>>,
    /// Whether some instance is the syntax under test. Then only those decide if the law is vacuous.
    has_syntax: bool,
    /// Whether an instance that decides has had a non-trivial case.
    is_earned: bool,
    /// How often each reason held back a case of such an instance.
    reasons: BTreeMap<(Shortfall, &'static str), usize>,
}

impl Tally {
    pub fn of(law: &Law) -> Tally {
        let has_syntax = law.instances.iter().any(|instance| instance.is_syntax);
        Tally { has_syntax, ..Tally::default() }
    }

    pub fn count(&mut self, instance: &Instance, trial: &mut Trial, verdict: Verdict) {
        let shortfall = match (verdict, trial.unmet) {
            (Err(Stop::Discard(reason)), _) => Some((Shortfall::Discarded, reason)),
            (Ok(()), Some(reason)) => Some((Shortfall::Trivial, reason)),
            _ => None,
        };
        self.attempts += 1;
        self.heavy += usize::from(verdict == Err(Stop::Discard(TOO_MUCH_WORK)));
        self.nontrivial += usize::from(shortfall.is_none());
        if !matches!(shortfall, Some((Shortfall::Discarded, _))) {
            self.cases += 1;
            self.covered.extend(trial.covered.drain(..));
        }
        if instance.is_syntax || !self.has_syntax {
            match shortfall {
                Some(reason) => *self.reasons.entry(reason).or_default() += 1,
                None => self.is_earned = true,
            }
        }
    }

    pub fn outcome(self) -> Outcome {
        let (status, nontrivial) = match self.failure {
            Some(failure) => (Status::Fail(failure), self.nontrivial),
            None if self.is_earned => (Status::Pass, self.nontrivial),
            None => {
                let commonest =
                    self.reasons.iter().max_by_key(|((kind, _), count)| (*kind, **count));
                (Status::Vacuous(commonest.map_or("no case was run", |((_, reason), _)| reason)), 0)
            }
        };
        Outcome { status, cases: self.cases, nontrivial, covered: self.covered }
    }
}
