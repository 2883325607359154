//! The explicit encoding (§4.3): your own `enum` as the terms of a language.
//!
//! An [`Ast`] says how a tree is built and taken apart. [`Importer`] and [`export`] convert it, and
//! [`Bridge`] puts sort inference and the operations on terms between the two.

mod bridge;
mod export;
mod import;
mod scope;
mod view;

pub use bridge::Bridge;
pub use export::export;
pub use import::Importer;
pub use scope::variable_names;
pub use view::{Ast, Parts, Reference, Variable, View};
