//! The machine that searches for derivations and for cases.
//!
//! | file | holds |
//! |---|---|
//! | `system`, `sorted` | the rules that it runs; those for being a term of a sort, which fill what premises leave open |
//! | `heap`, `slots`, `terms` | its terms, and the way to and from ordinary ones |
//! | `patterns` | matching and building the patterns of a rule |
//! | `unify` | the same for terms with holes, which only the making of cases needs |
//! | `choices` | going through alternatives, or picking one |
//! | `index` | which rules could apply to a goal |
//! | `solve` | the search for derivations |
//! | `explain`, `lost` | the deepest premise that failed; the rule in which a search was cut short |

mod choices;
mod explain;
mod heap;
mod index;
mod lost;
mod patterns;
mod slots;
mod solve;
mod sorted;
mod system;
mod terms;
mod unify;

pub(crate) use choices::{Mode, Odometer};
pub use explain::DeadEnd;
use fixedbitset::FixedBitSet;
pub(crate) use heap::{Head, Heap, Id, descend};
pub(crate) use index::Candidate;
pub(crate) use lost::Lost;
pub(crate) use patterns::Frame;
pub(crate) use slots::Fingerprint;
use soas_meter::{Limit, Limits, Meter};
use soas_rules::pattern::Slot;
pub(crate) use soas_rules::tables::{Symbol, TUPLE, Tables};
pub(crate) use solve::Task;
pub(crate) use system::System;

/// The limit that ended a search. Nothing follows from such an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cut {
    /// It took all the steps that [`Limits::fuel`] allows.
    #[error("the search ran out of fuel")]
    Fuel,
    /// It needed more than [`Limits::memory`].
    #[error("the search reached the memory limit")]
    Memory,
    /// It ran for longer than [`Limits::time`].
    #[error("the search ran out of time")]
    Time,
    /// It would compute an integer or a string that is over the limit on literals.
    #[error("the search reached the limit on literals")]
    Literal,
    /// The checker refused what the search found, which is a bug in soas.
    #[error("the checker refused a derivation, which is a bug in soas")]
    Refused,
}

