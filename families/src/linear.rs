//! The linear exponential ⊸ (§2.1.2), and the family of metavariables that it is used on (§3.2, §3.6).

use std::fmt;
use std::sync::Arc;

use crate::{
    Coalgebra, Context, Element, Family, Function, Name, PointedCoalgebra, Renaming, Sort,
    Variables,
};

/// 𝒳 ⊸ 𝒴: an element in Γ turns an element of 𝒳 in any Π into one of 𝒴 in Π + Γ.
///
/// The function serves every sort, so this is also the paper's unsorted [𝒳 ⊸ 𝒴].
#[derive(Clone, Debug)]
pub struct Linear<X, Y>(pub X, pub Y);

impl<X: Family, Y: Family> Family for Linear<X, Y> {
    type Element = Function<X::Element, Y::Element>;
}

/// Renaming acts on Γ and leaves Π alone: r ζ ρ = m ↦ r (ζ m) (lift Π ρ).
impl<X: Family, Y: Coalgebra> Coalgebra for Linear<X, Y> {
    fn rename(&self, zeta: &Self::Element, rho: &Renaming) -> Self::Element {
        let (y, zeta, outer) = (self.1.clone(), zeta.clone(), rho.clone());
        Function::new(rho.codomain(), move |m: &X::Element| {
            y.rename(&zeta.apply(m), &Variables.lift(m.context(), &outer))
        })
    }
}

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
pub struct Metavariable(Arc<(Name, Context, Sort)>);

impl Metavariable {
    /// The metavariable `name : parameters.sort`.
    pub fn new(name: impl Into<Name>, parameters: Context, sort: Sort) -> Self {
        Metavariable(Arc::new((name.into(), parameters, sort)))
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.0.0
    }

    /// Π.
    pub fn parameters(&self) -> &Context {
        &self.0.1
    }

    /// τ.
    pub fn sort(&self) -> &Sort {
        &self.0.2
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

/// As declared in a syntax file: `m : α.β`.
impl fmt::Display for Metavariable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} : {}", self.name(), self.parameters().binding(self.sort()))
    }
}

impl fmt::Debug for Metavariable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
