//! A time by the host's clock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::Host;

/// When some work must end. Threads that share one can bring it forward for each other.
#[derive(Debug)]
pub struct Deadline {
    host: Host,
    /// In nanoseconds by the host's clock.
    end: AtomicU64,
}

/// Over 500 years.
const NEVER: u64 = u64::MAX;

impl Deadline {
    /// So long from now, or never, in the host that this thread runs in.
    pub fn after(time: Option<Duration>) -> Deadline {
        let deadline = Deadline { host: Host::current(), end: AtomicU64::new(NEVER) };
        if let Some(time) = time {
            deadline.end_in(time);
        }
        deadline
    }

    /// The host whose clock it goes by.
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// Makes it so long from now, unless it is sooner.
    pub fn end_in(&self, time: Duration) {
        let end = self.host.now().saturating_add(time);
        self.end.fetch_min(u64::try_from(end.as_nanos()).unwrap_or(NEVER), Relaxed);
    }

    /// The time until then, if that is limited. Work that has been cancelled has none.
    pub fn time_left(&self) -> Option<Duration> {
        if self.host.is_cancelled() {
            return Some(Duration::ZERO);
        }
        self.end().map(|end| end.saturating_sub(self.host.now()))
    }

    /// Whether the work must end.
    pub fn has_passed(&self) -> bool {
        self.time_left() == Some(Duration::ZERO)
    }

    /// When it is, by the host's clock.
    pub(crate) fn end(&self) -> Option<Duration> {
        match self.end.load(Relaxed) {
            NEVER => None,
            end => Some(Duration::from_nanos(end)),
        }
    }
}
