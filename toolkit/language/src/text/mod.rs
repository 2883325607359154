//! From bytes to entries.

mod clean;
pub mod cursor;
pub mod layout;
pub mod source;
