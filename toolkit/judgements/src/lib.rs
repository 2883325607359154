//! Inference rules: searching for derivations, checking them, and testing claims about them.
//!
//! Only `derivation` is trusted for a "yes": it checks each step on ordinary terms. A "no" rests on
//! `machine/solve` having tried every rule, and that is tested against `plain`. Read `plain` first.
//!
//! | file | holds |
//! |---|---|
//! | [`formula`] | rules and claims as terms |
//! | `clause/` | the same as patterns, and whether their modes work |
//! | `system` | all the judgements, rules and claims of a language |
//! | `derivation` | derivations, and their checker |
//! | `plain` | the search as simply as it can be written, on ordinary terms |
//! | `machine/` | matching, unification and search, on a heap of their own |
//! | `query`, `reduction` | solving one judgement, and following one step after step |
//! | `steps` | which rules to name for a step |
//! | `claims/` | making cases from the rules, trying them, and shrinking one that fails |

mod claims;
mod clause;
mod derivation;
pub mod formula;
mod machine;
mod plain;
mod query;
mod reduction;
mod steps;
mod system;

pub use claims::{Claim, Counterexample, Report, Values};
pub use derivation::{Assignment, DerivationTree, Reason, Step, check};
pub use machine::{Cut, DeadEnd};
pub use query::{Answers, Query};
pub use reduction::{Reduction, Reducts, Run};
pub use system::{Fault, Flaw, Relation, Rules};
