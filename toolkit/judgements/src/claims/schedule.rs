//! Which cases are tried. Random ones come in numbered batches, which any thread may make but which
//! are counted in order. All limits count steps, so only a timeout depends on the machine.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{LazyLock, mpsc};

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

/// The small cases get two steps for each case beyond those of a short run, within these bounds, and so many nodes.
const SHORT_RUN: usize = 2_500;
const SMALL_STEPS: (usize, usize) = (1_000, 500_000);
const SMALL_SIZE: usize = 12;
const BATCH: u64 = 8;
const BATCHES_AHEAD: usize = 256;
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
/// The steps that a run may take for each case that it wants.
const STEPS_PER_CASE: u64 = 4_000;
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

struct Judged {
    hash: u64,
    verdict: Verdict<()>,
    /// Its roots, if it fails or is undecided.
    roots: Option<Assignment>,
    steps: u64,
}

impl Generator<'_> {
    /// Judges the case that has been made, unless it has been `seen`.
    fn judged(&mut self, seen: &mut FxHashSet<u64>) -> Option<Judged> {
        let (slots, claim, before) = (self.case()?, self.tester.claim, self.machine.steps);
        let hash = Some(self.machine.hash(&claim.clause, slots, &claim.roots))
            .filter(|&hash| seen.insert(hash))?;
        let verdict = self.tester.judge(&mut self.machine, slots, |_, _, _| Ok(()));
        let is_shown = matches!(verdict, Verdict::Undecided(_) | Verdict::Fails(()));
        let roots = is_shown.then(|| self.tester.export(&self.machine, slots)).flatten();
        Some(Judged { hash, verdict, roots, steps: self.machine.steps - before })
    }

    /// The attempt with this `number`.
    fn attempt(&mut self, seed: u64, number: u64, seen: &mut FxHashSet<u64>) -> Attempt {
        let (bottom, before) = (self.machine.mark(), self.machine.steps);
        let made = self.guess(&mut Rng::with_seed(Rng::with_seed(seed ^ number).u64(..)), number);
        let steps = self.machine.steps - before;
        let judged = made.and_then(|()| self.judged(seen));
        self.machine.undo(bottom);
        self.machine.heap.overflow = None;
        Attempt { steps, judged }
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
        (self.steps, self.fruitless) =
            (self.steps + attempt.steps + ATTEMPT_STEPS, self.fruitless + 1);
        if let Some(judged) = attempt.judged.filter(|judged| self.seen.insert(judged.hash)) {
            self.count(tester, judged)?;
        }
        let report = &mut self.report;
        report.timed_out = report.cases < wanted && tester.is_late();
        let is_spent = self.fruitless > wanted.clamp(1_000, 100_000)
            || self.steps / STEPS_PER_CASE > wanted.max(100) as u64;
        match report.cases >= wanted || report.timed_out || is_spent {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn count(&mut self, tester: &Tester, judged: Judged) -> ControlFlow<()> {
        let report = &mut self.report;
        self.steps += judged.steps;
        let used = match (judged.verdict, judged.roots) {
            (Verdict::Holds(used), _) => Some(used),
            (verdict, Some(roots)) => {
                let fails = matches!(verdict, Verdict::Fails(()));
                report.counterexample = fails.then(|| tester.confirm(&roots)).flatten();
                if report.counterexample.is_some() {
                    (self.failure, report.cases) = (Some(roots), report.cases + 1);
                    return ControlFlow::Break(());
                }
                report.undecided += 1;
                if report
                    .smallest_undecided
                    .as_ref()
                    .is_none_or(|known| size(&roots) < known.size())
                {
                    report.smallest_undecided = Some(Values::new(&tester.claim.clause, roots));
                }
                if let Verdict::Undecided(used) = verdict { used } else { None }
            }
            // The premises do not hold, or a guess was ill sorted.
            (_, None) => None,
        };
        if let Some(used) = used {
            self.used.union_with(&used);
            (report.cases, self.fruitless) = (report.cases + 1, 0);
        }
        ControlFlow::Continue(())
    }
}

impl<'p> Tester<'p> {
    pub fn run(&'p self, settings: &Settings) -> Report {
        let seed = settings.seed_for(&self.claim.clause.name);
        let (mut tally, wanted) = (Tally::default(), settings.cases);
        let steps =
            wanted.saturating_sub(SHORT_RUN).saturating_mul(2).clamp(SMALL_STEPS.0, SMALL_STEPS.1)
                as u64;
        self.with_attempts(seed, |mut attempts| {
            if wanted > 0
                && self.try_small_cases(&mut tally, wanted, SMALL_SIZE, steps).is_continue()
            {
                let _ = (&mut attempts).try_for_each(|attempt| tally.add(self, attempt, wanted));
            }
        });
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
                flow = tally.add(
                    self,
                    Attempt { steps: 0, judged: generator.judged(&mut seen) },
                    wanted,
                );
                tally.fruitless = 0;
                flow
            };
            if generator.enumerate(&mut Enumeration { size, until, found }).is_break() {
                break;
            }
            if tally.report.undecided == 0 {
                tally.report.exhaustive = size;
            }
        }
        flow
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
            for _ in 1..self.threads.unwrap_or(*CORES) {
                let sender = sender.clone();
                let work = move || {
                    std::iter::repeat_with(batches()).try_for_each(|made| sender.send(made))
                };
                // Without more threads, this one does all.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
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
                if let Some(judged) = attempt.judged.filter(|judged| seen.insert(judged.hash)) {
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
