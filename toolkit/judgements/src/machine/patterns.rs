//! Matching the patterns of a rule against terms, and building them.

use smallvec::SmallVec;
use soas_rules::pattern::{Atom, Item, Pattern, Premise, Slot, SlotUse, SortHints, Sum, Test};

use super::unify::Abstraction;
use super::{Assumption, Head, Id, Machine, Mode, Scope, TUPLE};

/// Where a pattern stands.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Where the slots of its rule start.
    pub slots: u32,
    /// The variables that were in scope where the rule was used, which any slot may mention.
    pub base: u32,
    /// Those, and the fresh ones of this premise.
    pub level: u32,
    /// The binders of the pattern around here.
    pub depth: u32,
    /// Which element the nearest `...` is at.
    pub element: u32,
}

/// A comparison that waits for the rest of a match to fill its slots.
pub type Deferred<'p> = (&'p Pattern, Frame, Id);

pub type Ids = SmallVec<[Id; 4]>;

/// Patterns may be 1,000 deep, so every so many levels the stack is looked at.
#[inline]
fn guarded<T>(items: &[Item], step: impl FnOnce() -> T) -> T {
    if items.is_empty() { step() } else { soas_families::deep(step) }
}

impl<'p> Machine<'p> {
    /// The frame of a rule with these `slots` that is used in `scope`.
    #[inline]
    pub fn frame(&self, slots: u32, scope: Scope) -> Frame {
        let level = self.level(scope);
        Frame { slots, base: level, level, depth: 0, element: 0 }
    }

    /// How many times something with these dots stands.
    #[inline]
    pub fn count(&mut self, dots: Option<Slot>, at: Frame) -> u32 {
        let Some(slot) = dots else { return 1 };
        self.get(at.slots, slot).unwrap_or_else(|| {
            let length = self.choose_length();
            self.set(at.slots + slot, length);
            length
        })
    }

    #[inline]
    fn total(&mut self, sum: &Sum, at: Frame) -> u32 {
        sum.lists.iter().fold(sum.singles, |total, &slot| total + self.count(Some(slot), at))
    }

    /// Where the value of this use of a slot is kept.
    #[inline]
    fn position(&mut self, used: &SlotUse, at: Frame) -> u32 {
        if used.length.is_none() {
            return at.slots + used.slot;
        }
        let first = self.get(at.slots, used.slot).unwrap_or_else(|| {
            let length = self.count(used.length, at);
            let first = self.allocate(length as usize);
            self.set(at.slots + used.slot, first);
            first
        });
        first + at.element
    }

    #[inline]
    fn variable(&mut self, index: &Sum, is_list: bool, at: Frame) -> Head {
        let index = self.total(index, at) + if is_list { at.element } else { 0 };
        match index.checked_sub(at.depth) {
            None => Head::Bound(index),
            Some(outside) => Head::Free(at.level - 1 - outside),
        }
    }

    /// The term that `pattern` stands for. An empty slot gets a hole.
    pub fn build(&mut self, pattern: &Pattern, at: Frame) -> Id {
        let head = match pattern {
            Pattern::Variable { index, is_list } => self.variable(index, *is_list, at),
            Pattern::Literal(number) => Head::Literal(*number),
            Pattern::Count(sum) => Head::Count(self.total(sum, at)),
            Pattern::Slot(used) => return self.build_slot(used, at),
            Pattern::Node { symbol, items, computes } => {
                let built = guarded(items, || self.build_node(*symbol, items, at));
                let is_open = *computes && self.heap[built].has_holes;
                return if is_open { self.anything(at, SortHints::ANY) } else { built };
            }
        };
        self.heap.leaf(head)
    }

    #[inline]
    fn build_slot(&mut self, used: &SlotUse, at: Frame) -> Id {
        if !used.is_pattern && matches!(self.mode, Mode::Enumerating { .. }) {
            return self.anything(at, used.sorts);
        }
        let (position, arguments) = (self.position(used, at), self.arguments(used, at));
        let value = self.get(position, 0).unwrap_or_else(|| {
            let hole = self.new_hole(at.base, arguments.len() as u32, used.sorts);
            self.set(position, hole);
            hole
        });
        if arguments.is_empty() { value } else { self.heap.instantiate(value, &arguments) }
    }

