//! Second-order equational logic (§3.7).
//!
//! Only [`kernel`] is trusted: a [`Theorem`] can be made in no other way than by its five rules.
//! What its axioms are, [`schema`] says.
//! Everything else finds proofs and hands them to it.
//!
//! | module | holds |
//! |---|---|
//! | [`kernel`] | theories, theorems, and the rules `eq`, `sy`, `tr`, `ax` and `ms` |
//! | [`schema`] | axioms that stand for many: one for each length of a list, or each pair of literals |
//! | [`derived`] | congruence, instances, and substitution for variables |
//! | [`matching`] | sort-directed second-order matching |
//! | [`rearrange`] | equality modulo associativity and commutativity |
//! | [`chain`] | proofs as people write them: terms, and the names of equations |
//! | [`testing`] | the laws that a theory adds |

pub mod chain;
pub mod derived;
mod equation;
pub mod kernel;
mod lemma;
pub mod matching;
pub mod rearrange;
pub mod schema;
pub mod testing;

pub use equation::Equation;
pub use kernel::{Theorem, Theory};
pub use lemma::{Lemma, Step, closed_forms};
