//! Models of the bundled theories (§5), and the rows that they add to a report.

mod call_by_value;
mod functions;
mod polynomials;
mod truth;

use soas_families::testing::{Generate, Suite};
use soas_initial::SigmaMonoid;
use soas_initial::environment::Environments;
use soas_language::Language;

pub use call_by_value::{is_value, steps};
pub use functions::{Functions, Value};
pub use polynomials::{Polynomial, Polynomials};
pub use truth::Truth;

/// Adds rows `model.NAME.…`: `model` is a Σ-monoid, interpretation is a homomorphism, and the axioms hold.
pub fn model_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, language: &Language, model: &M) {
    suite.group("models");
    suite.prefixed(format!("model.{}.", model.name()), |suite| {
        soas_initial::testing::model_laws(suite, model);
        soas_equational::testing::model_laws(suite, language.theory(), model);
    });
}

/// Adds the rows of every bundled model that is a model of `language`.
pub fn laws(suite: &mut Suite, language: &Language) {
    if is_part_of(language, "stlc") {
        model_laws(suite, language, &Environments(Functions));
        call_by_value::laws(suite, language.signature());
    }
    if is_part_of(language, "partial-differentiation") {
        model_laws(suite, language, &Polynomials);
    }
    if is_part_of(language, "first-order-logic") {
        model_laws(suite, language, &Environments(Truth));
    }
}

/// Whether `language` has operators, and only sorts, operators and axioms that `example` has.
/// A model of the example is then a model of it, whatever the file or its equations are called.
fn is_part_of(language: &Language, example: &str) -> bool {
    let Ok(whole) = crate::load(example) else { return false };
    let (part, signature) = (language.signature(), whole.signature());
    !part.operators().is_empty()
        && part.sorts().iter().all(|sort| signature.sorts().contains(sort))
        && part
            .operators()
            .iter()
            .all(|operator| signature.operator(operator.name()) == Some(operator))
        && language
            .theory()
            .axioms()
            .iter()
            .all(|(_, axiom)| whole.statements().any(|known| known.equation.is_variant_of(axiom)))
}
