//! Counting cases, and deciding what they have earned.
//!
//! A case whose search was cut short could hide a counterexample. Any language with loops has some, so
//! they do not always stand in the way of a pass. They do if they are many, if one is of the least size
//! that any case has and may only be slow, or if one is [suspect](Doubt::is_suspect) and shrinks to an ordinary size.
//! Before one case is blamed, it is tried again with great effort.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use soas_rules::derivation::Assignment;

use super::generator::Sampled;
use super::judge::{Doubt, Effort, Tester, Verdict};
use super::shrink::{parts, size};
use super::{Report, Values};
use crate::machine::{Cut, Fingerprint};

/// A claim is unknown if more than a quarter of its cases are undecided. One that has held for some
/// solutions of the premises counts half. These are in eighths.
const WEIGHT_OF_UNDECIDED: usize = 8;
const WEIGHT_OF_PARTLY_DECIDED: usize = 4;
const MOST_WEIGHT_PER_CASE: usize = 2;
/// Fewer cases than this are no evidence, unless they are all that there are or that were asked for.
pub const FEW_CASES: usize = 50;
/// How many undecided cases are shrunk and tried again.
const EXAMINED: usize = 4;

const REFUSED: &str = "the checker refused a case that the search found, which is a bug in soas";

/// A case that has been tried.
pub struct Judged {
    pub fingerprint: Fingerprint,
    /// If its sorts were sampled, what is left without them.
    pub shape: Option<Fingerprint>,
    pub verdict: Verdict<()>,
    /// Its roots, if it fails or is undecided. An ill-sorted guess has none.
    pub roots: Option<Assignment>,
    /// Its nodes on the heap.
    pub nodes: u64,
    pub sampled: Sampled,
    pub steps: u64,
}

struct Undecided {
    roots: Assignment,
    doubt: Doubt,
    /// Whether no case is smaller.
    is_of_least_size: bool,
}

impl Undecided {
    fn could_be_blamed(&self) -> bool {
        self.is_of_least_size || self.doubt.is_suspect
    }
}

/// What has been counted so far.
#[derive(Default)]
pub struct Tally {
    pub report: Report,
    /// The roots of its counterexample.
    pub failure: Option<Assignment>,
    /// The steps that went into the cases.
    pub steps: u64,
    /// Whether the cases that come now are of the least size that any has.
    pub is_at_least_size: bool,
    /// Whether there is no other case, but at other sorts.
    pub is_complete: bool,
    seen: FxHashSet<Fingerprint>,
    shapes: FxHashSet<Fingerprint>,
    used: FixedBitSet,
    /// The cases that were decided in full, and their nodes.
    decided: usize,
    decided_nodes: u64,
    /// That of the undecided cases with no literal from outside the pools. That a loop up to 2⁶⁴ is cut short says nothing.
    undecided_weight: usize,
    /// The undecided cases that most call for a second look.
    undecided: Vec<Undecided>,
}

impl Tally {
    /// Counts a case if it is new, and breaks if that settles the claim.
    pub fn count(&mut self, tester: &Tester, judged: Judged) -> ControlFlow<()> {
        if !self.seen.insert(judged.fingerprint) {
            return ControlFlow::Continue(());
        }
        self.steps += judged.steps;
        match (judged.verdict, judged.roots) {
            (Verdict::Holds(used), _) => {
                self.count_as_held(&used, judged.shape);
                self.decided += 1;
                self.decided_nodes += judged.nodes;
            }
            (Verdict::Fails(()), Some(roots)) => {
                self.fail(tester, roots);
                return ControlFlow::Break(());
            }
            (Verdict::Undecided(doubt, used), Some(roots)) => {
                let mut weight = WEIGHT_OF_UNDECIDED;
                if let Some(used) = used {
                    if !doubt.is_suspect {
                        weight = WEIGHT_OF_PARTLY_DECIDED;
                    }
                    self.count_as_held(&used, judged.shape);
                }
                self.note_undecided(tester, roots, doubt, weight);
            }
            // The premises do not hold, or a guess was ill sorted.
            _ => return ControlFlow::Continue(()),
        }
        self.report.sampled_literals |= judged.sampled.literals;
        self.report.sampled_sorts |= judged.sampled.sorts;
        ControlFlow::Continue(())
    }

    /// One term at many sorts counts once, or those would crowd out the larger terms.
    fn count_as_held(&mut self, used: &FixedBitSet, shape: Option<Fingerprint>) {
        self.used.union_with(used);
        if shape.is_none_or(|shape| self.shapes.insert(shape)) {
            self.report.cases += 1;
        }
    }

