//! Ordered completion over higher-order patterns, with a search from both sides of the goal.
//!
//! The axioms are taken at the sorts of the goal, whose own metavariables and variables become
//! constants; one with lists, or that computes, is taken at a few lengths or literals. Completion then derives ever more equations from their overlaps, smallest first, and
//! keeps each reduced by the others (`saturate`). Beside it, the two sides of the goal are rewritten
//! in every way by the axioms, and reduced by what completion has found, until they meet (`sides`).
//! Every equation remembers its chain of steps, from which `export` makes a proof for the kernel.

mod ended;
mod export;
mod saturate;
mod sides;
mod sparing;
mod symbols;
mod system;

use saturate::Saturation;
use sides::Sides;
use symbols::Symbols;

use super::{Effort, Ending, Finding, LARGEST_TERM, ProofProblem};

/// Finds a proof, or normal forms that show there is none.
pub(super) fn search(problem: &ProofProblem, effort: &Effort) -> Result<Finding, Ending> {
    if problem.goal.left().size().max(problem.goal.right().size()) > LARGEST_TERM {
        return Err(Ending::Exhausted);
    }
    let mut symbols = Symbols::new(problem);
    let goal = [problem.goal.left(), problem.goal.right()].map(|side| symbols.import(side, None));
    let given = symbols.instances(effort)?;
    let mut saturation = Saturation::new(given, symbols.inhabitants());
    let mut sides = Sides::new(goal.clone(), &saturation.system);
    let mut has_ended = false;
    loop {
        let derived = saturation.step(effort)?;
        if let Some(chain) = sides.step(&saturation.system, derived, effort)? {
            return export::prove(problem, &symbols, &saturation.system, &chain, effort)
                .map(Finding::Proved);
        }
        if !derived
            && !std::mem::replace(&mut has_ended, true)
            && let Some(forms) =
                ended::refutation(problem, &mut symbols, &saturation.system, &goal, effort)
        {
            return Ok(Finding::Distinct(forms));
        }
        if !derived && sides.is_exhausted() {
            return Err(Ending::Exhausted);
        }
    }
}
