//! The explicit encoding (§4.3): your own `enum` as the terms of a language.
//!
//! [`Binding`] works on a tree in place. Everything else goes by way of a [`SimpleTree`], which
//! [`Importer`] and [`Exporter`] convert to and from the trees of terms. A type gets there in one of three ways:
//!
//! | by | in |
//! |---|---|
//! | `#[derive(Binding)]` | `binding` |
//! | implementing [`Ast`], as a [`Bridge`] needs | `view`, `viewing` |
//! | two functions of the user's | `soas-faults` |

mod binding;
mod bridge;
mod export;
mod import;
mod scope;
mod simple;
mod stack;
mod view;
mod viewing;

pub use binding::{Binding, DerivedSignature, HasVariables, Refers, derived};
pub use bridge::Bridge;
pub use export::{Exporter, Slots};
pub use import::Importer;
pub use scope::Conventions;
pub use simple::SimpleTree;
pub use view::{Ast, Parts, Reference, Variable, View};
pub use viewing::Viewer;
