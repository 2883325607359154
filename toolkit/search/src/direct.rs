//! The proofs that need no search: rewrite both sides, and take at most one more step, which may be a rearrangement.
//!
//! The kernel's own matching does that step, so here an equation need not be a pattern.

use std::time::Duration;

use soas_equational::Lemma;
use soas_equational::rearrange::Rearranging;
use soas_initial::Term;
use soas_meter::Effort;
use soas_rewrite::{Limits, Rewriter};

use super::{Lines, ProofProblem};

const STEPS: u64 = 2_000;
/// About what a rearrangement takes for each node and metavariable, and the most of those that fit in memory.
const NODE_TIME: Duration = Duration::from_micros(3);
const MOST_REARRANGED: usize = 1 << 20;

pub(super) fn search(problem: &ProofProblem, effort: &Effort) -> Option<Lemma> {
    let (left, right) = (problem.goal.left(), problem.goal.right());
    let alone = |side: &Term| vec![(side.clone(), vec![])];
    join(problem, &alone(left), &alone(right), effort).or_else(|| {
        let rewriter = Rewriter::new(problem.lemmas.iter().cloned());
        // A third of the time for each side leaves some for the other searches.
        let limits = || {
            let mut limits = Limits::steps(STEPS);
            (limits.memory, limits.time) = (128 << 20, effort.time_left().map(|time| time / 3));
            limits
        };
        let reduced = |side: &Term| {
            // The fast engine finds out cheaply whether there is an end to reach.
            rewriter.normalize(side, &limits()).ok()?;
            let lemma = rewriter
                .trace(problem.theory, "", problem.goal.metavariables(), side, &limits())
                .ok()?;
            let steps = lemma.steps()?.iter().map(|step| (step.term.clone(), step.by.clone()));
            Some(alone(side).into_iter().chain(steps).collect())
        };
        join(
            problem,
            &reduced(left).unwrap_or_else(|| alone(left)),
            &reduced(right).unwrap_or_else(|| alone(right)),
            effort,
        )
    })
}

/// Along `forward`, then at most one step, then back along `backward`.
fn join(
    problem: &ProofProblem,
    forward: &Lines,
    backward: &Lines,
    effort: &Effort,
) -> Option<Lemma> {
    let (from, to) = (&forward.last()?.0, &backward.last()?.0);
    let gap = soas_equational::Equation::new(
        problem.goal.metavariables().to_vec(),
        from.clone(),
        to.clone(),
    )
    .ok()?;
    let bridges = |by: &Vec<Lemma>| {
        let affordable = effort.spend(gap.left().size().saturating_add(10)).is_ok();
        affordable
            && problem
                .check("", &gap, vec![(from.clone(), vec![]), (to.clone(), by.clone())])
                .is_some()
    };
    let single = || problem.lemmas.iter().map(|lemma| vec![lemma.clone()]).find(bridges);
    let rearrangement = || {
        // The kernel cannot be interrupted, and each of its steps copies the list of metavariables.
        let work = from.size().saturating_mul(gap.metavariables().len());
        let time = NODE_TIME * u32::try_from(work).ok().filter(|_| work <= MOST_REARRANGED)?;
        effort.time_left().is_none_or(|left| time <= left).then_some(())?;
        Rearranging::of(problem.lemmas).needed(from, to)
    };
    let bridge = if from == to { vec![] } else { single().or_else(rearrangement)? };
    let back = backward.windows(2).rev().map(|pair| (pair[0].0.clone(), pair[1].1.clone()));
    problem.check(
        problem.name,
        problem.goal,
        forward.iter().cloned().chain([(to.clone(), bridge)]).chain(back).collect(),
    )
}
