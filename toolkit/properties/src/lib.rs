//! Properties of your own, over the well-sorted terms, renamings and substitutions of a language.
//!
//! An [`Input`] is drawn as the cases of the laws are, and shrinks as they do. [`for_all`] takes the
//! language as a value, and [`Sample`] is a `quickcheck::Arbitrary` for one that a type names.

mod arbitrary;
mod input;
mod property;

pub use arbitrary::{Sample, StaticLanguage, arbitrary_tree, shrink_tree};
pub use input::{Input, TreeWithAssignments};
pub use property::{Conclusion, for_all, property};
pub use quickcheck;
