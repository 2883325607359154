//! The rows of a report: which crates' laws apply to a language, and which bundled models.

use std::sync::LazyLock;

use soas_examples::models::{Functions, Polynomials, Truth, reduction_laws};
use soas_families::testing::{Generate, Suite};
use soas_initial::SigmaMonoid;
use soas_initial::environment::Environments;
use soas_language::Language;
use soas_laws::Law;

// The examples that have models.
static STLC: LazyLock<Language> = LazyLock::new(|| example("stlc"));
static DIFFERENTIATION: LazyLock<Language> = LazyLock::new(|| example("partial-differentiation"));
static LOGIC: LazyLock<Language> = LazyLock::new(|| example("first-order-logic"));

fn example(name: &str) -> Language {
    soas_examples::load(name).expect("the bundled examples can be read")
}

/// Every law that applies to `language`: the rows of `soas-report`.
pub fn laws(language: &Language) -> Vec<Law> {
    let mut all = Suite::new(language.signature().clone());
    let suite = &mut all;
    soas_initial::testing::term_laws(suite);
    soas_language::round_trip_laws(suite, language, |term| format!("{term:?}"));
    soas_language::notation_laws(suite, language, soas_language::in_notation);
    suite.group("theory");
    soas_equational::testing::laws(suite, language.theory());
    soas_rewrite::testing::laws(suite, language.theory());
    if is_part_of(language, &STLC) {
        add_model(suite, language, &Environments(Functions));
        reduction_laws(suite, language.signature());
    }
    if is_part_of(language, &DIFFERENTIATION) {
        add_model(suite, language, &Polynomials);
    }
    if is_part_of(language, &LOGIC) {
        add_model(suite, language, &Environments(Truth));
    }
    all.into_laws().into_iter().chain(language.rules().claims().map(|claim| claim.law())).collect()
}

/// The laws of `model`: it is a Σ-monoid, interpretation respects substitution, and each axiom holds.
pub fn model_laws<M: SigmaMonoid + Generate>(language: &Language, model: &M) -> Vec<Law> {
    let mut suite = Suite::new(language.signature().clone());
    add_model(&mut suite, language, model);
    suite.into_laws()
}

fn add_model<M: SigmaMonoid + Generate>(suite: &mut Suite, language: &Language, model: &M) {
    suite.group("models");
    suite.prefixed(format!("model.{}.", model.name()), |suite| {
        soas_initial::testing::model_laws(suite, model);
        soas_equational::testing::model_laws(suite, language.theory(), model);
        soas_rewrite::testing::model_laws(suite, language.theory(), model);
    });
}

/// Whether `language` has operators, and only sorts, operators and axioms that `whole` has.
/// A model of that is then a model of it, whatever the file or its equations are called.
fn is_part_of(language: &Language, whole: &Language) -> bool {
    let (part, signature) = (language.signature(), whole.signature());
    let is_known = |axiom| whole.statements().any(|known| known.equation.is_variant_of(axiom));
    !part.operators().is_empty()
        && !part.is_infinite()
        && part.sorts().iter().all(|sort| signature.sorts().contains(sort))
        && part
            .operators()
            .iter()
            .all(|operator| signature.operator(operator.name()) == Some(operator))
        && language.theory().axioms().iter().all(|(_, axiom)| is_known(axiom))
}
