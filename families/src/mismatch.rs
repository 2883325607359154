//! The error of every checked constructor.

use crate::{Context, Sort};

/// Why something would have been ill-sorted or ill-scoped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are what was expected and what was found")]
pub enum Mismatch {
    /// Too many or too few arguments.
    #[error("expected {expected} arguments, found {found}")]
    Count { expected: usize, found: usize },
    /// Something of another sort.
    #[error("expected sort {expected:.40}, found {found:.40}")]
    Sort { expected: Sort, found: Sort },
    /// Something in another context.
    #[error("expected the context [{expected}], found [{found}]")]
    Context { expected: Context, found: Context },
    /// A variable that the context does not have.
    #[error("a context of {length} variables has no index {index}")]
    Scope { index: usize, length: usize },
    /// Lists with more arguments or binders than an operator may have.
    #[error("over the limit of {limit} arguments and binders of one operator")]
    TooLong { limit: usize },
}

impl Mismatch {
    /// An error unless the counts agree.
    #[inline]
    #[doc(hidden)]
    pub fn counts(expected: usize, found: usize) -> Result<(), Mismatch> {
        if expected == found { Ok(()) } else { Err(Mismatch::Count { expected, found }) }
    }

    /// An error unless the sorts agree.
    #[inline]
    #[doc(hidden)]
    pub fn sorts(expected: &Sort, found: &Sort) -> Result<(), Mismatch> {
        if expected == found {
            return Ok(());
        }
        Err(Mismatch::Sort { expected: expected.clone(), found: found.clone() })
    }

    /// An error unless `found` is `binders + outer`.
    #[inline]
    #[doc(hidden)]
    pub fn contexts(binders: &Context, outer: &Context, found: &Context) -> Result<(), Mismatch> {
        if found.is_concatenation(binders, outer) {
            return Ok(());
        }
        Err(Mismatch::of_contexts(binders, outer, found))
    }

    #[cold]
    fn of_contexts(binders: &Context, outer: &Context, found: &Context) -> Mismatch {
        Mismatch::Context { expected: binders + outer, found: found.clone() }
    }
}
