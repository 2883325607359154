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
    let (mut scope, mut numbering) = (NameScope::default(), Numbering::default());
    context
        .iter()
        .for_each(|(hint, _)| scope.push(numbering.next(hint, |name| scope.index(name).is_none())));
    scope.names
}

/// Names the variables of one group. It remembers how far each hint has got, which keeps a long list linear.
#[derive(Default)]
pub struct Numbering(FxHashMap<Name, usize>);

impl Numbering {
    /// `hint`, or else the first of `hint1`, `hint2`, … that `is_free`.
    pub fn next(&mut self, hint: &Name, is_free: impl Fn(&str) -> bool) -> Name {
        let number = self.0.entry(hint.clone()).or_default();
        loop {
            let name = if *number == 0 { hint.clone() } else { format!("{hint}{number}").into() };
            if is_free(&name) {
                return name;
            }
            *number += 1;
        }
    }
}
