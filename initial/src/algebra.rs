//! Σ-algebras, meta-algebras, and the initial one (§3.1, §3.2).

use soas_families::strength::Functor;
use soas_families::testing::{Applied, Generate, Suite};
use soas_families::{Element, Family, Map, Metavariable, Var, Variables, deep};
use soas_signatures::{Node, Sigma};

use crate::free::{Extension, SigmaMonoid};
use crate::testing::{Between, Syntax, closed_meta_map, valuation};

/// A Σ-algebra: a family that has the signature's operators.
pub trait Algebra: Family {
    /// alg : Σ 𝒜 → 𝒜.
    fn alg(&self, node: &Node<Self::Element>) -> Self::Element;
}

/// `MetaAlg`: an algebra that also has variables and metavariables.
pub trait MetaAlgebra: Algebra {
    /// var : 𝓘 → 𝒜.
    fn var(&self, v: &Var) -> Self::Element;

    /// mvar : 𝔛 → ⦅𝒜, 𝒜⦆, where ε fills the parameters of `m`.
    fn mvar(&self, m: &Metavariable, epsilon: &Map<Self::Element>) -> Self::Element;

    /// mvar m var: the metavariable applied to its own parameters.
    fn hole(&self, m: &Metavariable) -> Self::Element {
        self.mvar(m, &Map::identity(m.parameters()).map(|v| self.var(v)))
    }
}

/// The outermost layer of an element of an initial meta-algebra.
pub enum Layer<E> {
    /// It is `alg node`.
    Operation(Node<E>),
    /// It is `var v`.
    Variable(Var),
    /// It is `mvar m ε`.
    Metavariable(Metavariable, Map<E>),
}

/// 𝕋, the initial meta-algebra: each element was built by `alg`, `var` and `mvar` in just one way.
pub trait Initial: MetaAlgebra {
    /// The last step in building `t`.
    fn unfold(&self, t: &Self::Element) -> Layer<Self::Element>;
}

/// sem : 𝕋 → 𝒜, the only homomorphism from the initial meta-algebra to `a`, and the only recursion
/// in the specification.
pub fn sem<T: Initial, A: MetaAlgebra>(syntax: &T, a: &A, t: &T::Element) -> A::Element {
    soas_laws::spend();
    deep(|| match syntax.unfold(t) {
        Layer::Operation(node) => a.alg(&Sigma.map(&node, |t| sem(syntax, a, t))),
        Layer::Variable(v) => a.var(&v),
        Layer::Metavariable(m, epsilon) => a.mvar(&m, &epsilon.map(|t| sem(syntax, a, t))),
    })
}

/// `sem` is a homomorphism into `m`, with any interpretation of the metavariables, and the only one.
pub fn laws<T: Syntax, M: SigmaMonoid + Generate>(suite: &mut Suite, syntax: &T, m: &M) {
    let instance = Between(syntax.clone(), m.clone());
    suite.law("sem.hom", "§3.2", "sem preserves alg, var and mvar").on(
        &instance,
        |Between(t, m), case| match case.pick(3) {
            0 => {
                let v = case.element("v", &Variables)?;
                let a = Extension::new(m, valuation(case, "ω", m)?);
                case.equal(m, &sem(t, &a, &t.var(&v)), &a.var(&v))
            }
            1 => {
                let node = case.element("node", &Applied(Sigma, t.clone()))?;
                let a = Extension::new(m, valuation(case, "ω", m)?);
                case.equal(
                    m,
                    &sem(t, &a, &t.alg(&node)),
                    &a.alg(&Sigma.map(&node, |s| sem(t, &a, s))),
                )
            }
            _ => {
                let meta = crate::testing::metavariable(case);
                let epsilon = case.map("ε", t, meta.parameters())?;
                let a = Extension::new(m, valuation(case, "ω", m)?);
                case.equal(
                    m,
                    &sem(t, &a, &t.mvar(&meta, &epsilon)),
                    &a.mvar(&meta, &epsilon.map(|s| sem(t, &a, s))),
                )
            }
        },
    );
    let statement = "the identity, a composite and a direct recursion each equal sem";
    suite.law("sem.unique", "§3.2", statement).on(&instance, |Between(t, m), case| {
        let s = case.element("t", t)?;
        case.equal(t, &sem(t, t, &s), &s)?;

        let first = valuation(case, "ω", t)?;
        let direct = t.metasubstitute(&s, &closed_meta_map(t, &first, s.context()));
        case.equal(t, &sem(t, &Extension::new(t, first.clone()), &s), &direct)?;

        let second = Extension::new(m, valuation(case, "ω′", m)?);
        let (syntax, then) = (t.clone(), second.clone());
        let both = Extension::new(m, first.then(move |image| sem(&syntax, &then, image)));
        case.equal(m, &sem(t, &both, &s), &sem(t, &second, &direct))
    });
}
