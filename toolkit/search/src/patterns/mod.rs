//! The terms that the searches work on, and unification of Miller's patterns.

mod expr;
mod flexible;
mod index;
mod overlap;
mod unify;

pub use expr::{Expr, ExprHead, ExprPath, SORTS, SortId};
pub use flexible::flexible_matches;
pub use index::PatternIndex;
pub use overlap::{Overlap, might_unify};
pub use unify::{Assignment, LARGEST_INSTANCE, TooLarge};
