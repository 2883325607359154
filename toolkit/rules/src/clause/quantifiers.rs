//! The metavariables of a claim that first occur on its right, and that a case must fill all the same.
//!
//! In `even(n) => half(n, m)` the search finds `m`, which means "there is". In these two it cannot:
//!
//! - `even(n) => less(n, m)`: `m` is an input. That means "for all", which may not be what was meant.
//! - `even(n) => half(n, m + 1)`: `m` means "there is", but matching cannot undo `+`. If the claim holds
//!   for all `m` it is true, but an `m` for which it does not hold refutes nothing.

use soas_families::Name;

use super::Clause;
use super::modes::{Slots, bare_side, slots_of};
use crate::pattern::{Item, Pattern, Slot, Test};

/// The roots of a claim that first occur on its right.
#[derive(Default)]
pub struct LateRoots {
    /// Those that mean "for all", as `m` does in `even(n) => less(n, m)`.
    pub inputs: Vec<Name>,
    /// Those that mean "there is", as `m` does in `even(n) => half(n, m + 1)`.
    pub witnesses: Vec<Name>,
}

impl Clause {
    pub(crate) fn late_roots(&self, roots: &Slots) -> LateRoots {
        let mut late = LateRoots::default();
        for (slot, m) in (0..).zip(self.equation().metavariables()) {
            let Some((group, position)) = self.first_mention(slot) else { continue };
            if group == 0 || !roots.contains(&slot) {
                continue;
            }
            if self.is_received(slot, group, position) {
                late.witnesses.push(m.name().clone());
            } else if !self.groups[0].is_empty() {
                late.inputs.push(m.name().clone());
            }
        }
        late
    }

    /// The group and the position of the first part that has `slot`.
    fn first_mention(&self, slot: Slot) -> Option<(usize, usize)> {
        for (group, parts) in self.groups.iter().enumerate() {
            if let Some(position) = parts.iter().position(|part| part.slots().contains(&slot)) {
                return Some((group, position));
            }
        }
        None
    }

    /// Whether this part has `slot` only in its outputs, or in a side that is matched against one that is known.
    fn is_received(&self, slot: Slot, group: usize, position: usize) -> bool {
        let part = &self.groups[group][position];
        if part.scope_slots().contains(&slot) {
            return false;
        }
        match &part.test {
            Test::Holds(atom) => !slots_of(&atom.inputs).contains(&slot),
            Test::Not(_) => false,
            Test::Equal(sides) if bare_side(sides).is_some() => bare_side(sides) != Some(slot),
            Test::Equal([a, b]) => {
                // In `n * 0 = 0` nothing is known that `n` could depend on, so that is about all `n`.
                let is_known = |side: &Pattern| {
                    let slots = slots_of(&[Item::from(side.clone())]);
                    !slots.is_empty()
                        && slots.iter().all(|&other| self.is_given(other, group, position))
                };
                let is_bare =
                    |side: &Pattern| matches!(side, Pattern::Slot(used) if used.is_pattern);
                is_known(a) && !is_bare(b) || is_known(b) && !is_bare(a)
            }
        }
    }
}
