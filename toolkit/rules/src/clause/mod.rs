//! A rule, a claim or a query, as patterns.

mod compile;
pub mod modes;
pub(crate) mod quantifiers;

use soas_equational::Equation;
use soas_equational::schema::Lists;
use soas_families::{Name, Sort};

use crate::pattern::{Binder, Pattern, Premise, Slot, SlotUse};

/// A rule, a claim or a query. Its slots are its metavariables, then its lengths, then its sort variables.
pub struct Clause {
    /// Empty if it is not in the file.
    pub name: Name,
    /// Its formula, with which of its lists have one length.
    pub lists: Lists,
    /// In the order of their slots.
    pub sort_variables: Vec<Sort>,
    /// In the order of their slots.
    pub metavariables: Vec<Declared>,
    /// The premises, and then each alternative on the right.
    pub groups: Vec<Vec<Premise>>,
}

/// The arity of a metavariable.
pub struct Declared {
    /// The metavariable applied to its own parameters.
    pub applied: SlotUse,
    /// Outermost first.
    pub parameters: Vec<Binder>,
    /// That of its result.
    pub sort: Pattern,
}

impl Clause {
    /// The formula that it was made from.
    pub fn equation(&self) -> &Equation {
        self.lists.equation()
    }

    /// The slots for the lengths of its lists.
    pub fn length_slots(&self) -> std::ops::Range<Slot> {
        let first = self.metavariables.len() as Slot;
        first..first + self.lists.lengths() as Slot
    }

    /// The slots for its sort variables.
    pub fn sort_slots(&self) -> std::ops::Range<Slot> {
        let first = self.length_slots().end;
        first..first + self.sort_variables.len() as Slot
    }

    /// How many slots it has in all.
    pub fn slots(&self) -> usize {
        self.sort_slots().end as usize
    }
}
