//! Running the laws, on a language, a model of it or a substitution of your own; and testing your own properties.
//!
//! ```
//! use soas::testing::for_all;
//! use soas::{Substitution, Term};
//!
//! let stlc = soas::examples::load("stlc")?;
//! for_all(&stlc, |(t, sigma): (Term, Substitution)| t.substitute(&sigma).unwrap().sort() == t.sort())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A law that passes has met no counterexample among generated cases. That is evidence, not proof.

mod catalogue;
#[cfg(feature = "harness")]
mod harness;

pub use catalogue::{laws, model_laws};
#[cfg(feature = "harness")]
pub use harness::run_as_tests;
pub use soas_adapter::{Adapter, HandWritten};
pub use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
pub use soas_initial::testing::Sampled;
#[doc(hidden)]
pub use soas_laws::Verdict;
pub use soas_laws::{
    Broken, Failure, Law, Outcome, Settings, Status, Stop, Trial, Verdict as CaseResult, check,
};
pub use soas_properties::{
    Conclusion, Input, Sample, StaticLanguage, TreeWithAssignments, arbitrary_tree, for_all,
    property, shrink_tree,
};
