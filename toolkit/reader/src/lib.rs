//! From the text of a syntax file (§4.4) to data, and what to say when it is wrong. It runs no engine.
//!
//! Each of the four folders uses only those before it. `text` decodes a file and cuts it into blocks and
//! entries; `vocabulary` holds the sorts and operators declared so far; `read` turns an entry into sorts and
//! terms; `file` merges those with the imports, and expands properties and definitions.
//!
//! The folders are public only for `soas-language`.

#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod file;
pub mod limits;
mod mentions;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod vocabulary;

#[doc(inline)]
pub use diagnostic::{Diagnostic, Severity};
#[doc(inline)]
pub use file::loader::{Disk, Files};
pub use mentions::Mention;
#[doc(inline)]
pub use problem::{AstError, Problem};
#[doc(inline)]
pub use read::Judgement;
#[doc(inline)]
pub use text::source::{Place, Source};
