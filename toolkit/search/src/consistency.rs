//! Has a sort room for two different terms?

use std::time::Duration;

use soas_equational::{Equation, Lemma, Theory};
use soas_families::{Context, Metavariable, Name, Sort};
use soas_initial::Term;
use soas_meter::Budget;

use super::{Finding, FiniteModel, NormalForms, Unknown, decide_within, prove};

/// What the axioms do to one sort.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Consistency {
    /// Any two of its terms are equal, by this one axiom alone. That is taken as meant, as for a unit sort.
    Trivial(Name),
    /// Any two of its terms are equal, and it takes several axioms to see it.
    Collapses {
        /// The proof.
        proof: Lemma,
        /// The axioms that it uses.
        blame: Vec<Name>,
    },
    /// A model gives it two elements.
    Separated(FiniteModel),
    /// Neither was found.
    Unknown(Unknown),
    /// No such model was found, but two metavariables of the sort are different normal forms.
    Distinct(NormalForms),
}

/// The work that one axiom gets to collapse a sort alone. Those that are meant to do it take two steps.
const ALONE: Budget = Budget::Work(5_000);

/// Whether `axioms` prove that any two terms of `sort` are equal, given a term of each of the `inhabited` sorts.
/// A proof is called `name`.
pub fn consistency(
    theory: &Theory,
    axioms: &[Lemma],
    name: &str,
    sort: &Sort,
    inhabited: &[Sort],
    budget: &Budget,
) -> Consistency {
    consistency_within(theory, axioms, name, sort, inhabited, budget, None)
}

/// [`consistency`], with the `patience` of [`decide_within`].
pub fn consistency_within(
    theory: &Theory,
    axioms: &[Lemma],
    name: &str,
    sort: &Sort,
    inhabited: &[Sort],
    budget: &Budget,
    patience: Option<Duration>,
) -> Consistency {
    let names = ["a".to_owned(), "b".into()].into_iter().chain((1..).map(|i| format!("c{i}")));
    let sorts = [sort, sort].into_iter().chain(inhabited).cloned();
    let metavariables: Vec<_> = names
        .zip(sorts)
        .map(|(name, sort)| Metavariable::new(name, Context::EMPTY, sort))
        .collect();
    let [a, b] = [0, 1].map(|i| Term::hole(&metavariables[i], &Context::EMPTY));
    let goal = Equation::new(metavariables, a, b).expect("the two have one sort");
    match decide_within(theory, axioms, name, &goal, budget, patience) {
        Finding::Distinct(forms) => Consistency::Distinct(forms),
        Finding::Refuted(model) => Consistency::Separated(model),
        Finding::Unknown(unknown) => Consistency::Unknown(unknown),
        Finding::Proved(proof) => {
            let used = proof.dependencies();
            let blame: Vec<_> = axioms
                .iter()
                .map(Lemma::name)
                .filter(|name| used.iter().any(|lemma| lemma.name() == *name))
                .cloned()
                .collect();
            // An axiom with lists is many axioms, whose overlaps are seldom meant.
            let mut single = axioms.iter().filter(|axiom| axiom.schema().is_none());
            let suffices = |axiom: &&Lemma| match &blame[..] {
                [only] => only == axiom.name(),
                _ => prove(theory, std::slice::from_ref(axiom), name, &goal, &ALONE).is_ok(),
            };
            match single.find(suffices) {
                Some(only) => Consistency::Trivial(only.name().clone()),
                None => Consistency::Collapses { proof, blame },
            }
        }
    }
}
