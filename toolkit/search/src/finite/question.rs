//! A theory and a goal, spelled out at each of finitely many sorts.

use soas_equational::{Equation, Theory};
use soas_families::Sort;
use soas_patterns::LARGEST_TERM;
use soas_signatures::Operation;

use super::sizes::Sizes;
use crate::ending::Ending;
use crate::instantiations::instantiations;

/// The most instances of polymorphic operators and axioms, and the most choices of sizes, to consider.
const MOST: usize = 10_000;

/// A model must interpret the sorts and operations, and make the axioms true and the goal false.
pub struct Question {
    pub sorts: Vec<Sort>,
    pub operations: Vec<Operation>,
    /// At every sort, and with metavariables for their variables.
    pub axioms: Vec<Equation>,
    pub goal: Equation,
}

impl Question {
    pub fn new(theory: &Theory, goal: &Equation) -> Result<Question, Ending> {
        if theory.is_partial() {
            return Err(Ending::AxiomsLeftOut);
        }
        if theory.signature().is_infinite() {
            return Err(Ending::InfinitelyManyOperators);
        }
        let mut sorts = vec![];
        for constructor in theory.signature().sorts() {
            sorts.push(constructor.apply(vec![]).map_err(|_| Ending::InfinitelyManySorts)?);
        }
        sorts.extend(goal.sort_variables());

        let mut operations = vec![];
        for operator in theory.signature().operators() {
            for mut instantiation in instantiations(operator.parameters(), &sorts) {
                operations.push(operator.generic().instantiate(&mut instantiation));
                if operations.len() >= MOST {
                    return Err(Ending::Exhausted);
                }
            }
        }
        let mut axioms = vec![];
        for (_, axiom) in theory.axioms() {
            for mut instantiation in instantiations(&axiom.sort_variables(), &sorts) {
                axioms.push(closed(&axiom.instantiate(&mut instantiation))?);
                if axioms.len() >= MOST {
                    return Err(Ending::Exhausted);
                }
            }
        }
        let goal = closed(goal)?;
        let is_covered = goal.operations().all(|operation| operations.contains(&operation))
            && goal.sorts().iter().all(|sort| sorts.contains(sort));
        if !is_covered {
            return Err(Ending::Exhausted);
        }
        Ok(Question { sorts, operations, axioms, goal })
    }

    /// The ways to give the sorts `extra` elements beyond their `least`.
    pub fn sizes(&self, least: &[usize], extra: usize) -> Vec<Sizes> {
        let most = MOST / self.sorts.len().max(1) + 1;
        let mut choices = vec![least.to_vec()];
        for _ in 0..extra {
            choices =
                choices.iter().flat_map(|sizes| with_one_more(sizes, least)).take(most).collect();
        }
        let with_sorts = |sizes: Vec<usize>| Sizes(self.sorts.iter().cloned().zip(sizes).collect());
        choices.into_iter().map(with_sorts).collect()
    }
}

/// The ways to add an element to `sizes`. Adding only at or before the first sort that has grown
/// beyond its `least` makes each choice once.
fn with_one_more(sizes: &[usize], least: &[usize]) -> Vec<Vec<usize>> {
    let first_grown = sizes.iter().zip(least).position(|(size, least)| size > least);
    let mut choices = vec![];
    for sort in 0..=first_grown.unwrap_or(sizes.len() - 1) {
        let mut larger = sizes.to_vec();
        larger[sort] += 1;
        choices.push(larger);
    }
    choices
}

/// `equation` with metavariables for its variables, unless it is too large.
fn closed(equation: &Equation) -> Result<Equation, Ending> {
    let closed = equation.closed().map_err(|_| Ending::Exhausted)?;
    if closed.left().size().max(closed.right().size()) > LARGEST_TERM {
        return Err(Ending::Exhausted);
    }
    Ok(closed)
}
