//! How things are written: names that do not clash, lists, and mixfix notation.
//!
//! Sorts and terms print themselves with this crate, which knows nothing of either.

mod dots;
pub mod grammar;
mod mixfix;
mod name;
mod style;

pub use dots::Dots;
pub use grammar::Grammar;
pub use mixfix::{Associativity, Fixity, Notation, Position};
pub use name::{Lease, Name, Names, is_name_character};
pub use style::Style;
