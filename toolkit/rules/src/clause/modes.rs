//! Whether every input is known when its premise is reached, going from left to right.
//!
//! If `of` has one input, `of(f, arrow(a, b)), of(e, a) => of(app(f, e), b)` is checked like this:
//!
//! ```text
//! part                           needs   settles
//! the input of the conclusion            f, e
//! of(f, arrow(a, b))             f       a, b
//! of(e, a)                       e
//! the output of the conclusion   b
//! ```

use std::collections::BTreeSet;

use super::Clause;
use crate::fault::{Fault, Flaw};
use crate::pattern::{Item, Mention, Pattern, Premise, Slot, Test, mentions};

/// Some of the slots of one clause.
pub type Slots = BTreeSet<Slot>;

/// A slot that is needed too early, in the part with this group and position.
struct Unknown {
    slot: Slot,
    group: usize,
    position: usize,
}

type Result<T> = std::result::Result<T, Slot>;

/// The slots that are settled at some point of a clause.
#[derive(Clone)]
struct Known<'a> {
    slots: Slots,
    /// The slots that occur outside every `not`. Only the others can mean "there is none".
    shared: &'a Slots,
    /// How many of the slots are metavariables.
    metavariables: Slot,
}

impl Known<'_> {
    /// A metavariable is reported before a length or a sort, which it would often settle.
    fn need(&self, slots: impl IntoIterator<Item = Slot>) -> Result<()> {
        let unknown = slots.into_iter().filter(|slot| !self.slots.contains(slot));
        match unknown.min_by_key(|&slot| slot >= self.metavariables) {
            Some(slot) => Err(slot),
            None => Ok(()),
        }
    }

    /// Building `items` needs all their slots.
    fn build(&self, items: &[Item]) -> Result<()> {
        self.need(slots_of(items))
    }

    /// Matching against `items` settles some of their slots, and needs those under a computation.
    fn receive(&mut self, items: &[Item], repeats: usize) -> Result<()> {
        let mut needed = vec![];
        mentions(items, repeats, &mut |slot, mention| match mention {
            Mention::Settles => _ = self.slots.insert(slot),
            Mention::Needs => needed.push(slot),
            Mention::May => {}
        });
        self.need(needed)
    }

    /// Goes past `premise`, and turns an equation round if its right side is the known one.
    fn pass(&mut self, premise: &mut Premise, bare_sides_match: bool) -> Result<()> {
        let repeats = usize::from(premise.repeats.is_some());
        for (_, atom) in &premise.hypotheses {
            self.build(&atom.inputs)?;
            self.build(&atom.outputs)?;
        }
        let before = self.clone();
        match &mut premise.test {
            Test::Holds(atom) => {
                self.build(&atom.inputs)?;
                self.receive(&atom.outputs, repeats)?;
            }
            Test::Equal(sides) => {
                let [a, b] = sides.clone().map(|side| [Item::from(side)]);
                if self.build(&a).is_err() && self.build(&b).is_ok() {
                    sides.reverse();
                }
                let [a, b] = sides.clone().map(|side| [Item::from(side)]);
                if matches!(b[0].body, Pattern::Slot(_)) && !bare_sides_match {
                    self.build(&b)?;
                }
                self.build(&a)?;
                self.receive(&b, repeats)?;
            }
            Test::Not(inner) => match &inner.test {
                Test::Holds(atom) => {
                    self.build(&atom.inputs)?;
                    let outputs = slots_of(&atom.outputs);
                    self.need(outputs.into_iter().filter(|slot| self.shared.contains(slot)))?;
                    self.clone().receive(&atom.outputs, repeats)?;
                }
                _ => self.need(inner.slots())?,
            },
        }
        before.need(premise.scope_slots())
    }

    fn pass_all(
        &mut self,
        group: usize,
        premises: &mut [Premise],
    ) -> std::result::Result<(), Unknown> {
        for (position, premise) in premises.iter_mut().enumerate() {
            self.pass(premise, group == 0).map_err(|slot| Unknown { slot, group, position })?;
        }
        Ok(())
    }
}

pub(super) fn slots_of(items: &[Item]) -> Vec<Slot> {
    let mut slots = vec![];
    mentions(items, 0, &mut |slot, _| slots.push(slot));
    slots
}

/// The metavariable that is all of one side, if the other is more than that and does not have it.
pub(super) fn bare_side(sides: &[Pattern; 2]) -> Option<Slot> {
    let (bare, other) = match sides {
        [Pattern::Slot(_), Pattern::Slot(_)] => return None,
        [Pattern::Slot(bare), other] | [other, Pattern::Slot(bare)] => (bare, other),
        _ => return None,
    };
    let is_in_other = slots_of(&[Item::from(other.clone())]).contains(&bare.slot);
    if bare.is_pattern && !is_in_other { Some(bare.slot) } else { None }
}

impl Premise {
    /// What says how often it stands, and which variables and hypotheses it has.
    pub(super) fn scope_slots(&self) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.repeats);
        for binder in &self.fresh {
            slots.extend(binder.length);
            binder.sort.mentions(0, &mut |slot, _| slots.push(slot));
        }
        for (repeats, atom) in &self.hypotheses {
            slots.extend(*repeats);
            slots.extend(slots_of(&atom.inputs));
            slots.extend(slots_of(&atom.outputs));
        }
        slots
    }

    /// Its slots, but for those that are only in the outputs of a negated judgement.
    pub fn slots(&self) -> Vec<Slot> {
        let tested = match &self.test {
            Test::Holds(atom) => [slots_of(&atom.inputs), slots_of(&atom.outputs)].concat(),
            Test::Equal(sides) => slots_of(&sides.clone().map(Item::from)),
            Test::Not(inner) => match &inner.test {
                Test::Holds(atom) => slots_of(&atom.inputs),
                _ => inner.slots(),
            },
        };
        [tested, self.scope_slots()].concat()
    }
}

