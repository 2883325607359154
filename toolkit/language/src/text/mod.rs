//! From bytes to entries.

pub mod cursor;
pub mod layout;
pub mod source;
