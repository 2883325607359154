//! Which cases are tried. Random ones come in numbered batches, which any thread may make but which
//! are counted in order. All limits count steps, so only a timeout depends on the machine.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use soas_laws::Settings;

use super::generator::Generator;
use super::judge::{Tester, Verdict};
use super::shrink::size;
use super::small::Enumeration;
use super::{Report, Values};
use crate::derivation::Assignment;

/// The small cases get one step for each case that is wanted, up to this many, and this many nodes.
const SMALL_STEPS: usize = 500_000;
const SMALL_SIZE: usize = 12;
const BATCH: usize = 32;
/// The steps that a run may take for each case that it wants.
const STEPS_PER_CASE: u64 = 4_000;
/// Shrinking can end in a local minimum, so these batches are searched for a few fresh starts.
const RESTART_BATCHES: u64 = 100;
const RESTARTS: usize = 8;

/// One attempt at a case.
struct Attempt {
    hash: u64,
    verdict: Verdict<()>,
    /// Its roots, if it fails or is undecided.
    case: Option<Assignment>,
    steps: u64,
}

impl Attempt {
    const NOTHING: Attempt = Attempt { hash: 0, verdict: Verdict::NoCase, case: None, steps: 0 };
}

impl Generator<'_> {
    /// Judges the case that has been made, if it `is_new`.
    fn attempt(&mut self, is_new: impl FnOnce(u64) -> bool) -> Attempt {
        let Some((slots, hash)) = self.case().filter(|&(_, hash)| is_new(hash)) else {
            return Attempt::NOTHING;
        };
        let verdict = self.tester.judge(&mut self.machine, slots, |_, _, _| Ok(()));
        let is_shown = matches!(verdict, Verdict::Undecided | Verdict::Fails(()));
        let case = is_shown.then(|| self.tester.export(&self.machine, slots)).flatten();
        Attempt { hash, verdict, case, steps: 0 }
    }

    fn batch(&mut self, seed: u64, number: u64, has_ended: &AtomicBool) -> Vec<Attempt> {
        let (mut random, bottom) =
            (Rng::with_seed(Rng::with_seed(seed ^ number).u64(..)), self.machine.mark());
        let mut attempts = Vec::<Attempt>::with_capacity(BATCH);
        while attempts.len() < BATCH && !has_ended.load(Relaxed) {
            let before = self.machine.steps;
            let attempt =
                self.guess(&mut random).map_or(Attempt::NOTHING, |()| self.attempt(|_| true));
            self.machine.undo(bottom);
            self.machine.heap.overflow = None;
            let is_shown = attempt.case.is_some();
            attempts.push(Attempt { steps: self.machine.steps - before, ..attempt });
            if is_shown {
                break;
            }
        }
        attempts
    }
}

/// What has been counted so far.
#[derive(Default)]
struct Tally {
    report: Report,
    seen: FxHashSet<u64>,
    used: FixedBitSet,
    failure: Option<Assignment>,
    steps: u64,
    /// The attempts since one gave a new case.
    fruitless: usize,
}

