//! Reading all that the slots of a clause hold.

use std::ops::Range;
use std::sync::Arc;

use soas_rules::clause::Clause;
use soas_rules::clause::modes::Slots;
use soas_rules::pattern::Slot;
use soas_signatures::Literal;

use super::{Head, Id, Machine, Symbol, descend};

/// Some terms, written out. Two are equal just if their terms are equal up to α, on whichever heaps.
pub type Fingerprint = Arc<[u8]>;

/// Seven bits to a byte, and the eighth says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn push_with_length(bytes: &mut Vec<u8>, more: &[u8]) {
    push_number(bytes, more.len());
    bytes.extend(more);
}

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

    /// The terms that one of the `slots` of `clause` holds.
    fn terms(&self, clause: &Clause, slots: u32, slot: Slot) -> impl Iterator<Item = Id> {
        self.positions(clause, slots, slot).filter_map(|position| self.get(position, 0))
    }

    /// The nodes in `some` of the `slots` of `clause`, with those of their sorts and binders.
    pub fn nodes(&self, clause: &Clause, slots: u32, some: &Slots) -> u64 {
        let terms = some.iter().flat_map(|&slot| self.terms(clause, slots, slot));
        terms.map(|term| u64::from(self.heap[term].size)).sum()
    }

    /// What `some` of the `slots` of `clause` hold.
    pub fn fingerprint(&self, clause: &Clause, slots: u32, some: &Slots) -> Fingerprint {
        self.written(clause, slots, some, true)
    }

    /// The same for all that differ only in their sorts.
    pub fn shape(&self, clause: &Clause, slots: u32, some: &Slots) -> Fingerprint {
        self.written(clause, slots, some, false)
    }

    fn written(&self, clause: &Clause, slots: u32, some: &Slots, with_sorts: bool) -> Fingerprint {
        let mut bytes = Vec::with_capacity(128);
        for &slot in some {
            if clause.length_slots().contains(&slot) {
                push_number(&mut bytes, self.get(slots, slot).map_or(0, |n| n as usize + 1));
                continue;
            }
            push_number(&mut bytes, self.terms(clause, slots, slot).count());
            for term in self.terms(clause, slots, slot) {
                self.write_term(term, with_sorts, &mut bytes);
            }
        }
        bytes.into()
    }

    /// The head of a node and its counts say how many children it has, so no brackets are needed.
    fn write_term(&self, term: Id, with_sorts: bool, bytes: &mut Vec<u8>) {
        const KINDS: usize = 8;
        let mut push = |kind, number: u32| push_number(bytes, KINDS * number as usize + kind);
        match self.heap[term].head {
            Head::Binder(_) => {}
            Head::Bound(index) => push(0, index),
            Head::Free(level) => push(1, level),
            Head::Count(count) => push(2, count),
            Head::Symbol(symbol) => match self.heap.tables.symbol(symbol) {
                Symbol::Constructor(_) if !with_sorts => return,
                _ => push(3, symbol),
            },
            Head::Hole(hole) => push(4, hole),
            Head::Literal(number) if (number as usize) < self.heap.given_literals => {
                push(5, number)
            }
            Head::Literal(number) => {
                push(6, 0);
                let literal = &self.heap.tables.literals[number as usize];
                push_with_length(bytes, literal.sort().name().as_bytes());
                match literal.literal() {
                    Some(Literal::Integer(n)) => push_with_length(bytes, &n.to_signed_bytes_le()),
                    Some(Literal::String(text)) => push_with_length(bytes, text.as_bytes()),
                    other => push_with_length(bytes, format!("{other:?}").as_bytes()),
                }
            }
        }
        for &child in self.heap.children(term) {
            descend(self.heap[term], || self.write_term(child, with_sorts, bytes));
        }
    }
}
