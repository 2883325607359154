//! A rule, a claim or a query, as patterns.

mod compile;
pub mod modes;
pub mod quantifiers;

use soas_equational::Equation;
use soas_equational::schema::Lists;
use soas_families::{Name, Sort};

use crate::pattern::{Binder, Pattern, Premise, Slot, SlotUse};

/// Its slots are its metavariables, then its lengths, then its sort variables.
pub struct Clause {
    pub name: Name,
    pub lists: Lists,
    pub sort_variables: Vec<Sort>,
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
    pub sort: Pattern,
}

impl Clause {
    pub fn equation(&self) -> &Equation {
        self.lists.equation()
    }

    pub fn length_slots(&self) -> std::ops::Range<Slot> {
        let first = self.metavariables.len() as Slot;
        first..first + self.lists.lengths() as Slot
    }

    pub fn sort_slots(&self) -> std::ops::Range<Slot> {
        let first = self.length_slots().end;
        first..first + self.sort_variables.len() as Slot
    }

    pub fn slots(&self) -> usize {
        self.sort_slots().end as usize
    }
}
