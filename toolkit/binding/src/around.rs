//! The binders around a place in a tree.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::facts::VariableSort;
use crate::names::NameStack;
use crate::part::{HasVariables, Scope};
use crate::role::Binder;

/// A name in its namespace.
#[derive(Clone, Copy, Eq)]
pub struct Key<'t> {
    namespace: u64,
    pub name: &'t str,
}

impl<'t> Key<'t> {
    #[inline(always)]
    pub fn new(sort: &VariableSort, name: &'t str) -> Self {
        Key { namespace: sort.namespace, name }
    }
}

impl PartialEq for Key<'_> {
    #[inline(always)]
    fn eq(&self, other: &Key) -> bool {
        is_same_name(self.name, other.name) && self.namespace == other.namespace
    }
}

impl Hash for Key<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.name.as_bytes());
    }
}

/// Names are short, and comparing them here is quicker than the call that `==` makes.
#[inline(always)]
pub fn is_same_name(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().rev().zip(b.bytes().rev()).all(|(a, b)| a == b)
}

impl<'t> Binder<'t> {
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<'t> {
        Key::new(self.sort, self.name)
    }
}

/// The named binders, outermost first, each with a note of type `N`.
pub type NamedBinders<'t, N = ()> = NameStack<Key<'t>, N>;

impl<'t> Scope<'t> for NamedBinders<'t> {
    #[inline(always)]
    fn enter(&mut self, binder: Binder<'t>) {
        if !binder.sort.is_indexed {
            self.push(binder.key(), ());
        }
    }

    #[inline(always)]
    fn leave(&mut self, binder: Binder<'t>) {
        if !binder.sort.is_indexed {
            self.pop();
        }
    }
}

/// How many de Bruijn indices are bound, in each namespace.
/// Most trees have only the namespace of `S`, so that has a field to itself.
pub struct Depths<S> {
    main: usize,
    /// Each other namespace, with its depth.
    others: Vec<(u64, usize)>,
    sort: PhantomData<S>,
}

impl<S: HasVariables> Depths<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Depths { main: 0, others: vec![], sort: PhantomData }
    }

    #[inline(always)]
    pub fn of(&self, sort: &VariableSort) -> usize {
        if sort.namespace == S::SORT.namespace {
            return self.main;
        }
        self.others
            .iter()
            .find(|(other, _)| *other == sort.namespace)
            .map_or(0, |(_, depth)| *depth)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.main == 0 && self.others.iter().all(|(_, depth)| *depth == 0)
    }

    #[inline(always)]
    fn add(&mut self, binder: Binder, change: usize) {
        if !binder.sort.is_indexed {
            return;
        }
        if binder.sort.namespace == S::SORT.namespace {
            self.main = self.main.wrapping_add(change);
        } else {
            self.add_other(binder.sort.namespace, change);
        }
    }

    fn add_other(&mut self, namespace: u64, change: usize) {
        match self.others.iter_mut().find(|(other, _)| *other == namespace) {
            Some((_, depth)) => *depth = depth.wrapping_add(change),
            None => self.others.push((namespace, change)),
        }
    }
}

impl<'t, S: HasVariables> Scope<'t> for Depths<S> {
    #[inline(always)]
    fn enter(&mut self, binder: Binder<'t>) {
        self.add(binder, binder.count);
    }

    #[inline(always)]
    fn leave(&mut self, binder: Binder<'t>) {
        self.add(binder, binder.count.wrapping_neg());
    }
}
