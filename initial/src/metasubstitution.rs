//! Metasubstitution in an open context (§3.6).

use soas_families::functor::Applied;
use soas_families::linear::Linear;
use soas_families::metavariable::Metavariables;
use soas_families::strength::ExponentialStrength;
use soas_families::testing::{Generate, Suite};
use soas_families::{
    Coalgebra, CoalgebraicMonoid, Element, Family, Function, Map, MetaMap, Metavariable,
    PointedCoalgebra, Var, Variables,
};
use soas_signatures::{Node, Sigma};

use crate::algebra::{Algebra, Initial, MetaAlgebra, sem};
use crate::free::{SigmaMonoid, unit};
use crate::meta_cases::{
    closed_meta_map, meta_map, metavariable, needs_metavariable, with_metavariables,
};
use crate::traversal::Derived;

/// Terms in which metavariables can be replaced.
pub trait Metasubstitution: SigmaMonoid + MetaAlgebra {
    /// `msub t ζ`, for `t` and ζ in one context Γ: ζ m may use the parameters of m, and Γ.
    fn metasubstitute(&self, t: &Self::Element, zeta: &MetaMap<Self::Element>) -> Self::Element;
}

/// `MSub`: for a Σ-monoid ℳ, the family [𝔛 ⊸ ℳ] ⇒ ℳ is a meta-algebra.
#[derive(Clone, Debug)]
pub struct AwaitingMetaMap<M>(pub M);

impl<M: Family> Family for AwaitingMetaMap<M> {
    type Element = Function<MetaMap<M::Element>, M::Element>;
}

impl<M: SigmaMonoid + CoalgebraicMonoid> Algebra for AwaitingMetaMap<M> {
    fn alg(&self, node: &Node<Self::Element>) -> Self::Element {
        let (m, t) = (self.0.clone(), node.clone());
        let meta_maps = maps(&m);
        Function::new(node.context(), move |zeta| {
            m.alg(&Sigma.exponential_strength(&meta_maps, &t, zeta))
        })
    }
}

impl<M: SigmaMonoid + CoalgebraicMonoid> MetaAlgebra for AwaitingMetaMap<M> {
    fn var(&self, v: &Var) -> Self::Element {
        let unit = self.0.unit(v);
        Function::new(v.context(), move |_| unit.clone())
    }

    fn mvar(&self, meta: &Metavariable, epsilon: &Map<Self::Element>) -> Self::Element {
        let (m, meta, arguments) = (self.0.clone(), meta.clone(), epsilon.clone());
        Function::new(epsilon.codomain(), move |zeta: &MetaMap<M::Element>| {
            m.substitute(
                &zeta.apply(&meta),
                &arguments.map(|t| t.apply(zeta)).copair(&m.units(zeta.context())),
            )
        })
    }
}

impl<T: Initial> Metasubstitution for Derived<T> {
    fn metasubstitute(&self, t: &T::Element, zeta: &MetaMap<T::Element>) -> T::Element {
        sem(self, &AwaitingMetaMap(self.clone()), t).apply(zeta)
    }
}

/// An implementation of terms with all their operations, on which every law can run.
pub trait Syntax: Initial + CoalgebraicMonoid + Metasubstitution + Generate {}

impl<T: Initial + CoalgebraicMonoid + Metasubstitution + Generate> Syntax for T {}

