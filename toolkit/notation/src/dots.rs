//! The `...` that marks a list.

use crate::Name;

/// Where one argument has `...`. Each has the name of its length, which is empty unless one was
/// written, as in `Tm...n`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dots {
    whole: Option<Name>,
    /// It ends at the last binder that is a list.
    binders: Vec<Option<Name>>,
}

impl Dots {
    /// None at all.
    pub const NONE: Dots = Dots { whole: None, binders: vec![] };

    /// Those after the `whole` argument, and after each of its `binders` from left to right.
    pub fn new(whole: Option<Name>, binders: impl IntoIterator<Item = Option<Name>>) -> Dots {
        let mut binders = Vec::from_iter(binders);
        binders.truncate(binders.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        Dots { whole, binders }
    }

    /// Those after the whole argument, if it is a list.
    pub fn whole(&self) -> Option<&Name> {
        self.whole.as_ref()
    }

    /// Those after the binder at `position`, if it is a list.
    pub fn binder(&self, position: usize) -> Option<&Name> {
        self.binders.get(position)?.as_ref()
    }

    /// Whether some binder is a list.
    pub fn binds_a_list(&self) -> bool {
        !self.binders.is_empty()
    }

    /// Whether there are none.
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
