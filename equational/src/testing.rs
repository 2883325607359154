//! The laws that a theory adds.

use soas_families::Context;
use soas_families::testing::{Case, Generate, Suite};
use soas_initial::testing::{describe, meta_map_on};
use soas_initial::{SigmaMonoid, Terms, interpret};
use soas_laws::Verdict;

use crate::Equation;

/// `equation` at some of the case's sorts.
pub(crate) fn some_instance(case: &mut Case, equation: &Equation) -> Equation {
    let variables = equation.sort_variables().into_iter();
    equation.instantiate(&mut variables.map(|variable| (variable, case.any_sort())).collect())
}

/// The two sides of `equation` mean the same in `model`, whatever the metavariables mean.
pub fn holds<M: SigmaMonoid + Generate>(
    case: &mut Case,
    model: &M,
    equation: &Equation,
) -> Verdict {
    case.note("equation", || equation.to_string());
    let omega = meta_map_on(case, "ω", model, equation.metavariables().to_vec(), &Context::EMPTY)?;
    let (left, right) =
        (describe(case, equation.left().clone())?, describe(case, equation.right().clone())?);
    case.equal(
        model,
        &interpret(&Terms, model, &omega, &left.value),
        &interpret(&Terms, model, &omega, &right.value),
    )
}

/// Adds the row `axiom.NAME`: the axiom holds in `model`, at every sort.
pub fn axiom_law<M: SigmaMonoid + Generate>(
    suite: &mut Suite,
    model: &M,
    name: &str,
    axiom: &Equation,
) {
    let axiom = axiom.clone();
    suite.law(&format!("axiom.{name}"), "§3.7", &axiom.to_string()).on(
        model,
        move |model, case| {
            let instance = some_instance(case, &axiom);
            holds(case, model, &instance)
        },
    );
}
