//! The explicit encoding (§4.3): your own `enum` as the terms of a language.
//!
//! `soas-binding` works on a tree in place. Everything else goes by way of a [`SimpleTree`], which
//! [`Importer`] and [`Exporter`] convert to and from the trees of terms. A type gets there in one of three ways:
//!
//! | by | in |
//! |---|---|
//! | `#[derive(Binding)]` | `derived` |
//! | implementing [`Ast`], as a [`Bridge`] needs | `view`, `viewing` |
//! | two functions of the user's | `soas-adapter` |

// | file | holds |
// |---|---|
// | `simple` | the tree in the middle |
// | `import`, `export` | from it to a term's tree, and back |
// | `scope` | the variables in scope, for both of those |
// | `view`, `viewing` | the trait `Ast`; between that and the tree in the middle |
// | `bridge` | the operations on an `Ast`, by way of terms |
// | `derived` | the signature of a type that derives `Binding` |

mod bridge;
mod derived;
mod export;
mod import;
mod scope;
mod simple;
mod view;
mod viewing;

pub use bridge::Bridge;
pub use derived::{Binding, DerivedSignature};
pub use export::{Exporter, Slots};
pub use import::Importer;
pub use scope::Conventions;
pub use simple::SimpleTree;
pub use soas_binding::{HasVariables, Reference, Refers, Variable};
pub use view::{Ast, Parts, View};
pub use viewing::Viewer;
