//! Text in and out (§4.4): syntax files, terms, and what to say when they are wrong.
//!
//! ```
//! use soas_language::Language;
//!
//! let stlc = Language::parse("stlc", "
//! type
//!   _↣_ : 2-ary | r30
//! term
//!   app : α ↣ β  α  ->  β
//!   lam : α.β       ->  α ↣ β
//! ")?;
//! assert_eq!(stlc.term("lam(f. lam(x. app(f, x)))")?.sort().to_string(), "(α ↣ β) ↣ α ↣ β");
//! # Ok::<(), soas_language::Diagnostic>(())
//! ```
//!
//! `soas-reader` turns text into data. This crate makes a [`Language`] of that, shows one as text again,
//! and hands it to the engines when they are asked for: the kernel, the rewriter and the search for derivations.

mod language;
mod mirrors;
mod proofs;
mod round_trip;
mod show;

pub use language::{Language, Statement};
pub use proofs::{Proofs, Standing};
pub use round_trip::{in_notation, notation_laws, round_trip_laws};
pub use show::proof_blocks;
pub use soas_reader::{
    AstError, Diagnostic, Disk, Files, Judgement, Mention, Place, Problem, Severity, Source, limits,
};
