//! Your own syntax tree as the terms of a language (§4.3's explicit encoding).
//!
//! Implement [`Ast`] for it. Then [`Bridge`] gives it our operations, or
//! [`HandWritten`](crate::testing::HandWritten) tests yours against the laws.

pub mod typed;

pub use soas_ast::{Ast, Bridge, Parts, Reference, Variable, View};
pub use soas_language::AstError;