impl From<Limit> for Cut {
    fn from(limit: Limit) -> Cut {
        match limit {
            Limit::Fuel => Cut::Fuel,
            Limit::Memory => Cut::Memory,
            Limit::Time => Cut::Time,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Cut>;

/// What an empty slot holds.
pub(crate) const UNSET: u32 = u32::MAX;

/// About what one node of an ordinary term takes.
const NODE_BYTES: usize = 128;

/// The variables and hypotheses around a goal, as the position of the innermost. 0 has none.
pub(crate) type Scope = u32;

#[derive(Clone, Copy)]
pub(crate) struct ScopeEntry {
    outer: Scope,
    /// How many variables there are, up to here.
    level: u32,
    /// How many entries there are.
    depth: u32,
    assumption: Assumption,
}

#[derive(Clone, Copy)]
pub(crate) enum Assumption {
    Nothing,
    Variable { name: u32, sort: Id },
    Hypothesis { relation: u32, inputs: Id, outputs: Id },
}

pub(crate) struct Machine<'p> {
    pub system: &'p System,
    pub heap: Heap,
    pub mode: Mode,
    pub odometer: Odometer,
    /// How many choices have been made at random.
    pub guesses: u64,
    /// How often a filled hole has been looked into, since this was last reset.
    pub unfolded: u32,
    /// A term, a length, or where the slots of a list's elements start.
    slots: Vec<u32>,
    trail: Vec<Undo>,
    holes: Vec<unify::Hole>,
    scopes: Vec<ScopeEntry>,
    deferred: Vec<patterns::Deferred<'p>>,
    /// The rules of the derivation so far, each before those of its premises.
    activations: Vec<solve::Activation<'p>>,
    retries: Vec<solve::Retry>,
    watch: Option<explain::Watch>,
    /// Whether the search is inside an odd number of `not`s.
    is_negated: bool,
    /// Where the searches went that were cut short, since this was last taken.
    pub lost: Option<Lost>,
    /// Whether to find out if those went round in a circle, which takes time.
    pub looks_for_circles: bool,
    /// The rules of the derivations that have made a `not` fail.
    pub refuting: FixedBitSet,
    /// Its steps are the goals that have been tried.
    pub meter: Meter,
    /// The nodes that may have been walked since the limits were last looked at.
    unchecked: u64,
}

enum Undo {
    Slot { position: u32, old: u32 },
    Hole(u32),
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    heap: [u32; 3],
    slots: u32,
    trail: u32,
    holes: u32,
    scopes: u32,
    activations: u32,
}

impl<'p> Machine<'p> {
    pub fn new(system: &'p System, tables: &Tables, limits: &Limits) -> Self {
        let meter = Meter::new(limits);
        Machine {
            system,
            heap: Heap::new(tables.clone(), (meter.memory / NODE_BYTES) as u32),
            mode: Mode::Solving,
            odometer: Odometer::default(),
            guesses: 0,
            unfolded: 0,
            slots: vec![],
            trail: vec![],
            holes: vec![],
            scopes: vec![ScopeEntry {
                outer: 0,
                level: 0,
                depth: 0,
                assumption: Assumption::Nothing,
            }],
            deferred: vec![],
            activations: vec![],
            retries: vec![],
            watch: None,
            is_negated: false,
            lost: None,
            looks_for_circles: false,
            refuting: FixedBitSet::with_capacity(system.clauses.len()),
            meter,
            unchecked: 0,
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            heap: self.heap.mark(),
            slots: self.slots.len() as u32,
            trail: self.trail.len() as u32,
            holes: self.holes.len() as u32,
            scopes: self.scopes.len() as u32,
            activations: self.activations.len() as u32,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.trail as usize..).rev() {
            match change {
                Undo::Slot { position, old } => self.slots[position as usize] = old,
                Undo::Hole(hole) => self.holes[hole as usize].value = UNSET,
            }
        }
        self.heap.undo(mark.heap);
        self.slots.truncate(mark.slots as usize);
        self.holes.truncate(mark.holes as usize);
        self.scopes.truncate(mark.scopes as usize);
        self.activations.truncate(mark.activations as usize);
    }

    /// Makes so many empty slots, and returns the position of the first.
    #[inline]
    pub fn allocate(&mut self, count: usize) -> u32 {
        self.slots.resize(self.slots.len() + count, UNSET);
        (self.slots.len() - count) as u32
    }

    #[inline]
    pub fn get(&self, first: u32, slot: Slot) -> Option<u32> {
        Some(self.slots[(first + slot) as usize]).filter(|&value| value != UNSET)
    }

    #[inline]
    pub fn set(&mut self, position: u32, value: u32) {
        let old = std::mem::replace(&mut self.slots[position as usize], value);
        self.trail.push(Undo::Slot { position, old });
    }

    #[inline]
    pub fn level(&self, scope: Scope) -> u32 {
        self.scopes[scope as usize].level
    }

    pub fn assume(&mut self, outer: Scope, assumption: Assumption) -> Scope {
        let level =
            self.level(outer) + u32::from(matches!(assumption, Assumption::Variable { .. }));
        let depth = self.scopes[outer as usize].depth + 1;
        self.scopes.push(ScopeEntry { outer, level, depth, assumption });
        self.scopes.len() as Scope - 1
    }

    /// What `scope` has, innermost first.
    pub fn assumptions(&self, scope: Scope) -> impl Iterator<Item = Assumption> {
        let outer = |&scope: &Scope| Some(self.scopes[scope as usize].outer);
        let scopes = std::iter::successors(Some(scope), outer).take_while(|&scope| scope != 0);
        scopes.map(|scope| self.scopes[scope as usize].assumption)
    }

    /// Counts one step, which may walk so many nodes.
    #[inline]
    pub fn step(&mut self, nodes: u32) -> Result<()> {
        const BETWEEN_CHECKS: u64 = 1 << 18;
        self.meter.step()?;
        self.unchecked += 64 + u64::from(nodes);
        if self.unchecked > BETWEEN_CHECKS || self.heap.tables.literal_bytes > self.meter.memory {
            self.check_limits()?;
        }
        self.heap.overflow.map_or(Ok(()), Err)
    }

    /// Runs `search` with `fuel` of its own. A limit that it reaches does not end the searches around it.
    pub fn with_fuel<T>(&mut self, fuel: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let (steps, outer) = (self.meter.steps, self.meter.fuel);
        self.meter.fuel = steps + fuel;
        let result = search(self);
        (self.meter.fuel, self.heap.overflow) =
            (outer.saturating_add(self.meter.steps - steps), None);
        result
    }

    pub fn check_limits(&mut self) -> Result<()> {
        self.unchecked = 0;
        let stacks = size_of_val(&self.slots[..])
            + size_of_val(&self.trail[..])
            + size_of_val(&self.scopes[..])
            + size_of_val(&self.activations[..])
            + size_of_val(&self.retries[..]);
        Ok(self.meter.check(self.heap.bytes() + stacks)?)
    }
}
