//! Axioms that give one term more right sides than the one that the rewriter takes.

use rustc_hash::FxHashMap;
use soas_equational::schema::{Member, Schema};
use soas_equational::{Equation, Lemma};
use soas_families::Sort;

use crate::tuples;

/// With more lists than this, it is not looked into.
const MOST_LENGTHS: usize = 10;

/// Whether it is sure that a match of the left side fixes every sort, length and term of the right.
pub fn leaves_no_choice(axiom: &Lemma) -> bool {
    let Some(Schema::Lists(lists)) = axiom.schema() else { return is_fixed(axiom.equation()) };
    // An empty list hides whatever stands only inside it.
    let mut right_sides = FxHashMap::default();
    lists.lengths() <= MOST_LENGTHS
        && tuples(vec![2; lists.lengths()]).all(|lengths| {
            axiom.member(&Member::Lengths(lengths)).is_ok_and(|member| {
                let equation = member.equation();
                let [left, right] = [equation.left(), equation.right()].map(ToString::to_string);
                is_fixed(equation) && *right_sides.entry(left).or_insert(right.clone()) == right
            })
        })
}

fn is_fixed(equation: &Equation) -> bool {
    let (left, right) = (equation.left(), equation.right());
    let [matched, needed] = [left, right].map(|side| {
        Sort::variables(side.operations().iter().flat_map(|operation| operation.sorts()))
    });
    let (metavariables, variables) = (left.metavariables(), left.free_variables());
    needed.iter().all(|sort| matched.contains(sort))
        && right.metavariables().iter().all(|m| metavariables.contains(m))
        && right.free_variables().iter().all(|v| variables.contains(v))
}
