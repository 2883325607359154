//! Context extension δ (§2.1), the functor that binds, with its two strengths (§2.3.2, §3.6).

use crate::functor::Functor;
use crate::hom::HomElement;
use crate::strength::{ExponentialStrength, Strength};
use crate::{Coalgebra, Context, Element, Function, Map, Mismatch, PointedCoalgebra};

/// δ Θ 𝒳 α Γ = 𝒳 α (Θ + Γ). Each element carries its own Θ.
#[derive(Clone, Copy, Debug)]
pub struct Delta;

/// An element of δ Θ 𝒳 in Γ: a body in Θ + Γ.
#[derive(Clone, Debug)]
pub struct Bound<E> {
    binders: Context,
    context: Context,
    body: E,
}

impl<E: Element> Bound<E> {
    /// Binds the variables Θ of a `body` that is in Θ + Γ.
    pub fn new(theta: &Context, gamma: &Context, body: E) -> Result<Self, Mismatch> {
        Mismatch::contexts(theta, gamma, body.context())?;
        Ok(Bound { binders: theta.clone(), context: gamma.clone(), body })
    }

    /// The element in Θ + Γ.
    pub fn body(&self) -> &E {
        &self.body
    }

    fn with<F>(&self, gamma: &Context, body: F) -> Bound<F> {
        Bound { binders: self.binders.clone(), context: gamma.clone(), body }
    }
}

impl<E: Element> Element for Bound<E> {
    fn context(&self) -> &Context {
        &self.context
    }
}

impl Functor for Delta {
    type Of<E: Element> = Bound<E>;

    fn map<A: Element, B: Element>(&self, t: &Bound<A>, mut f: impl FnMut(&A) -> B) -> Bound<B> {
        t.with(&t.context, f(&t.body))
    }
}

/// A map goes under a binder by being lifted.
impl Strength for Delta {
    fn strength<P: PointedCoalgebra, X: Element>(
        &self,
        p: &P,
        h: &Bound<HomElement<P::Element, X>>,
        sigma: &Map<P::Element>,
    ) -> Bound<X> {
        h.with(sigma.codomain(), at_lifted(p, &h.binders, &h.body, sigma))
    }
}

/// The body of δ's strength: the hom `h` at σ lifted by `theta`.
pub fn at_lifted<P: PointedCoalgebra, X: Element>(
    p: &P,
    theta: &Context,
    h: &HomElement<P::Element, X>,
    sigma: &Map<P::Element>,
) -> X {
    // `lift ∅ σ = σ`, and most arguments bind nothing.
    if theta.is_empty() { h.apply(sigma) } else { h.apply(&p.lift(theta, sigma)) }
}

/// An element goes under a binder by being weakened.
impl ExponentialStrength for Delta {
    fn exponential_strength<X: Coalgebra, Y: Element>(
        &self,
        x: &X,
        h: &Bound<Function<X::Element, Y>>,
        argument: &X::Element,
    ) -> Bound<Y> {
        h.with(&h.context, at_weakened(x, &h.binders, &h.body, argument))
    }
}

/// The body of δ's exponential strength: the function `h` at `argument` weakened by `theta`.
pub fn at_weakened<X: Coalgebra, Y: Element>(
    x: &X,
    theta: &Context,
    h: &Function<X::Element, Y>,
    argument: &X::Element,
) -> Y {
    if theta.is_empty() { h.apply(argument) } else { h.apply(&x.weaken_right(theta, argument)) }
}
