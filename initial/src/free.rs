//! Σ-monoids (§3.1), and terms as the free one (Theorem 3.1, §3.5).

use std::rc::Rc;

use soas_families::functor::{Applied, Functor};
use soas_families::monoid::Induced;
use soas_families::strength::Strength;
use soas_families::testing::{Arrows, Between, Generate, Suite};
use soas_families::{
    Context, Element, Family, Function, Map, MetaMap, Metavariable, Monoid, Var, Variables,
};
use soas_signatures::{Node, Sigma};

use crate::algebra::{Algebra, Initial, MetaAlgebra, sem};
use crate::meta_cases::{metavariable, valuation, with_metavariables};

/// `ΣMon`: a model of the syntax. It has the operators and substitution, and they commute.
pub trait SigmaMonoid: Algebra + Monoid {}

/// ω : 𝔛 → ℳ, which gives each metavariable an element in the context of its parameters.
/// It is a [`MetaMap`] in the empty context.
pub type Valuation<E> = MetaMap<E>;

/// A Σ-monoid as a meta-algebra: a metavariable means ω m, with its arguments substituted.
#[derive(Clone)]
pub struct Extension<M: Family> {
    monoid: M,
    omega: Valuation<M::Element>,
}

impl<M: SigmaMonoid> Extension<M> {
    /// The meta-algebra whose `sem` is ω#.
    pub fn new(monoid: &M, omega: Valuation<M::Element>) -> Self {
        Extension { monoid: monoid.clone(), omega }
    }
}

impl<M: Family> Family for Extension<M> {
    type Element = M::Element;
}

impl<M: SigmaMonoid> Algebra for Extension<M> {
    fn alg(&self, node: &Node<M::Element>) -> M::Element {
        self.monoid.alg(node)
    }
}

impl<M: SigmaMonoid> MetaAlgebra for Extension<M> {
    fn var(&self, v: &Var) -> M::Element {
        self.monoid.unit(v)
    }

    fn mvar(&self, m: &Metavariable, epsilon: &Map<M::Element>) -> M::Element {
        self.monoid.substitute(&self.omega.apply(m), epsilon)
    }
}

/// ω# : 𝕋 → ℳ, the interpretation of terms in a model. It preserves substitution, so the
/// substitution lemma comes free. With terms as the model, it is the monad's Kleisli extension.
pub fn interpret<T, M>(
    syntax: &T,
    model: &M,
    omega: &Valuation<M::Element>,
    t: &T::Element,
) -> M::Element
where
    T: Initial,
    M: SigmaMonoid,
{
    sem(syntax, &Extension::new(model, omega.clone()), t)
}

/// The unit of the free Σ-monoid monad: m ↦ mvar m var.
pub fn unit<T: MetaAlgebra>(syntax: &T) -> Valuation<T::Element> {
    let syntax = syntax.clone();
    Function::new(&Context::EMPTY, move |m| syntax.hole(m))
}

/// Kleisli composition: m ↦ ω′# (ω m).
pub fn compose<T: Initial, M: SigmaMonoid>(
    syntax: &T,
    model: &M,
    first: &Valuation<T::Element>,
    second: &Valuation<M::Element>,
) -> Valuation<M::Element> {
    let (syntax, model, first, second) =
        (syntax.clone(), model.clone(), first.clone(), second.clone());
    Function::memoized(&Context::EMPTY, move |m| {
        interpret(&syntax, &model, &second, &first.apply(m))
    })
}

/// The maps ω# into `model`, for the laws about homomorphisms. `target` is that model as the law sees it.
pub fn extensions<T, M, Y>(syntax: &T, model: &M, target: &Y) -> Arrows<T, Y>
where
    T: Initial + Generate,
    M: SigmaMonoid + Generate,
    Y: Family<Element = M::Element>,
{
    let (t, m) = (syntax.clone(), model.clone());
    Arrows::new("ω#", syntax, target, move |case| {
        let (t, a) = (t.clone(), Extension::new(&m, valuation(case, "ω", &m)?));
        Ok(Rc::new(move |s| sem(&t, &a, s)))
    })
}

