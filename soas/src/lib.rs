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
