//! The maps that a substitution applies: what each free variable becomes.

use crate::around::is_same_name;
use crate::part::HasVariables;
use crate::role::Binder;
use crate::variables::Reference;

/// What a free variable becomes.
pub enum Image<'t, S> {
    Tree(&'t S),
    /// Another variable, which keeps anything else that the occurrence has, such as its span.
    Variable(Reference<'t>),
}

/// A map σ, on the variables in the namespace of one sort.
pub trait Sigma<'t> {
    type Sort: HasVariables;

    /// Whether just one variable has an image, so that nothing is to be done under a binder of it.
    const IS_SINGLE: bool = false;

    /// The image of a free `variable`, unless that stays.
    fn at(&self, variable: Reference) -> Option<Image<'t, Self::Sort>>;

    /// Whether `binder` hides a variable that has an image.
    #[inline]
    fn is_hidden_by(&self, binder: Binder) -> bool {
        binder.sort.namespace == Self::Sort::SORT.namespace
            && self.at(Reference::Name(binder.name)).is_some()
    }
}

impl<'t, S: HasVariables, F: Fn(Reference) -> Option<Image<'t, S>>> Sigma<'t> for F {
    type Sort = S;

    #[inline]
    fn at(&self, variable: Reference) -> Option<Image<'t, S>> {
        self(variable)
    }
}

/// One variable, and its image.
pub struct Single<'t, S> {
    pub variable: Reference<'t>,
    pub image: &'t S,
}

impl<'t, S: HasVariables> Sigma<'t> for Single<'t, S> {
    type Sort = S;

    const IS_SINGLE: bool = true;

    #[inline]
    fn at(&self, variable: Reference) -> Option<Image<'t, S>> {
        let is_same = match (variable, self.variable) {
            (Reference::Name(a), Reference::Name(b)) => is_same_name(a, b),
            (a, b) => a == b,
        };
        if is_same { Some(Image::Tree(self.image)) } else { None }
    }
}
