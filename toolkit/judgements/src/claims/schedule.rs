//! Which cases are tried. Random ones come in numbered batches, which any thread may make but which
//! are counted in order. All limits count steps, so only a timeout depends on the machine.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use soas_laws::Settings;
use soas_rules::derivation::Assignment;

use super::Report;
use super::generator::Generator;
use super::judge::{Effort, Tester, Verdict};
use super::shrink::size;
use super::small::Enumeration;
use super::tally::{FEW_CASES, Judged, Tally};
use crate::machine::Fingerprint;

/// The small cases get two steps for each case beyond those of a short run, within these bounds, and so many nodes.
const SHORT_RUN: usize = 2_500;
const SMALL_STEPS: (usize, usize) = (1_000, 500_000);
const SMALL_SIZE: usize = 12;
/// If the random cases are few, the small ones go on for so many steps a case, within these bounds, and up to so many nodes.
const RESCUE_STEPS_PER_CASE: usize = 100;
const RESCUE_STEPS: (usize, usize) = (200_000, 500_000);
const RESCUE_SIZE: usize = 1_000;
const BATCH: u64 = 8;
const BATCHES_AHEAD: usize = 256;
/// The steps that a run may take for each case that it wants.
const STEPS_PER_CASE: u64 = 4_000;
const STEPS_FOR_A_FEW: u64 = 4_000_000;
/// What an attempt counts for at least, so that a run ends even if nearly all give an old case.
const ATTEMPT_STEPS: u64 = 100;
/// Shrinking can end in a local minimum, so so many attempts are searched for a few fresh starts.
const RESTART_ATTEMPTS: usize = 3_000;
const RESTART_STEPS: u64 = 1_000_000;
const RESTARTS: usize = 8;

/// One attempt at a case.
struct Attempt {
    /// The steps that went into making it.
    steps: u64,
    /// There is none if it gave no case, or one that its thread has had.
    judged: Option<Judged>,
}

/// How far to go through the small cases.
struct Reach {
    size: usize,
    steps: u64,
    cases: usize,
}

impl Generator<'_> {
    /// Judges the case in `slots`, unless it has been `seen`.
    fn judged(&mut self, slots: u32, seen: &mut FxHashSet<Fingerprint>) -> Option<Judged> {
        let claim = self.tester.claim;
        let fingerprint = self.machine.fingerprint(&claim.clause, slots, &claim.roots);
        if !seen.insert(fingerprint.clone()) {
            return None;
        }
        let before = self.machine.meter.steps;
        let verdict = self.tester.judge(&mut self.machine, slots, Effort::USUAL, |_, _, _| Ok(()));
        let roots = match verdict {
            Verdict::Undecided(..) | Verdict::Fails(()) => self.tester.export(&self.machine, slots),
            _ => None,
        };
        let nodes = self.machine.nodes(&claim.clause, slots, &claim.roots);
        let steps = self.machine.meter.steps - before;
        let sampled = self.sampled;
        let shape = sampled.sorts.then(|| self.machine.shape(&claim.clause, slots, &claim.roots));
        Some(Judged { fingerprint, shape, verdict, roots, nodes, sampled, steps })
    }

    /// The attempt with this `number`.
    fn attempt(&mut self, seed: u64, number: u64, seen: &mut FxHashSet<Fingerprint>) -> Attempt {
        let (bottom, before) = (self.machine.mark(), self.machine.meter.steps);
        self.sampled = Default::default();
        let made = self.guess(&mut Rng::with_seed(Rng::with_seed(seed ^ number).u64(..)), number);
        let steps = self.machine.meter.steps - before;
        let judged = made.and_then(|()| self.case()).and_then(|slots| self.judged(slots, seen));
        self.machine.undo(bottom);
        self.machine.heap.overflow = None;
        Attempt { steps, judged }
    }
}

impl<'p> Tester<'p> {
    pub fn run(&'p self, settings: &Settings) -> Report {
        let seed = settings.seed_for(&self.claim.clause.name);
        let wanted = settings.cases;
        let mut tally = Tally::default();
        self.with_attempts(seed, |attempts| {
            let steps = wanted.saturating_sub(SHORT_RUN).saturating_mul(2);
            let steps = steps.clamp(SMALL_STEPS.0, SMALL_STEPS.1) as u64;
            self.try_small_cases(&mut tally, Reach { size: SMALL_SIZE, steps, cases: wanted });
            self.try_random_cases(&mut tally, attempts, wanted);
        });
        let cases = wanted.min(2 * FEW_CASES);
        if !tally.is_complete && tally.report.cases < cases {
            let steps = wanted.saturating_mul(RESCUE_STEPS_PER_CASE);
            let steps = steps.clamp(RESCUE_STEPS.0, RESCUE_STEPS.1) as u64;
            self.try_small_cases(&mut tally, Reach { size: RESCUE_SIZE, steps, cases });
        }
        tally.report.timed_out =
            !tally.has_ended() && tally.report.cases < wanted && self.is_late();
        tally.conclude(self, wanted);
        if let Some(case) = tally.failure.take().filter(|_| settings.shrink) {
            let smallest = self.smallest(case, tally.report.exhaustive + 1, !seed);
            if let Verdict::Fails(counterexample) = self.examine(&smallest) {
                tally.report.counterexample = Some(counterexample);
            }
        }
        tally.report
    }

    /// Tries every case of up to `size` nodes, however long that takes.
    pub fn exhaust(&'p self, size: usize) -> Report {
        let mut tally = Tally::default();
        self.try_small_cases(&mut tally, Reach { size, steps: u64::MAX, cases: usize::MAX });
        tally.report.timed_out = self.is_late();
        tally.conclude(self, if self.is_late() { usize::MAX } else { 0 });
        tally.report
    }

