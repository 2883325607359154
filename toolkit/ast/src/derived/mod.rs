//! A tree that derives `Binding`, as the terms of a signature.
//!
//! | file | holds |
//! |---|---|
//! | `operators` | that signature, and the conversions |
//! | `sampler` | building values at random, to find the operators |
//! | `replay` | building the value for a term |

mod operators;
mod replay;
mod sampler;

use soas_binding::derived::Derived;
use soas_binding::{Binding as Operations, HasVariables, Refers};
use soas_language::AstError;
use soas_signatures::Signature;

pub use operators::DerivedSignature;

/// A syntax tree of your own, with substitution, renaming, free variables and α-equivalence.
/// Derive it; it cannot be implemented by hand.
///
/// This is [`soas_binding::Binding`](trait@soas_binding::Binding), whose page has the marks and the details,
/// with one more function. A type that derives either has both.
pub trait Binding: Derived {
    /// This tree with `image` for each free occurrence of `variable`, which is of the image's sort.
    fn substitute<S: HasVariables>(&self, variable: impl Refers<S::Variable>, image: &S) -> Self {
        Operations::substitute(self, variable, image)
    }

    /// [`substitute`](Self::substitute), for several variables at once.
    fn substitute_all<S: HasVariables>(
        &self,
        assignments: &[(impl Refers<S::Variable>, S)],
    ) -> Self {
        Operations::substitute_all(self, assignments)
    }

    /// As in β-reduction: index 0 becomes `image`, and the others go down by one.
    fn instantiate<S: HasVariables<Variable = usize>>(&self, image: &S) -> Self {
        Operations::instantiate(self, image)
    }

    /// Index `i` becomes `images[i]`, and the indices after those go down by their number.
    fn instantiate_all<S: HasVariables<Variable = usize>>(&self, images: &[S]) -> Self {
        Operations::instantiate_all(self, images)
    }

    /// This tree under `by` more binders of its own sort.
    fn shift(&self, by: usize) -> Self
    where
        Self: HasVariables<Variable = usize>,
    {
        Operations::shift(self, by)
    }

    /// This tree with `rho(x)` for each free variable `x` of its own sort.
    fn rename(&self, rho: impl FnMut(&Self::Variable) -> Self::Variable) -> Self
    where
        Self: HasVariables,
    {
        Operations::rename(self, rho)
    }

    /// [`rename`](Self::rename), for the variables of `S`.
    fn rename_of<S: HasVariables>(&self, rho: impl FnMut(&S::Variable) -> S::Variable) -> Self {
        Operations::rename_of::<S>(self, rho)
    }

    /// The free variables of its own sort, in order of first occurrence.
    fn free_variables(&self) -> Vec<Self::Variable>
    where
        Self: HasVariables,
    {
        Operations::free_variables(self)
    }

    /// The free variables of the sort `S`, in order of first occurrence.
    fn free_variables_of<S: HasVariables>(&self) -> Vec<S::Variable> {
        Operations::free_variables_of::<S>(self)
    }

    /// Whether the two differ only in the names of their binders, and in fields marked `ignore`.
    fn alpha_eq(&self, other: &Self) -> bool {
        Operations::alpha_eq(self, other)
    }

    /// The signature on which the laws run. Each derived type is a sort, and a variant is an operator for
    /// each value of its data, its lengths and its patterns; of those, this has a fixed sample.
    fn signature() -> Result<Signature, AstError> {
        Ok(DerivedSignature::of::<Self>()?.signature())
    }
}

impl<T: Derived> Binding for T {}
