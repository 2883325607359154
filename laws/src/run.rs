//! Running a law: at random with quickcheck, exhaustively, or on a fuzzer's bytes.

use std::cell::RefCell;
use std::rc::Rc;

use quickcheck::{Gen, QuickCheck, TestResult, Testable};

use crate::law::{Check, Instance, Law};
use crate::outcome::{Failure, Outcome};
use crate::record::{Record, random_trial, seeded};
use crate::tally::Tally;
use crate::trial::{ChoiceSource, Memory, Stop, Trial, Verdict};
use crate::{panics, work};

/// The sizes that a run goes through, again and again.
const SIZES: [usize; 10] = [3, 5, 7, 9, 11, 13, 16, 19, 22, 26];
/// How many attempts a run may make for each case that it wants.
const ATTEMPTS_PER_CASE: u64 = 20;
/// After this many cases that took too much work, a run keeps to the smallest size; after twice as many, it ends.
const HEAVY_CASES: usize = 8;
/// Shrinking can end in a local minimum, so this many small cases are tried as fresh starts.
const RESTARTS: usize = 400;
/// A failure that needs more nodes than this, such as a long list, would take minutes to shrink. It gets so many tries.
const LARGE_CASE: usize = 64;
const LARGE_TRIES: usize = 300;

/// How to run a law at random.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// With the law's id, this fixes every case.
    pub seed: u64,
    /// How many cases to check.
    pub cases: usize,
    /// Whether to look for a smaller case after a failure.
    pub shrink: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings::new(0, 200)
    }
}

impl Settings {
    /// Settings that shrink failures.
    pub fn new(seed: u64, cases: usize) -> Self {
        Settings { seed, cases, shrink: true }
    }

