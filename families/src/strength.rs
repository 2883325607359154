//! How a functor lets maps in: coalgebraic strength (§2.3.2) and exponential strength (§3.6).

use crate::coalgebraic::{Coalgebraic, Codomain, LookUp, Rename, Substitute, TestCoalgebraic};
use crate::family::Product;
use crate::functor::{Applied, Functor};
use crate::hom::{HomElement, i, l, reparametrise};
use crate::testing::{Generate, Suite, TestFunctor};
use crate::{
    Coalgebra, CoalgebraicMonoid, Element, Family, Function, Map, PointedCoalgebra, Var, Variables,
};

/// `Strength`: a way to push a context map inside F.
pub trait Strength: Functor {
    /// str : F ⦅𝒫, 𝒳⦆ → ⦅𝒫, F 𝒳⦆, applied to `h` and σ.
    fn strength<P: PointedCoalgebra, X: Element>(
        &self,
        p: &P,
        h: &Self::Of<HomElement<P::Element, X>>,
        sigma: &Map<P::Element>,
    ) -> Self::Of<X>;
}

/// A way to push an element of an unsorted coalgebra inside F.
pub trait ExponentialStrength: Functor {
    /// estr : F (X ⇒ 𝒴) → (X ⇒ F 𝒴), applied to `h` and `argument`.
    fn exponential_strength<X: Coalgebra, Y: Element>(
        &self,
        x: &X,
        h: &Self::Of<Function<X::Element, Y>>,
        argument: &X::Element,
    ) -> Self::Of<Y>;
}

/// The laws of a functor and its two strengths, checked on the elements of `m` and homs into it.
pub fn laws<F, M>(suite: &mut Suite, functor: &F, m: &M)
where
    F: Strength + ExponentialStrength + TestFunctor,
    M: CoalgebraicMonoid + Generate,
{
    let instance = Applied(functor.clone(), m.clone());
    functor_laws(suite, &instance);
    naturality_and_unit(suite, &instance);
    associativity(suite, functor, &LookUp(Variables), &Rename(m.clone()));
    associativity(suite, functor, &LookUp(m.clone()), &Substitute(m.clone()));
    associativity(suite, functor, &Rename(m.clone()), &Substitute(m.clone()));
    associativity(suite, functor, &Substitute(m.clone()), &Substitute(m.clone()));
    exponential_laws(suite, &instance);
}

fn functor_laws<F: TestFunctor, M: CoalgebraicMonoid + Generate>(
    suite: &mut Suite,
    fm: &Applied<F, M>,
) {
    suite.law("functor.identity", "§2.3.2", "F id = id").on(fm, |fm, case| {
        let t = case.element("t", fm)?;
        case.equal(fm, &fm.0.map(&t, M::Element::clone), &t)
    });
    suite.law("functor.compose", "§2.3.2", "F (g ∘ f) = F g ∘ F f").on(fm, |fm, case| {
        let Applied(functor, m) = fm;
        let t = case.element("t", fm)?;
        let f = |t: &M::Element| Rename(m.clone()).curried(t);
        // Merges the variables of each sort, so that g ∘ f is not the identity.
        let g = |h: &Function<Map<Var>, M::Element>| {
            let gamma = h.context().clone();
            let first =
                move |v: &Var| gamma.vars().find(|w| w.sort() == v.sort()).unwrap_or(v.clone());
            h.apply(&Map::new(h.context(), h.context(), first))
        };
        case.equal(fm, &functor.map(&t, |t| g(&f(t))), &functor.map(&functor.map(&t, f), g))
    });
}

fn naturality_and_unit<F, M>(suite: &mut Suite, fm: &Applied<F, M>)
where
    F: Strength + TestFunctor,
    M: CoalgebraicMonoid + Generate,
{
    let statement = "str h (f ∘ σ) = str (F (k ↦ ς ↦ k (f ∘ ς)) h) σ";
    suite.law("strength.natural-parameter", "§2.3.2", statement).on(fm, |fm, case| {
        let Applied(functor, m) = fm;
        let h = case.element("h", &fm.at(Codomain(Substitute(m.clone()))))?;
        let sigma = case.renaming("σ", h.context())?;
        let pointed = m.clone();
        let f = move |v: &Var| pointed.point(v);
        let inside = functor.map(&h, |k| reparametrise(k, f.clone()));
        case.equal(
            fm,
            &functor.strength(m, &h, &sigma.map(&f)),
            &functor.strength(&Variables, &inside, &sigma),
        )
    });
    let statement = "str (F (k ↦ g ∘ k) h) σ = F g (str h σ)";
    suite.law("strength.natural-target", "§2.3.2", statement).on(fm, |fm, case| {
        let Applied(functor, m) = fm;
        let h = case.element("h", &fm.at(Codomain(Substitute(m.clone()))))?;
        let sigma = case.map("σ", m, h.context())?;
        let rename = Rename(m.clone());
        let target = fm.at(Codomain(rename.clone()));
        let g = move |t: &M::Element| rename.curried(t);
        let inside = functor.map(&h, |k| k.then(g.clone()));
        case.equal(
            &target,
            &functor.strength(m, &inside, &sigma),
            &functor.map(&functor.strength(m, &h, &sigma), g),
        )
    });
    suite.law("strength.unit", "§2.3.2", "str h id = F i h").on(fm, |fm, case| {
        let Applied(functor, m) = fm;
        let h = case.element("h", &fm.at(Codomain(Rename(m.clone()))))?;
        case.equal(
            fm,
            &functor.strength(&Variables, &h, &Map::identity(h.context())),
            &functor.map(&h, i),
        )
    });
}

