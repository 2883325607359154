//! How things are written: names that do not clash, and mixfix notation.
//!
//! Sorts and terms print themselves with this crate, which knows nothing of either.

mod mixfix;
mod name;

pub use mixfix::{Associativity, Fixity, Notation, Position};
pub use name::{Lease, Name, Names, is_name_character};
