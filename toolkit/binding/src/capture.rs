//! Which named binders a substitution must rename, and to what.
//!
//! One walk finds the binders that would capture. They get names that occur nowhere, so renaming
//! them cannot capture in turn, and the whole substitution takes linear time.
//!
//! To put `y` for `x` in `λy. λz. x y`: the walk meets `x` under the binders `y` and `z`. Its image has
//! `y` free, so that binder would capture, and gets the name `y1`. The result is `λy1. λz. y y1`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::around::{Depths, Key, NamedBinders};
use crate::facts::VariableSort;
use crate::free::each_free;
use crate::part::{HasVariables, Part, Scope, Visitor};
use crate::role::{Binder, Role};
use crate::sigma::{Image, Sigma};
use crate::variables::Reference;

/// The binders to rename. Those of one name get one new name, so they hide one another as before.
#[derive(Default)]
pub struct Renamings<'t> {
    addresses: FxHashSet<usize>,
    fresh: FxHashMap<Key<'t>, String>,
}

impl<'t> Renamings<'t> {
    /// The renamings that are needed to apply `sigma` to `tree`.
    #[inline(never)]
    pub fn for_substitution(tree: &'t impl Part, sigma: &impl Sigma<'t>) -> Renamings<'t> {
        let mut search = Captures {
            sigma,
            binders: NamedBinders::default(),
            hiding: 0,
            depths: Depths::new(),
            free_names: FxHashMap::default(),
            capturing: vec![],
        };
        tree.visit(Role::Plain, &mut search);
        let mut renamings = Renamings::default();
        if search.capturing.is_empty() {
            return renamings;
        }
        let mut used = AllNames(search.free_names.values().flatten().map(|key| key.name).collect());
        tree.visit(Role::Plain, &mut used);
        let mut numbers = FxHashMap::<&str, usize>::default();
        for (key, address) in search.capturing {
            renamings.addresses.insert(address);
            renamings.fresh.entry(key).or_insert_with(|| used.fresh(key.name, &mut numbers));
        }
        renamings
    }

    /// The new name of those binders of `key` that are renamed.
    #[inline]
    pub fn fresh(&self, key: Key<'t>) -> Option<&str> {
        if self.fresh.is_empty() { None } else { self.fresh.get(&key).map(|name| &**name) }
    }

    /// Whether `binder` gets a new name.
    #[inline]
    pub fn renames(&self, binder: &Binder) -> bool {
        !self.addresses.is_empty() && self.addresses.contains(&binder.address)
    }
}

/// The walk that finds the binders that would capture.
struct Captures<'t, 's, F: Sigma<'t>> {
    sigma: &'s F,
    /// The named binders around here, each with its address until it is found to capture.
    binders: NamedBinders<'t, Option<usize>>,
    /// How many of them hide a variable that has an image.
    hiding: usize,
    depths: Depths<F::Sort>,
    /// The free names in the image of each variable that was met.
    free_names: FxHashMap<Reference<'t>, Vec<Key<'t>>>,
    /// The name and the address of each binder that was found.
    capturing: Vec<(Key<'t>, usize)>,
}

impl<'t, F: Sigma<'t>> Scope<'t> for Captures<'t, '_, F> {
    #[inline(always)]
    fn enter(&mut self, binder: Binder<'t>) {
        self.depths.enter(binder);
        if !binder.sort.is_indexed {
            self.binders.push(binder.key(), Some(binder.address));
            self.hiding += usize::from(self.sigma.is_hidden_by(binder));
        }
    }

    #[inline(always)]
    fn leave(&mut self, binder: Binder<'t>) {
        self.depths.leave(binder);
        if !binder.sort.is_indexed {
            self.binders.pop();
            self.hiding -= usize::from(self.hiding > 0 && self.sigma.is_hidden_by(binder));
        }
    }

    #[inline(always)]
    fn is_idle(&self) -> bool {
        F::IS_SINGLE && self.hiding > 0
    }
}

impl<'t, F: Sigma<'t>> Visitor<'t> for Captures<'t, '_, F> {
    #[inline(always)]
    fn variable(&mut self, sort: &'static VariableSort, variable: Reference<'t>) {
        if sort.namespace != F::Sort::SORT.namespace || self.binders.entries().is_empty() {
            return;
        }
        let variable = match variable {
            Reference::Index(index) => {
                let Some(outside) = index.checked_sub(self.depths.of(sort)) else { return };
                Reference::Index(outside)
            }
            Reference::Name(_) => variable,
        };
        if let Some(image) = self.sigma.at(variable) {
            self.occurrence(variable, image);
        }
    }
}

impl<'t, F: Sigma<'t>> Captures<'t, '_, F> {
    /// Notes the binders around here that would capture a name in `image`.
    #[inline(never)]
    fn occurrence(&mut self, variable: Reference<'t>, image: Image<'t, F::Sort>) {
        let sort = F::Sort::SORT;
        if let Reference::Name(name) = variable
            && self.hiding > 0
            && self.binders.find(&Key::new(sort, name)).is_some()
        {
            return;
        }
        let names = self.free_names.entry(variable).or_insert_with(|| match image {
            Image::Tree(tree) => free_names(tree),
            Image::Variable(Reference::Name(name)) => vec![Key::new(sort, name)],
            Image::Variable(Reference::Index(_)) => vec![],
        });
        for &key in &*names {
            // Once the innermost binder of a name is renamed, the next one out would capture.
            let mut next = self.binders.find(&key);
            while let Some(position) = next
                && let Some(address) = self.binders.note(position).take()
            {
                self.capturing.push((key, address));
                next = self.binders.hidden_by(position);
            }
        }
    }
}

/// The free names of `tree`, each once.
fn free_names<S: HasVariables>(tree: &S) -> Vec<Key<'_>> {
    let mut names = NamedBinders::default();
    each_free::<S>(tree, |sort, variable| {
        if let Reference::Name(name) = variable
            && names.find(&Key::new(sort, name)).is_none()
        {
            names.push(Key::new(sort, name), ());
        }
    });
    names.entries().iter().map(|(key, ())| *key).collect()
}

/// The names of all variables and binders.
struct AllNames<'t>(FxHashSet<&'t str>);

impl AllNames<'_> {
    /// `old` with another number at its end, so that it is none of these names.
    /// `numbers` has the last number that was tried for each stem.
    fn fresh<'t>(&self, old: &'t str, numbers: &mut FxHashMap<&'t str, usize>) -> String {
        let stem = old.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = numbers.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if !self.0.contains(&*name) {
                return name;
            }
        }
    }
}

impl<'t> Scope<'t> for AllNames<'t> {
    fn enter(&mut self, _: Binder<'t>) {}

    fn leave(&mut self, _: Binder<'t>) {}
}

impl<'t> Visitor<'t> for AllNames<'t> {
    fn variable(&mut self, _: &'static VariableSort, variable: Reference<'t>) {
        if let Reference::Name(name) = variable {
            self.0.insert(name);
        }
    }

    fn binder(&mut self, binder: Binder<'t>) {
        self.0.insert(binder.name);
    }
}
