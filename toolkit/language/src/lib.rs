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
//! Each of this crate's four folders uses only those before it. `text` decodes a file and cuts it
//! into blocks and entries; `vocabulary` holds the sorts and operators declared so far; `read` turns
//! an entry into sorts and terms; `file` merges those with the imports, and expands properties and definitions.

mod diagnostic;
mod file;
mod language;
pub mod limits;
mod mirrors;
mod problem;
mod proofs;
mod read;
mod round_trip;
mod show;
mod text;
mod vocabulary;

pub use diagnostic::{Diagnostic, Severity};
pub use file::loader::{Disk, Files};
pub use language::{Language, Statement};
pub use problem::{AstError, Problem};
pub use proofs::{Proofs, Standing};
pub use read::Judgement;
pub use round_trip::{in_notation, notation_laws, round_trip_laws};
pub use show::proof_blocks;
pub use text::source::{Place, Source};
