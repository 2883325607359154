//! How long to search.

use std::cell::Cell;
use std::time::Duration;

use soas_families::with_stack;

use crate::Deadline;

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

/// A search has reached the end of its [`Budget`].
#[derive(Clone, Copy, Debug)]
pub struct Spent;

/// What one search has left. The parts of a search all hold it at once, so it counts behind `&`.
pub struct Effort<'a> {
    /// Shared by searches that run side by side, so that one can stop the other.
    deadline: &'a Deadline,
    work: Cell<u64>,
    /// The work since the clock was last read.
    since_clock: Cell<u64>,
}

/// The searches walk terms by plain recursion.
const STACK_BYTES: usize = 64 << 20;
const WORK_BETWEEN_CLOCKS: u64 = 200;

impl Budget {
    /// Runs one search.
    #[doc(hidden)]
    pub fn run<T>(&self, search: impl FnOnce(&Effort) -> T) -> T {
        self.until(&self.deadline(), search)
    }

    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::after(match *self {
            Budget::Time(time) => Some(time),
            Budget::Work(_) => None,
        })
    }

    pub(crate) fn until<T>(&self, deadline: &Deadline, search: impl FnOnce(&Effort) -> T) -> T {
        let work = if let Budget::Work(work) = *self { work } else { u64::MAX };
        with_stack(STACK_BYTES, || search(&Effort::new(deadline, work)))
    }
}

impl<'a> Effort<'a> {
    fn new(deadline: &'a Deadline, work: u64) -> Effort<'a> {
        Effort { deadline, work: Cell::new(work), since_clock: Cell::new(0) }
    }

    /// The time that it has left, if that is limited.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.time_left()
    }

    /// Stops this search, and any beside it, within `time`.
    pub fn end_in(&self, time: Duration) {
        self.deadline.end_in(time);
    }

    /// Stops any search beside this one, which has the answer.
    pub fn finish(&self) {
        self.end_in(Duration::ZERO);
    }

    /// Runs a part of the search, which may do this much of its `work`.
    pub fn within<T>(&self, work: u64, part: impl FnOnce(&Effort) -> T) -> T {
        let work = work.min(self.work.get());
        let inner = Effort::new(self.deadline, work);
        let result = part(&inner);
        _ = self.spend(usize::try_from(work - inner.work.get()).unwrap_or(usize::MAX));
        result
    }

    /// A number that goes down by the work that is done.
    pub fn work_left(&self) -> u64 {
        self.work.get()
    }

    /// Whether the search must end.
    pub fn is_spent(&self) -> bool {
        self.work.get() == 0
    }

    /// Counts so much `work`, and says whether the search may go on.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Spent> {
        self.work.set(self.work.get().saturating_sub(work as u64));
        self.since_clock.set(self.since_clock.get().saturating_add(work as u64));
        if self.since_clock.get() > WORK_BETWEEN_CLOCKS {
            self.since_clock.set(0);
            if self.deadline.has_passed() {
                self.work.set(0);
            }
        }
        if self.is_spent() { Err(Spent) } else { Ok(()) }
    }
}
