//! Derive substitution, renaming, free variables and α-equivalence for a syntax tree of your own.
//!
//! ```
//! use soas_binding::Binding;
//!
//! #[derive(Binding, Clone, Debug, PartialEq)]
//! enum Expr {
//!     #[soas(variable)]
//!     Var(String),
//!     Lam(#[soas(binder)] String, #[soas(scope)] Box<Expr>),
//!     App(Box<Expr>, Box<Expr>),
//! }
//!
//! let var = |name: &str| Expr::Var(name.into());
//! let lam = |name: &str, body| Expr::Lam(name.into(), Box::new(body));
//!
//! // The binder is renamed, so that it does not capture.
//! let result = lam("y", var("x")).substitute("x", &var("y"));
//! assert!(result.alpha_eq(&lam("z", var("y"))));
//! assert_eq!(result.free_variables(), ["y"]);
//! ```
//!
//! [`Binding`](trait@Binding) lists the marks. This crate is small, and needs nothing else of `soas`. With that
//! among your `dev-dependencies`, the laws of substitution can be tested on the same types.

// The derive implements two walks over a type, and each operation is written once against those.
//
// | file | holds |
// |---|---|
// | `variables`, `facts`, `role`, `part` | what the derive implements |
// | `leaves`, `data`, `containers` | the same for the standard types |
// | `names`, `around` | the binders around a place |
// | `operations` | the trait |
// | `sigma`, `substitute`, `capture`, `free`, `alpha` | how each of its operations works |
// | `layers`, `cutter` | a value as plain data, from which `soas` makes a signature; how a tree is cut into that |
// | `stack` | recursion to any depth |

mod alpha;
mod around;
mod capture;
mod containers;
mod cutter;
mod data;
mod facts;
mod free;
mod layers;
mod leaves;
mod names;
mod operations;
mod part;
mod role;
mod sigma;
mod stack;
mod substitute;
mod variables;

pub use operations::Binding;
pub use part::HasVariables;
pub use soas_derive::Binding;
pub use variables::{Reference, Refers, Variable};

/// What the derived code and `soas` refer to. It is no part of the API.
#[doc(hidden)]
pub mod derived {
    pub use crate::containers::Sequence;
    pub use crate::data::{Datum, Probe, WithDefault, WithoutDefault, one_of};
    pub use crate::facts::{Facts, VariableSort};
    pub use crate::impl_name;
    pub use crate::layers::{Bound, Layer, NodeType, Occurrence, Source};
    pub use crate::leaves::{Count, name};
    pub use crate::names::NameStack;
    pub use crate::part::{Derived, HasVariables, Identifier, Mapper, Node, Part, Visitor, or_old};
    pub use crate::role::{Binder, Role};
    pub use crate::variables::{Reference, VariableKind};
}
