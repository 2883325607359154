//! Second-order abstract syntax.

pub mod testing;

pub use soas_equational::Equation;
pub use soas_families::{
    Context, Index, Level, Map, Metavariable, Mismatch, Renaming, Sort, SortConstructor, Var,
};
pub use soas_initial::{Head, Printer, Substitution, Term};
pub use soas_language::{Diagnostic, Judgement, Language, Source, Statement};
pub use soas_signatures::{Argument, Instantiation, Operation, Operator, Signature};

pub use soas_examples as examples;
pub use soas_language as language;

/// Your own syntax tree as the terms of a language.
pub mod ast {
    pub use soas_initial::ast::{Ast, AstError, Parts, Reference, Variable, View};
    pub use soas_language::Bridge;
}

/// Models, and the interpretation of terms in them.
pub mod model {
    pub use soas_families::{Element, Family, Function, Monoid};
    pub use soas_initial::environment::{Closure, Denotation, Environments, Semantics};
    pub use soas_initial::{Algebra, SigmaMonoid, Terms, interpret};
    pub use soas_signatures::Node;
}
