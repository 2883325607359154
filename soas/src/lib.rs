//! Second-order abstract syntax.

pub mod testing;

pub use soas_equational::{Equation, Lemma, Theorem, Theory};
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

/// Second-order equational logic: the kernel's rules, proofs as chains, and their graphs.
pub mod proof {
    pub use soas_equational::Step;
    pub use soas_equational::chain::{Citation, Flaw, prove};
    pub use soas_equational::graph::{Derivation, Kind, TooLarge, Vertex};
    pub use soas_equational::kernel::{Refusal, Rule};
    pub use soas_equational::matching::Direction;
    pub use soas_language::{Proofs, Standing, proof_blocks};
}

/// Normal forms.
pub mod rewrite {
    pub use soas_equational::rewrite::{Limits, Rewriter, Stopped, Unusable};
}

/// Finding proofs and finite counter-models.
pub mod search {
    pub use soas_equational::search::{
        Budget, Consistency, Ending, Finding, FiniteModel, Unknown, consistency, decide, prove,
        refute,
    };
}
