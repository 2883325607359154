//! The *support* of an object: a set that has every bound variable that is free in it, and perhaps more.
//!
//! No step adds a free variable, so a support stays true for good. That of code is read off the code
//! and its environment, and so nothing is run or opened to find it.
//!
//! Under binders for `x` and `y`, the support of `first(pair(x, y))` has both. It may still have `y` once
//! a step has left only `x`.

use rustc_hash::FxHashMap;

use super::code::{Code, Label};
use super::heap::{Ref, Tag};
use super::{Machine, Result};

/// A set that shares most of its memory with those it was made from.
pub(super) type Set = im::GenericOrdSet<u32, im::shared_ptr::RcK>;

/// About what a member of a set takes, and what changing a shared set copies.
const MEMBER_BYTES: usize = 12;
const CHANGE_BYTES: usize = 256;

/// What has been worked out so far.
#[derive(Default)]
pub(super) struct Supports {
    objects: SupportTable,
    /// The places in its environment, counted from the outside, that a piece of code reads.
    code: SupportTable,
}

impl Supports {
    pub fn bytes(&self) -> usize {
        self.objects.bytes + self.code.bytes
    }

    /// Forgets all that has to do with addresses, which a collection changes.
    pub fn forget_objects(&mut self) {
        self.objects = SupportTable::default();
    }
}

#[derive(Default)]
struct SupportTable {
    sets: FxHashMap<u32, Set>,
    bytes: usize,
}

impl SupportTable {
    /// Records for `key` the union of `parts` without the members that are `bound`. The largest part is shared.
    fn record(&mut self, key: u32, mut parts: Vec<Set>, bound: impl Iterator<Item = u32>) -> Set {
        let largest = (0..parts.len()).max_by_key(|&i| parts[i].len());
        let mut all = match largest {
            Some(position) => parts.swap_remove(position),
            None => Set::default(),
        };
        let mut changes = 0;
        for &member in parts.iter().flatten() {
            // Inserting would copy part of the set even so.
            if !all.contains(&member) {
                all.insert(member);
                changes += 1;
            }
        }
        for member in bound {
            if all.remove(&member).is_some() {
                changes += 1;
            }
        }
        let copied = (changes * CHANGE_BYTES).min(CHANGE_BYTES + all.len() * MEMBER_BYTES);
        self.bytes += 2 * size_of::<(u32, Set)>() + copied;
        self.sets.insert(key, all.clone());
        all
    }
}

impl Machine<'_> {
    /// The support of `object`.
    pub fn support(&mut self, object: Ref) -> Result<Set> {
        let object = self.heap.resolve(object);
        if let Some(known) = self.supports.objects.sets.get(&object) {
            return Ok(known.clone());
        }
        let sets = match self.heap.tag(object) {
            Tag::Bound => vec![Set::unit(object)],
            Tag::Suspended | Tag::Closure => {
                let environment = self.heap.field(object, 0);
                let length = self.heap.word(environment);
                let read = self.places_read(self.heap.word(object))?;
                let indices = read.range(..length).map(|&place| length - 1 - place);
                self.each(indices, |this, i| this.support(this.heap.look_up(environment, i)))?
            }
            _ => self.each(self.heap.parts(object), Self::support)?,
        };
        Ok(self.supports.objects.record(object, sets, self.heap.variables(object).iter().copied()))
    }

    fn places_read(&mut self, label: Label) -> Result<Set> {
        if let Some(known) = self.supports.code.sets.get(&label) {
            return Ok(known.clone());
        }
        let length = self.program.scope(label);
        let (index, inner, inner_length) = match self.program.code(label) {
            Code::Later(node) => {
                self.program.compile(self.rewriter, label, node);
                return self.places_read(label);
            }
            Code::Var(index) => (Some(index), 0..0, length),
            Code::Apply { index, first, count } => (Some(index), first..first + count, length),
            Code::Node { symbol, first } => (None, first..first + self.facts(symbol).arity, length),
            Code::Bind(body) => (None, body..body + 1, self.program.scope(body)),
        };
        let mut sets = self.each(inner, Self::places_read)?;
        if let Some(index) = index {
            sets.push(Set::unit(length - 1 - index));
            self.supports.code.bytes += CHANGE_BYTES;
        }
        Ok(self.supports.code.record(label, sets, length..inner_length))
    }

    /// The set of each of `parts`, counting the work of uniting them.
    fn each(
        &mut self,
        parts: impl IntoIterator<Item = u32>,
        set: impl Fn(&mut Self, u32) -> Result<Set>,
    ) -> Result<Vec<Set>> {
        let sets = parts.into_iter().map(|part| self.descend(|this| set(this, part)));
        let sets = sets.collect::<Result<Vec<_>>>()?;
        let sizes = sets.iter().map(Set::len);
        self.spend(1 + sets.len() + sizes.clone().sum::<usize>() - sizes.max().unwrap_or(0))?;
        Ok(sets)
    }
}
