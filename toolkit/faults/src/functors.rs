//! Wrong versions of the functor Σ and its strengths.

use soas_families::functor::Functor;
use soas_families::hom::HomElement;
use soas_families::strength::{ExponentialStrength, Strength};
use soas_families::testing::{Case, Drawn, Generate, Named, Observe, TestFunctor};
use soas_families::{Coalgebra, Context, Element, Function, Map, PointedCoalgebra, Sort};
use soas_laws::{Stop, Verdict};
use soas_signatures::Sigma;

/// Σ as one writes it by hand, with at most one fault.
#[derive(Clone, Copy, PartialEq)]
pub enum TextbookSigma {
    /// Nothing is wrong.
    Faultless,
    /// F₁ reverses the arguments.
    MapReverses,
    /// F₁ forgets what each argument binds.
    MapForgetsBinders,
    /// The strength takes a map under a binder as it is.
    StrengthDoesNotLift,
}

/// One layer of syntax, which nothing checks. No fault changes its operation, so it keeps none.
#[derive(Clone)]
pub struct UncheckedLayer<E> {
    context: Context,
    /// What each argument binds, and its body.
    arguments: Vec<(Context, E)>,
}

impl<E> UncheckedLayer<E> {
    /// The layer in `context`, with `f(binders, body)` for each body.
    fn each<F>(
        &self,
        context: &Context,
        mut f: impl FnMut(&Context, &E) -> F,
    ) -> UncheckedLayer<F> {
        let arguments = self.arguments.iter().map(|(theta, body)| (theta.clone(), f(theta, body)));
        UncheckedLayer { context: context.clone(), arguments: arguments.collect() }
    }
}

impl<E: Element> Element for UncheckedLayer<E> {
    fn context(&self) -> &Context {
        &self.context
    }
}

impl Functor for TextbookSigma {
    type Of<E: Element> = UncheckedLayer<E>;

    fn map<A: Element, B: Element>(
        &self,
        t: &UncheckedLayer<A>,
        mut f: impl FnMut(&A) -> B,
    ) -> UncheckedLayer<B> {
        let mut mapped = t.each(&t.context, |_, body| f(body));
        match self {
            TextbookSigma::MapReverses => mapped.arguments.reverse(),
            TextbookSigma::MapForgetsBinders => {
                for (theta, _) in &mut mapped.arguments {
                    *theta = Context::EMPTY;
                }
            }
            _ => {}
        }
        mapped
    }
}

impl Strength for TextbookSigma {
    fn strength<P: PointedCoalgebra, X: Element>(
        &self,
        p: &P,
        h: &UncheckedLayer<HomElement<P::Element, X>>,
        sigma: &Map<P::Element>,
    ) -> UncheckedLayer<X> {
        h.each(sigma.codomain(), |theta, body| match self {
            TextbookSigma::StrengthDoesNotLift => body.apply(sigma),
            _ => body.apply(&p.lift(theta, sigma)),
        })
    }
}

impl ExponentialStrength for TextbookSigma {
    fn exponential_strength<X: Coalgebra, Y: Element>(
        &self,
        x: &X,
        h: &UncheckedLayer<Function<X::Element, Y>>,
        argument: &X::Element,
    ) -> UncheckedLayer<Y> {
        h.each(&h.context, |theta, body| body.apply(&x.weaken_right(theta, argument)))
    }
}

impl Named for TextbookSigma {
    fn name(&self) -> String {
        "a hand-written Σ".into()
    }
}

impl TestFunctor for TextbookSigma {
    fn generate<X: Generate>(
        &self,
        x: &X,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<UncheckedLayer<X::Element>>, Stop> {
        Ok(Sigma.generate(x, case, sort, context)?.map(|node| {
            let binders = node.operation().arguments().iter().map(|place| place.binders.clone());
            UncheckedLayer {
                context: context.clone(),
                arguments: binders.zip(node.bodies().cloned()).collect(),
            }
        }))
    }

    fn compare<X: Observe>(
        &self,
        x: &X,
        case: &mut Case,
        left: &UncheckedLayer<X::Element>,
        right: &UncheckedLayer<X::Element>,
    ) -> Verdict {
        for ((theta, a), (other, b)) in left.arguments.iter().zip(&right.arguments) {
            case.check(theta == other, || {
                (format!("an argument that binds {theta:?}"), format!("one that binds {other:?}"))
            })?;
            case.equal(x, a, b)?;
        }
        Ok(())
    }
}
