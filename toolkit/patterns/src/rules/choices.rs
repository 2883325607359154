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
    if lists.lengths() > MOST_LENGTHS {
        return false;
    }
    // An empty list hides whatever stands only inside it, so each list is tried empty and with one item.
    let mut right_sides = FxHashMap::default();
    for lengths in tuples(vec![2; lists.lengths()]) {
        let Ok(member) = axiom.member(&Member::Lengths(lengths)) else { return false };
        let equation = member.equation();
        let left = equation.left().to_string();
        let right = equation.right().to_string();
        if !is_fixed(equation) || *right_sides.entry(left).or_insert(right.clone()) != right {
            return false;
        }
    }
    true
}

/// Whether the left side has every sort variable, metavariable and free variable of the right.
fn is_fixed(equation: &Equation) -> bool {
    let left = equation.left();
    let right = equation.right();
    let [matched, needed] = [left, right].map(|side| {
        Sort::variables(side.operations().iter().flat_map(|operation| operation.sorts()))
    });
    let metavariables = left.metavariables();
    let variables = left.free_variables();
    needed.iter().all(|sort| matched.contains(sort))
        && right.metavariables().iter().all(|m| metavariables.contains(m))
        && right.free_variables().iter().all(|v| variables.contains(v))
}
