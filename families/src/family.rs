//! Sorted families, with their sums, products and exponentials (§2.1, §2.1.2).

use std::rc::Rc;

use crate::{Context, Var};

/// An element of some family. It knows its context, which Agda would infer.
pub trait Element: Clone + 'static {
    /// The Γ for which this is in 𝒳 α Γ.
    fn context(&self) -> &Context;
}

/// `Familyₛ`: a set 𝒳 α Γ for each sort and context.
///
/// A value of this type stands for the family, and carries its operations, as a record does in
/// the paper. So one type of elements can have several structures: tuned, derived, or faulty.
/// An unsorted family is one that ignores α.
pub trait Family: Clone + 'static {
    /// The elements, at all sorts and contexts.
    type Element: Element;
}

/// 𝓘, the family of variables.
#[derive(Clone, Copy, Debug)]
pub struct Variables;

impl Family for Variables {
    type Element = Var;
}

impl Element for Var {
    fn context(&self) -> &Context {
        &self.context
    }
}

/// 𝒳 + 𝒴, pointwise.
#[derive(Clone, Debug)]
pub struct Sum<X, Y>(pub X, pub Y);

/// An element of a [`Sum`].
#[derive(Clone, Debug)]
pub enum Either<A, B> {
    /// From the first family.
    Left(A),
    /// From the second.
    Right(B),
}

impl<X: Family, Y: Family> Family for Sum<X, Y> {
    type Element = Either<X::Element, Y::Element>;
}

impl<A: Element, B: Element> Element for Either<A, B> {
    fn context(&self) -> &Context {
        match self {
            Either::Left(a) => a.context(),
            Either::Right(b) => b.context(),
        }
    }
}

/// 𝒳 × 𝒴, pointwise.
#[derive(Clone, Debug)]
pub struct Product<X, Y>(pub X, pub Y);

impl<X: Family, Y: Family> Family for Product<X, Y> {
    type Element = (X::Element, Y::Element);
}

impl<A: Element, B: Element> Element for (A, B) {
    fn context(&self) -> &Context {
        self.0.context()
    }
}

/// 𝒳 ⇒ 𝒴, pointwise: functions from 𝒳 α Γ to 𝒴 α Γ.
#[derive(Clone, Debug)]
pub struct Exponential<X, Y>(pub X, pub Y);

impl<X: Family, Y: Family> Family for Exponential<X, Y> {
    type Element = Function<X::Element, Y::Element>;
}

/// A function that lives in a context: an element of an exponential, a hom or a linear exponential.
pub struct Function<A, B> {
    context: Context,
    /// `None` only while it is dropped.
    body: Option<Body<A, B>>,
}

type Body<A, B> = Rc<dyn Fn(&A) -> B>;

impl<A: 'static, B: 'static> Function<A, B> {
    /// The function `body`, in `context`.
    pub fn new(context: &Context, body: impl Fn(&A) -> B + 'static) -> Self {
        Function { context: context.clone(), body: Some(Rc::new(body)) }
    }

    /// Its value at `argument`.
    pub fn apply(&self, argument: &A) -> B {
        let body = self.body.as_ref().expect("a live function has a body");
        soas_laws::spend();
        crate::deep(|| body(argument))
    }

    /// g ∘ self.
    pub fn then<C: 'static>(&self, g: impl Fn(&B) -> C + 'static) -> Function<A, C> {
        let f = self.clone();
        Function::new(&self.context, move |a| g(&f.apply(a)))
    }

    /// self ∘ f.
    pub fn after<Z: 'static>(&self, f: impl Fn(&Z) -> A + 'static) -> Function<Z, B> {
        let g = self.clone();
        Function::new(&self.context, move |z| g.apply(&f(z)))
    }
}

impl<A, B> Clone for Function<A, B> {
    fn clone(&self) -> Self {
        Function { context: self.context.clone(), body: self.body.clone() }
    }
}

impl<A, B> Drop for Function<A, B> {
    fn drop(&mut self) {
        // Closures that interpret a term own one another as deeply as the term nests.
        crate::deep(|| self.body = None);
    }
}

impl<A: 'static, B: 'static> Element for Function<A, B> {
    fn context(&self) -> &Context {
        &self.context
    }
}
