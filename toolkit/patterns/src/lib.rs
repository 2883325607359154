//! The terms that the searches work on, and unification of Miller's patterns.
//!
//! | file | holds |
//! |---|---|
//! | `expr` | those terms |
//! | `unify`, `flexible` | unifying and matching patterns; matching what is no pattern |
//! | `overlap`, `index` | where one side overlaps another; finding the patterns that could match |
//! | `members` | finitely many equations for an axiom with lists or literals |
//! | `rules/` | a rewriter's rules as patterns, with their reducts and critical pairs |

mod expr;
mod flexible;
mod index;
mod members;
mod overlap;
pub mod rules;
mod tuples;
mod unify;

pub use expr::{Expr, ExprHead, ExprPath, SORTS, SortId};
pub use flexible::flexible_matches;
pub use index::PatternIndex;
pub use members::members;
pub use overlap::{Overlap, might_unify};
pub use tuples::tuples;
pub use unify::{Assignment, LARGEST_INSTANCE, TooLarge};

/// The searches walk terms by plain recursion, and leave out any that is larger than this.
pub const LARGEST_TERM: usize = 1_000;
