//! Second-order equational logic (§3.7).
//!
//! Only [`kernel`] is trusted: a [`Theorem`] can be made in no other way than by its five rules.
//! Everything else finds proofs and hands them to it.
//!
//! | module | holds |
//! |---|---|
//! | [`kernel`] | theories, theorems, and the rules `eq`, `sy`, `tr`, `ax` and `ms` |
//! | [`derived`] | congruence, instances, and substitution for variables |
//! | [`matching`] | sort-directed second-order matching |
//! | [`chain`] | proofs as people write them: terms, and the names of equations |
//! | [`rewrite`] | normal forms |
//! | [`search`] | finding proofs and finite counter-models |
//! | [`graph`] | derivations as graphs, DOT and SVG |

pub mod chain;
pub mod derived;
mod equation;
pub mod graph;
pub mod kernel;
mod lemma;
pub mod matching;
pub mod rewrite;
pub mod search;
pub mod testing;

pub use equation::Equation;
pub use kernel::{Theorem, Theory};
pub use lemma::{Lemma, Step, closed_forms};
