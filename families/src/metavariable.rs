//! The family of metavariables (§3.2).

use std::sync::Arc;

use crate::{Context, Element, Family, Function, Name, Sort};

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
pub struct Metavariable(Arc<Hole>);

#[derive(PartialEq, Eq, Hash)]
struct Hole {
    name: Name,
    parameters: Context,
    sort: Sort,
}

impl Metavariable {
    /// The metavariable `name : parameters.sort`.
    pub fn new(name: impl Into<Name>, parameters: Context, sort: Sort) -> Self {
        Metavariable(Arc::new(Hole { name: name.into(), parameters, sort }))
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The sorts of its parameters (Π).
    pub fn parameters(&self) -> &Context {
        &self.0.parameters
    }

    /// The sort of the terms that it stands for (τ).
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
        Metavariable::new(
            self.name().clone(),
            self.parameters().map_sorts(&mut change),
            change(self.sort()),
        )
    }
}

impl Element for Metavariable {
    fn context(&self) -> &Context {
        self.parameters()
    }
}