    /// A hole that may mention all that is in scope, for a term that cannot be worked out yet.
    fn anything(&mut self, at: Frame, sorts: SortHints) -> Id {
        self.new_hole(at.level, at.depth, SortHints { own: sorts.own, ..SortHints::ANY })
    }

    #[inline]
    fn arguments(&mut self, used: &SlotUse, at: Frame) -> Ids {
        if used.arguments.is_empty() {
            return Ids::new();
        }
        let start = self.heap.pending.len();
        soas_families::deep(|| self.build_items(&used.arguments, at));
        self.heap.pending.drain(start..).collect()
    }

    #[inline]
    pub fn build_tuple(&mut self, items: &[Item], at: Frame) -> Id {
        self.build_node(TUPLE, items, at)
    }

    #[inline]
    fn build_node(&mut self, symbol: u32, items: &[Item], at: Frame) -> Id {
        let start = self.heap.pending.len();
        self.build_items(items, at);
        self.heap.make(Head::Symbol(symbol), start)
    }

    fn build_items(&mut self, items: &[Item], at: Frame) {
        for item in items {
            let inside = self.under(item, at);
            for element in 0..self.count(item.repeats, at) {
                let element = item.repeats.map_or(at.element, |_| element);
                let mut term = self.build(&item.body, Frame { element, ..inside });
                for &(name, dots) in item.binders.iter().rev() {
                    (0..self.count(dots, at)).for_each(|_| term = self.heap.bind(name, term));
                }
                self.heap.pending.push(term);
            }
        }
    }

    #[inline]
    fn under(&mut self, item: &Item, at: Frame) -> Frame {
        let depth = item.binders.iter().fold(at.depth, |n, &(_, dots)| n + self.count(dots, at));
        Frame { depth, ..at }
    }

    /// Brings in the fresh variables and the hypotheses of `premise`.
    #[inline]
    pub fn open(&mut self, premise: &Premise, mut scope: Scope, at: Frame) -> (Scope, Frame) {
        for binder in &premise.fresh {
            let sort = self.build(&binder.sort, at);
            for _ in 0..self.count(binder.length, at) {
                scope = self.assume(scope, Assumption::Variable { name: binder.name, sort });
            }
        }
        let at = Frame { level: self.level(scope), ..at };
        for (repeats, Atom { relation, inputs, outputs }) in &premise.hypotheses {
            for element in 0..self.count(*repeats, at) {
                let at = Frame { element: repeats.map_or(at.element, |_| element), ..at };
                let (inputs, outputs) =
                    (self.build_tuple(inputs, at), self.build_tuple(outputs, at));
                let relation = *relation as u32;
                scope = self.assume(scope, Assumption::Hypothesis { relation, inputs, outputs });
            }
        }
        (scope, at)
    }

    /// Whether a hypothesis that `scope` adds to `outer` has a computation with no result.
    pub fn assumes_undefined(&self, scope: Scope, outer: Scope) -> bool {
        let added = self.scopes[scope as usize].depth - self.scopes[outer as usize].depth;
        self.assumptions(scope).take(added as usize).any(|assumption| match assumption {
            Assumption::Hypothesis { inputs, outputs, .. } => {
                self.heap[inputs].is_undefined || self.heap[outputs].is_undefined
            }
            _ => false,
        })
    }

    /// Whether what is known of `test` has a computation with no result. It fills no slot.
    pub fn is_undefined(&mut self, test: &Test, at: Frame) -> bool {
        let mark = self.mark();
        let built = match test {
            Test::Holds(atom) => [&atom.inputs, &atom.outputs].map(|own| self.build_tuple(own, at)),
            Test::Equal(sides) => sides.each_ref().map(|side| self.build(side, at)),
            Test::Not(inner) => return self.is_undefined(&inner.test, at),
        };
        let is_undefined = built.iter().any(|&id| self.heap[id].is_undefined);
        self.undo(mark);
        is_undefined
    }

