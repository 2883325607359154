//! The linear exponential ⊸ (§2.1.2), whose elements are the maps of metasubstitution (§3.6).

use crate::{Coalgebra, Element, Family, Function, PointedCoalgebra, Renaming, Variables};

/// 𝒳 ⊸ 𝒴: an element in Γ turns an element of 𝒳 in any Π into one of 𝒴 in Π + Γ.
///
/// The function serves every sort, so this is also the paper's unsorted [𝒳 ⊸ 𝒴].
#[derive(Clone, Debug)]
pub struct Linear<X, Y>(pub X, pub Y);

impl<X: Family, Y: Family> Family for Linear<X, Y> {
    type Element = Function<X::Element, Y::Element>;
}

/// Renaming acts on Γ and leaves Π alone: r ζ ρ = m ↦ r (ζ m) (lift Π ρ).
impl<X: Family<Element: PartialEq>, Y: Coalgebra> Coalgebra for Linear<X, Y> {
    fn rename(&self, zeta: &Self::Element, rho: &Renaming) -> Self::Element {
        let (y, zeta, outer) = (self.1.clone(), zeta.clone(), rho.clone());
        Function::memoized(rho.codomain(), move |m: &X::Element| {
            y.rename(&zeta.apply(m), &Variables.lift(m.context(), &outer))
        })
    }
}
