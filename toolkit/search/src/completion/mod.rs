//! Ordered completion over higher-order patterns, with a search from both sides of the goal.
//!
//! The axioms are taken at the sorts of the goal, whose own metavariables and variables become
//! constants. An axiom with lists, or that computes, is taken at a few lengths or literals.
//! Completion then derives ever more equations from their overlaps, smallest first, and keeps each
//! reduced by the others (`saturate`). Beside it, the two sides of the goal are rewritten in every
//! way by the axioms, and reduced by what completion has found, until they meet (`sides`).
//!
//! A second attempt takes turns with the first. In it each part of the goal has a constant for its
//! name, so that equations about those parts are small and come early (Smallbone, in Twee).
//! Every equation remembers its chain of steps, from which `export` makes a proof for the kernel.

mod chain;
mod ended;
mod export;
mod saturate;
mod sides;
mod sparing;
mod symbols;
mod system;

use saturate::{Saturation, Weights};
use sides::Sides;
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use symbols::Symbols;

use crate::ending::Ending;
use crate::finding::Finding;
use crate::problem::ProofProblem;

/// The work that the plain attempt does before the other starts. Its proofs are easier to read.
const HEAD_START: u64 = 100_000;

/// The weights differ, so that the attempts differ even where the goal has little to name.
const PLAIN: Weights = Weights { larger: 2, variable: 2 };
const NAMED: Weights = Weights { larger: 4, variable: 0 };

/// Finds a proof, or normal forms that show there is none.
pub(super) fn search(problem: &ProofProblem, effort: &Effort) -> Result<Finding, Ending> {
    if problem.goal.left().size().max(problem.goal.right().size()) > LARGEST_TERM {
        return Err(Ending::Exhausted);
    }
    let mut symbols = Symbols::new(problem);
    let goal = [problem.goal.left(), problem.goal.right()].map(|side| symbols.import(side, None));
    let given = symbols.instances(effort)?;
    let mut with_names = given.clone();
    let named = goal.each_ref().map(|side| symbols.named(side, &mut with_names));
    let mut attempt = |given, goal, weights, work| {
        let saturation = Saturation::new(given, symbols.inhabitants(), weights);
        Attempt { sides: Sides::new(goal, &saturation.system), saturation, work }
    };
    let mut attempts =
        vec![attempt(given, goal.clone(), PLAIN, 0), attempt(with_names, named, NAMED, HEAD_START)];
    let mut plain_has_ended = false;
    loop {
        let turn = (0..attempts.len()).min_by_key(|&turn| attempts[turn].work).unwrap_or(0);
        let Attempt { saturation, sides, work } = &mut attempts[turn];
        let before = effort.work_left();
        let derived = saturation.step(effort)?;
        let system = &saturation.system;
        if let Some(chain) = sides.step(system, derived, effort)? {
            return export::prove(problem, &symbols, system, &chain, effort).map(Finding::Proved);
        }
        let is_plain = turn == 0;
        if is_plain && !derived && !plain_has_ended {
            plain_has_ended = true;
            if let Some(forms) = ended::refutation(problem, &mut symbols, system, &goal, effort) {
                return Ok(Finding::Distinct(forms));
            }
        }
        *work += before - effort.work_left() + 1;
        if !derived && sides.is_exhausted() {
            // If the plain attempt has nothing more to try, names will not help.
            if is_plain {
                return Err(Ending::Exhausted);
            }
            attempts.remove(turn);
        }
    }
}

struct Attempt {
    saturation: Saturation,
    sides: Sides,
    /// The attempt that has done least goes next.
    work: u64,
}
