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
//! A file goes through three folders of this crate. `text` decodes it and cuts it into blocks and
//! entries; `read` turns an entry into sorts and terms, inferring what is not written; `file` merges
//! those with the imports, and expands properties and definitions.

mod bridge;
mod diagnostic;
mod file;
mod language;
pub mod limits;
mod mirrors;
mod proofs;
mod read;
mod round_trip;
mod show;
mod text;

pub use bridge::Bridge;
pub use diagnostic::{Diagnostic, Problem, Severity};
pub use file::loader::{Disk, Files};
pub use language::{Language, Statement};
pub use proofs::{Proofs, Standing};
pub use read::Judgement;
pub use round_trip::round_trip_laws;
pub use show::proof_blocks;
pub use text::source::{Place, Source};
