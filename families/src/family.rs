//! Sorted families, with their sums, products and exponentials (§2.1, §2.1.2).

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::deep;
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

/// The sum of two families, whose elements come from one or the other (𝒳 + 𝒴).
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

/// The product of two families, whose elements are pairs in one context (𝒳 × 𝒴).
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

/// A function that lives in a context: an element of an exponential 𝒳 ⇒ 𝒴, a hom or a linear exponential.
pub struct Function<A, B>(
    /// `None` only while it is dropped.
    Option<Rc<Body<A, B>>>,
);

type Body<A, B> = InContext<dyn Fn(&A) -> B>;

struct InContext<F: ?Sized> {
    context: Context,
    body: F,
}

impl<A: 'static, B: 'static> Function<A, B> {
    /// The function `body`, in `context`.
    #[inline]
    pub fn new(context: &Context, body: impl Fn(&A) -> B + 'static) -> Self {
        Function(Some(Rc::new(InContext { context: context.clone(), body })))
    }

    fn live(&self) -> &Body<A, B> {
        self.0.as_ref().expect("a live function has a body")
    }

    /// Its value at `argument`.
    pub fn apply(&self, argument: &A) -> B {
        soas_laws::spend();
        deep(|| (self.live().body)(argument))
    }

    /// This function, and then `g` (g ∘ self).
    pub fn then<C: 'static>(&self, g: impl Fn(&B) -> C + 'static) -> Function<A, C> {
        let f = self.clone();
        Function::new(self.context(), move |a| g(&f.apply(a)))
    }

    /// This function after `f` (self ∘ f).
    pub fn after<Z: 'static>(&self, f: impl Fn(&Z) -> A + 'static) -> Function<Z, B> {
        let g = self.clone();
        Function::new(self.context(), move |z| g.apply(&f(z)))
    }
}

impl<A: Clone + PartialEq + 'static, B: Clone + 'static> Function<A, B> {
    /// [`new`](Self::new), for a function that is applied to a few arguments many times: each value is computed once.
    #[doc(hidden)]
    pub fn memoized(context: &Context, body: impl Fn(&A) -> B + 'static) -> Self {
        let known = RefCell::new(SmallVec::<[(A, B); 2]>::new());
        Function::new(context, move |argument| {
            if let Some((_, value)) = known.borrow().iter().find(|(old, _)| old == argument) {
                return value.clone();
            }
            let value = body(argument);
            known.borrow_mut().push((argument.clone(), value.clone()));
            value
        })
    }
}

impl<A, B> Clone for Function<A, B> {
    fn clone(&self) -> Self {
        Function(self.0.clone())
    }
}

impl<A, B> Drop for Function<A, B> {
    fn drop(&mut self) {
        // Closures that interpret a term own one another as deeply as the term nests.
        if self.0.as_ref().is_some_and(|shared| Rc::strong_count(shared) == 1) {
            deep(|| self.0 = None);
        }
    }
}

impl<A: 'static, B: 'static> Element for Function<A, B> {
    fn context(&self) -> &Context {
        &self.live().context
    }
}