    /// A stream of its own for `id`, so that its cases do not depend on what else is run.
    #[doc(hidden)]
    pub fn seed_for(&self, id: &str) -> u64 {
        id.bytes()
            .fold(self.seed, |seed, byte| (seed ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    }
}

impl Law {
    /// Checks random cases, stopping at the first that fails.
    pub fn run(&self, settings: &Settings) -> Outcome {
        if let Some(runner) = &self.runner {
            return runner.run(settings);
        }
        let seed = settings.seed_for(&self.id);
        let tally = Rc::new(RefCell::new(Tally::of(self)));
        let cases = if self.instances.is_empty() { 0 } else { settings.cases as u64 };
        let property = RunningLaw {
            law: self.clone(),
            shrink: settings.shrink,
            tally: Rc::clone(&tally),
            memory: Memory::default(),
        };
        // The tally knows more than quickcheck's result does.
        let _ = QuickCheck::new()
            .rng(Gen::from_size_and_seed(SIZES.len(), seed))
            .tests(cases)
            .max_tests(cases.saturating_mul(ATTEMPTS_PER_CASE))
            .min_tests_passed(0)
            .quicktest(property);
        tally.take().outcome()
    }

    /// Checks every case of at most `size` nodes on every instance, stopping at the first failure.
    pub fn exhaust(&self, size: usize) -> Outcome {
        if let Some(runner) = &self.runner {
            return runner.exhaust(size);
        }
        let (mut tally, memory) = (Tally::of(self), Memory::default());
        for instance in &self.instances {
            let mut odometer = vec![];
            loop {
                let mut trial =
                    Trial::unrecorded(ChoiceSource::Every(&mut odometer, 0), size, &memory);
                let verdict = judge(&instance.check, &mut trial);
                tally.count(instance, &mut trial, verdict);
                if verdict == Err(Stop::Fail) {
                    // A replay would take the paths that enumeration leaves out, so no shrinking.
                    let shown = Trial::new(ChoiceSource::Every(&mut odometer, 0), size);
                    tally.failure = Some(show(instance, shown));
                    return tally.outcome();
                }
                while odometer.pop_if(|(pick, count)| *pick + 1 == *count).is_some() {}
                let Some((pick, _)) = odometer.last_mut() else { break };
                *pick += 1;
            }
        }
        tally.outcome()
    }

    /// Checks the one case that `bytes` choose.
    #[doc(hidden)]
    pub fn run_on_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        let Some((&first, rest)) = bytes.split_first() else { return Ok(()) };
        match self.instances.iter().cycle().nth(first.into()) {
            Some(instance)
                if judge(&instance.check, &mut Trial::from_bytes(rest)) == Err(Stop::Fail) =>
            {
                Err(show(instance, Trial::from_bytes(rest)))
            }
            _ => Ok(()),
        }
    }
}

/// A law as a quickcheck property.
struct RunningLaw {
    law: Law,
    shrink: bool,
    tally: Rc<RefCell<Tally>>,
    memory: Memory,
}

impl Testable for RunningLaw {
    fn result(&self, generator: &mut Gen) -> TestResult {
        let tally = &mut *self.tally.borrow_mut();
        let instances = &self.law.instances;
        let instance = &instances[tally.attempts % instances.len()];
        let size = match tally.heavy / HEAVY_CASES {
            0 => SIZES[tally.attempts / instances.len() % SIZES.len()],
            1 => SIZES[0],
            _ => return TestResult::discard(),
        };
        let numbers = seeded(generator);
        let mut trial =
            Trial::unrecorded(ChoiceSource::Random(numbers.clone()), size, &self.memory);
        let verdict = judge(&instance.check, &mut trial);
        tally.count(instance, &mut trial, verdict);
        match verdict {
            Ok(()) => TestResult::passed(),
            Err(Stop::Discard(_)) => TestResult::discard(),
            Err(Stop::Fail) => {
                // Only a failing case needs a record, so it is made again with one.
                let mut trial = Trial::new(ChoiceSource::Random(numbers), size);
                let _ = judge(&instance.check, &mut trial);
                let mut found = Record::from(trial);
                if self.shrink {
                    found = smallest(found, &instance.check, generator);
                }
                tally.failure = Some(show(instance, found.replay()));
                TestResult::failed()
            }
        }
    }
}

fn judge(check: &Check, trial: &mut Trial) -> Verdict {
    work::bounded(|| panics::catch(|| check(trial)))
        .unwrap_or_else(|panic| Err(trial.fail(format!("it panics: {panic}"))))
}

/// Runs a failing trial once more, taking notes.
fn show(Instance { name, check, .. }: &Instance, mut trial: Trial) -> Failure {
    trial.notes = Some(vec![]);
    if judge(check, &mut trial) != Err(Stop::Fail) {
        trial.fail("it passed when repeated: the code under test is not deterministic");
    }
    Failure { instance: name.clone(), notes: trial.notes.unwrap_or_default(), size: trial.nodes }
}

/// The record of `trial`, if its case fails.
fn failing(check: &Check, mut trial: Trial) -> Option<Record> {
    (judge(check, &mut trial) == Err(Stop::Fail)).then(|| trial.into())
}

/// `found`, made as small as it will go. Each try on a large case uses up one of `large_tries`.
fn shrunk(mut found: Record, check: &Check, large_tries: &mut usize) -> Record {
    loop {
        let is_large = found.weight().0 > LARGE_CASE;
        let attempt = |trial: Trial| {
            *large_tries = large_tries.checked_sub(usize::from(is_large))?;
            failing(check, trial).map(|record| ((), record))
        };
        let smaller = found.smaller(attempt).next();
        let Some(((), smaller)) = smaller else { return found };
        found = smaller;
    }
}

/// The smallest case that `found`, or any of a few fresh failures, shrinks to.
fn smallest(found: Record, check: &Check, generator: &mut Gen) -> Record {
    let restart = |n| failing(check, random_trial(generator, SIZES[n % 3]));
    let mut starts: Vec<_> = (0..RESTARTS).filter_map(restart).collect();
    starts.sort_by_key(Record::weight);
    let mut large_tries = LARGE_TRIES;
    let mut shrink = |start| shrunk(start, check, &mut large_tries);
    let first = shrink(found);
    starts
        .into_iter()
        .take(8)
        .map(shrink)
        .fold(first, |a, b| if b.weight() < a.weight() { b } else { a })
}
