//! Renaming structure: □-coalgebras and pointed □-coalgebras (§2.2.1, §2.2.2), and `lift` (§2.3.2).

use soas_laws::Verdict;

use crate::family::{Either, Product, Sum};
use crate::map::var;
use crate::testing::{Arrows, Case, Generate, Observe, Suite};
use crate::{Context, Element, Family, Map, Renaming, Var, Variables};

/// `Coalg`: a family whose elements can be renamed.
pub trait Coalgebra: Family {
    /// Renames the variables of `t` by `rho` (r : 𝒳 → □ 𝒳).
    fn rename(&self, t: &Self::Element, rho: &Renaming) -> Self::Element;

    /// `wkl`: from Γ to Γ + Δ.
    fn weaken_left(&self, t: &Self::Element, delta: &Context) -> Self::Element {
        self.rename(t, &Map::left(t.context(), delta))
    }

    /// `wkr`: from Δ to Γ + Δ, as when going under binders.
    fn weaken_right(&self, gamma: &Context, t: &Self::Element) -> Self::Element {
        self.rename(t, &Map::right(gamma, t.context()))
    }

    /// `contr`: from Γ + Γ to Γ.
    fn contract(&self, t: &Self::Element, gamma: &Context) -> Self::Element {
        self.rename(t, &Map::identity(gamma).copair(&Map::identity(gamma)))
    }
}

/// `Coalg∗`: a coalgebra that contains the variables.
pub trait PointedCoalgebra: Coalgebra {
    /// The element that is the variable `v` (η : 𝓘 → 𝒳).
    fn point(&self, v: &Var) -> Self::Element;

    /// η as a map from Γ to Γ.
    fn points(&self, gamma: &Context) -> Map<Self::Element> {
        let x = self.clone();
        Map::new(gamma, gamma, move |v| x.point(v))
    }

    /// `lift Θ σ`, from Θ + Γ to Θ + Δ: the variables of Θ stay, and the images of σ are weakened.
    fn lift(&self, theta: &Context, sigma: &Map<Self::Element>) -> Map<Self::Element> {
        let (x, sigma, bound) = (self.clone(), sigma.clone(), theta.len());
        let inr = Map::right(theta, sigma.codomain());
        Map::new(&(theta + sigma.domain()), &inr.codomain().clone(), move |v| {
            match v.index().0.checked_sub(bound) {
                None => x.point(&var(inr.codomain(), v.index().0)),
                Some(outer) => x.rename(&sigma.at_index(outer), &inr),
            }
        })
    }
}

impl Coalgebra for Variables {
    fn rename(&self, v: &Var, rho: &Renaming) -> Var {
        rho.at(v)
    }
}

impl PointedCoalgebra for Variables {
    fn point(&self, v: &Var) -> Var {
        v.clone()
    }
}

impl<X: Coalgebra, Y: Coalgebra> Coalgebra for Sum<X, Y> {
    fn rename(&self, t: &Self::Element, rho: &Renaming) -> Self::Element {
        match t {
            Either::Left(a) => Either::Left(self.0.rename(a, rho)),
            Either::Right(b) => Either::Right(self.1.rename(b, rho)),
        }
    }
}

impl<X: Coalgebra, Y: Coalgebra> Coalgebra for Product<X, Y> {
    fn rename(&self, (a, b): &Self::Element, rho: &Renaming) -> Self::Element {
        (self.0.rename(a, rho), self.1.rename(b, rho))
    }
}

pub(crate) fn counit<X: Coalgebra + Generate>(x: &X, case: &mut Case) -> Verdict {
    let t = case.element("t", x)?;
    case.equal(x, &x.rename(&t, &Map::identity(t.context())), &t)
}

pub(crate) fn comult<X: Coalgebra + Generate>(x: &X, case: &mut Case) -> Verdict {
    let t = case.element("t", x)?;
    let rho = case.renaming("ρ", t.context())?;
    let varrho = case.renaming("ϱ", rho.codomain())?;
    let renamed = x.rename(&t, &rho);
    case.equal_contexts("in the context", renamed.context(), rho.codomain())?;
    case.equal(x, &x.rename(&t, &varrho.after(&rho)), &x.rename(&renamed, &varrho))
}

pub(crate) fn point<X: PointedCoalgebra + Observe>(x: &X, case: &mut Case) -> Verdict {
    let v = case.element("v", &Variables)?;
    let rho = case.renaming("ρ", v.context())?;
    case.equal(x, &x.rename(&x.point(&v), &rho), &x.point(&rho.at(&v)))
}

/// All three laws of a pointed coalgebra, as one: each case checks one of them.
pub(crate) fn is_pointed_coalgebra<X: PointedCoalgebra + Generate>(
    x: &X,
    case: &mut Case,
) -> Verdict {
    [counit, comult, point][case.pick(3)](x, case)
}

/// The laws of a coalgebra.
pub fn laws<X: Coalgebra + Generate>(suite: &mut Suite, x: &X) {
    suite.law("coalgebra.counit", "§2.2.1", "r t id = t").on(x, counit);
    suite.law("coalgebra.comult", "§2.2.1", "r t (ϱ ∘ ρ) = r (r t ρ) ϱ").on(x, comult);
    suite.law("coalgebra.structural", "§2.2.1", "contr (wkl t) = t = contr (wkr t)").on(
        x,
        |x, case| {
            let t = case.element("t", x)?;
            let gamma = t.context();
            case.equal(x, &x.contract(&x.weaken_left(&t, gamma), gamma), &t)?;
            case.equal(x, &x.contract(&x.weaken_right(gamma, &t), gamma), &t)
        },
    );
}

/// `Coalg⇒`: the `arrows` are homomorphisms of coalgebras.
pub fn homomorphism_laws<X, Y>(suite: &mut Suite, arrows: &Arrows<X, Y>)
where
    X: Coalgebra + Generate,
    Y: Coalgebra + Observe,
{
    suite.law("coalgebra.hom", "§2.2.1", "f (r t ρ) = r (f t) ρ").on(arrows, |arrows, case| {
        let (x, y) = (&arrows.source, &arrows.target);
        let t = case.element("t", x)?;
        let rho = case.renaming("ρ", t.context())?;
        let f = arrows.draw(case)?;
        case.equal(y, &f(&x.rename(&t, &rho)), &y.rename(&f(&t), &rho))
    });
}

/// The further law of a pointed coalgebra.
pub fn pointed_laws<X: PointedCoalgebra + Observe>(suite: &mut Suite, x: &X) {
    suite.law("pointed.point", "§2.2.2", "r (η v) ρ = η (ρ v)").on(x, point);
}

/// `lift` preserves the point.
pub fn lift_laws<X: PointedCoalgebra + Observe>(suite: &mut Suite, x: &X) {
    suite.law("lift.identity", "§2.3.2", "lift Θ η = η").on(x, |x, case| {
        let (theta, gamma) = (case.binders()?, case.context()?);
        case.needs(!gamma.is_empty(), "the context is empty");
        case.equal_maps(x, &x.lift(&theta, &x.points(&gamma)), &x.points(&(&theta + &gamma)))
    });
}
