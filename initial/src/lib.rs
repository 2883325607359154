//! Terms, and everything that follows from their being initial (§3.1–3.6, §4.3).
//!
//! The crate has two halves. The *specification* follows the paper, and is generic:
//!
//! | module | paper | holds |
//! |---|---|---|
//! | [`algebra`] | §3.1–3.2 | Σ-algebras, meta-algebras, initiality and [`sem`] |
//! | [`meta_cases`] | | how a law gets its metavariables, and maps from them |
//! | [`free`] | §3.1, §3.5 | Σ-monoids, the free one, and its monad |
//! | [`traversal`] | §3.3–3.4 | Lemma 3.2, and from it renaming and substitution |
//! | [`metasubstitution`] | §3.6 | metasubstitution in an open context |
//! | [`uniqueness`] | §3.2, §3.5 | the laws that `sem` and ω# are the only homomorphisms |
//! | [`environment`] | §5.1 | the Σ-monoid of functions of an environment |
//!
//! [`Term`] is the *implementation* (§4.3) that programs use: always well-sorted, shared, and of any
//! depth. [`Terms`] makes it an instance of the specification's traits, and the law `tuned.agrees`
//! checks each of its operations against the one derived by initiality. [`testing`] generates
//! terms, and says which laws run on which instances.

pub mod algebra;
pub mod environment;
pub mod free;
pub mod meta_cases;
pub mod metasubstitution;
mod term;
pub mod testing;
pub mod traversal;
pub mod uniqueness;

pub use algebra::{Algebra, Initial, Layer, MetaAlgebra, sem};
pub use free::{SigmaMonoid, interpret};
pub use metasubstitution::Metasubstitution;
pub use term::{Head, Printer, Substitution, Term, Terms, tree};
