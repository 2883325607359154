//! The operations that a derived tree gets.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::facts::VariableSort;
use crate::part::{Derived, HasVariables, Part};
use crate::sigma::{Image, Single};
use crate::substitute::substitute;
use crate::variables::{Reference, Refers, Variable};
use crate::{alpha, free};

/// A syntax tree of your own, with substitution, renaming, free variables and α-equivalence.
/// Derive it; it cannot be implemented by hand.
///
/// | mark | on | means |
/// |---|---|---|
/// | `variable` | a variant | it is a variable: a name, or a de Bruijn index from 0 |
/// | `binder` | a field | the names in it bind, and so do the marked names of any pattern in it |
/// | `scope` | a field | it is in the scope of its variant's binders; with none, it binds one index |
/// | `scope(a, b)` | a field | it is in the scope of just these fields, by name or position |
/// | `binder, scope` | a field | its binders are recursive |
/// | `binder, export` | a field | besides any scope in its variant, it binds further out |
/// | `sequential` | a `Vec` | a binder, in which each element sees those before it |
/// | `arms` | a field of tuples | the first part of each binds in the rest |
/// | `data`, `ignore` | a field | it has no variables, and is kept; `data` is also compared |
///
/// `binder = Type` binds the variables of another type. The manual's page on Rust trees has every mark.
///
/// The operations take time linear in the trees as written out, at any depth, and share each `Rc` and
/// `Arc` that they do not change. A binder is renamed only where it would capture.
///
/// # Panics
/// If an image does not have the type of the variable that it is for. That takes two instances of a generic
/// type, or two sorts that share their indices.
pub trait Binding: Derived {
    /// This tree with `image` for each free occurrence of `variable`, which is of the image's sort.
    /// With indices, all three are in one context, which stays as it is.
    fn substitute<S: HasVariables>(&self, variable: impl Refers<S::Variable>, image: &S) -> Self {
        substitute(self, Single { variable: variable.refer(), image })
    }

    /// [`substitute`](Self::substitute), for several variables at once. Of two for one variable, the first counts.
    fn substitute_all<S: HasVariables>(
        &self,
        assignments: &[(impl Refers<S::Variable>, S)],
    ) -> Self {
        let images: FxHashMap<_, _> =
            assignments.iter().rev().map(|(x, s)| (x.refer(), s)).collect();
        substitute(self, |x: Reference| look_up(&images, x).map(Image::Tree))
    }

    /// As in β-reduction: index 0 becomes `image`, and the others go down by one.
    fn instantiate<S: HasVariables<Variable = usize>>(&self, image: &S) -> Self {
        self.instantiate_all(std::slice::from_ref(image))
    }

    /// Index `i` becomes `images[i]`, and the indices after those go down by their number.
    fn instantiate_all<S: HasVariables<Variable = usize>>(&self, images: &[S]) -> Self {
        substitute(self, |x: Reference| {
            let Reference::Index(index) = x else { return None };
            Some(match images.get(index) {
                Some(image) => Image::Tree(image),
                None => Image::Variable(Reference::Index(index - images.len())),
            })
        })
    }

    /// This tree under `by` more binders of its own sort.
    fn shift(&self, by: usize) -> Self
    where
        Self: HasVariables<Variable = usize>,
    {
        substitute(self, |x: Reference| {
            let Reference::Index(index) = x else { return None };
            Some(Image::<Self>::Variable(Reference::Index(index.saturating_add(by))))
        })
    }

    /// This tree with `rho(x)` for each free variable `x` of its own sort. `rho` is called once for each.
    fn rename(&self, rho: impl FnMut(&Self::Variable) -> Self::Variable) -> Self
    where
        Self: HasVariables,
    {
        self.rename_of::<Self>(rho)
    }

    /// [`rename`](Self::rename), for the variables of `S`, and of any sort that shares its names or indices.
    fn rename_of<S: HasVariables>(&self, mut rho: impl FnMut(&S::Variable) -> S::Variable) -> Self {
        let old = free::<S>(self, |sort| sort.namespace == S::SORT.namespace);
        let new = Vec::from_iter(old.iter().map(&mut rho));
        let pairs = old.iter().map(Variable::reference).zip(new.iter().map(Variable::reference));
        let images: FxHashMap<_, _> = pairs.filter(|(old, new)| old != new).collect();
        substitute(self, |x: Reference| look_up(&images, x).map(Image::<S>::Variable))
    }

    /// The free variables of its own sort, in order of first occurrence.
    fn free_variables(&self) -> Vec<Self::Variable>
    where
        Self: HasVariables,
    {
        self.free_variables_of::<Self>()
    }

    /// The free variables of the sort `S`, in order of first occurrence.
    fn free_variables_of<S: HasVariables>(&self) -> Vec<S::Variable> {
        free::<S>(self, |sort| sort.id == S::SORT.id)
    }

    /// Whether the two differ only in the names of their binders, and in fields marked `ignore`.
    /// Of two binders with one name, the later hides the earlier.
    fn alpha_eq(&self, other: &Self) -> bool {
        alpha::are_equivalent(self, other)
    }
}

impl<T: Derived> Binding for T {}

/// The free variables of `tree` whose sorts are `wanted`.
fn free<S: HasVariables>(
    tree: &impl Part,
    wanted: impl Fn(&VariableSort) -> bool,
) -> Vec<S::Variable> {
    let mut all = vec![];
    let mut seen = FxHashSet::default();
    free::each_free::<S>(tree, |sort, variable| {
        if wanted(sort) && seen.insert(variable) {
            all.push(match variable {
                Reference::Index(index) => S::Variable::new(index, ""),
                Reference::Name(name) => S::Variable::new(0, name),
            });
        }
    });
    all
}

/// `images.get`, in a signature that lets `variable` have another lifetime than the keys.
fn look_up<V: Copy>(images: &FxHashMap<Reference, V>, variable: Reference) -> Option<V> {
    images.get(&variable).copied()
}
