//! The variables in scope, by name and by index, while a tree is converted.
//!
//! A term counts all its variables together, but a user's tree may count each namespace apart.
//! Under the binders `x`, `a` and `y`, outermost first, where `a` is in another namespace:
//!
//! ```text
//!                          x  a  y
//! level                    0  1  2
//! index among all          2  1  0
//! index in its namespace   1  0  0
//! ```

use rustc_hash::FxHashMap;
use soas_binding::derived::NameStack;
use soas_families::{Context, Name, Sort};

/// How a type of trees refers to its variables. The default is how terms do.
#[derive(Clone, Default)]
pub struct Conventions {
    /// The index of the innermost variable.
    pub first_index: usize,
    /// The sorts that have names and indices of their own, each with the number of its namespace. All others are in 0.
    pub namespaces: Vec<(Sort, usize)>,
}

impl Conventions {
    /// The namespace of the variables of `sort`.
    pub fn namespace(&self, sort: &Sort) -> usize {
        self.namespaces.iter().find(|(listed, _)| listed == sort).map_or(0, |(_, number)| *number)
    }

    /// `context` with the names that its variables go by: their own, made distinct within each namespace.
    pub fn named(&self, context: &Context) -> Context {
        self.names(context).into_iter().zip(context.sorts().cloned()).collect()
    }

    fn names(&self, context: &Context) -> Vec<Name> {
        let mut taken = NameStack::default();
        let mut numbering = Numbering::default();
        let mut names = Vec::with_capacity(context.len());
        for (hint, sort) in context.iter() {
            let namespace = self.namespace(sort);
            let is_free = |name: &Name| taken.find(&(namespace, name.clone())).is_none();
            let name = numbering.next(namespace, hint, is_free);
            taken.push((namespace, name.clone()), ());
            names.push(name);
        }
        names
    }
}

/// The variables in scope. A variable's place among all of them is its level.
#[derive(Default)]
pub struct NameScope {
    /// The namespace and the name at each level, with how many of that namespace are further out.
    variables: NameStack<(usize, Name), usize>,
    /// The levels in each namespace.
    levels: Vec<Vec<usize>>,
}

impl NameScope {
    /// The variables of `context`.
    pub fn of(context: &Context, conventions: &Conventions) -> NameScope {
        let mut scope = NameScope::default();
        let names = conventions.names(context);
        let sorts = Vec::from_iter(context.sorts());
        for (name, sort) in names.into_iter().zip(sorts).rev() {
            scope.push(conventions.namespace(sort), name);
        }
        scope
    }

    pub fn len(&self) -> usize {
        self.variables.entries().len()
    }

    pub fn push(&mut self, namespace: usize, name: Name) {
        if self.levels.len() <= namespace {
            self.levels.resize(namespace + 1, vec![]);
        }
        let level = self.len();
        self.variables.push((namespace, name), self.levels[namespace].len());
        self.levels[namespace].push(level);
    }

    pub fn pop(&mut self, count: usize) {
        for level in (self.len() - count..self.len()).rev() {
            let ((namespace, _), _) = self.variables.entries()[level];
            self.levels[namespace].pop();
            self.variables.pop();
        }
    }

    /// The index, among all the variables, of the innermost that has `name` in `namespace`.
    pub fn named(&mut self, namespace: usize, name: Name) -> Option<usize> {
        let level = self.variables.find(&(namespace, name))?;
        Some(self.len() - 1 - level)
    }

    /// The index, among all the variables, of the one at `index` in `namespace`. It may point past those in scope.
    pub fn indexed(&self, namespace: usize, index: usize) -> usize {
        let levels = self.levels.get(namespace).map_or(&[][..], Vec::as_slice);
        match levels.iter().nth_back(index) {
            Some(level) => self.len() - 1 - level,
            None => (index - levels.len()).saturating_add(self.len()),
        }
    }

    /// The name of the variable at `index` among all, and its index in its namespace.
    pub fn describe(&self, index: usize) -> Option<(&Name, usize)> {
        let ((namespace, name), outside) = self.variables.entries().iter().nth_back(index)?;
        Some((name, self.levels[*namespace].len() - 1 - outside))
    }
}

/// Names the variables of one group. It remembers how far each hint has got, which keeps a long list linear.
#[derive(Default)]
pub struct Numbering(FxHashMap<(usize, Name), usize>);

impl Numbering {
    /// `hint`, or else the first of `hint1`, `hint2`, … that `is_free`.
    pub fn next(
        &mut self,
        namespace: usize,
        hint: &Name,
        mut is_free: impl FnMut(&Name) -> bool,
    ) -> Name {
        if is_free(hint) {
            return hint.clone();
        }
        let number = self.0.entry((namespace, hint.clone())).or_default();
        loop {
            *number += 1;
            let name = format!("{hint}{number}").into();
            if is_free(&name) {
                return name;
            }
        }
    }
}
