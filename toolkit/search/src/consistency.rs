//! Do the axioms make all terms of a sort equal?
//!
//! That is to decide `a = b`, for two metavariables of the sort.

use std::time::Duration;

use soas_equational::{Equation, Lemma, Theory};
use soas_families::{Context, Metavariable, Name, Sort};
use soas_initial::Term;
use soas_meter::Budget;

use crate::decide::{decide_within, prove};
use crate::finding::{Finding, Unknown};
use crate::finite::FiniteModel;
use crate::normal_forms::NormalForms;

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
    let metavariable =
        |name: String, sort: &Sort| Metavariable::new(name, Context::EMPTY, sort.clone());
    let mut metavariables = vec![metavariable("a".into(), sort), metavariable("b".into(), sort)];
    for (number, other) in (1..).zip(inhabited) {
        metavariables.push(metavariable(format!("c{number}"), other));
    }
    let a = Term::hole(&metavariables[0], &Context::EMPTY);
    let b = Term::hole(&metavariables[1], &Context::EMPTY);
    let goal = Equation::new(metavariables, a, b).expect("the two have one sort");
    match decide_within(theory, axioms, name, &goal, budget, patience) {
        Finding::Distinct(forms) => Consistency::Distinct(forms),
        Finding::Refuted(model) => Consistency::Separated(model),
        Finding::Unknown(unknown) => Consistency::Unknown(unknown),
        Finding::Proved(proof) => {
            let used = proof.dependencies();
            let mut blame = vec![];
            for axiom in axioms {
                if used.iter().any(|lemma| lemma.name() == axiom.name()) {
                    blame.push(axiom.name().clone());
                }
            }
            for axiom in axioms {
                // An axiom with lists is many axioms, whose overlaps are seldom meant.
                if axiom.schema().is_some() {
                    continue;
                }
                let suffices = match &blame[..] {
                    [only] => only == axiom.name(),
                    _ => prove(theory, std::slice::from_ref(axiom), name, &goal, &ALONE).is_ok(),
                };
                if suffices {
                    return Consistency::Trivial(axiom.name().clone());
                }
            }
            Consistency::Collapses { proof, blame }
        }
    }
}
