//! Environment models (§5.1): an element in Γ is a function from the values of Γ's variables to a value.
//!
//! Variables and substitution are the same in all of them, so a model only has to say what its
//! operators do to values.

mod values;

use std::cell::LazyCell;

use smallvec::SmallVec;
use soas_families::{
    Coalgebra, CoalgebraicMonoid, Context, Element, Family, Function, Map, Monoid,
    PointedCoalgebra, Renaming, Sort, Var,
};
use soas_signatures::{Node, Operation};

use crate::{Algebra, SigmaMonoid};
use values::Values;

/// What the operators of a signature mean.
pub trait Semantics: Clone + 'static {
    /// The values, of all sorts.
    type Value: Clone + 'static;

    /// The value of `operation`. Each argument is a function of the variables that it binds.
    fn operate(&self, operation: &Operation, arguments: &[Closure<Self::Value>]) -> Self::Value;
}

/// An argument of an operator, in the environment where the operator stands.
#[derive(Clone)]
pub struct Closure<V> {
    body: Function<Values<V>, V>,
    environment: Values<V>,
}

impl<V: Clone + 'static> Closure<V> {
    /// Its value when the variables that it binds have these values, innermost first.
    ///
    /// # Panics
    /// May panic unless there is one value for each.
    pub fn at(&self, bound: &[V]) -> V {
        if bound.is_empty() { self.value() } else { self.body.apply(&self.environment.with(bound)) }
    }

    /// Its value, if it binds nothing.
    pub fn value(&self) -> V {
        self.body.apply(&self.environment)
    }
}

/// The meaning of a term: a function from the values of its variables to a value (⟦Γ⟧ → ⟦α⟧).
#[derive(Clone)]
pub struct Denotation<V> {
    sort: Sort,
    function: Function<Values<V>, V>,
}

impl<V: Clone + 'static> Denotation<V> {
    /// The element that is `function` of the values of `context`, innermost first.
    pub fn new(sort: &Sort, context: &Context, function: impl Fn(&[V]) -> V + 'static) -> Self {
        Self::of(sort, context, move |environment| environment.as_slice(&function))
    }

    /// The element that `make` gives, which is called when a value is first asked for.
    pub(crate) fn later(
        sort: &Sort,
        context: &Context,
        make: impl FnOnce() -> Self + 'static,
    ) -> Self {
        let made = LazyCell::new(make);
        Self::of(sort, context, move |environment| made.function.apply(environment))
    }

    fn of(sort: &Sort, context: &Context, function: impl Fn(&Values<V>) -> V + 'static) -> Self {
        Denotation { sort: sort.clone(), function: Function::new(context, function) }
    }

    /// The sort of its values (α).
    pub fn sort(&self) -> &Sort {
        &self.sort
    }

    /// Its value, given one for each variable of its context, innermost first.
    ///
    /// # Panics
    /// If a variable that it reads has none.
    pub fn at(&self, environment: &[V]) -> V {
        self.function.apply(&environment.iter().cloned().collect())
    }
}

impl<V: Clone + 'static> Element for Denotation<V> {
    fn context(&self) -> &Context {
        self.function.context()
    }
}

/// `Env`: the Σ-monoid that a [`Semantics`] gives.
#[derive(Clone, Debug)]
pub struct Environments<S>(pub S);

impl<S: Semantics> Family for Environments<S> {
    type Element = Denotation<S::Value>;
}

impl<S: Semantics> Monoid for Environments<S> {
    /// A variable looks itself up in the environment (η v γ = γ v).
    fn unit(&self, v: &Var) -> Self::Element {
        let index = v.index().0;
        Denotation::of(v.sort(), v.context(), move |gamma: &Values<S::Value>| {
            gamma.get(index).clone()
        })
    }

    /// Runs `t` in the environment of what `sigma` computes (μ t σ δ = t (v ↦ σ v δ)).
    fn substitute(&self, t: &Self::Element, sigma: &Map<Self::Element>) -> Self::Element {
        let (function, images) = (
            t.function.clone(),
            SmallVec::<[_; 4]>::from_iter(sigma.images().map(|image| image.function)),
        );
        Denotation::of(&t.sort, sigma.codomain(), move |delta| {
            function.apply(&images.iter().map(|image| image.apply(delta)).collect())
        })
    }
}

impl<S: Semantics> Algebra for Environments<S> {
    fn alg(&self, node: &Node<Self::Element>) -> Self::Element {
        let (semantics, inner) = (self.0.clone(), node.clone());
        Denotation::of(node.operation().sort(), node.context(), move |gamma| {
            let close = |body: &Self::Element| Closure {
                body: body.function.clone(),
                environment: gamma.clone(),
            };
            semantics.operate(
                inner.operation(),
                &inner.bodies().map(close).collect::<SmallVec<[_; 2]>>(),
            )
        })
    }
}

impl<S: Semantics> SigmaMonoid for Environments<S> {}

impl<S: Semantics> Coalgebra for Environments<S> {
    /// Runs `t` in the renamed environment (r t ρ δ = t (δ ∘ ρ)).
    fn rename(&self, t: &Self::Element, rho: &Renaming) -> Self::Element {
        let (function, indices) =
            (t.function.clone(), Vec::from_iter(rho.images().map(|v| v.index().0)));
        Denotation::of(&t.sort, rho.codomain(), move |delta: &Values<S::Value>| {
            function.apply(&indices.iter().map(|&index| delta.get(index).clone()).collect())
        })
    }
}

impl<S: Semantics> PointedCoalgebra for Environments<S> {
    fn point(&self, v: &Var) -> Self::Element {
        self.unit(v)
    }
}

impl<S: Semantics> CoalgebraicMonoid for Environments<S> {}
