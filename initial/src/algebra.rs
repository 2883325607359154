//! Σ-algebras, meta-algebras, and the initial one (§3.1, §3.2).

use soas_families::functor::Functor;
use soas_families::{Family, Map, Metavariable, Var, deep};
use soas_signatures::{Node, Sigma};

/// A Σ-algebra: a family that has the signature's operators.
pub trait Algebra: Family {
    /// The element for an operator applied to arguments (alg : Σ 𝒜 → 𝒜).
    fn alg(&self, node: &Node<Self::Element>) -> Self::Element;
}

/// `MetaAlg`: an algebra that also has variables and metavariables.
pub trait MetaAlgebra: Algebra {
    /// The element for a variable (var : 𝓘 → 𝒜).
    fn var(&self, v: &Var) -> Self::Element;

    /// The element for `m` with `epsilon` for its parameters (mvar : 𝔛 → ⦅𝒜, 𝒜⦆).
    fn mvar(&self, m: &Metavariable, epsilon: &Map<Self::Element>) -> Self::Element;

    /// mvar m var: the metavariable applied to its own parameters.
    fn hole(&self, m: &Metavariable) -> Self::Element {
        self.mvar(m, &Map::identity(m.parameters()).map(|v| self.var(v)))
    }
}

/// The outermost layer of an element of an initial meta-algebra.
pub enum Layer<E> {
    /// An operator with its arguments (`alg node`).
    Operation(Node<E>),
    /// A variable (`var v`).
    Variable(Var),
    /// A metavariable with what fills its parameters (`mvar m ε`).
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
