//! The names of the variables in scope.

use rustc_hash::FxHashMap;
use soas_families::{Context, Name};

/// The variables in scope, by level, and the levels that each name has.
#[derive(Default)]
pub struct NameScope {
    pub names: Vec<Name>,
    levels: FxHashMap<Name, Vec<usize>>,
}

impl NameScope {
    pub fn push(&mut self, name: Name) {
        self.levels.entry(name.clone()).or_default().push(self.names.len());
        self.names.push(name);
    }

    pub fn pop(&mut self, count: usize) {
        for name in self.names.drain(self.names.len() - count..) {
            self.levels.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.levels.get(name)?.last().map(|level| self.names.len() - 1 - level)
    }
}

/// The names that the variables of `context` go by, innermost first: their own, made distinct.
pub fn variable_names(context: &Context) -> Vec<Name> {
    let mut scope = NameScope::default();
    context
        .iter()
        .for_each(|(hint, _)| scope.push(numbered(hint, |name| scope.index(name).is_none())));
    scope.names
}

/// `hint`, or else the first of `hint1`, `hint2`, … that `is_free`.
pub fn numbered(hint: &Name, is_free: impl Fn(&str) -> bool) -> Name {
    let mut candidates =
        (0..).map(|n| if n == 0 { hint.clone() } else { format!("{hint}{n}").into() });
    candidates.find(|name| is_free(name)).unwrap_or_else(|| hint.clone())
}