    fn is_over(&self, tally: &Tally, wanted: usize) -> bool {
        tally.has_ended() || tally.report.cases >= wanted || self.is_late()
    }

    /// Goes through one size after another. Large sizes are taken several at a time.
    fn try_small_cases(&'p self, tally: &mut Tally, reach: Reach) {
        let mut generator = Generator::new(self);
        let mut seen = FxHashSet::default();
        let mut has_had_a_case = false;
        let mut least = 1;
        while least <= reach.size && !self.is_over(tally, reach.cases) {
            let size = reach.size.min(least + least / 32);
            tally.is_at_least_size = !has_had_a_case;
            let found = &mut |generator: &mut Generator<'p>, slots| {
                if let Some(judged) = generator.judged(slots, &mut seen) {
                    has_had_a_case |= !matches!(judged.verdict, Verdict::NoCase);
                    tally.count(self, judged)?;
                }
                if self.is_over(tally, reach.cases) {
                    return ControlFlow::Break(());
                }
                ControlFlow::Continue(())
            };
            let mut run =
                Enumeration { least, size, until: reach.steps, has_reached_size: false, found };
            if generator.enumerate(&mut run).is_break() {
                break;
            }
            // A list may be as long as the size, and only the longest come to that.
            let is_last = !run.has_reached_size && size >= SMALL_SIZE;
            if tally.report.undecided == 0 {
                tally.report.exhaustive = tally.report.exhaustive.max(size);
            }
            tally.is_complete |= is_last && !generator.sampled.literals;
            if is_last && reach.steps != u64::MAX {
                break;
            }
            least = size + 1;
        }
        tally.is_at_least_size = false;
        tally.report.sampled_literals |= generator.sampled.literals;
    }

    /// Counts `attempts` until there are enough cases, or new ones have become too rare or too dear.
    fn try_random_cases(
        &self,
        tally: &mut Tally,
        attempts: &mut dyn Iterator<Item = Attempt>,
        wanted: usize,
    ) {
        let most_steps = (wanted.max(100) as u64).saturating_mul(STEPS_PER_CASE);
        // Cases that loop or are hard to make must not leave a short run with too few.
        let is_held_up = |tally: &Tally| {
            let Report { cases, undecided, .. } = tally.report;
            cases < FEW_CASES && cases + undecided > 0 && tally.steps <= STEPS_FOR_A_FEW
        };
        let mut fruitless = 0;
        while !self.is_over(tally, wanted)
            && fruitless <= wanted.clamp(1_000, 100_000)
            && (tally.steps <= most_steps || is_held_up(tally))
        {
            let Some(attempt) = attempts.next() else { return };
            let before = tally.report.cases;
            tally.steps += attempt.steps + ATTEMPT_STEPS;
            if let Some(judged) = attempt.judged {
                let _ = tally.count(self, judged);
            }
            fruitless = if tally.report.cases > before { 0 } else { fruitless + 1 };
        }
    }

    /// Calls `read` with the random attempts, in order. Other threads start on them at once.
    fn with_attempts<T>(
        &'p self,
        seed: u64,
        read: impl FnOnce(&mut dyn Iterator<Item = Attempt>) -> T,
    ) -> T {
        let (next, has_ended) = (AtomicU64::new(0), AtomicBool::new(false));
        let batches = || {
            let (mut generator, mut seen) = (Generator::new(self), FxHashSet::default());
            let (next, has_ended) = (&next, &has_ended);
            move || {
                let batch = next.fetch_add(1, Relaxed);
                let numbers =
                    (batch * BATCH..(batch + 1) * BATCH).take_while(|_| !has_ended.load(Relaxed));
                (
                    batch,
                    Vec::from_iter(
                        numbers.map(|number| generator.attempt(seed, number, &mut seen)),
                    ),
                )
            }
        };
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
            let host = self.deadline.host();
            for _ in 1..self.threads.unwrap_or_else(|| host.threads()) {
                let sender = sender.clone();
                let work = move || {
                    std::iter::repeat_with(batches()).try_for_each(|made| sender.send(made))
                };
                // Without more threads, this one does all.
                host.spawn(scope, work);
            }
            let (mut make, mut waiting) = (batches(), BTreeMap::new());
            let mut attempts = (0..).flat_map(|due| {
                loop {
                    if let Some(batch) = waiting.remove(&due) {
                        break batch;
                    }
                    waiting.extend([receiver.try_recv().unwrap_or_else(|_| make())]);
                }
            });
            let result = read(&mut attempts);
            has_ended.store(true, Relaxed);
            result
        })
    }

    /// The smallest case that `case`, or any of a few fresh failures, shrinks to. None is below `least`.
    fn smallest(&'p self, case: Assignment, least: usize, seed: u64) -> Assignment {
        let first = self.shrunk(case);
        if size(&first) <= least {
            return first;
        }
        let (mut starts, mut seen, mut steps) = (vec![], FxHashSet::default(), 0);
        self.with_attempts(seed, |attempts| {
            for attempt in attempts.take(RESTART_ATTEMPTS) {
                steps += attempt.steps;
                if let Some(judged) = attempt.judged
                    && seen.insert(judged.fingerprint)
                {
                    steps += judged.steps;
                    starts.extend(
                        judged.roots.filter(|_| matches!(judged.verdict, Verdict::Fails(()))),
                    );
                }
                if steps > RESTART_STEPS || self.is_late() {
                    break;
                }
            }
        });
        starts.sort_by_key(size);
        let others = starts.into_iter().take(RESTARTS).map(|start| self.shrunk(start));
        others.fold(first, |a, b| if size(&b) < size(&a) { b } else { a })
    }
}
