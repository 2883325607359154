//! Endofunctors on sorted families (§2.3.2).

use crate::{Element, Family};

/// An endofunctor F on sorted families.
pub trait Functor: Clone + 'static {
    /// The elements of F 𝒳, where `E` is the type of 𝒳's.
    type Of<E: Element>: Element;

    /// Applies `f` to each element inside `t` (F₁ f).
    fn map<A: Element, B: Element>(&self, t: &Self::Of<A>, f: impl FnMut(&A) -> B) -> Self::Of<B>;
}

/// The family F 𝒳 that the functor F makes of 𝒳.
#[derive(Clone, Debug)]
pub struct Applied<F, X>(pub F, pub X);

impl<F: Clone, X> Applied<F, X> {
    /// The same functor at the family `y` (F 𝒴).
    pub fn at<Y>(&self, y: Y) -> Applied<F, Y> {
        Applied(self.0.clone(), y)
    }
}

impl<F: Functor, X: Family> Family for Applied<F, X> {
    type Element = F::Of<X::Element>;
}