impl Tally {
    /// Counts `attempt`, and breaks if the run is over.
    fn add(&mut self, tester: &Tester, attempt: Attempt, wanted: usize) -> ControlFlow<()> {
        let Attempt { hash, verdict, case, steps } = attempt;
        let is_new = !matches!(verdict, Verdict::NoCase) && self.seen.insert(hash);
        self.fruitless = if is_new { 0 } else { self.fruitless + 1 };
        self.steps += steps + 1;
        let report = &mut self.report;
        match (verdict, case) {
            _ if !is_new => {}
            (Verdict::Holds(used), _) => {
                self.used.union_with(&used);
                report.cases += 1;
            }
            (verdict, Some(case)) => {
                report.counterexample =
                    matches!(verdict, Verdict::Fails(())).then(|| tester.confirm(&case)).flatten();
                if report.counterexample.is_some() {
                    (self.failure, report.cases) = (Some(case), report.cases + 1);
                    return ControlFlow::Break(());
                }
                report.undecided += 1;
                report
                    .first_undecided
                    .get_or_insert_with(|| Values::new(&tester.claim.clause, case));
            }
            // A guess was ill sorted.
            (_, None) => {}
        }
        report.timed_out = report.cases < wanted && tester.is_late();
        let is_spent = self.fruitless > wanted.clamp(1_000, 100_000)
            || self.steps / STEPS_PER_CASE > wanted.max(100) as u64;
        match report.cases >= wanted || report.timed_out || is_spent {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

impl<'p> Tester<'p> {
    pub fn run(&'p self, settings: &Settings) -> Report {
        let seed = settings.seed_for(&self.claim.clause.name);
        let mut tally = Tally::default();
        let steps = settings.cases.clamp(200, SMALL_STEPS) as u64;
        if settings.cases > 0
            && self.try_small_cases(&mut tally, settings.cases, SMALL_SIZE, steps).is_continue()
        {
            self.try_batches(seed, |attempt| tally.add(self, attempt, settings.cases));
        }
        if let Some(case) = tally.failure.take().filter(|_| settings.shrink) {
            let smallest = self.smallest(case, tally.report.exhaustive + 1, !seed);
            tally.report.counterexample = self.confirm(&smallest).or(tally.report.counterexample);
        }
        self.report(tally)
    }

    /// Tries every case of up to `size` nodes, however long that takes.
    pub fn exhaust(&'p self, size: usize) -> Report {
        let mut tally = Tally::default();
        let _ = self.try_small_cases(&mut tally, usize::MAX, size, u64::MAX);
        self.report(tally)
    }

    fn report(&self, Tally { report, used, .. }: Tally) -> Report {
        let rules_used = used.ones().map(|rule| self.system.clauses[rule].name.clone()).collect();
        Report { rules_used, ..report }
    }

    /// Goes through one size after another, up to the `largest`, `until` it has taken so many steps.
    fn try_small_cases(
        &'p self,
        tally: &mut Tally,
        wanted: usize,
        largest: usize,
        until: u64,
    ) -> ControlFlow<()> {
        let mut generator = Generator::new(self);
        let (mut flow, mut seen) = (ControlFlow::Continue(()), FxHashSet::default());
        for size in 1..=largest {
            let found = &mut |generator: &mut Generator<'p>| {
                flow = tally.add(self, generator.attempt(|hash| seen.insert(hash)), wanted);
                tally.fruitless = 0;
                flow
            };
            if generator.enumerate(&mut Enumeration { size, until, found }).is_break() {
                break;
            }
            tally.report.exhaustive = size;
        }
        flow
    }

    /// Gives `count` the attempts of one batch after another, until it breaks.
    fn try_batches(&'p self, seed: u64, count: impl FnMut(Attempt) -> ControlFlow<()> + Send) {
        let (next, has_ended) = (AtomicU64::new(0), AtomicBool::new(false));
        let queue = Mutex::new((BTreeMap::new(), 0, count));
        let work = || {
            let mut generator = Generator::new(self);
            while !has_ended.load(Relaxed) {
                let number = next.fetch_add(1, Relaxed);
                let batch = generator.batch(seed, number, &has_ended);
                let (waiting, due, count) =
                    &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
                waiting.insert(number, batch);
                while let Some(batch) = waiting.remove(due).filter(|_| !has_ended.load(Relaxed)) {
                    has_ended
                        .store(batch.into_iter().try_for_each(&mut *count).is_break(), Relaxed);
                    *due += 1;
                }
            }
        };
        std::thread::scope(|scope| {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            for _ in 1..self.threads.unwrap_or_else(cores) {
                // Without more threads, this one does all.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }

    /// The smallest case that `case`, or any of a few fresh failures, shrinks to. None is below `least`.
    fn smallest(&'p self, case: Assignment, least: usize, seed: u64) -> Assignment {
        let first = self.shrunk(case);
        if size(&first) <= least {
            return first;
        }
        let (mut starts, mut steps, mut attempts) = (vec![], 0, 0);
        self.try_batches(seed, |attempt| {
            (steps, attempts) = (steps + attempt.steps, attempts + 1);
            starts.extend(attempt.case.filter(|_| matches!(attempt.verdict, Verdict::Fails(()))));
            let most = RESTART_BATCHES * BATCH as u64;
            let is_over = attempts >= most || steps > most * STEPS_PER_CASE || self.is_late();
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        starts.sort_by_key(size);
        let others = starts.into_iter().take(RESTARTS).map(|start| self.shrunk(start));
        others.fold(first, |a, b| if size(&b) < size(&a) { b } else { a })
    }
}
