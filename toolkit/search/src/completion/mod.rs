//! Ordered completion over higher-order patterns, with a search from both sides of the goal.
//!
//! The axioms are taken at the sorts of the goal, whose own metavariables and variables become
//! constants; one with lists, or that computes, is taken at a few lengths or literals. Completion then derives ever more equations from their overlaps, smallest first, and
//! keeps each reduced by the others (`saturate`). Beside it, the two sides of the goal are rewritten
//! in every way by the axioms, and reduced by what completion has found, until they meet (`sides`).
//! Every equation remembers its chain of steps, from which `export` makes a proof for the kernel.

mod export;
mod expr;
mod index;
mod members;
mod saturate;
mod sides;
mod sparing;
mod symbols;
mod system;
mod unify;

use saturate::Saturation;
use sides::Sides;
use symbols::Symbols;

use super::{Effort, Ending, LARGEST_TERM, ProofProblem};
use soas_equational::Lemma;

pub(super) fn search(problem: &ProofProblem, effort: &Effort) -> Result<Lemma, Ending> {
    if problem.goal.left().size().max(problem.goal.right().size()) > LARGEST_TERM {
        return Err(Ending::Exhausted);
    }
    let mut symbols = Symbols::new(problem);
    let goal = [problem.goal.left(), problem.goal.right()].map(|side| symbols.import(side, None));
    let given = symbols.instances(effort)?;
    let mut saturation = Saturation::new(given, symbols.inhabitants());
    let mut sides = Sides::new(goal, &saturation.system);
    loop {
        let derived = saturation.step(effort)?;
        if let Some(chain) = sides.step(&saturation.system, derived, effort)? {
            return export::prove(problem, &symbols, &saturation.system, &chain, effort);
        }
        if !derived && sides.is_exhausted() {
            return Err(Ending::Exhausted);
        }
    }
}
