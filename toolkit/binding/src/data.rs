//! Data: what a tree compares and keeps, and the values that tests give it.

use std::any::{Any, type_name};
use std::fmt::Debug;
use std::marker::PhantomData;

use crate::layers::Source;

/// A piece of data, of any type.
#[derive(Clone, Copy)]
pub struct Datum<'t> {
    value: &'t dyn Any,
    is_same: fn(&dyn Any, &dyn Any) -> bool,
    describe: fn(&dyn Any) -> String,
}

impl<'t> Datum<'t> {
    /// `value`, which `==` compares. `describe` must tell its examples from one another and from other values.
    #[inline]
    pub fn new<D: PartialEq + 'static>(value: &'t D, describe: fn(&dyn Any) -> String) -> Self {
        Datum { value, is_same: |a, b| a.downcast_ref::<D>() == b.downcast_ref(), describe }
    }

    /// A number or the like, which its `Debug` text describes.
    #[inline]
    pub(crate) fn primitive<D: PartialEq + Debug + 'static>(value: &'t D) -> Self {
        Datum::new(value, |value| {
            value.downcast_ref::<D>().map(|d| format!("{d:?}")).unwrap_or_default()
        })
    }

    /// This datum, compared by `is_same` in place of `==`.
    #[inline]
    pub(crate) fn compared_by(self, is_same: fn(&dyn Any, &dyn Any) -> bool) -> Self {
        Datum { is_same, ..self }
    }

    /// Describes `value` by its position among `examples`, since its own `Debug` may leave anything out.
    pub fn position<D: PartialEq + 'static>(value: &dyn Any, examples: Vec<D>) -> String {
        match examples.iter().position(|example| value.downcast_ref() == Some(example)) {
            Some(position) => format!("example {position}"),
            None => "other data".into(),
        }
    }

    pub(crate) fn describe(&self) -> String {
        (self.describe)(self.value)
    }
}

impl PartialEq for Datum<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.is_same)(self.value, other.value)
    }
}

/// The one of `examples` that `source` chooses. If they are not compared, the first is as good as any.
pub fn one_of<D>(examples: Vec<D>, are_compared: bool, source: &mut dyn Source) -> Option<D> {
    let count = if are_compared { examples.len() } else { examples.len().min(1) };
    let chosen = source.example(count, type_name::<D>())?;
    examples.into_iter().nth(chosen)
}

/// Finds out whether `D` has a default, by which of two traits a method call on `&Probe` resolves to.
/// So a type with none can still be a field; only tests then need `examples`.
pub struct Probe<D>(PhantomData<D>);

impl<D> Probe<D> {
    /// The probe.
    pub const NEW: Self = Probe(PhantomData);
}

/// The trait that the call resolves to if `D` has a default.
pub trait WithDefault<D> {
    /// The default, as the only example.
    fn examples(&self) -> Vec<D>;
}

impl<D: Default> WithDefault<D> for Probe<D> {
    fn examples(&self) -> Vec<D> {
        vec![D::default()]
    }
}

/// The trait that the call resolves to otherwise.
pub trait WithoutDefault<D> {
    /// No examples.
    fn examples(&self) -> Vec<D> {
        vec![]
    }
}

impl<D> WithoutDefault<D> for &Probe<D> {}
