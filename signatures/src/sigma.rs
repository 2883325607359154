//! The signature endofunctor Σ, whose structure is that of δ on each argument (§4.2).

use soas_families::delta::{Bound, Delta};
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
    arguments: Vec<Bound<E>>,
}

impl<E: Element> Node<E> {
    /// `operation` in Γ, with each body in Θ + Γ for the Θ that its place binds.
    pub fn new(operation: &Operation, gamma: &Context, bodies: Vec<E>) -> Result<Self, Mismatch> {
        Mismatch::counts(operation.arguments().len(), bodies.len())?;
        let places = operation.arguments().iter().zip(bodies);
        let arguments = places
            .map(|(place, body)| Bound::new(&place.binders, gamma, body))
            .collect::<Result<_, _>>()?;
        Ok(Node { operation: operation.clone(), context: gamma.clone(), arguments })
    }

    /// The operation.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// The arguments' bodies, each in its extended context.
    pub fn bodies(&self) -> impl ExactSizeIterator<Item = &E> {
        self.arguments.iter().map(Bound::body)
    }

    fn each<F>(&self, gamma: &Context, f: impl FnMut(&Bound<E>) -> Bound<F>) -> Node<F> {
        Node {
            operation: self.operation.clone(),
            context: gamma.clone(),
            arguments: self.arguments.iter().map(f).collect(),
        }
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
        t.each(&t.context, |argument| Delta.map(argument, &mut f))
    }
}

impl Strength for Sigma {
    fn strength<P: PointedCoalgebra, X: Element>(
        &self,
        p: &P,
        h: &Node<HomElement<P::Element, X>>,
        sigma: &Map<P::Element>,
    ) -> Node<X> {
        h.each(sigma.codomain(), |argument| Delta.strength(p, argument, sigma))
    }
}

impl ExponentialStrength for Sigma {
    fn exponential_strength<X: Coalgebra, Y: Element>(
        &self,
        x: &X,
        h: &Node<Function<X::Element, Y>>,
        argument: &X::Element,
    ) -> Node<Y> {
        h.each(&h.context, |bound| Delta.exponential_strength(x, bound, argument))
    }
}
