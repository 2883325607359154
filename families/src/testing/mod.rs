//! How the laws get their cases: generating elements of a family, and comparing two.
//!
//! A law asks its [`Case`] for what it needs. The case counts as non-trivial only if all that it
//! handed out could expose a fault: an element reaches a free variable (under a binder, where there
//! are binders), a map is not the identity, a list of binders is not empty.

mod case;
mod names;
mod suite;

use std::any::Any;

use soas_laws::{Stop, Trial, Verdict};

pub use case::{Case, EXHAUSTIVE_CONTEXT};
pub use suite::{Arrow, Arrows, Between, NAMES, StatedLaw, Suite};

use crate::functor::Functor;
use crate::{Context, Family, Index, Sort};

/// Something that a law runs on, and the report names.
pub trait Named: Clone + Send + Sync + 'static {
    /// A short name, such as `terms`.
    fn name(&self) -> String;
}

/// A family whose elements can be compared.
pub trait Observe: Family + Named {
    /// Fails if the two can be told apart. Functions are applied to arguments drawn from `case`.
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict;
}

/// A family whose elements can be generated.
pub trait Generate: Observe {
    /// An element of `sort` in `context`, with about [`Case::fuel`] nodes.
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Self::Element>, Stop>;

    /// Whether there are elements of every sort even in the empty context.
    fn is_inhabited(&self) -> bool {
        false
    }
}

/// A functor F such that F 𝒳 can be tested whenever 𝒳 can.
pub trait TestFunctor: Functor + Named {
    /// [`Generate::generate`] for F 𝒳.
    fn generate<X: Generate>(
        &self,
        x: &X,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Self::Of<X::Element>>, Stop>;

    /// [`Observe::compare`] for F 𝒳.
    fn compare<X: Observe>(
        &self,
        x: &X,
        case: &mut Case,
        left: &Self::Of<X::Element>,
        right: &Self::Of<X::Element>,
    ) -> Verdict;
}

/// Where a case's sorts come from: in practice, a signature.
pub trait Universe: Any + Send + Sync {
    /// The few sorts that one case is about. The first is that of its main element.
    fn sorts(&self, trial: &mut Trial) -> Vec<Sort>;

    /// Whether a variable must not be called `name`.
    fn is_reserved(&self, name: &str) -> bool;
}

/// A generated element, with what the case needs to know about it.
#[non_exhaustive]
pub struct Drawn<E> {
    /// The element.
    pub value: E,
    /// How to show it; empty unless the case is being shown.
    pub text: String,
    /// One more than the largest index among its free variables, or 0.
    pub reach: usize,
    /// The variable that it is, if it is one.
    pub variable: Option<Index>,
    /// Why a case with this as its main element is trivial, and so could not expose a fault; `None` if it could.
    pub dull: Option<&'static str>,
}

impl<E> Drawn<E> {
    /// An element that is not a variable, and is trivial only if it depends on none.
    pub fn new(value: E, text: String, reach: usize) -> Self {
        let dull = (reach == 0).then_some("no element has a free variable");
        Drawn { value, text, reach, variable: None, dull }
    }

    /// The image of this element, which is trivial just when the element is.
    pub fn map<F>(self, f: impl FnOnce(E) -> F) -> Drawn<F> {
        let Drawn { value, text, reach, variable, dull } = self;
        Drawn { value: f(value), text, reach, variable, dull }
    }

    /// Shows it as `describe(text)` instead.
    pub fn described(mut self, case: &Case, describe: impl FnOnce(&str) -> String) -> Self {
        self.text = case.text(|| describe(&self.text));
        self
    }
}