    /// Fills slots so that `items` stand for the children of `tuple`, if that can be done.
    #[inline]
    pub fn match_tuple(&mut self, items: &'p [Item], tuple: Id, at: Frame) -> bool {
        let fits = self.match_items(items, tuple, at);
        self.finish_match(fits)
    }

    /// [`match_tuple`](Self::match_tuple), for one term.
    pub fn match_term(&mut self, pattern: &'p Pattern, term: Id, at: Frame) -> bool {
        let fits = self.match_one(pattern, term, at);
        self.finish_match(fits)
    }

    #[inline]
    fn finish_match(&mut self, mut fits: bool) -> bool {
        while let Some((pattern, at, term)) = self.deferred.pop() {
            fits = fits && self.compare(pattern, term, at);
        }
        fits
    }

    fn compare(&mut self, pattern: &Pattern, term: Id, at: Frame) -> bool {
        let built = self.build(pattern, at);
        self.unify(built, term)
    }

    fn match_items(&mut self, items: &'p [Item], parent: Id, at: Frame) -> bool {
        let (node, mut position) = (self.heap[parent], 0);
        for item in items {
            let inside = self.under(item, at);
            for element in 0..self.count(item.repeats, at) {
                if position == node.arity {
                    return false;
                }
                let mut term = self.heap.child(node, position);
                (at.depth..inside.depth).for_each(|_| term = self.heap.child(self.heap[term], 0));
                let element = item.repeats.map_or(at.element, |_| element);
                if !self.match_one(&item.body, term, Frame { element, ..inside }) {
                    return false;
                }
                position += 1;
            }
        }
        position == node.arity
    }

    #[inline]
    fn match_one(&mut self, pattern: &'p Pattern, term: Id, at: Frame) -> bool {
        let term = self.resolve(term);
        match (pattern, self.heap[term].head) {
            (Pattern::Slot(used @ SlotUse { is_pattern: true, .. }), _) => {
                let position = self.position(used, at);
                if self.get(position, 0).is_some() {
                    return self.compare(pattern, term, at);
                }
                let arguments = self.arguments(used, at);
                let target = Abstraction::for_slot(&arguments, at.base, at.level);
                self.abstracted(term, &target).map(|value| self.set(position, value)).is_some()
            }
            (Pattern::Slot(_) | Pattern::Node { computes: true, .. }, _) => {
                self.deferred.push((pattern, at, term));
                true
            }
            (_, Head::Hole(_)) => self.compare(pattern, term, at),
            (Pattern::Node { symbol, items, .. }, head) => {
                head == Head::Symbol(*symbol)
                    && guarded(items, || self.match_items(items, term, at))
            }
            (Pattern::Variable { index, is_list }, head) => {
                head == self.variable(index, *is_list, at)
            }
            (Pattern::Literal(number), head) => head == Head::Literal(*number),
            (Pattern::Count(sum), Head::Count(count)) => self.split(sum, count, at),
            (Pattern::Count(_), _) => false,
        }
    }

    /// Chooses the lengths of `sum` that are open, so that it comes to `count`.
    fn split(&mut self, sum: &Sum, count: u32, at: Frame) -> bool {
        loop {
            let known = sum.lists.iter().filter_map(|&slot| self.get(at.slots, slot));
            let Some(left) = count.checked_sub(sum.singles + known.sum::<u32>()) else {
                return false;
            };
            let open = sum.lists.iter().filter(|&&slot| self.get(at.slots, slot).is_none());
            let Some(&first) = open.clone().next() else { return left == 0 };
            let copies = open.clone().filter(|&&slot| slot == first).count();
            let (most, is_last) = (left / copies as u32, open.count() == copies);
            let length = if is_last { most } else { self.choose(most + 1) };
            self.set(at.slots + first, length);
        }
    }
}
