//! How much input is accepted. Nesting has no limit of its own.

pub use soas_signatures::LONGEST_LIST;
pub use soas_signatures::literal::{INTEGER_DIGITS, STRING_BYTES};

/// The bytes in one file, or on standard input.
pub const INPUT_BYTES: usize = 64 << 20;

/// The free variables of an AST with de Bruijn indices, which its largest index implies.
pub const FREE_VARIABLES: usize = 1 << 22;

/// The length of a chain of imports.
pub const IMPORT_DEPTH: usize = 1_000;

/// The nodes in a written sort, once definitions are expanded.
pub const SORT_NODES: usize = 10_000;

/// The nodes that definitions may add to a term, beyond making it [`EXPANSION_FACTOR`] times as large.
pub const EXPANSION_NODES: usize = 1_000_000;

/// See [`EXPANSION_NODES`].
pub const EXPANSION_FACTOR: usize = 16;

/// The judgements and comparisons in one rule or claim.
pub(crate) const PREMISES: usize = 1_000;
