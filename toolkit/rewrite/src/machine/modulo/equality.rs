//! Equality modulo C and AC. Operands are paired by their *digests*, and then compared.
//!
//! The digest of a sum adds up what its operands give, so `x + (y + z)` and `(z + x) + y` have the same.
//! To compare them, `x` is tried only against the operands of the second that have its digest.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use soas_equational::rearrange::Freedom;

use super::Met;
use super::sums::Sum;
use crate::machine::compare::Comparison;
use crate::machine::evaluate::Until;
use crate::machine::heap::{Ref, Tag};
use crate::machine::{Machine, Result};

/// What has been worked out since the last collection.
#[derive(Default)]
pub(in crate::machine) struct Digests {
    /// Each with the number of steps at which it was true, unless it is for good.
    known: FxHashMap<Ref, (u64, Option<u64>)>,
    /// The objects that have nothing pending in them.
    normal: FxHashSet<Ref>,
}

impl Digests {
    pub fn bytes(&self) -> usize {
        48 * self.known.len() + 8 * self.normal.len()
    }
}

impl Machine<'_> {
    /// A number that is the same for terms that are equal as they stand, whatever their bound
    /// variables; and whether it is so for good.
    pub(super) fn digest(&mut self, argument: Ref) -> Result<(u64, bool)> {
        let mix = |a: u64, b: u64| BuildHasherDefault::<DefaultHasher>::default().hash_one((a, b));
        let object = self.inspect(argument, Until::Visible)?;
        let tag = self.heap.tag(object);
        let now = self.meter.steps;
        match (tag, self.digests.known.get(&object)) {
            (Tag::Bound, _) => return Ok((0, true)),
            (Tag::Free, _) => {
                return Ok((u64::from(object).wrapping_mul(0x9e37_79b9_7f4a_7c15), true));
            }
            (Tag::Binder, _) => return self.descend(|this| this.digest(this.heap.body(object))),
            (_, Some(&(digest, at))) if at.is_none_or(|at| at == now) => {
                return Ok((digest, at.is_none()));
            }
            _ => {}
        }
        let symbol = self.heap.word(object);
        let mut digest = 0u64;
        let mut is_final = tag != Tag::Pending;
        let facts = self.facts(symbol);
        for part in self.flatten(symbol, &self.heap.parts(object))?.operands {
            let (part_digest, is_part_final) = self.descend(|this| this.digest(part))?;
            digest = if facts.freedom == Freedom::Fixed {
                mix(digest, part_digest)
            } else {
                digest.wrapping_add(mix(0, part_digest))
            };
            is_final &= is_part_final;
        }
        let digest = mix(digest, facts.class.into());
        let true_at = if is_final { None } else { Some(now) };
        self.digests.known.insert(object, (digest, true_at));
        Ok((digest, is_final))
    }

    /// The positions in `sum` of all that are not taken and could equal `term`.
    pub(super) fn lookalikes(&mut self, sum: &mut Sum, term: Ref) -> Result<SmallVec<[u32; 2]>> {
        if sum.index.is_none() {
            let mut index = FxHashMap::<_, SmallVec<_>>::default();
            for (position, &operand) in (0..).zip(&sum.operands) {
                index.entry(self.digest(operand)?.0).or_default().push(position);
            }
            sum.index = Some(index);
        }
        let digest = self.digest(term)?.0;
        let alike =
            sum.index.as_ref().and_then(|index| index.get(&digest)).map_or(&[][..], |all| all);
        self.spend(alike.len() / 16)?;
        Ok(alike.iter().copied().filter(|&position| !sum.is_taken(position as usize)).collect())
    }

    /// Whether two nodes of one commutative operation have equal operands, in any order. Equality is
    /// transitive, so no choice of a partner need be taken back.
    pub(in crate::machine) fn pair_up(
        &mut self,
        nodes: [Ref; 2],
        comparison: &mut Comparison,
    ) -> Result<bool> {
        let [these, those] =
            nodes.map(|node| self.flatten(self.heap.word(node), &self.heap.parts(node)));
        let these = these?.operands;
        let mut those = those?;
        let mut are_equal = these.len() == those.operands.len();
        for operand in these {
            if !are_equal {
                break;
            }
            // They differ unless this operand finds a partner.
            are_equal = false;
            for position in self.lookalikes(&mut those, operand)? {
                let pair = [operand, those.operands[position as usize]];
                if self.descend(|this| this.compare_on_trial(pair, comparison))? {
                    those.take(position as usize, None);
                    are_equal = true;
                    break;
                }
            }
        }
        if !are_equal {
            comparison.path.extend(self.unfinished(nodes, comparison.until)?);
        }
        Ok(are_equal)
    }

    /// The outermost pending nodes in `terms`, once each node on the way is reduced as far as `until`.
    pub(in crate::machine) fn unfinished(
        &mut self,
        terms: impl IntoIterator<Item = Ref>,
        until: Until,
    ) -> Result<Vec<Ref>> {
        let mut met = Met::default();
        for term in terms {
            self.is_normal(term, until, &mut met)?;
        }
        Ok(met.into_iter().filter(|&object| self.heap.tag(object) == Tag::Pending).collect())
    }

    fn is_normal(&mut self, argument: Ref, until: Until, met: &mut Met) -> Result<bool> {
        if self.is_paused {
            return Ok(false);
        }
        let object = self.inspect(argument, until)?;
        let tag = self.heap.tag(object);
        if !tag.is_unreduced()
            && (self.heap.fields(object).is_empty() || self.digests.normal.contains(&object))
        {
            return Ok(true);
        }
        if !met.insert(object) || tag.is_unreduced() {
            return Ok(false);
        }
        let mut is_normal = true;
        for part in self.heap.parts(object) {
            is_normal &= self.descend(|this| this.is_normal(part, until, met))?;
        }
        if is_normal {
            self.digests.normal.insert(object);
        }
        Ok(is_normal)
    }
}
