//! Testing a user's own operations on a user's own tree.
//!
//! A case is made as a term, converted to the user's type, handed to their function, and converted back.
//! The [textbook](soas_textbook::textbook) says what it should have given.
//!
//! | file | holds |
//! |---|---|
//! | `adapter` | the public way to say what is to be tested |
//! | `subject` | the conversions, with the user's types erased |
//! | `call` | one call of the user's substitution, beside the right answer |
//! | `cases`, `routes` | terms that are likely to find bugs |
//! | `substitution`, `others` | the laws |
//! | `report`, `diagnosis` | what a failure says |

mod adapter;
mod call;
mod cases;
mod diagnosis;
mod others;
mod report;
mod routes;
mod subject;
mod substitution;

use std::fmt::Debug;
use std::marker::PhantomData;

use soas_ast::{Ast, Binding, HasVariables};
use soas_binding::derived::VariableKind;
use soas_laws::Law;
use soas_signatures::Signature;

pub use adapter::Adapter;

/// A substitution function of your own, on a tree that derives [`Binding`] or implements [`Ast`].
/// For any other tree, for several sorts, and for other operations, use an [`Adapter`].
pub struct HandWritten<T> {
    laws: Vec<Law>,
    tree: PhantomData<fn(&T) -> T>,
}

impl<T> Clone for HandWritten<T> {
    fn clone(&self) -> Self {
        HandWritten::new(self.laws())
    }
}

/// Its [laws](HandWritten::laws).
impl<T> IntoIterator for HandWritten<T> {
    type Item = Law;
    type IntoIter = std::vec::IntoIter<Law>;

    fn into_iter(self) -> Self::IntoIter {
        self.laws.into_iter()
    }
}

impl<T> HandWritten<T> {
    fn new(laws: Vec<Law>) -> Self {
        HandWritten { laws, tree: PhantomData }
    }

    /// The laws of substitution, on this function. The first compares one call with the right answer.
    pub fn laws(&self) -> Vec<Law> {
        self.laws.clone()
    }
}

impl<T: Binding + HasVariables + Debug> HandWritten<T> {
    /// `f(t, x, s)` is t[x := s], where `x` is a `&str` or a `&usize`.
    pub fn derived(
        f: impl Fn(&T, &<T::Variable as VariableKind>::Borrowed, &T) -> T + Send + Sync + 'static,
    ) -> Self {
        HandWritten::new(Adapter::derived().substitution(f))
    }
}

impl<T: Ast> HandWritten<T> {
    /// `f(t, x, s)` is t[x := s]. With indices, all three are in one context, which stays as it is.
    pub fn one(
        signature: &Signature,
        f: impl Fn(&T, &T::Variable, &T) -> T + Send + Sync + 'static,
    ) -> Self {
        HandWritten::with_stable_ids(Adapter::viewed(signature).substitution(f))
    }

    /// `f(t, assignments)` is like [`one`](Self::one), for several variables at once.
    pub fn simultaneous(
        signature: &Signature,
        f: impl Fn(&T, &[(T::Variable, T)]) -> T + Send + Sync + 'static,
    ) -> Self {
        HandWritten::with_stable_ids(Adapter::viewed(signature).simultaneous(f))
    }

    /// `f(t, s)` is [s/] t, as in β-reduction: index 0 becomes `s` and the others go down by one.
    pub fn innermost(signature: &Signature, f: impl Fn(&T, &T) -> T + Send + Sync + 'static) -> Self
    where
        T: Ast<Variable = usize>,
    {
        HandWritten::with_stable_ids(Adapter::viewed(signature).innermost(f))
    }

    /// Gives the first two laws the ids by which callers of the three functions above pick them out.
    fn with_stable_ids(mut laws: Vec<Law>) -> Self {
        for law in &mut laws {
            match &*law.id {
                substitution::ANY_TERM => law.id = "tuned.agrees".into(),
                substitution::VARIABLES => law.id = "tuned.variables".into(),
                _ => {}
            }
        }
        HandWritten::new(laws)
    }
}
