//! The signature endofunctor Σ, whose structure is that of δ on each argument (§4.2).

use smallvec::SmallVec;
use soas_families::delta::{at_lifted, at_weakened};
use soas_families::functor::Functor;
use soas_families::hom::HomElement;
use soas_families::strength::{ExponentialStrength, Strength};
use soas_families::{Coalgebra, Context, Element, Function, Map, Mismatch, PointedCoalgebra};

use crate::Operation;

/// Σ 𝒳 α Γ: an operation of sort α, with an element of δ Θ 𝒳 τ Γ for each \[Θ\]τ in its arity.
#[derive(Clone, Copy, Debug)]
pub struct Sigma;

/// An element of Σ 𝒳: one layer of syntax.
#[derive(Clone, Debug)]
pub struct Node<E> {
    operation: Operation,
    context: Context,
    bodies: SmallVec<[E; 2]>,
}

impl<E: Element> Node<E> {
    /// `operation` in Γ, with each body in Θ + Γ for the Θ that its place binds.
    pub fn new(operation: &Operation, gamma: &Context, bodies: Vec<E>) -> Result<Self, Mismatch> {
        Node::checked(operation, gamma, bodies.into())
    }

    /// [`new`](Self::new), with no allocation for up to two bodies.
    #[doc(hidden)]
    pub fn checked(
        operation: &Operation,
        gamma: &Context,
        bodies: SmallVec<[E; 2]>,
    ) -> Result<Self, Mismatch> {
        Mismatch::counts(operation.arguments().len(), bodies.len())?;
        for (place, body) in operation.arguments().iter().zip(&bodies) {
            Mismatch::contexts(&place.binders, gamma, body.context())?;
        }
        Ok(Node { operation: operation.clone(), context: gamma.clone(), bodies })
    }

    /// The operation at its root.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// The arguments' bodies, each in its extended context.
    pub fn bodies(&self) -> impl ExactSizeIterator<Item = &E> {
        self.bodies.iter()
    }

    /// The node in `gamma` with `f(what it binds, its body)` for each argument.
    fn each<F>(&self, gamma: &Context, f: &mut dyn FnMut(&Context, &E) -> F) -> Node<F> {
        let mut bodies = SmallVec::new();
        for (place, body) in self.operation.arguments().iter().zip(&self.bodies) {
            bodies.push(f(&place.binders, body));
        }
        Node { operation: self.operation.clone(), context: gamma.clone(), bodies }
    }
}

impl<E: Element> Element for Node<E> {
    fn context(&self) -> &Context {
        &self.context
    }
}

impl Functor for Sigma {
    type Of<E: Element> = Node<E>;

    fn map<A: Element, B: Element>(&self, t: &Node<A>, mut f: impl FnMut(&A) -> B) -> Node<B> {
        t.each(&t.context, &mut |_, body| f(body))
    }
}

impl Strength for Sigma {
    fn strength<P: PointedCoalgebra, X: Element>(
        &self,
        p: &P,
        h: &Node<HomElement<P::Element, X>>,
        sigma: &Map<P::Element>,
    ) -> Node<X> {
        h.each(sigma.codomain(), &mut |theta, body| at_lifted(p, theta, body, sigma))
    }
}

impl ExponentialStrength for Sigma {
    fn exponential_strength<X: Coalgebra, Y: Element>(
        &self,
        x: &X,
        h: &Node<Function<X::Element, Y>>,
        argument: &X::Element,
    ) -> Node<Y> {
        h.each(&h.context, &mut |theta, body| at_weakened(x, theta, body, argument))
    }
}
