//! The race between the search for a proof and the search for a refutation.
//!
//! A proof or a model ends the race at once. Normal forms also settle the question, but a model is
//! easier to read, so the search for one may go on for a while.

use std::time::Duration;

use soas_equational::{Equation, Lemma, Theory};
use soas_meter::{Budget, Effort};

use crate::ending::Ending;
use crate::finding::{Finding, Unknown};
use crate::finite::{self, FiniteModel};
use crate::normal_forms::by_confluence;
use crate::problem::ProofProblem;
use crate::{completion, direct};

/// The work for confluence before the search for a model starts. It gets more if that gives up.
const FIRST_LOOK: u64 = 30_000;

/// Looks for a proof of `goal`, to be called `name`, from `lemmas`; and for a model of `theory` that
/// refutes it, or failing that for normal forms that do.
pub fn decide(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    budget: &Budget,
) -> Finding {
    decide_within(theory, lemmas, name, goal, budget, None)
}

/// [`decide`], which once normal forms have refuted the goal waits no longer than its `patience` for a model.
pub fn decide_within(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    budget: &Budget,
    patience: Option<Duration>,
) -> Finding {
    let problem = ProofProblem { theory, lemmas, name, goal };
    let outcomes = budget.race(
        |effort| race_for_proof(&problem, patience, effort),
        |effort| race_for_refutation(theory, goal, patience, effort),
    );
    match outcomes {
        (Ok(proved @ Finding::Proved(_)), _) => proved,
        (_, Ok(refuted)) => refuted,
        (Ok(distinct), Err(_)) => distinct,
        (Err(proof), Err(model)) => Finding::Unknown(Unknown { proof, model }),
    }
}

/// Finds a proof, or the normal forms that completion ends with.
fn race_for_proof(
    problem: &ProofProblem,
    patience: Option<Duration>,
    effort: &Effort,
) -> Result<Finding, Ending> {
    let found = find_proof(problem, effort)?;
    match found {
        Finding::Proved(_) => effort.finish(),
        _ => hurry(patience, effort),
    }
    Ok(found)
}

/// Finds a model, or failing that normal forms by the axioms themselves.
fn race_for_refutation(
    theory: &Theory,
    goal: &Equation,
    patience: Option<Duration>,
    effort: &Effort,
) -> Result<Finding, Ending> {
    let early_forms = effort.within(FIRST_LOOK, |effort| by_confluence(theory, goal, effort));
    if early_forms.is_some() {
        hurry(patience, effort);
    }
    let found = match finite::search(theory, goal, effort) {
        Ok(model) => Finding::Refuted(model),
        Err(ending) => {
            let forms = early_forms.or_else(|| by_confluence(theory, goal, effort));
            Finding::Distinct(forms.ok_or(ending)?)
        }
    };
    effort.finish();
    Ok(found)
}

/// Leaves both searches no more time than `patience`, if that is given.
fn hurry(patience: Option<Duration>, effort: &Effort) {
    if let Some(time) = patience {
        effort.end_in(time);
    }
}

/// The search for a proof, alone.
pub fn prove(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    budget: &Budget,
) -> Result<Lemma, Ending> {
    match budget.run(|effort| find_proof(&ProofProblem { theory, lemmas, name, goal }, effort))? {
        Finding::Proved(lemma) => Ok(lemma),
        _ => Err(Ending::Exhausted),
    }
}

/// The search for a counter-model, alone.
pub fn refute(theory: &Theory, goal: &Equation, budget: &Budget) -> Result<FiniteModel, Ending> {
    budget.run(|effort| finite::search(theory, goal, effort))
}

fn find_proof(problem: &ProofProblem, effort: &Effort) -> Result<Finding, Ending> {
    if problem.goal.is_schema() {
        return Err(Ending::Schema);
    }
    match direct::search(problem, effort) {
        Some(lemma) => Ok(Finding::Proved(lemma)),
        None => completion::search(problem, effort),
    }
}
