//! From bytes to entries.

mod clean;
pub mod cursor;
pub mod formulas;
pub mod layout;
pub mod source;