    /// The claim has failed at `roots`. That is a counterexample unless something speaks against it.
    fn fail(&mut self, tester: &Tester, roots: Assignment) {
        let reason = match (tester.examine(&roots), &tester.claim.late.witnesses[..]) {
            (Verdict::Fails(counterexample), []) => {
                self.report.cases += 1;
                self.report.counterexample = Some(counterexample);
                self.failure = Some(roots);
                return;
            }
            (_, [name, ..]) => format!(
                "it says that there is some `{name}`, which no search can find where it stands: \
                 under an operator that computes, in a list that may be empty, or as `t[s]`"
            ),
            (Verdict::Undecided(Doubt { cut: Cut::Refused, .. }, _), _) => REFUSED.into(),
            (Verdict::Undecided(doubt, _), _) => {
                format!("a case failed, but could not be checked: {}", doubt.cut)
            }
            _ => "a case failed, but not when it was tried again".into(),
        };
        self.report.why_unknown = Some(reason);
    }

    fn note_undecided(&mut self, tester: &Tester, roots: Assignment, doubt: Doubt, weight: usize) {
        self.report.undecided += 1;
        let is_wide = parts(&roots).iter().any(|part| match part.operation() {
            Some(own) if own.literal().is_some() => !tester.tables.literals.contains(own),
            _ => false,
        });
        if !is_wide {
            self.undecided_weight += weight;
        }
        self.undecided.push(Undecided { roots, doubt, is_of_least_size: self.is_at_least_size });
        self.undecided.sort_by_key(|case| (!case.could_be_blamed(), size(&case.roots)));
        self.undecided.truncate(EXAMINED);
    }

    /// Whether a failure has ended the run.
    pub fn has_ended(&self) -> bool {
        self.report.counterexample.is_some() || self.report.why_unknown.is_some()
    }

    /// Whether there are too few cases for a pass, if so many were `wanted`.
    fn is_starved(&self, wanted: usize) -> bool {
        !self.is_complete && self.report.cases < wanted.min(FEW_CASES)
    }

    /// Gives the verdict on a run that `wanted` so many cases.
    pub fn conclude(&mut self, tester: &Tester, wanted: usize) {
        if !self.has_ended() {
            self.examine_undecided(tester);
        }
        if !self.has_ended() {
            self.report.why_unknown = self.lack_of_evidence(wanted);
        }
        let names = self.used.ones().map(|rule| tester.system.clauses[rule].name.clone());
        self.report.rules_used = names.collect();
    }

    fn lack_of_evidence(&self, wanted: usize) -> Option<String> {
        let Report { cases, undecided, timed_out, .. } = self.report;
        let tried = self.decided + undecided;
        let only = if cases == 1 { "1 case".into() } else { format!("{cases} cases") };
        if self.undecided_weight > MOST_WEIGHT_PER_CASE * tried || cases == 0 && undecided > 0 {
            Some(format!("a large share of its cases is undecided, {undecided} of {tried}"))
        } else if cases == 0 || !self.is_starved(wanted) {
            None
        } else if timed_out {
            Some(format!("the time ran out after only {only}"))
        } else {
            Some(format!("the generator gave up after only {only}, and there may be more"))
        }
    }

    /// Shrinks the undecided cases and tries them again, until one fails or is to blame.
    fn examine_undecided(&mut self, tester: &Tester) {
        for (position, case) in std::mem::take(&mut self.undecided).into_iter().enumerate() {
            if position > 0 && !case.could_be_blamed() {
                break;
            }
            let roots = tester.shrunk_undecided(case.roots.clone(), case.doubt);
            let mut doubt = case.doubt;
            match tester.examine(&roots) {
                Verdict::Fails(_) => return self.fail(tester, roots),
                Verdict::Undecided(again, _) => {
                    doubt = again;
                    let is_suspect = again.is_suspect && self.is_ordinary(tester, &roots);
                    let is_only_a_loop = again.is_circular && !again.is_suspect;
                    if again.cut == Cut::Refused {
                        self.report.why_unknown = Some(REFUSED.into());
                    } else if case.is_of_least_size && !is_only_a_loop || is_suspect {
                        self.report.why_unknown =
                            Some("one of its smallest cases is undecided".into());
                    }
                }
                Verdict::Holds(_) | Verdict::NoCase => {}
            }
            if position == 0 || self.has_ended() {
                self.report.smallest_undecided = Some(Values::new(&tester.claim.clause, roots));
                self.report.how_lost = doubt.describe();
                self.report.lost_in =
                    doubt.rule.map(|rule| tester.system.clauses[rule].name.clone());
            }
            if self.has_ended() {
                break;
            }
        }
    }

    /// Whether `case` is no larger than the decided ones are on average, or one of finitely many.
    fn is_ordinary(&self, tester: &Tester, case: &Assignment) -> bool {
        let claim = tester.claim;
        let mut machine = tester.machine(Effort::USUAL);
        let Some(slots) = machine.import_assignment(&claim.clause, case, 0) else { return true };
        let nodes = machine.nodes(&claim.clause, slots, &claim.roots);
        self.is_complete || nodes * self.decided as u64 <= self.decided_nodes
    }
}