/// The law of a Σ-monoid.
pub fn sigma_monoid_laws<M: SigmaMonoid + Generate>(suite: &mut Suite, m: &M) {
    suite.law("sigma-monoid.alg", "§3.1", "μ (alg t) σ = alg (str (Σ μ t) σ)").on(m, |m, case| {
        let t = case.element("t", &Applied(Sigma, m.clone()))?;
        let sigma = case.map("σ", m, t.context())?;
        let mu = |s: &M::Element| {
            let (m, first) = (m.clone(), s.clone());
            Function::new(s.context(), move |sigma| m.substitute(&first, sigma))
        };
        let inside = Sigma.strength(&Induced(m.clone()), &Sigma.map(&t, mu), &sigma);
        case.equal(m, &m.substitute(&m.alg(&t), &sigma), &m.alg(&inside))
    });
}

/// ω# is a homomorphism of Σ-monoids that extends ω.
pub fn extension_laws<T: Initial + Monoid + Generate, M: SigmaMonoid + Generate>(
    suite: &mut Suite,
    syntax: &T,
    m: &M,
) {
    let instance = Between(syntax.clone(), m.clone());
    suite.law("free.extends", "§3.5", "ω# (mvar m var) = ω m").on(
        &instance,
        |Between(t, m), case| {
            let meta = metavariable(case);
            let omega = valuation(case, "ω", m)?;
            case.equal(m, &interpret(t, m, &omega, &t.hole(&meta)), &omega.apply(&meta))
        },
    );
    suite.law("free.hom", "§3.5", "ω# preserves η, μ and alg").on(
        &instance,
        |Between(t, m), case| {
            let sharp = extensions(t, m, m);
            match case.weighted(&[("η", 1), ("μ", 4), ("alg", 2)]) {
                Some("η") => {
                    let v = case.element("v", &Variables)?;
                    let f = sharp.draw(case)?;
                    case.equal(m, &f(&t.unit(&v)), &m.unit(&v))
                }
                Some("μ") => {
                    let s = case.element("t", t)?;
                    let sigma = case.map("σ", t, s.context())?;
                    let f = sharp.draw(case)?;
                    case.equal(
                        m,
                        &f(&t.substitute(&s, &sigma)),
                        &m.substitute(&f(&s), &sigma.map(&*f)),
                    )
                }
                _ => {
                    let node = case.element("node", &Applied(Sigma, t.clone()))?;
                    let f = sharp.draw(case)?;
                    case.equal(m, &f(&t.alg(&node)), &m.alg(&Sigma.map(&node, &*f)))
                }
            }
        },
    );
}

/// The laws of the free Σ-monoid monad.
pub fn monad_laws<T: Initial + SigmaMonoid + Generate>(suite: &mut Suite, syntax: &T) {
    suite.law("monad.unit", "§3.5", "unit# t = t, and ω# ∘ unit = ω").on(syntax, |t, case| {
        let s = with_metavariables(case, t)?;
        let (metas, omega) = (case.metavariables(), valuation(case, "ω", t)?);
        case.equal(t, &interpret(t, t, &unit(t), &s), &s)?;
        metas.iter().try_for_each(|m| {
            case.equal(t, &compose(t, t, &unit(t), &omega).apply(m), &omega.apply(m))
        })
    });
    suite.law("monad.assoc", "§3.5", "ω′# (ω# t) = (ω′# ∘ ω)# t").on(syntax, |t, case| {
        let s = with_metavariables(case, t)?;
        let (first, second) = (valuation(case, "ω", t)?, valuation(case, "ω′", t)?);
        let stepwise = interpret(t, t, &second, &interpret(t, t, &first, &s));
        case.equal(t, &stepwise, &interpret(t, t, &compose(t, t, &first, &second), &s))
    });
}