/// The laws of metasubstitution.
pub fn laws<T: Syntax>(suite: &mut Suite, syntax: &T) {
    let statement = "msub fixes variables, and passes under an operator with ζ weakened";
    suite.law("msub.hom", "§3.6", statement).on(syntax, |t, case| {
        case.wants_metavariables = true;
        let node = case.element("node", &Applied(Sigma, t.clone()))?;
        needs_metavariable(case, t, &t.alg(&node))?;
        let zeta = meta_map(case, "ζ", t, node.context())?;
        for v in node.context().vars() {
            case.equal(t, &t.metasubstitute(&t.var(&v), &zeta), &t.var(&v))?;
        }
        let places = node.operation().arguments().iter().zip(node.bodies());
        let bodies = places.map(|(place, body)| {
            t.metasubstitute(body, &maps(t).weaken_right(&place.binders, &zeta))
        });
        let inside = Node::new(node.operation(), node.context(), bodies.collect())
            .map_err(|e| case.fail(e))?;
        case.equal(t, &t.metasubstitute(&t.alg(&node), &zeta), &t.alg(&inside))
    });
    let statement = "msub (mvar m ε) ζ = μ (ζ m) [v ↦ msub (ε v) ζ, η]";
    suite.law("msub.mvar", "§3.6", statement).on(syntax, |t, case| {
        case.wants_metavariables = true;
        let m = metavariable(case);
        let epsilon = case.map("ε", t, m.parameters())?;
        let gamma = epsilon.codomain();
        let zeta = meta_map(case, "ζ", t, gamma)?;
        let arguments = epsilon.map(|s| t.metasubstitute(s, &zeta)).copair(&t.units(gamma));
        case.equal(
            t,
            &t.metasubstitute(&t.mvar(&m, &epsilon), &zeta),
            &t.substitute(&zeta.apply(&m), &arguments),
        )
    });
    suite.law("msub.identity", "§3.6", "msub t (m ↦ m⟨its parameters⟩) = t").on(
        syntax,
        |t, case| {
            let s = with_metavariables(case, t)?;
            case.equal(t, &t.metasubstitute(&s, &closed_meta_map(t, &unit(t), s.context())), &s)
        },
    );
    let statement = "msub (msub t ζ) ξ = msub t (m ↦ msub (ζ m) (ξ weakened by Π))";
    suite.law("msub.compose", "§3.6", statement).on(syntax, |t, case| {
        let s = with_metavariables(case, t)?;
        let (zeta, xi) =
            (meta_map(case, "ζ", t, s.context())?, meta_map(case, "ξ", t, s.context())?);
        let stepwise = t.metasubstitute(&t.metasubstitute(&s, &zeta), &xi);
        let syntax = t.clone();
        let composite = Function::memoized(s.context(), move |m: &Metavariable| {
            syntax.metasubstitute(&zeta.apply(m), &maps(&syntax).weaken_right(m.parameters(), &xi))
        });
        case.equal(t, &stepwise, &t.metasubstitute(&s, &composite))
    });
    let statement = "r (msub t ζ) ρ = msub (r t ρ) (m ↦ r (ζ m) (lift Π ρ))";
    suite.law("msub.rename", "§3.6", statement).on(syntax, |t, case| {
        let s = with_metavariables(case, t)?;
        let zeta = meta_map(case, "ζ", t, s.context())?;
        let rho = case.map("ρ", &Variables, s.context())?;
        let renamed_first = t.metasubstitute(&t.rename(&s, &rho), &maps(t).rename(&zeta, &rho));
        case.equal(t, &t.rename(&t.metasubstitute(&s, &zeta), &rho), &renamed_first)
    });
    let statement = "msub (μ t [σ, η]) ζ = μ (msub t (ζ weakened by Θ)) [v ↦ msub (σ v) ζ, η]";
    suite.law("msub.substitute", "§3.6", statement).on(syntax, |t, case| {
        case.wants_metavariables = true;
        let (theta, gamma) = (case.binders()?, case.context()?);
        let s = case.element_in("t", t, &(&theta + &gamma))?;
        needs_metavariable(case, t, &s)?;
        let sigma = case.map_between("σ", t, &theta, &gamma)?;
        let zeta = meta_map(case, "ζ", t, &gamma)?;
        let before = t.metasubstitute(&t.substitute(&s, &sigma.copair(&t.units(&gamma))), &zeta);
        let inside = t.metasubstitute(&s, &maps(t).weaken_right(&theta, &zeta));
        let after = t.substitute(
            &inside,
            &sigma.map(|s| t.metasubstitute(s, &zeta)).copair(&t.units(&gamma)),
        );
        case.equal(t, &before, &after)
    });
}

/// [𝔛 ⊸ 𝕋], the coalgebra of maps ζ.
fn maps<T: PointedCoalgebra>(syntax: &T) -> Linear<Metavariables, T> {
    Linear(Metavariables, syntax.clone())
}