/// For f : 𝒫 → ⦅𝒬, ℛ⦆, on elements of F ⦅ℛ, 𝒳⦆ that come from `homs`.
fn associativity<F, C, H>(suite: &mut Suite, functor: &F, f: &C, homs: &H)
where
    F: Strength + TestFunctor,
    C: TestCoalgebraic,
    H: TestCoalgebraic<Parameter = C::Target>,
{
    let assoc = "str h (v ↦ f (σ v) ς) = str (str (F L h) (f ∘ σ)) ς";
    let dist = "str h (v ↦ f (σ v) ς) = str (str (F (k ↦ σ′ ↦ ς′ ↦ k (v ↦ f (σ′ v) ς′)) h) σ) ς";
    for (id, statement, distribute) in
        [("strength.assoc", assoc, false), ("strength.dist", dist, true)]
    {
        let homs = homs.clone();
        suite.law(id, "§2.3.2", statement).on(
            &Applied(functor.clone(), f.clone()),
            move |Applied(functor, f), case| {
                let (p, q, r) = f.families();
                let h = case.element("h", &Applied(functor.clone(), Codomain(homs.clone())))?;
                let sigma = case.map("σ", p, h.context())?;
                let varsigma = case.map("ς", q, sigma.codomain())?;
                let coalgebraic = f.clone();
                let curried = move |t: &_| coalgebraic.curried(t);
                let halfway = if distribute {
                    functor.strength(
                        p,
                        &functor.map(&h, |k| reparametrise(&l(k), curried.clone())),
                        &sigma,
                    )
                } else {
                    functor.strength(&Codomain(f.clone()), &functor.map(&h, l), &sigma.map(curried))
                };
                let at_once = functor.strength(r, &h, &f.compose(&sigma, &varsigma));
                let target = Applied(functor.clone(), homs.families().2.clone());
                case.equal(&target, &at_once, &functor.strength(q, &halfway, &varsigma))
            },
        );
    }
}

fn exponential_laws<F, M>(suite: &mut Suite, fm: &Applied<F, M>)
where
    F: ExponentialStrength + TestFunctor,
    M: CoalgebraicMonoid + Generate,
{
    let statement = "estr is natural in the coalgebra and in the target";
    suite.law("exp-strength.natural", "§3.6", statement).on(fm, |fm, case| {
        let Applied(functor, m) = fm;
        let pairs = fm.at(Product(m.clone(), m.clone()));
        let h = case.element("h", &fm.at(Pairing(m.clone())))?;
        let v = case.variable_of("v", h.context())?;
        let pointed = m.clone();
        let f = move |v: &Var| pointed.point(v);
        let pushed = functor.exponential_strength(m, &h, &f(&v));
        let before = functor.map(&h, |k| k.after(f.clone()));
        case.equal(&pairs, &pushed, &functor.exponential_strength(&Variables, &before, &v))?;
        let g = |(a, b): &(M::Element, M::Element)| (b.clone(), a.clone());
        let after = functor.map(&h, |k| k.then(g));
        case.equal(
            &pairs,
            &functor.exponential_strength(m, &after, &f(&v)),
            &functor.map(&pushed, g),
        )
    });
    suite.law("exp-strength.unit", "§3.6", "estr (F const t) x = t").on(fm, |fm, case| {
        let t = case.element("t", fm)?;
        let v = case.variable_of("x", t.context())?;
        let constant = |y: &M::Element| {
            let value = y.clone();
            Function::new(y.context(), move |_: &Var| value.clone())
        };
        case.equal(fm, &fm.0.exponential_strength(&Variables, &fm.0.map(&t, constant), &v), &t)
    });
}

/// The functions x ↦ (x, t) in 𝒳 ⇒ 𝒳 × 𝒳, whose results show exactly what they were given.
#[derive(Clone, Debug)]
pub(crate) struct Pairing<X>(pub X);

impl<X: Family> Family for Pairing<X> {
    type Element = Function<X::Element, (X::Element, X::Element)>;
}
