//! Ranking the sorts, so that terms may be taken apart without a circle.
//!
//! Each sort constructor has a weight, and the rank of a sort is its heaviest branch. An argument
//! of an operator is *accessible* if, at every instance, its sort ranks no higher than the
//! operator's, and the sorts that it binds rank lower. The body of an untyped λ is not.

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
    let (mut chosen, mut assumed) = (FxHashSet::default(), vec![]);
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
        below.extend(below.is_empty().then(|| (None, vec![])));
        below.into_iter().map(|(end, rest)| (end, self.circuit.add(&weight, &rest, 8))).collect()
    }

    fn is_below(&mut self, low: &Expr, high: &Expr, strictly: bool) -> Lit {
        let (mut each, above) = (vec![], self.branches(high));
        for (end, weight) in self.branches(low) {
            let rivals = above.iter().filter(|(other, _)| end.is_none() || end == *other);
            let ways = Vec::from_iter(rivals.map(|(_, other)| match strictly {
                true => self.circuit.exceeds(other, &weight),
                false => !self.circuit.exceeds(&weight, other),
            }));
            each.push(self.circuit.any(ways));
        }
        self.circuit.all(each)
    }
}
