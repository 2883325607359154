//! Steps, memory and time, for one run.

use std::time::Duration;

use crate::Deadline;

/// How far rewriting, or a search for a derivation, may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The number of steps.
    pub fuel: u64,
    /// The bytes that the work and the result may take, roughly. As the heap grows, up to twice this is in use.
    pub memory: usize,
    /// The time for one term, if that is limited.
    pub time: Option<Duration>,
}

/// A hundred million steps, 768 MiB, and ten seconds.
impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: 100_000_000, memory: 768 << 20, time: Some(Duration::from_secs(10)) }
    }
}

impl Limits {
    /// This many steps in any time, so that the outcome does not depend on the machine.
    pub fn steps(fuel: u64) -> Limits {
        Limits { fuel, time: None, ..Limits::default() }
    }
}

/// One of the three [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// That on steps.
    Fuel,
    /// That on bytes.
    Memory,
    /// That on time, which is also reached when the work is cancelled.
    Time,
}

/// Keeps a run within its limits.
pub struct Meter {
    /// The steps taken.
    pub steps: u64,
    /// The count of steps at which the run must end.
    pub fuel: u64,
    /// The bytes that it may use.
    pub memory: usize,
    /// When it must end.
    pub deadline: Deadline,
}

impl Meter {
    /// The meter of a run that starts now.
    pub fn new(limits: &Limits) -> Meter {
        // The machines' addresses are 32 bits wide.
        let memory = limits.memory.min(usize::try_from(8u64 << 30).unwrap_or(usize::MAX));
        Meter { steps: 0, fuel: limits.fuel, memory, deadline: Deadline::after(limits.time) }
    }

    /// The limits for a run inside this one.
    pub fn rest(&self) -> Limits {
        let fuel = self.fuel.saturating_sub(self.steps);
        Limits { fuel, memory: self.memory, time: self.deadline.time_left() }
    }

    /// Counts one step, if there is fuel for it.
    #[inline]
    pub fn step(&mut self) -> Result<(), Limit> {
        if self.steps >= self.fuel {
            return Err(Limit::Fuel);
        }
        self.steps += 1;
        Ok(())
    }

    /// Whether a run that uses so many `bytes` may go on. This reads the clock, so it is not for every step.
    pub fn check(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.memory {
            Err(Limit::Memory)
        } else if self.deadline.has_passed() {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }
}
