//! Reading all that the slots of a clause hold.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHasher;

use super::{Head, Id, Machine, descend};
use crate::clause::Clause;
use crate::clause::modes::Slots;
use crate::clause::pattern::Slot;

impl Machine<'_> {
    /// Where the terms of `slot` are, among the `slots` of `clause`. A length has none.
    pub fn positions(&self, clause: &Clause, slots: u32, slot: Slot) -> Range<u32> {
        match clause.metavariables.get(slot as usize).and_then(|m| m.applied.length) {
            _ if clause.length_slots().contains(&slot) => 0..0,
            None => slots + slot..slots + slot + 1,
            Some(length) => {
                let list = self.get(slots, slot).zip(self.get(slots, length));
                list.map_or(0..0, |(first, length)| first..first + length)
            }
        }
    }

    /// A hash of what `some` of the `slots` of `clause` hold. It is the same up to α, and on any heap.
    pub fn hash(&self, clause: &Clause, slots: u32, some: &Slots) -> u64 {
        let mut hasher = FxHasher::default();
        for &slot in some {
            self.get(slots, slot)
                .filter(|_| clause.length_slots().contains(&slot))
                .hash(&mut hasher);
            let terms =
                self.positions(clause, slots, slot).filter_map(|position| self.get(position, 0));
            terms.for_each(|term| self.hash_term(term, &mut hasher));
        }
        hasher.finish()
    }

    fn hash_term(&self, term: Id, hasher: &mut FxHasher) {
        match self.heap[term].head {
            Head::Binder(_) => {}
            Head::Literal(number) => {
                self.heap.tables.literals[number as usize].literal().hash(hasher)
            }
            head => head.hash(hasher),
        }
        for &child in self.heap.children(term) {
            descend(self.heap[term], || self.hash_term(child, hasher));
        }
    }
}
