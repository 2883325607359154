//! Running the laws: on a language, on a model of it, or on a substitution of your own.
//!
//! A law that passes has met no counterexample among generated cases. That is evidence, not proof.

use soas_families::testing::Suite;
pub use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_initial::SigmaMonoid;
pub use soas_initial::ast::HandWritten;
pub use soas_initial::testing::Sampled;
use soas_language::Language;
pub use soas_laws::{Failure, Law, Outcome, Settings, Status, Stop, Trial, Verdict};

/// Every law that applies to `language`: the rows of `soas-report`.
pub fn laws(language: &Language) -> Vec<Law> {
    let mut suite = Suite::new(language.signature().clone());
    soas_initial::testing::term_laws(&mut suite);
    soas_language::round_trip_laws(&mut suite, language);
    suite.group("theory");
    soas_equational::testing::laws(&mut suite, language.theory());
    soas_examples::models::laws(&mut suite, language);
    suite.into_laws()
}

/// The laws of `model`: it is a Σ-monoid, interpretation respects substitution, and each axiom holds.
pub fn model_laws<M: SigmaMonoid + Generate>(language: &Language, model: &M) -> Vec<Law> {
    let mut suite = Suite::new(language.signature().clone());
    soas_examples::models::model_laws(&mut suite, language, model);
    suite.into_laws()
}

/// A law that failed, with its smallest case.
#[derive(Clone, thiserror::Error)]
#[error("{id} fails on {}: {statement}\n{failure}", failure.instance)]
#[non_exhaustive]
pub struct Broken {
    /// The law's id.
    pub id: String,
    /// What it says.
    pub statement: String,
    /// The case.
    pub failure: Failure,
}

/// As `Display`, so that `unwrap` and `?` in a test show the case.
impl std::fmt::Debug for Broken {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{self}")
    }
}

/// Runs `laws` with the default settings, up to the first that fails. The cases are the same every time.
///
/// A [vacuous](Status::Vacuous) law does not fail. To see which are, call [`Law::run`].
pub fn check(laws: impl IntoIterator<Item = Law>) -> Result<(), Broken> {
    laws.into_iter().try_for_each(|law| match law.run(&Settings::default()).status {
        Status::Fail(failure) => Err(Broken { id: law.id, statement: law.statement, failure }),
        _ => Ok(()),
    })
}
