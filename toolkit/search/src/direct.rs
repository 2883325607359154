//! The proofs that need no search: rewrite both sides, and take at most one more step, which may be a rearrangement.
//!
//! The kernel's own matching does that step, so here an equation need not be a pattern.

use std::time::Duration;

use soas_equational::rearrange::Rearranging;
use soas_equational::{Equation, Lemma};
use soas_initial::Term;
use soas_meter::Effort;
use soas_rewrite::{Limits, Rewriter};

use crate::problem::{Line, ProofProblem};

const STEPS: u64 = 2_000;
/// About what a rearrangement takes for each pair of a node and a metavariable.
const NODE_TIME: Duration = Duration::from_micros(3);
/// The most such pairs that fit in memory.
const MOST_REARRANGED: usize = 1 << 20;

pub(super) fn search(problem: &ProofProblem, effort: &Effort) -> Option<Lemma> {
    let left = problem.goal.left();
    let right = problem.goal.right();
    if let Some(lemma) = join(problem, &[Line::first(left)], &[Line::first(right)], effort) {
        return Some(lemma);
    }
    let rewriter = Rewriter::new(problem.lemmas.iter().cloned());
    let reduced = |side: &Term| {
        reduction(problem, &rewriter, side, effort).unwrap_or_else(|| vec![Line::first(side)])
    };
    join(problem, &reduced(left), &reduced(right), effort)
}

/// The lines from `side` to its normal form, if that is near.
fn reduction(
    problem: &ProofProblem,
    rewriter: &Rewriter,
    side: &Term,
    effort: &Effort,
) -> Option<Vec<Line>> {
    let limits = || {
        let mut limits = Limits::steps(STEPS);
        limits.memory = 128 << 20;
        // A third of the time for each side leaves some for the other searches.
        limits.time = effort.time_left().map(|time| time / 3);
        limits
    };
    // The fast engine finds out cheaply whether there is an end to reach.
    rewriter.normalize(side, &limits()).ok()?;
    let metavariables = problem.goal.metavariables();
    let lemma = rewriter.trace(problem.theory, "", metavariables, side, &limits()).ok()?;
    let steps = lemma.steps()?;
    let mut lines = vec![Line::first(side)];
    lines.extend(steps.iter().map(|step| Line { term: step.term.clone(), by: step.by.clone() }));
    Some(lines)
}

/// Along `forward`, then at most one step, then back along `backward`.
fn join(
    problem: &ProofProblem,
    forward: &[Line],
    backward: &[Line],
    effort: &Effort,
) -> Option<Lemma> {
    let from = &forward.last()?.term;
    let to = &backward.last()?.term;
    let gap =
        Equation::new(problem.goal.metavariables().to_vec(), from.clone(), to.clone()).ok()?;
    let by = if from == to { vec![] } else { bridge(problem, &gap, effort)? };
    let mut lines = forward.to_vec();
    lines.push(Line { term: to.clone(), by });
    for pair in backward.windows(2).rev() {
        lines.push(Line { term: pair[0].term.clone(), by: pair[1].by.clone() });
    }
    problem.check(problem.name, problem.goal, lines)
}

/// The lemmas that prove `gap` in one step: a single one, or those of a rearrangement.
fn bridge(problem: &ProofProblem, gap: &Equation, effort: &Effort) -> Option<Vec<Lemma>> {
    let from = gap.left();
    let to = gap.right();
    for lemma in problem.lemmas {
        if effort.spend(from.size().saturating_add(10)).is_err() {
            continue;
        }
        let step = Line { term: to.clone(), by: vec![lemma.clone()] };
        if problem.check("", gap, vec![Line::first(from), step]).is_some() {
            return Some(vec![lemma.clone()]);
        }
    }
    // The kernel cannot be interrupted, and each of its steps copies the list of metavariables.
    let work = from.size().saturating_mul(gap.metavariables().len());
    if work > MOST_REARRANGED {
        return None;
    }
    let time = NODE_TIME * u32::try_from(work).ok()?;
    if effort.time_left().is_some_and(|left| left < time) {
        return None;
    }
    Rearranging::of(problem.lemmas).needed(from, to)
}
