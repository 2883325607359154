//! Describe a language with binders in a few lines, and get substitution, metasubstitution,
//! rewriting, equational proofs and generated code for it.
//!
//! This is Fiore and Szamozvancev's *Formal Metatheory of Second-Order Abstract Syntax* (POPL 2022),
//! with every law of the paper as a property test. Section numbers in these pages are the paper's.
//!
//! ```
//! use soas::Language;
//! use soas::rewrite::Limits;
//!
//! let lambda = Language::parse("lambda", "
//! term
//!   lam : *.*   ->  *
//!   app : *  *  ->  *
//! theory
//!   (beta) b : *.*  a |> app(lam(x. b[x]), a) = b[a]
//! ")?;
//!
//! // Substitution does not capture.
//! let body = lambda.term("x y |- lam(y. x)")?;
//! assert_eq!(body.substitute_one(&lambda.term("y |- y")?)?.to_string(), "lam(y1. y)");
//!
//! // The axioms are rewrite rules.
//! let term = lambda.term("app(lam(f. app(f, f)), lam(x. x))")?;
//! assert_eq!(lambda.rewriter().normalize(&term, &Limits::default())?.to_string(), "lam(x. x)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Start at [`Language`] and [`Term`]. [`paper`] has the mathematics behind them. For a syntax tree
//! that you have already, start at [`Binding`](trait@Binding). [`workbench`] has the commands, for other
//! front ends.
//!
//! All features are on by default. `cli` builds the programs `soas` and `soas-report`, `json` adds the
//! workbench's JSON, and `harness` adds `testing::run_as_tests`. A library that needs none sets
//! `default-features = false`.

pub mod ast;
pub mod model;
pub mod paper;
pub mod testing;
pub mod workbench;

#[cfg(feature = "json")]
pub use serde_json;
pub use soas_ast::Binding;
#[doc(hidden)]
pub use soas_binding::derived;
pub use soas_derive::BindingThroughSoas as Binding;
pub use soas_equational::{Equation, Lemma, Theorem, Theory};
pub use soas_families::{
    Context, Index, Level, LiteralKind, Map, Metavariable, Mismatch, Name, Renaming, Sort,
    SortConstructor, Var,
};
pub use soas_graphs::petgraph;
pub use soas_initial::{Head, Printer, Substitution, Term};
#[doc(hidden)]
pub use soas_language::Judgement;
pub use soas_language::{Diagnostic, Judgement as ParsedTerm, Language, Source, Statement};
pub use soas_meter::Host;
pub use soas_properties::quickcheck;
pub use soas_signatures::literal::BigInt;
pub use soas_signatures::{Argument, Instantiation, Literal, Operation, Operator, Signature};

/// The bundled syntax files, and models of them.
pub mod examples {
    pub use soas_examples::models::{
        Functions, Polynomial, Polynomials, Truth, Value, is_value, steps,
    };
    pub use soas_examples::{load, names, text};
}

/// Rust and Agda from a language.
pub mod generate {
    pub use soas_codegen::{Library, Output, WriteError, agda, rust};
}

/// Reading files: where they come from, how large they may be, and what can be wrong with them.
pub mod language {
    pub use soas_equational::schema::Misuse;
    pub use soas_language::{Disk, Files, Place, Problem, Severity, limits};
    pub use soas_notation::{Associativity, Fixity, Notation};
}

/// Second-order equational logic (§3.7): the kernel's rules, proofs as chains, and their graphs.
pub mod proof {
    pub use soas_equational::Step;
    pub use soas_equational::chain::{Citation, Flaw, prove};
    pub use soas_equational::kernel::{Refusal, Rule};
    pub use soas_equational::matching::{Direction, Hint};
    pub use soas_equational::schema::{Member, NoMember};
    #[doc(hidden)]
    pub use soas_graphs::Derivation;
    pub use soas_graphs::{Derivation as Drawing, Edge, Kind, Subject, TooLarge, Vertex};
    pub use soas_language::{Proofs, Standing, proof_blocks};
    pub use soas_signatures::literal::TooLarge as LiteralTooLarge;
}

/// Normal forms, and whether each term has just one.
pub mod rewrite {
    pub use soas_rewrite::{Limits, Rewriter, Stopped, Unusable};
    pub use soas_verdicts::{Verdict, confluence, termination};
}

/// Inference rules: derivations, reduction, and testing claims. Start at [`Language::query`],
/// [`Language::reduction`] and [`Language::rules`].
pub mod rules {
    pub use soas_judgements::{
        Answers, Claim, Counterexample, Cut, DeadEnd, DerivationTree, Fault, Query, Reason,
        Reduction, Reducts, Report, Rules, Run, Values,
    };
}

/// Finding proofs and refutations.
pub mod search {
    pub use soas_search::{
        Budget, Consistency, Ending, Finding, FiniteModel, NormalForms, Unknown, consistency,
        decide, prove, refute,
    };
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../../docs/paper.md")]
struct Chapter;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust-trees.md")]
struct RustTrees;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rules.md")]
struct RulesPage;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
