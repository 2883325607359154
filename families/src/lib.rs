//! The mathematical foundations of Fiore and Szamozvancev's *Formal Metatheory of Second-Order
//! Abstract Syntax*, §2: everything that can be said before there is any syntax.
//!
//! A [`Family`] is a value that stands for a sorted family, and each record of the paper is a trait
//! over it, with its equations as laws beside it. A module uses only those above it:
//!
//! | module | paper | holds |
//! |---|---|---|
//! | [`sort`], [`context`] | §2.1 | the sorts T, contexts, and the variables 𝓘 |
//! | [`family`] | §2.1.2 | sorted families, with sums, products and exponentials |
//! | [`map`] | §2.1.1 | context maps, renamings, copairing |
//! | [`metavariable`], [`functor`] | §3.2, §2.3.2 | the family of metavariables; functors on families |
//! | [`testing`] | | how a law gets its cases |
//! | [`map_laws`] | §2.1.1 | contexts and renamings as a cocartesian category |
//! | [`coalgebra`] | §2.2.1–2 | renaming: □-coalgebras, pointed ones, `lift` |
//! | [`monoid`] | §2.2.3, §2.3.3 | substitution: monoids and coalgebraic monoids |
//! | [`hom`] | §2.2.3 | the hom ⦅ , ⦆ with `i`, `j` and `L`, and the modality □ |
//! | [`coalgebraic`] | §2.3.1 | coalgebraic maps |
//! | [`hom_laws`] | §2.2.1, §2.2.3 | the skew-closed structure, and □ as a comonad |
//! | [`tensor`] | §2.2.3 | the tensor ⊙, and the skew-monoidal structure |
//! | [`strength`], [`delta`] | §2.3.2, §3.6 | both strengths, and the functor δ that binds |
//! | [`linear`] | §2.1.2, §3.6 | the linear exponential ⊸ |
//!
//! Agda checks sorts and contexts before a program runs; here they are values. The operations of
//! these traits take the paper's typing as a precondition, and may panic without it.

pub mod coalgebra;
pub mod coalgebraic;
pub mod context;
pub mod delta;
mod display;
pub mod family;
pub mod functor;
pub mod hom;
pub mod hom_laws;
mod instances;
pub mod linear;
pub mod map;
pub mod map_laws;
pub mod metavariable;
mod mismatch;
pub mod monoid;
pub mod sort;
mod stack;
pub mod strength;
pub mod tensor;
pub mod testing;
mod unifier;

pub use coalgebra::{Coalgebra, PointedCoalgebra};
pub use context::{Context, Index, Level, Var};
pub use family::{Element, Family, Function, Variables};
pub use map::{Map, Renaming};
pub use metavariable::{MetaMap, Metavariable};
pub use mismatch::Mismatch;
pub use monoid::{CoalgebraicMonoid, Monoid};
pub use soas_notation::{Dots, Name};
pub use sort::{LiteralKind, Sort, SortConstructor};
pub use stack::{deep, has_room, with_stack};
pub use unifier::Unifier;
