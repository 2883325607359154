//! When to give up on a term.

use soas_equational::Lemma;
use soas_families::Name;
use soas_meter::Limit;
pub use soas_meter::{Limits, Meter};
use soas_signatures::literal::TooLarge;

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

impl From<Limit> for Stopped {
    #[inline]
    fn from(limit: Limit) -> Stopped {
        match limit {
            Limit::Fuel => Stopped::Fuel,
            Limit::Memory => Stopped::Memory,
            Limit::Time => Stopped::Time,
        }
    }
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

impl From<Limit> for Unfinished {
    fn from(limit: Limit) -> Unfinished {
        Stopped::from(limit).into()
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
