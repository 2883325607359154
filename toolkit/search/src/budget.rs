//! How long to search.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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
    deadline: Option<Instant>,
    work: Cell<u64>,
    since_clock: Cell<u64>,
    /// Set when the other search has the answer.
    done: &'a AtomicBool,
}

impl<'a> Effort<'a> {
    pub fn new(budget: &Budget, done: &'a AtomicBool) -> Self {
        let (deadline, work) = match *budget {
            Budget::Time(time) => (Instant::now().checked_add(time), u64::MAX),
            Budget::Work(work) => (None, work),
        };
        Effort { deadline, work: work.into(), since_clock: 0.into(), done }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Ending> {
        self.work.set(self.work.get().saturating_sub(work as u64));
        self.since_clock.set(self.since_clock.get().saturating_add(work as u64));
        if self.since_clock.get() > 200 {
            self.since_clock.set(0);
            if self.done.load(Ordering::Relaxed) || self.time_left() == Some(Duration::ZERO) {
                self.work.set(0);
            }
        }
        if self.work.get() == 0 { Err(Ending::Spent) } else { Ok(()) }
    }
}
