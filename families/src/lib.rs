//! The mathematical foundations of Fiore and Szamozvancev's *Formal Metatheory of Second-Order
//! Abstract Syntax*, §2: everything that can be said before there is any syntax.
//!
//! A [`Family`] is a value that stands for a sorted family; each record of the paper is a trait
//! over it; each equation is a law in the same file. In reading order:
//!
//! | module | paper | holds |
//! |---|---|---|
//! | [`sort`], [`context`] | §2.1 | T, `Ctx`, the variables 𝓘 |
//! | [`map`] | §2.1.1 | context maps, renamings, copairing |
//! | [`family`] | §2.1.2 | sorted families, with sums, products and exponentials |
//! | [`coalgebra`] | §2.2.1–2 | renaming: □-coalgebras, pointed ones, `lift` |
//! | [`hom`] | §2.2.3 | ⦅ , ⦆, □, ⊙, and `i`, `j`, `L` |
//! | [`monoid`] | §2.2.3, §2.3.3 | substitution: monoids and coalgebraic monoids |
//! | [`coalgebraic`] | §2.3.1 | coalgebraic maps |
//! | [`strength`], [`delta`] | §2.3.2, §3.6 | functors, both strengths, and δ |
//! | [`linear`] | §2.1.2, §3.6 | metavariables and the linear exponential ⊸ |
//! | [`testing`] | | how the laws get their cases |
//!
//! Agda checks sorts and contexts before a program runs; here they are values. The operations of
//! these traits take the paper's typing as a precondition, and may panic without it.

pub mod coalgebra;
pub mod coalgebraic;
pub mod context;
pub mod delta;
pub mod family;
pub mod hom;
pub mod linear;
pub mod map;
mod mismatch;
pub mod monoid;
pub mod name;
pub mod notation;
pub mod sort;
pub mod strength;
pub mod testing;

pub use coalgebra::{Coalgebra, PointedCoalgebra};
pub use context::{Context, Index, Level, Var};
pub use family::{Element, Family, Function, Variables};
pub use linear::{MetaMap, Metavariable};
pub use map::{Map, Renaming};
pub use mismatch::Mismatch;
pub use monoid::{CoalgebraicMonoid, Monoid};
pub use name::Name;
pub use sort::{Sort, SortConstructor};

/// Runs one step of a recursion, moving to a new stack on the heap when this one is nearly full.
///
/// Every recursion over a term or a sort goes through here, so memory is the only limit on depth.
#[inline]
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}

/// Runs `work` with at least `bytes` of stack, for a recursion in another crate that cannot call [`deep`].
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes, work)
}
