//! The internal hom ⦅ , ⦆, the modality □, and the skew-closed structure
//! (§2.2.1, §2.2.3, §2.3.2).

use crate::{Coalgebra, Element, Family, Function, Map, Renaming, Var, Variables};

/// ⦅𝒫, 𝒳⦆: an element in Γ turns any map `Γ –[ 𝒫 ]→ Δ` into an element of 𝒳 in Δ.
#[derive(Clone, Debug)]
pub struct Hom<P, X>(pub P, pub X);

/// An element of ⦅𝒫, 𝒳⦆, where `P` and `X` are the types of elements.
pub type HomElement<P, X> = Function<Map<P>, X>;

impl<P: Family, X: Family> Family for Hom<P, X> {
    type Element = HomElement<P::Element, X::Element>;
}

/// □ 𝒳 = ⦅𝓘, 𝒳⦆: elements that wait for a renaming.
pub fn boxed<X: Family>(x: &X) -> Hom<Variables, X> {
    Hom(Variables, x.clone())
}

/// Every hom is a coalgebra: renaming is put off until the map arrives.
impl<P: Family, X: Family> Coalgebra for Hom<P, X> {
    fn rename(&self, h: &Self::Element, rho: &Renaming) -> Self::Element {
        precompose(h, rho)
    }
}

/// Renames a hom, by renaming before each map that it is given (σ ↦ h (σ ∘ ρ)).
pub(crate) fn precompose<P: Element, X: Element>(
    h: &HomElement<P, X>,
    rho: &Renaming,
) -> HomElement<P, X> {
    let (h, first) = (h.clone(), rho.clone());
    Function::new(rho.codomain(), move |sigma: &Map<P>| h.apply(&sigma.after(&first)))
}

/// i : ⦅𝓘, 𝒳⦆ → 𝒳, which is also the counit of □.
pub fn i<X: Element>(h: &HomElement<Var, X>) -> X {
    h.apply(&Map::identity(h.context()))
}

/// j : 𝓘 → ⦅𝒳, 𝒳⦆, which looks the variable up.
pub fn j<X: Element>(v: &Var) -> HomElement<X, X> {
    let v = v.clone();
    Function::new(&v.context().clone(), move |sigma: &Map<X>| sigma.at(&v))
}

/// L : ⦅𝒴, 𝒵⦆ → ⦅⦅𝒳, 𝒴⦆, ⦅𝒳, 𝒵⦆⦆, composition: L h σ ς = h (v ↦ σ v ς).
pub fn l<X: Element, Y: Element, Z: Element>(
    h: &HomElement<Y, Z>,
) -> HomElement<HomElement<X, Y>, HomElement<X, Z>> {
    let inner = h.clone();
    Function::new(h.context(), move |sigma: &Map<HomElement<X, Y>>| {
        let (h, homs) = (inner.clone(), sigma.clone());
        Function::new(sigma.codomain(), move |varsigma: &Map<X>| {
            h.apply(&homs.map_into(varsigma.codomain(), |k| k.apply(varsigma)))
        })
    })
}

/// Changes the parameter family of a hom, by applying `f` to each entry of its map (⦅f, 𝒳⦆).
pub fn reparametrise<Q: Element, P: Element, X: Element>(
    h: &HomElement<P, X>,
    f: impl Fn(&Q) -> P + 'static,
) -> HomElement<Q, X> {
    h.after(move |sigma: &Map<Q>| sigma.map(&f))
}

/// The comultiplication □ 𝒳 → □ □ 𝒳: ρ ↦ ϱ ↦ h (ϱ ∘ ρ).
pub fn duplicate<X: Element>(h: &HomElement<Var, X>) -> HomElement<Var, HomElement<Var, X>> {
    let inner = h.clone();
    Function::new(h.context(), move |rho| precompose(&inner, rho))
}
