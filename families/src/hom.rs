//! The internal hom ⦅ , ⦆, the modality □, the tensor ⊙, and the skew-closed structure
//! (§2.2.1, §2.2.3, §2.3.2).

use crate::coalgebraic::{Coalgebraic, Codomain, Rename, Substitute};
use crate::testing::{Generate, Suite};
use crate::{
    Coalgebra, CoalgebraicMonoid, Context, Element, Family, Function, Map, Renaming, Var, Variables,
};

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

/// σ ↦ h (σ ∘ ρ).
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

/// ⦅f, 𝒳⦆: σ ↦ h (f ∘ σ).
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

/// 𝒳 ⊙ 𝒴: an element of 𝒳 in some context, with a map from there into 𝒴.
#[derive(Clone, Debug)]
pub struct Tensor<X, Y>(pub X, pub Y);

/// An element of a [`Tensor`]: a substitution that has not been carried out.
#[derive(Clone)]
pub struct Suspended<X, Y>(pub X, pub Map<Y>);

impl<X: Family, Y: Family> Family for Tensor<X, Y> {
    type Element = Suspended<X::Element, Y::Element>;
}

impl<X: Element, Y: Element> Element for Suspended<X, Y> {
    fn context(&self) -> &Context {
        self.1.codomain()
    }
}

impl<X: Family, Y: Coalgebra> Coalgebra for Tensor<X, Y> {
    fn rename(&self, Suspended(t, sigma): &Self::Element, rho: &Renaming) -> Self::Element {
        Suspended(t.clone(), sigma.map_into(rho.codomain(), |y| self.1.rename(y, rho)))
    }
}

/// From 𝒳 ⊙ 𝒴 → 𝒵 to 𝒳 → ⦅𝒴, 𝒵⦆.
pub fn curry<X: Element, Y: Element, Z: Element>(
    f: impl Fn(&Suspended<X, Y>) -> Z + Clone + 'static,
) -> impl Fn(&X) -> HomElement<Y, Z> + Clone {
    move |t| {
        let (f, first) = (f.clone(), t.clone());
        Function::new(t.context(), move |sigma: &Map<Y>| {
            f(&Suspended(first.clone(), sigma.clone()))
        })
    }
}

/// From 𝒳 → ⦅𝒴, 𝒵⦆ to 𝒳 ⊙ 𝒴 → 𝒵.
pub fn uncurry<X: Element, Y: Element, Z: Element>(
    g: impl Fn(&X) -> HomElement<Y, Z> + Clone,
) -> impl Fn(&Suspended<X, Y>) -> Z + Clone {
    move |Suspended(t, sigma)| g(t).apply(sigma)
}

/// The laws of homs, checked on homs that substitute into and rename the elements of `m`.
pub fn laws<M: CoalgebraicMonoid + Generate>(suite: &mut Suite, m: &M) {
    suite.law("hom.curry", "§2.2.3", "maps X ⊙ Y → Z and X → ⦅Y, Z⦆ correspond").on(
        m,
        |m, case| {
            let pair = case.element("t ⊙ σ", &Tensor(m.clone(), m.clone()))?;
            let (mu, nu) = (Substitute(m.clone()), m.clone());
            let f = move |Suspended(t, sigma): &Suspended<_, _>| nu.substitute(t, sigma);
            let g = move |t: &M::Element| mu.curried(t);
            case.equal(m, &uncurry(curry(f.clone()))(&pair), &f(&pair))?;
            case.equal(&Hom(m.clone(), m.clone()), &curry(uncurry(g.clone()))(&pair.0), &g(&pair.0))
        },
    );

    suite.law("hom.skew-closed", "§2.2.3", "the five axioms for i, j and L").on(m, |m, case| {
        let (homs, boxes) = (Codomain(Substitute(m.clone())), Codomain(Rename(m.clone())));
        match case.pick(5) {
            0 => {
                let v = case.element("v", &Variables)?;
                case.equal(&Variables, &i(&j(&v)), &v)
            }
            1 => {
                let v = case.element("v", &Variables)?;
                case.equal(&Hom(homs.clone(), homs), &l(&j(&v)), &j(&v))
            }
            2 => {
                let h = case.element("h", &homs)?;
                case.equal(&homs, &i(&reparametrise(&l(&h), j)), &h)
            }
            3 => {
                let h = case.element("h", &homs)?;
                case.equal(&Hom(boxes, m.clone()), &l(&h).then(i), &reparametrise(&h, i))
            }
            _ => {
                let h = case.element("h", &homs)?;
                let pentagon = Hom(homs.clone(), Hom(homs.clone(), homs));
                case.equal(&pentagon, &reparametrise(&l(&l(&h)), l), &l(&h).then(l))
            }
        }
    });

    suite.law("box.comonad", "§2.2.1", "both counit laws and coassociativity of □").on(
        m,
        |m, case| {
            let h = case.element("h", &Codomain(Rename(m.clone())))?;
            match case.pick(3) {
                0 => case.equal(&boxed(m), &i(&duplicate(&h)), &h),
                1 => case.equal(&boxed(m), &duplicate(&h).then(i), &h),
                _ => case.equal(
                    &boxed(&boxed(&boxed(m))),
                    &duplicate(&duplicate(&h)),
                    &duplicate(&h).then(duplicate),
                ),
            }
        },
    );
}
