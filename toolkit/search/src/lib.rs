//! Does an equation follow from the axioms? Looks for a proof and for a refutation, side by side.
//!
//! A proof goes through the kernel, and a model is checked against every axiom by plain evaluation.
//! A refutation by normal forms rests on the rules being confluent.

mod completion;
mod consistency;
mod direct;
mod finite;
mod normal_forms;

use std::time::Duration;

pub use consistency::{Consistency, consistency, consistency_within};
pub use finite::FiniteModel;
pub use normal_forms::NormalForms;
use soas_families::Sort;
use soas_initial::Term;
pub use soas_meter::Budget;
use soas_meter::{Effort, Spent};
use soas_patterns::tuples;

use soas_equational::chain::{self, Citation};
use soas_equational::{Equation, Lemma, Theory};

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// A proof.
    Proved(Lemma),
    /// A model of the axioms in which the two sides differ.
    Refuted(FiniteModel),
    /// Neither a proof nor a counter-model.
    Unknown(Unknown),
    /// No counter-model, but normal forms that show there is no proof.
    Distinct(NormalForms),
}

/// Why neither search has an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// Why there is no proof.
    pub proof: Ending,
    /// Why there is no model.
    pub model: Ending,
}

/// How one search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Ending {
    /// The [`Budget`] is spent.
    #[error("reached the limit")]
    Spent,
    /// It has nothing more to try that fits in memory. That shows nothing: the searches are not complete.
    #[error("has nothing more to try")]
    Exhausted,
    /// A sort constructor with arguments makes infinitely many sorts, and a finite model needs a set for each.
    #[error("does not apply, as there are infinitely many sorts")]
    InfinitelyManySorts,
    /// Some axioms wait for a definition, and a model of the others need not satisfy them.
    #[error("does not apply, as some axioms are left out")]
    AxiomsLeftOut,
    /// Literals or lists make infinitely many operators, and a finite model needs a table for each.
    #[error("does not apply, as literals or lists make infinitely many operators")]
    InfinitelyManyOperators,
    /// The goal has lists, or says that an operator computes.
    #[error("does not apply, as the goal stands for infinitely many equations")]
    Schema,
}

impl From<Spent> for Ending {
    fn from(_: Spent) -> Ending {
        Ending::Spent
    }
}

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
    let hurry = |effort: &Effort| patience.into_iter().for_each(|time| effort.end_in(time));
    let proof = |effort: &Effort| {
        find_proof(&ProofProblem { theory, lemmas, name, goal }, effort).inspect(
            |found| match found {
                Finding::Proved(_) => effort.finish(),
                _ => hurry(effort),
            },
        )
    };
    let refutation = |effort: &Effort| {
        let by_confluence = |effort: &Effort| normal_forms::by_confluence(theory, goal, effort);
        let forms = effort.within(FIRST_LOOK, by_confluence).inspect(|_| hurry(effort));
        let found = finite::search(theory, goal, effort).map(Finding::Refuted).or_else(|ending| {
            forms.or_else(|| by_confluence(effort)).map(Finding::Distinct).ok_or(ending)
        });
        found.inspect(|_| effort.finish())
    };
    match budget.race(proof, refutation) {
        (Ok(found @ Finding::Proved(_)), _) | (_, Ok(found)) | (Ok(found), _) => found,
        (Err(proof), Err(model)) => Finding::Unknown(Unknown { proof, model }),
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
    let direct = direct::search(problem, effort).map(Finding::Proved);
    direct.map_or_else(|| completion::search(problem, effort), Ok)
}

/// Each term of a proof, and what leads to it.
type Lines = Vec<(Term, Vec<Lemma>)>;

struct ProofProblem<'a> {
    theory: &'a Theory,
    lemmas: &'a [Lemma],
    name: &'a str,
    goal: &'a Equation,
}

impl ProofProblem<'_> {
    /// Hands a chain to the kernel, without any part that returns to where it was.
    fn check(&self, name: &str, goal: &Equation, lines: Lines) -> Option<Lemma> {
        let last_visit: rustc_hash::FxHashMap<_, _> =
            lines.iter().enumerate().map(|(line, (term, _))| (term, line)).collect();
        let kept = std::iter::successors(Some(0), |&line| {
            Some(last_visit[&lines[line].0] + 1).filter(|&next| next < lines.len())
        });
        let script = kept.map(|line| {
            (lines[line].0.clone(), lines[line].1.iter().cloned().map(Citation::from).collect())
        });
        let mut script: Vec<(Term, _)> = script.collect();
        // The search forgets the names of binders, and the goal has the user's.
        for (line, side) in [(script.len() - 1, goal.right()), (0, goal.left())] {
            if script[line].0 == *side {
                script[line].0 = side.clone();
            }
        }
        chain::prove(self.theory, name, goal, &script).ok()
    }
}

/// Each way to give `variables` some of `sorts`.
fn instantiations<'a>(
    variables: &'a [Sort],
    sorts: &'a [Sort],
) -> impl Iterator<Item = soas_signatures::Instantiation> {
    tuples(vec![sorts.len(); variables.len()]).map(|tuple| {
        variables.iter().cloned().zip(tuple.into_iter().map(|i| sorts[i].clone())).collect()
    })
}
