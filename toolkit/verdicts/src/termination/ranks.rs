//! Ranking the sorts, so that terms may be taken apart without a circle.
//!
//! Each sort constructor has a weight, and the rank of a sort is its heaviest branch. An argument
//! of an operator is *accessible* if, at every instance, its sort ranks no higher than the
//! operator's, and the sorts that it binds rank lower. So the body of `lam : (α. β) → α ⇒ β` is
//! accessible once `⇒` has some weight. That of an untyped λ never is, as it binds its own sort.

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};
use soas_meter::Effort;
use soas_patterns::rules::Alphabet;
use soas_patterns::{Expr, ExprHead};

use crate::circuit::{Circuit, Number};

/// An operator, and a position among the arguments of its nodes.
pub type Place = (ExprHead, usize);

/// As many of the `wanted` as one choice of weights makes accessible, the earlier first.
pub fn accessible(alphabet: &Alphabet, wanted: &[Place], effort: &Effort) -> FxHashSet<Place> {
    let mut ranks = Ranks { circuit: Circuit::new(effort), weights: FxHashMap::default() };
    let mut chosen = FxHashSet::default();
    let mut assumed = vec![];
    for &(head, position) in wanted {
        let Some(letter) = alphabet.letter(head) else { continue };
        let (binders, sort) = &letter.places[position - letter.sorts()];
        let mut conditions = vec![ranks.is_below(sort, &letter.sort, false)];
        conditions.extend(binders.iter().map(|bound| ranks.is_below(bound, &letter.sort, true)));
        assumed.push(ranks.circuit.all(conditions));
        if ranks.circuit.solve(&assumed) {
            chosen.insert((head, position));
        } else {
            assumed.pop();
        }
    }
    chosen
}

struct Ranks<'a> {
    circuit: Circuit<'a>,
    weights: FxHashMap<ExprHead, Number>,
}

impl Ranks<'_> {
    /// The weight of each branch of `sort`, with the variable at its end, if there is one.
    fn branches(&mut self, sort: &Expr) -> Vec<(Option<ExprHead>, Number)> {
        if sort.is_variable() {
            return vec![(Some(sort.head), vec![])];
        }
        let weight =
            self.weights.entry(sort.head).or_insert_with(|| self.circuit.number(4)).clone();
        let mut below = Vec::from_iter(sort.arguments.iter().flat_map(|part| self.branches(part)));
        if below.is_empty() {
            below.push((None, vec![]));
        }
        below.into_iter().map(|(end, rest)| (end, self.circuit.add(&weight, &rest, 8))).collect()
    }

    /// The condition that, at every instance, each branch of `low` is outweighed by one of `high`.
    /// Unless `strictly`, an equal weight will do.
    fn is_below(&mut self, low: &Expr, high: &Expr, strictly: bool) -> Lit {
        let above = self.branches(high);
        let mut each = vec![];
        for (end, weight) in self.branches(low) {
            let mut ways = vec![];
            for (high_end, high_weight) in &above {
                // A variable may be as heavy as any sort, so only the same variable makes up for it.
                if end.is_some() && end != *high_end {
                    continue;
                }
                ways.push(if strictly {
                    self.circuit.exceeds(high_weight, &weight)
                } else {
                    !self.circuit.exceeds(&weight, high_weight)
                });
            }
            each.push(self.circuit.any(ways));
        }
        self.circuit.all(each)
    }
}
