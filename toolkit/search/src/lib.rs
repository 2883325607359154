//! Does an equation follow from the axioms? Looks for a proof and for a finite counter-model, side by side.
//!
//! Neither search is trusted. A proof goes through the kernel, and a model is checked against every
//! axiom by plain evaluation.

mod budget;
mod completion;
mod consistency;
mod direct;
mod finite;

use std::sync::atomic::{AtomicBool, Ordering};

pub use budget::Budget;
use budget::Effort;
pub use consistency::{Consistency, consistency};
pub use finite::FiniteModel;
use soas_families::{Sort, with_stack};
use soas_initial::Term;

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

/// The searches walk terms by plain recursion, and leave out any that is larger than this.
const LARGEST_TERM: usize = 1_000;
const STACK_BYTES: usize = 64 << 20;

/// Looks for a proof of `goal`, to be called `name`, from `lemmas`; and for a model of `theory` that refutes it.
pub fn decide(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    budget: &Budget,
) -> Finding {
    let done = &AtomicBool::new(false);
    let finish = |found: bool| done.fetch_or(found, Ordering::Relaxed);
    let model = || {
        let found =
            with_stack(STACK_BYTES, || finite::search(theory, goal, &Effort::new(budget, done)));
        finish(found.is_ok());
        found
    };
    std::thread::scope(|scope| {
        let other = std::thread::Builder::new().spawn_scoped(scope, model);
        let proof = find_proof(theory, lemmas, name, goal, &Effort::new(budget, done));
        finish(proof.is_ok());
        // Where no thread can be had, the two take turns.
        let model = other.map_or_else(
            |_| model(),
            |other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        );
        match (proof, model) {
            (Ok(lemma), _) => Finding::Proved(lemma),
            (_, Ok(model)) => Finding::Refuted(model),
            (Err(proof), Err(model)) => Finding::Unknown(Unknown { proof, model }),
        }
    })
}

/// The search for a proof, alone.
pub fn prove(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    budget: &Budget,
) -> Result<Lemma, Ending> {
    find_proof(theory, lemmas, name, goal, &Effort::new(budget, &AtomicBool::new(false)))
}

/// The search for a counter-model, alone.
pub fn refute(theory: &Theory, goal: &Equation, budget: &Budget) -> Result<FiniteModel, Ending> {
    with_stack(STACK_BYTES, || {
        finite::search(theory, goal, &Effort::new(budget, &AtomicBool::new(false)))
    })
}

fn find_proof(
    theory: &Theory,
    lemmas: &[Lemma],
    name: &str,
    goal: &Equation,
    effort: &Effort,
) -> Result<Lemma, Ending> {
    if goal.is_schema() {
        return Err(Ending::Schema);
    }
    let problem = ProofProblem { theory, lemmas, name, goal };
    with_stack(STACK_BYTES, || {
        direct::search(&problem, effort).map_or_else(|| completion::search(&problem, effort), Ok)
    })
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

/// Each way to pick one item for every place, where `counts` says how many there are to pick from.
fn tuples(counts: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = counts.iter().all(|&count| count > 0).then(|| vec![0; counts.len()]);
    std::iter::successors(first, move |tuple| {
        let place = (0..tuple.len()).rfind(|&place| tuple[place] + 1 < counts[place])?;
        Some([&tuple[..place], &[tuple[place] + 1], &vec![0; tuple.len() - place - 1]].concat())
    })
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
