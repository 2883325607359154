//! The structures of the paper, with their laws, for you to make instances of and test.
//!
//! Each record of the paper is a trait. A value of your type stands for a family and carries its
//! operations. Give it [`Generate`](crate::testing::Generate) too, add its laws to a [`Suite`], and
//! [`check`](crate::testing::check) them. `docs/paper.md` does that step by step.
//!
//! ```
//! use soas::paper::algebra::Terms;
//! use soas::paper::traversal::Derived;
//! use soas::paper::{Suite, monoid};
//!
//! // With the substitution that initiality gives them, terms are a monoid.
//! let mut suite = Suite::new(soas::examples::load("stlc")?.signature().clone());
//! monoid::laws(&mut suite, &Derived(Terms));
//! soas::testing::check(suite.into_laws())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! In reading order: [`family`], [`coalgebra`], [`monoid`], [`hom`], [`tensor`], [`coalgebraic`],
//! [`strength`], [`algebra`], [`free`], [`traversal`], [`metasubstitution`].
//!
//! Agda checks sorts and contexts before a program runs, and here they are values. These operations
//! take the paper's typing as a precondition, and may panic without it; under a law, that is a
//! failing case. The methods of [`Term`](crate::Term) return an error instead.

pub use soas_families::testing::{Arrow, Arrows, StatedLaw, Suite};

/// Sorted families: a set for each sort and context (§2.1). Maps between contexts are [`Map`](crate::Map)s.
pub mod family {
    pub use soas_families::family::{Either, Element, Family, Function, Product, Sum, Variables};
    pub use soas_families::map_laws::laws as map_laws;
}

/// Renaming: □-coalgebras, and pointed ones (§2.2.1, §2.2.2).
pub mod coalgebra {
    pub use soas_families::coalgebra::{
        Coalgebra, PointedCoalgebra, homomorphism_laws, laws, lift_laws, pointed_laws,
    };
}

/// Substitution: monoids (§2.2.3), and coalgebraic ones (§2.3.3).
pub mod monoid {
    pub use soas_families::monoid::{
        CoalgebraicMonoid, Induced, Monoid, compatibility_laws, homomorphism_laws, laws,
    };
}

/// The internal hom with its skew-closed structure, and the modality □ (§2.2.1, §2.2.3).
pub mod hom {
    pub use soas_families::hom::{Hom, HomElement, boxed, duplicate, i, j, l, reparametrise};
    pub use soas_families::hom_laws::laws;
}

/// The substitution tensor with its skew-monoidal structure (§2.2.3).
pub mod tensor {
    pub use soas_families::tensor::{
        Suspended, Tensor, associator, curry, laws, left_unitor, right_unitor, uncurry,
    };
}

/// Coalgebraic maps: maps into a hom that respect renaming and points (§2.3.1).
pub mod coalgebraic {
    pub use soas_families::coalgebraic::{
        Coalgebraic, Codomain, LookUp, Rename, Substitute, TestCoalgebraic, laws, lift_laws,
    };
}

/// Functors with coalgebraic and exponential strength (§2.3.2, §3.6): δ, which binds, and a signature's Σ (§4.2).
pub mod strength {
    pub use soas_families::delta::{Bound, Delta};
    pub use soas_families::functor::{Applied, Functor};
    pub use soas_families::strength::{ExponentialStrength, Strength, laws};
    pub use soas_families::testing::TestFunctor;
    pub use soas_signatures::{Node, Sigma};
}

/// Algebras and meta-algebras, the initial one, and the homomorphism `sem` out of it (§3.1, §3.2).
pub mod algebra {
    pub use soas_initial::uniqueness::homomorphism_laws as laws;
    pub use soas_initial::{Algebra, Initial, Layer, MetaAlgebra, Terms, sem};
}

/// Σ-monoids (§3.1), and terms as the free one (§3.5).
pub mod free {
    pub use soas_initial::free::{
        SigmaMonoid, Valuation, extension_laws, interpret, monad_laws, sigma_monoid_laws as laws,
    };
}

/// Traversals (Lemma 3.2), and renaming and substitution as two of them (§3.4).
pub mod traversal {
    pub use soas_initial::traversal::{Derived, Traversal, laws};
}

/// Metasubstitution (§3.6), and all the laws together for a syntax that has it.
pub mod metasubstitution {
    pub use soas_families::metavariable::MetaMap;
    pub use soas_initial::metasubstitution::{Metasubstitution, Syntax, laws};
    pub use soas_initial::testing::syntax_laws;
}
