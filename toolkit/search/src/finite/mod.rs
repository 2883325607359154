//! Finite models. Each sort is a small set and each operator a table; an argument that binds is a
//! function, so an operator that binds is a function of functions.
//!
//! To refute `f(a) = a` from the axiom `f(f(a)) = a`, take the set {0, 1}, and let `f` swap the two.
//! `question` lists what needs a table, `encode` has a SAT solver fill the tables at given `sizes`,
//! and `model` checks the result.

mod encode;
mod model;
mod question;
mod sizes;

use soas_equational::{Equation, Theory};
use soas_families::Sort;
use soas_meter::Effort;

use crate::ending::Ending;
use encode::{SolverAnswer, solve};
pub use model::FiniteModel;
use question::Question;
use sizes::Sizes;

const LARGEST_SORT: usize = 16;
/// The rounds before a sort may be empty. A model with no empty sort says more.
const HEAD_START: usize = 3;

/// A model of `theory` in which the sides of `goal` differ.
///
/// Sizes are tried from the smallest, in rounds. Each round takes in larger ones and gives those
/// still open more work, so that a size that is hard to rule out does not hide a model just above it.
pub(super) fn search(
    theory: &Theory,
    goal: &Equation,
    effort: &Effort,
) -> Result<FiniteModel, Ending> {
    let question = Question::new(theory, goal)?;
    // The sides of the goal can differ only in a sort with two elements.
    let least = |others: usize| -> Vec<usize> {
        let size = |sort: &Sort| if sort == goal.left().sort() { 2 } else { others };
        question.sorts.iter().map(size).collect()
    };
    let mut open: Vec<Sizes> = vec![];
    for round in 0usize.. {
        let work = 20_000usize << round.min(20);
        if round < LARGEST_SORT - 1 {
            open.extend(question.sizes(&least(1), round));
        }
        if let Some(extra) = round.checked_sub(HEAD_START)
            && extra < LARGEST_SORT
        {
            let choices = question.sizes(&least(0), extra);
            open.extend(choices.into_iter().filter(Sizes::has_empty_sort));
        }
        for sizes in std::mem::take(&mut open) {
            match solve(&question, &sizes, work, effort)? {
                SolverAnswer::Found(model) if model.is_right(&question, effort)? => {
                    return Ok(model);
                }
                SolverAnswer::Undecided => open.push(sizes),
                _ => {}
            }
        }
        if open.is_empty() && round > LARGEST_SORT + HEAD_START {
            break;
        }
    }
    Err(Ending::Exhausted)
}
