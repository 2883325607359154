//! Binding signatures (§4.1) and the endofunctor Σ that one gives (§4.2).
//!
//! Definition 4.1 allows any set of operators. One declaration here stands for a family of them,
//! indexed by sorts, by the lengths of its lists, or by the value of a literal.
//!
//! ```
//! use soas_families::{Context, Sort, SortConstructor};
//! use soas_signatures::{Argument, Operator};
//!
//! let arrow = SortConstructor::new("_↣_", 2, None);
//! let (a, b) = (Sort::variable("α"), Sort::variable("β"));
//! let body = Argument { binders: Context::EMPTY.with("x", a.clone()), sort: b.clone() };
//! let lam = Operator::new("lam", vec![body], arrow.apply(vec![a, b])?, None);
//!
//! let at_numbers = lam.at(vec![Sort::base("N"), Sort::base("N")])?;
//! assert_eq!(at_numbers.sort().to_string(), "N ↣ N");
//! # Ok::<(), soas_families::Mismatch>(())
//! ```

mod instantiation;
mod lists;
pub mod literal;
mod operation;
mod operator;
mod sigma;
mod signature;
pub mod testing;

pub use instantiation::Instantiation;
pub use lists::{LONGEST_LIST, ListArity, ListPlace};
pub use literal::{Computation, Literal};
pub use operation::{HeadKey, Operation};
pub use operator::{Argument, Operator, Variety};
pub use sigma::{Node, Sigma};
pub use signature::Signature;
