//! The engines for inference rules: searching for derivations, and testing claims.
//!
//! The rules themselves are data of `soas-rules`, whose checker is all that is trusted for a "yes". A "no"
//! rests on `machine/solve` having tried every rule, which is tested against that crate's `plain` solver.
//!
//! | file | holds |
//! |---|---|
//! | `machine/` | matching, unification and search, on a heap of their own |
//! | `rules` | what users hold the rules of a language by |
//! | `query`, `reduction` | solving one judgement, and following one step after step |
//! | `claims/` | making cases from the rules, trying them, and shrinking one that fails |

mod claims;
mod machine;
mod query;
mod reduction;
mod rules;

pub use claims::{Claim, Counterexample, Report, Values};
pub use machine::{Cut, DeadEnd};
pub use query::{Answers, Query};
pub use reduction::{Reduction, Reducts, Run};
pub use rules::Rules;
pub use soas_rules::{Assignment, DerivationTree, Fault, Flaw, Reason, Step, check, formula};
