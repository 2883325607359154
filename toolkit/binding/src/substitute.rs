//! Substitution (§3.4), of which renaming and shifting are cases, for names and indices alike.
//!
//! ```text
//! names:    y for x  in  λy. x y   gives   λy1. y y1   the binder is renamed (see `capture`)
//! indices:  1 for 0  in  λ. 1 0    gives   λ. 2 0      the image is shifted under the binder
//! ```

use crate::around::{Depths, Key, NamedBinders};
use crate::capture::Renamings;
use crate::facts::VariableSort;
use crate::part::{HasVariables, Mapper, Part, Scope, or_old};
use crate::role::{Binder, Role};
use crate::sigma::{Image, Sigma};
use crate::variables::Reference;

/// `tree` with the image of each free variable that has one.
#[inline]
pub fn substitute<'t, T: Part, F: Sigma<'t>>(tree: &'t T, sigma: F) -> T {
    let mut walk = Substitution {
        tree,
        sigma,
        depths: Depths::new(),
        renamings: None,
        binders: NamedBinders::default(),
        hiding: 0,
        renamed: 0,
        has_missed: false,
    };
    or_old(tree.map(Role::Plain, &mut walk), tree)
}

struct Substitution<'t, T, F: Sigma<'t>> {
    tree: &'t T,
    sigma: F,
    depths: Depths<F::Sort>,
    /// Not known until the first named binder is met.
    renamings: Option<Renamings<'t>>,
    /// The binders around here that hide a variable with an image, or have the name of one that is
    /// renamed; each with whether it is renamed itself.
    binders: NamedBinders<'t, bool>,
    /// How many of them hide such a variable.
    hiding: usize,
    /// How many are renamed.
    renamed: usize,
    /// Whether the variable that is being entered has an image, but not of any type met so far.
    has_missed: bool,
}

impl<'t, T: Part, F: Sigma<'t>> Substitution<'t, T, F> {
    #[inline]
    fn renamings(&mut self) -> &Renamings<'t> {
        self.renamings.get_or_insert_with(|| Renamings::for_substitution(self.tree, &self.sigma))
    }

    /// The image of an occurrence of `variable` here, if that is free.
    #[inline(always)]
    fn image(&mut self, variable: Reference<'t>) -> Option<Image<'t, F::Sort>> {
        let sort = F::Sort::SORT;
        match variable {
            Reference::Index(index) => {
                let outside = index.checked_sub(self.depths.of(sort))?;
                self.sigma.at(Reference::Index(outside))
            }
            Reference::Name(name) => {
                let image = self.sigma.at(variable)?;
                let is_bound =
                    self.hiding > 0 && self.binders.find(&Key::new(sort, name)).is_some();
                if is_bound { None } else { Some(image) }
            }
        }
    }

    /// `image` under the binders around here.
    #[inline(never)]
    fn placed<U: Part>(&self, image: &U) -> U {
        if self.depths.is_empty() {
            return image.duplicate();
        }
        let mut shift = Shift { by: &self.depths, inside: Depths::new() };
        or_old(image.map(Role::Plain, &mut shift), image)
    }
}

impl<'t, T: Part, F: Sigma<'t>> Scope<'t> for Substitution<'t, T, F> {
    #[inline(always)]
    fn enter(&mut self, binder: Binder<'t>) {
        if binder.sort.is_indexed {
            return self.depths.enter(binder);
        }
        let hides = self.sigma.is_hidden_by(binder);
        if hides || self.renamings().fresh(binder.key()).is_some() {
            let is_renamed = self.renamings().renames(&binder);
            self.binders.push(binder.key(), is_renamed);
            self.hiding += usize::from(hides);
            self.renamed += usize::from(is_renamed);
        }
    }

    #[inline(always)]
    fn leave(&mut self, binder: Binder<'t>) {
        if binder.sort.is_indexed {
            return self.depths.leave(binder);
        }
        if !self.binders.entries().is_empty() {
            let hides = self.sigma.is_hidden_by(binder);
            if hides || self.renamings().fresh(binder.key()).is_some() {
                self.binders.pop();
                self.hiding -= usize::from(hides);
                self.renamed -= usize::from(self.renamings().renames(&binder));
            }
        }
    }

    #[inline(always)]
    fn is_idle(&self) -> bool {
        F::IS_SINGLE && !F::Sort::SORT.is_indexed && self.hiding > 0 && self.renamed == 0
    }
}

impl<'t, T: Part, F: Sigma<'t>> Mapper<'t> for Substitution<'t, T, F> {
    #[inline(always)]
    fn replace<U: Part>(&mut self, tree: &'t U) -> Option<U> {
        if const { !U::FACTS.is_of(F::Sort::SORT) } {
            return None;
        }
        let Image::Tree(image) = self.image(tree.reference()?)? else { return None };
        // The outermost wrapper that both have is replaced, so the image keeps its span.
        let image = image.layer::<U>();
        self.has_missed = image.is_none();
        Some(self.placed(image?))
    }

    #[inline(always)]
    fn index(&mut self, sort: &'static VariableSort, index: usize) -> Option<usize> {
        if sort.namespace != F::Sort::SORT.namespace {
            return None;
        }
        let Image::Variable(Reference::Index(new)) = self.image(Reference::Index(index))? else {
            wrong_type::<F::Sort>(sort)
        };
        Some(new.saturating_add(self.depths.of(sort)))
    }

    #[inline(always)]
    fn name(&mut self, sort: &'static VariableSort, name: &'t str) -> Option<&str> {
        if self.has_missed {
            wrong_type::<F::Sort>(sort);
        }
        if !F::IS_SINGLE
            && sort.namespace == F::Sort::SORT.namespace
            && let Some(Image::Variable(Reference::Name(new))) = self.image(Reference::Name(name))
        {
            return Some(new);
        }
        if self.renamed == 0 {
            return None;
        }
        let key = Key::new(sort, name);
        let position = self.binders.find(&key)?;
        let is_renamed = *self.binders.note(position);
        if is_renamed { self.renamings().fresh(key) } else { None }
    }

    #[inline(always)]
    fn binder(&mut self, binder: Binder<'t>) -> Option<&str> {
        if binder.sort.is_indexed {
            return None;
        }
        let renamings = self.renamings();
        if renamings.renames(&binder) { renamings.fresh(binder.key()) } else { None }
    }
}

/// Panics, since going on would leave the variable in place without a word.
#[cold]
fn wrong_type<S>(sort: &VariableSort) -> ! {
    panic!("a `{}` cannot be put for this variable of `{}`", std::any::type_name::<S>(), sort.path)
}

/// Takes a tree under binders: each free index goes up by the number of those in its namespace.
struct Shift<'d, S> {
    by: &'d Depths<S>,
    inside: Depths<S>,
}

impl<'t, S: HasVariables> Scope<'t> for Shift<'_, S> {
    #[inline(always)]
    fn enter(&mut self, binder: Binder<'t>) {
        self.inside.enter(binder);
    }

    #[inline(always)]
    fn leave(&mut self, binder: Binder<'t>) {
        self.inside.leave(binder);
    }
}

impl<'t, S: HasVariables> Mapper<'t> for Shift<'_, S> {
    #[inline(always)]
    fn index(&mut self, sort: &'static VariableSort, index: usize) -> Option<usize> {
        let by = self.by.of(sort);
        let is_free = index >= self.inside.of(sort);
        if is_free && by > 0 { Some(index.saturating_add(by)) } else { None }
    }
}
