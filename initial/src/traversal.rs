//! Parametrised interpretations (Lemma 3.2), and renaming and substitution as two of them (§3.4).

use soas_families::hom::HomElement;
use soas_families::strength::Strength;
use soas_families::testing::{Generate, Suite};
use soas_families::{
    Coalgebra, CoalgebraicMonoid, Element, Family, Function, Map, Metavariable, Monoid,
    PointedCoalgebra, Renaming, Var, Variables, coalgebra, monoid,
};
use soas_signatures::{Node, Sigma};

use crate::algebra::{Algebra, Initial, Layer, MetaAlgebra, sem};
use crate::free::{SigmaMonoid, sigma_monoid_laws};

/// Lemma 3.2: ⦅𝒫, 𝒜⦆ is a meta-algebra. Its `sem` carries a map into 𝒫 down through a term, and
/// turns what it finds at each variable into an element of 𝒜.
#[derive(Clone)]
pub struct Traversal<P: Family, A: Family> {
    /// The pointed coalgebra of what is put for variables (𝒫).
    pub parameter: P,
    /// The family of the results (𝒜). Its `mvar` is the lemma's χ.
    pub target: A,
    /// Turns what was put for a variable into a result (φ : 𝒫 → 𝒜).
    pub phi: fn(&A, &P::Element) -> A::Element,
}

impl<P: Family, A: Family> Family for Traversal<P, A> {
    type Element = HomElement<P::Element, A::Element>;
}

impl<P: PointedCoalgebra, A: Algebra> Algebra for Traversal<P, A> {
    fn alg(&self, node: &Node<Self::Element>) -> Self::Element {
        let (this, h) = (self.clone(), node.clone());
        Function::new(node.context(), move |sigma| {
            this.target.alg(&Sigma.strength(&this.parameter, &h, sigma))
        })
    }
}

impl<P: PointedCoalgebra, A: MetaAlgebra> MetaAlgebra for Traversal<P, A> {
    fn var(&self, v: &Var) -> Self::Element {
        let (this, w) = (self.clone(), v.clone());
        Function::new(v.context(), move |sigma: &Map<P::Element>| {
            (this.phi)(&this.target, &sigma.at(&w))
        })
    }

    fn mvar(&self, m: &Metavariable, epsilon: &Map<Self::Element>) -> Self::Element {
        let (a, m, homs) = (self.target.clone(), m.clone(), epsilon.clone());
        Function::new(epsilon.codomain(), move |sigma: &Map<P::Element>| {
            a.mvar(&m, &homs.map_into(sigma.codomain(), |h| h.apply(sigma)))
        })
    }
}

/// An initial meta-algebra with all the structure that initiality gives it (Theorem 3.1).
///
/// This is the specification of each operation. It is short, and not fast.
#[derive(Clone, Debug)]
pub struct Derived<T>(pub T);

/// Renaming is the traversal that carries variables.
impl<T: Initial> Coalgebra for Derived<T> {
    fn rename(&self, t: &T::Element, rho: &Renaming) -> T::Element {
        sem(self, &Traversal { parameter: Variables, target: self.clone(), phi: Self::var }, t)
            .apply(rho)
    }
}

impl<T: Initial> PointedCoalgebra for Derived<T> {
    fn point(&self, v: &Var) -> T::Element {
        self.var(v)
    }
}

/// Substitution is the traversal that carries terms, which takes renaming to lift them.
impl<T: Initial> Monoid for Derived<T> {
    fn unit(&self, v: &Var) -> T::Element {
        self.var(v)
    }

    fn substitute(&self, t: &T::Element, sigma: &Map<T::Element>) -> T::Element {
        sem(
            self,
            &Traversal { parameter: self.clone(), target: self.clone(), phi: |_, s| s.clone() },
            t,
        )
        .apply(sigma)
    }
}

impl<T: Initial> CoalgebraicMonoid for Derived<T> {}

impl<T: Initial> SigmaMonoid for Derived<T> {}

/// Theorem 3.1: with the operations that the two traversals give it, `syntax` is a Σ-monoid.
pub fn laws<T: Initial + Generate>(suite: &mut Suite, syntax: &T) {
    let derived = &Derived(syntax.clone());
    coalgebra::laws(suite, derived);
    monoid::laws(suite, derived);
    monoid::compatibility_laws(suite, derived);
    sigma_monoid_laws(suite, derived);
}

impl<T: Family> Family for Derived<T> {
    type Element = T::Element;
}

impl<T: Algebra> Algebra for Derived<T> {
    fn alg(&self, node: &Node<T::Element>) -> T::Element {
        self.0.alg(node)
    }
}

impl<T: MetaAlgebra> MetaAlgebra for Derived<T> {
    fn var(&self, v: &Var) -> T::Element {
        self.0.var(v)
    }

    fn mvar(&self, m: &Metavariable, epsilon: &Map<T::Element>) -> T::Element {
        self.0.mvar(m, epsilon)
    }
}

impl<T: Initial> Initial for Derived<T> {
    fn unfold(&self, t: &T::Element) -> Layer<T::Element> {
        self.0.unfold(t)
    }
}
