//! The `...` that marks a list.
//!
//! An argument can have `...` after the whole of it, and after each of its binders:
//!
//! ```text
//! argument          whole      binders
//! Tm                None       []
//! Tm...             Some("")   []
//! (Tm...n).Tm       None       [Some("n")]
//! (A, B..., C).Tm   None       [None, Some("")]
//! ```
//!
//! In `let : Tm...n  (Tm...n).Tm -> Tm`, the name `n` says that there are as many binders as terms.

use crate::Name;

/// Where one argument has `...`. Each has the name of its length, which is empty unless one was
/// written, as in `Tm...n`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dots {
    whole: Option<Name>,
    /// From left to right. Any `None` at the end is left out, so that equal dots compare equal.
    binders: Vec<Option<Name>>,
}

impl Dots {
    /// An argument with no dots.
    pub const NONE: Dots = Dots { whole: None, binders: vec![] };

    /// The dots after the `whole` argument, and after each of its `binders` from left to right.
    pub fn new(whole: Option<Name>, binders: impl IntoIterator<Item = Option<Name>>) -> Dots {
        let mut binders = Vec::from_iter(binders);
        while binders.last().is_some_and(Option::is_none) {
            binders.pop();
        }
        Dots { whole, binders }
    }

    /// If the whole argument is a list, the name of its length.
    pub fn whole(&self) -> Option<&Name> {
        self.whole.as_ref()
    }

    /// If the binder at `position` is a list, the name of its length.
    pub fn binder(&self, position: usize) -> Option<&Name> {
        self.binders.get(position)?.as_ref()
    }

    /// Whether some binder is a list.
    pub fn binds_a_list(&self) -> bool {
        !self.binders.is_empty()
    }

    /// Whether the argument has no dots.
    pub fn is_empty(&self) -> bool {
        self.whole.is_none() && self.binders.is_empty()
    }

    /// The same places, with no names for their lengths.
    pub fn unnamed(&self) -> Dots {
        let unnamed = |dots: &Option<Name>| dots.as_ref().map(|_| Name::default());
        Dots::new(unnamed(&self.whole), self.binders.iter().map(unnamed))
    }

    /// `...n`, `...` or nothing.
    pub fn text(length: Option<&Name>) -> String {
        length.map(|name| format!("...{name}")).unwrap_or_default()
    }
}
