//! Running the laws.

use soas_families::testing::Suite;
use soas_language::Language;
pub use soas_laws::{Failure, Law, Outcome, Settings, Status};

/// Every law that applies to `language`: the rows of `soas-report`.
pub fn laws(language: &Language) -> Vec<Law> {
    let mut suite = Suite::new(language.signature().clone());
    soas_initial::testing::term_laws(&mut suite);
    soas_language::round_trip_laws(&mut suite, language);
    suite.into_laws()
}
