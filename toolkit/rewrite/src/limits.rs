//! When to give up on a term.

use std::time::{Duration, Instant};

use soas_families::Name;
use soas_signatures::literal::TooLarge;

use soas_equational::Lemma;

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
    /// It took all the steps that [`Limits::fuel`] allows.
    #[error("no normal form within the fuel")]
    Fuel,
    /// It needed more than [`Limits::memory`].
    #[error("no normal form within the memory limit")]
    Memory,
    /// It ran for longer than [`Limits::time`].
    #[error("no normal form within the time limit")]
    Time,
    /// It would compute an integer or a string that is over the limit on literals.
    #[error("no normal form within the limit on literals")]
    Literal,
}

impl From<TooLarge> for Stopped {
    fn from(_: TooLarge) -> Stopped {
        Stopped::Literal
    }
}

/// What is known of a run that reached no normal form.
#[derive(Clone, Debug)]
pub struct Unfinished {
    /// The limit that was reached, or that a cycle would reach.
    pub limit: Stopped,
    /// The rules of the steps that bring the term back to itself, if it was seen to come back.
    pub cycle: Vec<Name>,
    /// The steps that were taken, if they were traced.
    pub steps: Option<Lemma>,
}

impl From<Stopped> for Unfinished {
    fn from(limit: Stopped) -> Unfinished {
        Unfinished { limit, cycle: vec![], steps: None }
    }
}

impl Unfinished {
    /// A run that ends at once, since going round `cycle` could only use up `limits`.
    pub(super) fn circular(cycle: Vec<Name>, limits: &Limits) -> Unfinished {
        const STEP_NANOSECONDS: u128 = 100;
        let needed = u128::from(limits.fuel) * STEP_NANOSECONDS;
        let time_ends_first = limits.time.is_some_and(|time| time.as_nanos() <= needed);
        let limit = if time_ends_first { Stopped::Time } else { Stopped::Fuel };
        Unfinished { limit, cycle, steps: None }
    }
}

/// With any limit from this one on, the machine takes the same steps.
pub const AMPLE_MEMORY: usize = 32 << 20;

/// About what one node of a [`Term`](soas_initial::Term) takes.
pub(super) const NODE_BYTES: usize = 128;

/// Keeps a run within its limits.
pub(super) struct Meter {
    /// The steps taken.
    pub steps: u64,
    pub fuel: u64,
    memory: usize,
    deadline: Option<Instant>,
}

impl Meter {
    pub fn new(limits: &Limits) -> Meter {
        // The machine's addresses are 32 bits wide.
        let memory = limits.memory.min(usize::try_from(8u64 << 30).unwrap_or(usize::MAX));
        Meter {
            steps: 0,
            fuel: limits.fuel,
            memory,
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
        }
    }

    /// The limits for a run inside this one.
    pub fn rest(&self) -> Limits {
        let time = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Limits { fuel: self.fuel - self.steps, memory: self.memory, time }
    }

    #[inline]
    pub fn step(&mut self) -> Result<(), Stopped> {
        if self.steps == self.fuel {
            return Err(Stopped::Fuel);
        }
        self.steps += 1;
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