impl Clause {
    /// The slots that are not only in the outputs of a negated judgement.
    pub(crate) fn shared(&self) -> Slots {
        self.groups.iter().flatten().flat_map(Premise::slots).collect()
    }

    fn known<'a>(&self, slots: Slots, shared: &'a Slots) -> Known<'a> {
        Known { slots, shared, metavariables: self.metavariables.len() as Slot }
    }

    fn flaw(&self, Unknown { slot, group, position }: Unknown) -> Flaw {
        let fault = match self.equation().metavariables().get(slot as usize) {
            Some(m) => Fault::Unknown(m.name().clone()),
            None if self.length_slots().contains(&slot) => Fault::UnknownLength,
            None => Fault::UnknownSort,
        };
        Flaw { clause: self.name.clone(), is_claim: false, part: Some((group, position)), fault }
    }

    /// For a rule: the inputs of its conclusion come first, and its outputs last.
    pub(crate) fn check_as_rule(&mut self) -> std::result::Result<(), Flaw> {
        let first_on_right = self.groups.get(1).and_then(|group| group.first());
        let Some(Test::Holds(conclusion)) = first_on_right.map(|part| part.test.clone()) else {
            return Ok(());
        };
        let shared = self.shared();
        let at_conclusion = |slot| Unknown { slot, group: 1, position: 0 };
        let mut known = self.known(Slots::new(), &shared);
        known.receive(&conclusion.inputs, 0).map_err(|slot| self.flaw(at_conclusion(slot)))?;
        known.pass_all(0, &mut self.groups[0]).map_err(|unknown| self.flaw(unknown))?;
        known.build(&conclusion.outputs).map_err(|slot| self.flaw(at_conclusion(slot)))
    }

    /// For a query, in which the `given` slots are known.
    pub fn check_as_query(&mut self, given: Slots) -> std::result::Result<(), Flaw> {
        let shared = self.shared();
        let checked = self.known(given, &shared).pass_all(0, &mut self.groups[0]);
        checked.map_err(|unknown| self.flaw(unknown))
    }

    /// For a claim: the slots that a case must fill, since no premise gives them.
    pub(crate) fn roots(&mut self) -> std::result::Result<Slots, Flaw> {
        // In `e = s(a) or even(a)`, only "for all" gives the second `a` a meaning.
        self.find_roots(true).or_else(|_| self.find_roots(false))
    }

    /// With `matches_bare_sides`, `e = s(a)` says of all `e` that there is some `a`, though neither is known.
    fn find_roots(&mut self, matches_bare_sides: bool) -> std::result::Result<Slots, Flaw> {
        let shared = self.shared();
        let mut roots = Slots::new();
        // Each round makes roots of what was needed too early, until nothing is.
        loop {
            let known = self.known(roots.clone(), &shared);
            let mut found = Slots::new();
            let checked = self.pass_claim(known, &mut found);
            let Err(Unknown { slot, group, position }) = checked else { return Ok(roots) };
            let premise = &self.groups[group][position];
            let mut new = vec![slot];
            if let Test::Equal(sides) = &premise.test
                && group > 0
            {
                let is_new = |slot: &Slot| !self.is_given(*slot, group, position);
                match bare_side(sides).filter(|bare| is_new(bare) && !roots.contains(bare)) {
                    Some(bare) if matches_bare_sides => new = vec![bare],
                    _ => new.extend(premise.slots().into_iter().filter(is_new)),
                }
            }
            for slot in new {
                // An earlier alternative has it as "there is", so it cannot be "for all" too.
                if found.contains(&slot) && (slot as usize) < self.metavariables.len() {
                    return Err(self.flaw(Unknown { slot, group, position }));
                }
                roots.insert(slot);
                if let Some(m) = self.metavariables.get(slot as usize) {
                    roots.extend(m.slots());
                }
            }
        }
    }

    /// Goes past the premises, and from there past each alternative. What those settle is added to `found`.
    fn pass_claim(
        &mut self,
        mut known: Known,
        found: &mut Slots,
    ) -> std::result::Result<(), Unknown> {
        known.pass_all(0, &mut self.groups[0])?;
        for (group, alternative) in self.groups.iter_mut().enumerate().skip(1) {
            let mut after = known.clone();
            after.pass_all(group, alternative)?;
            found.extend(after.slots.difference(&known.slots));
        }
        Ok(())
    }

    /// Whether `slot` occurs in a premise, or earlier in this alternative.
    pub(super) fn is_given(&self, slot: Slot, group: usize, position: usize) -> bool {
        let mut earlier = self.groups[0].iter().chain(&self.groups[group][..position]);
        earlier.any(|premise| premise.slots().contains(&slot))
    }
}

impl super::Declared {
    /// The lengths and sorts in its arity.
    fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.applied.length);
        slots.extend(self.parameters.iter().filter_map(|binder| binder.length));
        for sort in self.parameters.iter().map(|binder| &binder.sort).chain([&self.sort]) {
            sort.mentions(0, &mut |slot, _| slots.push(slot));
        }
        slots
    }
}
