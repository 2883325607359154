//! Noting where the variables and metavariables of a file's terms are declared and used.

use rustc_hash::FxHashMap;
use soas_families::{Index, Name};

use super::Reader;
use crate::Place;
use crate::mentions::Target;
use crate::text::cursor::Cursor;

/// Where they are declared. One that a proof takes over from its theorem has no place here.
#[derive(Default)]
pub struct Declarations {
    /// By level.
    pub variables: Vec<Option<Place>>,
    pub metavariables: FxHashMap<Name, Option<Place>>,
}

impl Reader<'_> {
    /// Whether the text is that of a file. The pattern of a property is not.
    #[inline]
    pub(super) fn is_noting(&self) -> bool {
        self.sorts.uses.is_some() && self.placeholders.is_empty()
    }

    /// `name` declares the variable with this `index`.
    pub(super) fn note_binder(&mut self, name: Cursor, index: Index) {
        let count = self.inference.variables().len();
        self.declarations.variables.resize(count, None);
        self.declarations.variables[count - 1 - index.0] = Some(name.place());
        self.note_variable(name, index);
    }

    pub(super) fn note_variable(&self, name: Cursor, index: Index) {
        let level = self.inference.variables().len().checked_sub(1 + index.0);
        if let Some(level) = level
            && let Some(Some(place)) = self.declarations.variables.get(level)
        {
            self.sorts.note(name, || Target::Local(place.clone()));
        }
    }

    /// The first place of a metavariable is its declaration.
    pub(super) fn note_metavariable(&mut self, name: Cursor) {
        let known = self.declarations.metavariables.entry(name.text().into());
        if let Some(place) = known.or_insert_with(|| Some(name.place())) {
            self.sorts.note(name, || Target::Local(place.clone()));
        }
    }
}
