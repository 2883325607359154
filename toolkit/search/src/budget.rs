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
        first: impl Fn(&Effort) -> A,
        second: impl Fn(&Effort) -> B + Sync,
    ) -> (A, B) {
        let deadline = self.deadline();
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new();
            let Ok(other) = builder.spawn_scoped(scope, || self.until(&deadline, &second)) else {
                return self.take_turns(&first, &second);
            };
            let first = self.until(&deadline, &first);
            (first, other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// [`race`](Self::race), on one thread. A search cannot be paused, so each turn starts it afresh with more time.
    fn take_turns<A, B>(
        &self,
        first: impl Fn(&Effort) -> A,
        second: impl Fn(&Effort) -> B,
    ) -> (A, B) {
        let shared = self.deadline();
        let Some(mut end) = *lock(&shared) else {
            // Work is not shared, so the first takes nothing from the second.
            return (self.until(&shared, first), self.until(&shared, second));
        };
        let mut length = FIRST_TURN;
        let mut a = self.turn(length, &mut end, &first);
        let mut b = self.turn(length, &mut end, &second);
        while !(a.is_final && b.is_final) && Instant::now() < end {
            let left = end.saturating_duration_since(Instant::now());
            length = length.saturating_mul(4);
            if a.is_final || b.is_final {
                length = left;
            } else if length > left / 4 {
                length = left / 2;
            }
            let is_last = length >= left / 2;
            if !a.is_final {
                a = self.turn(length, &mut end, &first);
            }
            if !b.is_final {
                b = self.turn(length, &mut end, &second);
            }
            if is_last {
                break;
            }
        }
        (a.result, b.result)
    }

    /// Runs `search` for at most this `length` of time. It may bring the `end` of all the turns forward.
    fn turn<T>(
        &self,
        length: Duration,
        end: &mut Instant,
        search: impl Fn(&Effort) -> T,
    ) -> Turn<T> {
        let start = Instant::now();
        let own_end = (start + length).min(*end);
        let deadline = Mutex::new(Some(own_end));
        let result = self.until(&deadline, search);
        let asked = lock(&deadline).filter(|&asked| asked < own_end);
        *end = asked.unwrap_or(*end);
        // Its parts take shares of the time, so only one that has left most of it would not gain by more.
        Turn { result, is_final: asked.is_some() || start.elapsed() < length / 4 }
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

const FIRST_TURN: Duration = Duration::from_millis(20);

struct Turn<T> {
    result: T,
    /// Whether more time would not change it.
    is_final: bool,
}

fn lock(deadline: &Mutex<Option<Instant>>) -> MutexGuard<'_, Option<Instant>> {
    deadline.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The searches walk terms by plain recursion.
const STACK_BYTES: usize = 64 << 20;

impl Effort<'_> {
    fn deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        lock(self.deadline)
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
