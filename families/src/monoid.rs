//! Substitution structure: monoids (§2.2.3) and coalgebraic monoids (§2.3.3).

use crate::coalgebra::is_pointed_coalgebra;
use crate::testing::{Arrows, Generate, Observe, Suite};
use crate::{Coalgebra, Context, Element, Family, Map, PointedCoalgebra, Renaming, Var, Variables};

/// `Mon`: a family that contains the variables, and whose elements can be put for them.
pub trait Monoid: Family {
    /// The element that is the variable `v` (η : 𝓘 → ℳ).
    fn unit(&self, v: &Var) -> Self::Element;

    /// μ : ℳ → ⦅ℳ, ℳ⦆, simultaneous substitution.
    fn substitute(&self, t: &Self::Element, sigma: &Map<Self::Element>) -> Self::Element;

    /// η as a map from Γ to Γ.
    fn units(&self, gamma: &Context) -> Map<Self::Element> {
        let m = self.clone();
        Map::new(gamma, gamma, move |v| m.unit(v))
    }

    /// [s/] t, for `t` in α · Γ and `s` in Γ.
    fn substitute_one(&self, s: &Self::Element, t: &Self::Element) -> Self::Element {
        self.substitute(t, &self.units(s.context()).add(&single(t.context(), 0), s))
    }

    /// [s₁, s₂/] t, for `t` in α · β · Γ and the others in Γ.
    fn substitute_two(
        &self,
        s1: &Self::Element,
        s2: &Self::Element,
        t: &Self::Element,
    ) -> Self::Element {
        let (alpha, beta) = (single(t.context(), 0), single(t.context(), 1));
        self.substitute(t, &self.units(s1.context()).add(&beta, s2).add(&alpha, s1))
    }
}

/// The variable at `index`, as a context of its own.
fn single(context: &Context, index: usize) -> Context {
    context.iter().skip(index).take(1).map(|(name, sort)| (name.clone(), sort.clone())).collect()
}

/// `CoalgMon`: a monoid whose own point and renaming are the ones that substitution induces.
pub trait CoalgebraicMonoid: PointedCoalgebra + Monoid {}

impl Monoid for Variables {
    fn unit(&self, v: &Var) -> Var {
        v.clone()
    }

    fn substitute(&self, v: &Var, rho: &Renaming) -> Var {
        rho.at(v)
    }
}

impl CoalgebraicMonoid for Variables {}

/// A monoid as a pointed coalgebra: to rename is to substitute variables.
#[derive(Clone, Debug)]
pub struct Induced<M>(pub M);

impl<M: Monoid> Family for Induced<M> {
    type Element = M::Element;
}

impl<M: Monoid> Coalgebra for Induced<M> {
    fn rename(&self, t: &M::Element, rho: &Renaming) -> M::Element {
        self.0.substitute(t, &self.0.units(rho.codomain()).after(rho))
    }
}

impl<M: Monoid> PointedCoalgebra for Induced<M> {
    fn point(&self, v: &Var) -> M::Element {
        self.0.unit(v)
    }
}

/// The laws of a monoid.
pub fn laws<M: Monoid + Generate>(suite: &mut Suite, m: &M) {
    suite.law("monoid.left-unit", "§2.2.3", "μ (η v) σ = σ v").on(m, |m, case| {
        let v = case.element("v", &Variables)?;
        let sigma = case.map("σ", m, v.context())?;
        case.equal(m, &m.substitute(&m.unit(&v), &sigma), &sigma.at(&v))
    });
    suite.law("monoid.right-unit", "§2.2.3", "μ t η = t").on(m, |m, case| {
        let t = case.element("t", m)?;
        case.equal(m, &m.substitute(&t, &m.units(t.context())), &t)
    });
    suite.law("monoid.assoc", "§2.2.3", "μ (μ t σ) ς = μ t (v ↦ μ (σ v) ς)").on(m, |m, case| {
        let t = case.element("t", m)?;
        let sigma = case.map("σ", m, t.context())?;
        let varsigma = case.map("ς", m, sigma.codomain())?;
        let composite = sigma.map_into(varsigma.codomain(), |s| m.substitute(s, &varsigma));
        case.equal(
            m,
            &m.substitute(&m.substitute(&t, &sigma), &varsigma),
            &m.substitute(&t, &composite),
        )
    });
    let statement = "t, ρ ↦ μ t (η ∘ ρ) is a pointed coalgebra";
    suite
        .law("monoid.coalgebra", "§2.2.3", statement)
        .on(&Induced(m.clone()), is_pointed_coalgebra);
}

/// The law of a coalgebraic monoid.
pub fn compatibility_laws<M: CoalgebraicMonoid + Generate>(suite: &mut Suite, m: &M) {
    suite.law("monoid.compatible", "§2.3.3", "r t ρ = μ t (η ∘ ρ), and the two η agree").on(
        m,
        |m, case| {
            let t = case.element("t", m)?;
            let rho = case.renaming("ρ", t.context())?;
            case.equal_maps(m, &m.points(t.context()), &m.units(t.context()))?;
            case.equal(m, &m.rename(&t, &rho), &Induced(m.clone()).rename(&t, &rho))
        },
    );
}

/// The substitution lemma, for `arrows` that are homomorphisms of monoids.
pub fn homomorphism_laws<M, N>(suite: &mut Suite, arrows: &Arrows<M, N>)
where
    M: Monoid + Generate,
    N: Monoid + Observe,
{
    let statement = "f ([s/] t) = [f s/] (f t), and likewise [s₁, s₂/]";
    suite.law("monoid.sub-lemma", "§2.2.3", statement).on(arrows, |arrows, case| {
        let (m, n) = (&arrows.source, &arrows.target);
        let count = 1 + case.pick(2);
        let (t, s) = case.redex(m, count)?;
        let f = arrows.draw(case)?;
        match &s[..] {
            [s1, s2] => case.equal(
                n,
                &f(&m.substitute_two(s1, s2, &t)),
                &n.substitute_two(&f(s1), &f(s2), &f(&t)),
            ),
            _ => case.equal(
                n,
                &f(&m.substitute_one(&s[0], &t)),
                &n.substitute_one(&f(&s[0]), &f(&t)),
            ),
        }
    });
}
