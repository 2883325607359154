//! The family of metavariables (§3.2).

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::{Context, Dots, Element, Family, Function, Name, Sort};

/// 𝔛, the family of all metavariables. A term mentions finitely many.
#[derive(Clone, Copy, Debug)]
pub struct Metavariables;

impl Family for Metavariables {
    type Element = Metavariable;
}

/// ζ : [𝔛 ⊸ 𝒴] Γ, which gives each metavariable an element in its parameters and Γ.
pub type MetaMap<Y> = Function<Metavariable, Y>;

/// An element of 𝔛 τ Π: a hole of sort τ with parameters Π.
///
/// Two are the same when their names, parameters and sorts are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Metavariable(Arc<MetavariableData>);

#[derive(PartialEq, Eq)]
struct MetavariableData {
    /// Of the rest. It comes first, so that most comparisons end at once.
    hash: u64,
    name: Name,
    parameters: Context,
    sort: Sort,
    dots: Dots,
}

impl Metavariable {
    /// The metavariable `name : parameters.sort`.
    pub fn new(name: impl Into<Name>, parameters: Context, sort: Sort) -> Self {
        Metavariable::dotted(name.into(), parameters, sort, Dots::NONE)
    }

    /// One of an axiom with lists. It may be a list itself, and so may its parameters.
    #[doc(hidden)]
    pub fn dotted(name: Name, parameters: Context, sort: Sort, dots: Dots) -> Self {
        let hash = FxBuildHasher.hash_one((&name, &parameters, &sort));
        Metavariable(Arc::new(MetavariableData { hash, name, parameters, sort, dots }))
    }

    /// Where it was declared with `...`.
    #[doc(hidden)]
    pub fn dots(&self) -> &Dots {
        &self.0.dots
    }

    /// Its name.
    #[inline]
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The sorts of its parameters (Π).
    #[inline]
    pub fn parameters(&self) -> &Context {
        &self.0.parameters
    }

    /// The sort of the terms that it stands for (τ).
    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// A number that no other live metavariable has. Equal ones may differ in it.
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// This metavariable with `change` applied to each of its sorts.
    pub fn map_sorts(&self, mut change: impl FnMut(&Sort) -> Sort) -> Self {
        Metavariable::dotted(
            self.name().clone(),
            self.parameters().map_sorts(&mut change),
            change(self.sort()),
            self.dots().clone(),
        )
    }
}

impl Hash for MetavariableData {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Element for Metavariable {
    fn context(&self) -> &Context {
        self.parameters()
    }
}
