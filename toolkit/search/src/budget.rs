//! How long to search.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use soas_families::with_stack;

use super::Ending;

/// How much a search may do. Its memory is bounded whatever this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// This much time.
    Time(Duration),
    /// This much work, in units of very roughly a microsecond. The outcome is then the same on every machine.
    Work(u64),
}

impl Budget {
    /// One of `count` equal parts.
    pub fn share(&self, count: usize) -> Budget {
        let count = u32::try_from(count.max(1)).unwrap_or(u32::MAX);
        match *self {
            Budget::Time(time) => Budget::Time(time / count),
            Budget::Work(work) => Budget::Work(work / u64::from(count)),
        }
    }
}

/// What one search has left.
pub(super) struct Effort<'a> {
    /// Shared by searches that run side by side, so that one can stop the other.
    deadline: &'a Mutex<Option<Instant>>,
    work: Cell<u64>,
    since_clock: Cell<u64>,
}

impl Budget {
    /// Runs one search.
    pub(super) fn run<T>(&self, search: impl FnOnce(&Effort) -> T) -> T {
        self.until(&self.deadline(), search)
    }

    /// Runs two searches side by side, each with the whole budget.
    pub(super) fn race<A, B: Send>(
        &self,
        first: impl FnOnce(&Effort) -> A,
        second: impl Fn(&Effort) -> B + Sync,
    ) -> (A, B) {
        let deadline = self.deadline();
        let second = || self.until(&deadline, &second);
        std::thread::scope(|scope| {
            let other = std::thread::Builder::new().spawn_scoped(scope, second);
            let first = self.until(&deadline, first);
            // Where no thread can be had, the two take turns.
            let second = other.map_or_else(
                |_| second(),
                |other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
            (first, second)
        })
    }

    fn deadline(&self) -> Mutex<Option<Instant>> {
        Mutex::new(match *self {
            Budget::Time(time) => Instant::now().checked_add(time),
            Budget::Work(_) => None,
        })
    }

    fn until<T>(&self, deadline: &Mutex<Option<Instant>>, search: impl FnOnce(&Effort) -> T) -> T {
        let work = if let Budget::Work(work) = *self { work } else { u64::MAX };
        with_stack(STACK_BYTES, || {
            search(&Effort { deadline, work: work.into(), since_clock: 0.into() })
        })
    }
}

/// The searches walk terms by plain recursion.
const STACK_BYTES: usize = 64 << 20;

impl Effort<'_> {
    fn deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        self.deadline.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline().map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Stops this search, and any beside it, within `time`.
    pub fn end_in(&self, time: Duration) {
        let (mut deadline, end) = (self.deadline(), Instant::now() + time);
        *deadline = Some(deadline.map_or(end, |earlier| earlier.min(end)));
    }

    /// Stops any search beside this one, which has the answer.
    pub fn finish(&self) {
        self.end_in(Duration::ZERO);
    }

    /// Runs a part of the search, which may do this much of its `work`.
    pub fn within<T>(&self, work: u64, part: impl FnOnce(&Effort) -> T) -> T {
        let work = work.min(self.work.get());
        let own = Effort { deadline: self.deadline, work: work.into(), since_clock: 0.into() };
        let result = part(&own);
        _ = self.spend(usize::try_from(work - own.work.get()).unwrap_or(usize::MAX));
        result
    }

    /// A number that goes down by the work that is done.
    pub fn work_left(&self) -> u64 {
        self.work.get()
    }

    pub fn is_spent(&self) -> bool {
        self.work.get() == 0
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Ending> {
        self.work.set(self.work.get().saturating_sub(work as u64));
        self.since_clock.set(self.since_clock.get().saturating_add(work as u64));
        if self.since_clock.get() > 200 {
            self.since_clock.set(0);
            if self.time_left() == Some(Duration::ZERO) {
                self.work.set(0);
            }
        }
        if self.is_spent() { Err(Ending::Spent) } else { Ok(()) }
    }
}
