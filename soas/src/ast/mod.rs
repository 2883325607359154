//! Your own syntax tree as the terms of a language (§4.3's explicit encoding).
//!
//! For operations on the tree itself, derive [`Binding`](trait@crate::Binding). To test a tree that you
//! cannot change, convert it to a [`SimpleTree`] for an [`Adapter`](crate::testing::Adapter). To use a
//! syntax file's sorts, rules and proofs, implement [`Ast`] and go by a [`Bridge`].

pub mod typed;

pub use soas_ast::{
    Ast, Bridge, HasVariables, Parts, Reference, Refers, SimpleTree, Variable, View,
};
pub use soas_language::AstError;
