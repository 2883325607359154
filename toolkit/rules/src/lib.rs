//! Inference rules and claims as data, and the checker that alone makes a derivation.
//!
//! Nothing here is fast or clever: the engines that search are in `soas-judgements`. Read `formula`,
//! `derivation` and `plain` first.
//!
//! | file | holds |
//! |---|---|
//! | `relation`, `fault` | a judgement as it was declared; what can be wrong with a rule |
//! | `formula` | rules and claims as terms |
//! | `pattern`, `tables`, `clause/` | the same as patterns, and whether their modes work |
//! | `claim`, `set` | a claim; all the judgements, rules and claims of a language |
//! | `derivation` | derivations, and their checker |
//! | `plain` | the search for a derivation, as simply as it can be written |
//! | `roles`, `steps` | which rules to name for a step |

pub mod claim;
pub mod clause;
pub mod derivation;
mod fault;
pub mod formula;
pub mod pattern;
pub mod plain;
mod relation;
mod roles;
mod set;
mod steps;
pub mod tables;

pub use derivation::{Assignment, DerivationTree, Reason, Step, check};
pub use fault::{Fault, Flaw};
pub use relation::{Relation, Relations};
pub use set::{RuleSet, or_at_the_only_sort};
