//! Where each name of a file is declared and used.

use std::cell::RefCell;

use soas_families::Name;

use crate::text::source::Place;

/// A name, or the first word of a notation, where it stands in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mention {
    /// Where it stands.
    pub place: Place,
    /// Where what it means is declared, perhaps in an imported file. That is `place` itself for a declaration,
    /// and for the first use of a metavariable that needs none.
    pub declaration: Place,
}

/// What a name means.
pub enum Target {
    Sort(Name),
    /// An operator or a judgement.
    Operator(Name),
    Equation(Name),
    /// What is declared at this place.
    Local(Place),
}

/// The names that have been read so far.
#[derive(Default)]
pub struct Uses(RefCell<Vec<(Place, Target)>>);

impl Uses {
    pub fn note(&self, place: Place, target: Target) {
        self.0.borrow_mut().push((place, target));
    }

    pub fn declare(&self, place: &Place) {
        self.note(place.clone(), Target::Local(place.clone()));
    }

    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }

    /// Keeps only the first so many, as the rest were from a reading that failed.
    pub fn truncate(&self, count: usize) {
        self.0.borrow_mut().truncate(count);
    }

    pub fn take(&self) -> Vec<(Place, Target)> {
        self.0.take()
    }
}
