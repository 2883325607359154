//! When to give up on a term.

use std::time::{Duration, Instant};

/// How far rewriting may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The number of rewrite steps.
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

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// [`Limits::fuel`].
    #[error("no normal form within the fuel")]
    Fuel,
    /// [`Limits::memory`].
    #[error("no normal form within the memory limit")]
    Memory,
    /// [`Limits::time`].
    #[error("no normal form within the time limit")]
    Time,
}

/// About what one node of a [`Term`](soas_initial::Term) takes.
pub(super) const NODE_BYTES: usize = 128;

/// Keeps a run within its limits.
pub(super) struct Meter {
    fuel: u64,
    memory: usize,
    deadline: Option<Instant>,
}

impl Meter {
    pub fn new(limits: &Limits) -> Meter {
        // The machine's addresses are 32 bits wide.
        let memory = limits.memory.min(usize::try_from(8u64 << 30).unwrap_or(usize::MAX));
        Meter {
            fuel: limits.fuel,
            memory,
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
        }
    }

    #[inline]
    pub fn step(&mut self) -> Result<(), Stopped> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stopped::Fuel)?;
        Ok(())
    }

    pub fn check(&self, bytes: usize) -> Result<(), Stopped> {
        if bytes > self.memory {
            return Err(Stopped::Memory);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Stopped::Time)
        } else {
            Ok(())
        }
    }
}
