//! Models, and the interpretation of terms in them (§3.5, §5.1).
//!
//! The short way is a [`Semantics`]: say what each operator does to values. Any other model
//! implements [`SigmaMonoid`]. [`model_laws`](crate::testing::model_laws) tests either.

pub use soas_families::{Element, Family, Function, Monoid};
pub use soas_initial::environment::{Closure, Denotation, Environments, Semantics};
pub use soas_initial::{Algebra, SigmaMonoid};
use soas_language::Problem;
pub use soas_signatures::Node;

use crate::{Context, Diagnostic, Metavariable, Mismatch, Term};

/// ω#: the meaning of `term` in `model`, where `omega` gives each metavariable an element in the
/// context of its parameters. It respects substitution, if the model obeys its laws.
pub fn interpret<M: SigmaMonoid>(
    model: &M,
    term: &Term,
    omega: &[(Metavariable, M::Element)],
) -> Result<M::Element, Diagnostic> {
    for m in term.metavariables() {
        let unknown = || Problem::NoMeaning { name: m.name().to_string() };
        let (_, meaning) = omega.iter().find(|(known, _)| *known == m).ok_or_else(unknown)?;
        Mismatch::contexts(&Context::EMPTY, m.parameters(), meaning.context())?;
    }
    let omega: std::collections::HashMap<_, _> = omega.iter().rev().cloned().collect();
    Ok(soas_initial::interpret(
        &soas_initial::Terms,
        model,
        &Function::new(&Context::EMPTY, move |m| omega[m].clone()),
        term,
    ))
}

/// The value of `term`, which has no metavariables, given those of its variables, innermost first.
pub fn evaluate<S: Semantics>(
    semantics: &S,
    term: &Term,
    variables: &[S::Value],
) -> Result<S::Value, Diagnostic> {
    if let Some(v) = term.free_variables().pop().filter(|v| v.index().0 >= variables.len()) {
        return Err(Problem::NoValue { index: v.index().0 }.into());
    }
    Ok(interpret(&Environments(semantics.clone()), term, &[])?.at(variables))
}
