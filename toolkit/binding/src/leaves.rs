//! Names, indices and numbers as parts of a tree.

use std::rc::Rc;
use std::sync::Arc;

use crate::data::{Datum, one_of};
use crate::facts::Facts;
use crate::layers::Source;
use crate::part::{Identifier, Mapper, Part, Visitor};
use crate::role::{Binder, Role};
use crate::variables::Reference;

/// Labels and strings in tests: the names of variables, and the fresh names that people make from those.
const TEXTS: [&str; 7] = ["x", "y", "", "x1", "x'", "x_", "y1"];

/// The methods of [`Part`], for a type that is text.
pub mod name {
    use super::*;

    #[inline(always)]
    fn binder<N: AsRef<str>>(name: &N, role: Role) -> Option<Binder<'_>> {
        let Role::Binder(sort) = role else { return None };
        Some(Binder {
            sort,
            name: name.as_ref(),
            count: 1,
            address: std::ptr::from_ref(name).addr(),
        })
    }

    /// [`Part::visit`].
    #[inline(always)]
    pub fn visit<'t, N: AsRef<str>>(name: &'t N, role: Role, visitor: &mut impl Visitor<'t>) {
        if let Role::Variable(sort) = role {
            visitor.variable(sort, Reference::Name(name.as_ref()));
        } else if let Some(binder) = binder(name, role) {
            visitor.binder(binder);
        } else {
            visitor.text(name.as_ref());
        }
    }

    /// [`Part::map`].
    #[inline(always)]
    pub fn map<'t, N>(name: &'t N, role: Role, mapper: &mut impl Mapper<'t>) -> Option<N>
    where
        N: AsRef<str> + for<'a> From<&'a str>,
    {
        match role {
            Role::Variable(sort) => mapper.name(sort, name.as_ref()).map(N::from),
            _ => mapper.binder(binder(name, role)?).map(N::from),
        }
    }

    /// [`Part::binders`].
    #[inline(always)]
    pub fn binders<'t, N: AsRef<str>>(name: &'t N, role: Role, each: &mut impl FnMut(Binder<'t>)) {
        if let Some(binder) = binder(name, role) {
            each(binder);
        }
    }

    /// [`Part::build`].
    pub fn build<N: for<'a> From<&'a str>>(role: Role, source: &mut dyn Source) -> Option<N> {
        Some(N::from(match role {
            Role::Variable(_) => source.variable().0,
            Role::Binder(_) => source.binder(),
            _ => one_of(TEXTS.into(), true, source)?,
        }))
    }
}

/// Makes a name of a type that is `Clone`, `AsRef<str>` and `From<&str>`.
#[macro_export]
#[doc(hidden)]
macro_rules! impl_name {
    ($name:ty) => {
        impl $crate::derived::Identifier for $name {
            type Variable = ::std::string::String;
        }

        impl $crate::derived::Part for $name {
            const FACTS: $crate::derived::Facts = $crate::derived::Facts::NAME;

            #[inline(always)]
            fn visit<'t>(
                &'t self,
                role: $crate::derived::Role,
                visitor: &mut impl $crate::derived::Visitor<'t>,
            ) {
                $crate::derived::name::visit(self, role, visitor)
            }

            #[inline(always)]
            fn map<'t>(
                &'t self,
                role: $crate::derived::Role,
                mapper: &mut impl $crate::derived::Mapper<'t>,
            ) -> ::core::option::Option<Self> {
                $crate::derived::name::map(self, role, mapper)
            }

            #[inline(always)]
            fn binders<'t>(
                &'t self,
                role: $crate::derived::Role,
                each: &mut impl FnMut($crate::derived::Binder<'t>),
            ) {
                $crate::derived::name::binders(self, role, each)
            }

            #[inline(always)]
            fn duplicate(&self) -> Self {
                self.clone()
            }

            fn build(
                role: $crate::derived::Role,
                source: &mut dyn $crate::derived::Source,
            ) -> ::core::option::Option<Self> {
                $crate::derived::name::build(role, source)
            }

            #[inline(always)]
            fn reference(&self) -> ::core::option::Option<$crate::derived::Reference<'_>> {
                ::core::option::Option::Some($crate::derived::Reference::Name(self.as_ref()))
            }
        }
    };
}

impl_name!(String);
impl_name!(Box<str>);
impl_name!(Rc<str>);
impl_name!(Arc<str>);

/// What says how many de Bruijn indices are bound.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no count",
    label = "`#[soas(count)]` goes on an unsigned integer, or on a `Vec` with an element for each binder"
)]
pub trait Count {
    /// How many.
    fn count(&self) -> usize;
}

impl<T> Count for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }
}

macro_rules! unsigned {
    ($($integer:ty),*) => {$(
        impl Count for $integer {
            #[inline(always)]
            fn count(&self) -> usize {
                usize::try_from(*self).unwrap_or(usize::MAX)
            }
        }

        impl Part for $integer {
            const FACTS: Facts = Facts::DATA;

            #[inline(always)]
            fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
                match role {
                    Role::Variable(sort) => visitor.variable(sort, Reference::Index(self.count())),
                    _ => visitor.datum(Datum::primitive(self)),
                }
            }

            #[inline(always)]
            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                let Role::Variable(sort) = role else { return None };
                let index = mapper.index(sort, self.count())?;
                Some(index.try_into().unwrap_or(Self::MAX))
            }

            #[inline(always)]
            fn duplicate(&self) -> Self {
                *self
            }

            fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
                match role {
                    Role::Variable(_) => source.variable().1.try_into().ok(),
                    Role::Count => source.length(usize::MAX).try_into().ok(),
                    _ => one_of(vec![0, 1, 2, Self::MAX], true, source),
                }
            }

            #[inline(always)]
            fn reference(&self) -> Option<Reference<'_>> {
                Some(Reference::Index(self.count()))
            }
        }
    )*};
}

unsigned!(usize, u8, u16, u32, u64, u128);

// A narrower index would soon overflow.
impl Identifier for usize {
    type Variable = usize;
}

impl Identifier for u32 {
    type Variable = usize;
}

impl Identifier for u64 {
    type Variable = usize;
}

/// Makes plain data of types, with these examples. With `by key`, values are compared by that method.
macro_rules! data {
    ($($ty:ty),* => $examples:expr $(, by $key:ident)?) => {
        data!(@each [$($ty),*] $examples, [$($key)?]);
    };
    (@each [$($ty:ty),*] $examples:expr, $key:tt) => {$(
        impl Part for $ty {
            const FACTS: Facts = Facts::DATA;

            #[inline(always)]
            fn visit<'t>(&'t self, _: Role, visitor: &mut impl Visitor<'t>) {
                visitor.datum(data!(@datum self $key));
            }

            #[inline(always)]
            fn map<'t>(&'t self, _: Role, _: &mut impl Mapper<'t>) -> Option<Self> {
                None
            }

            #[inline(always)]
            fn duplicate(&self) -> Self {
                *self
            }

            fn build(_: Role, source: &mut dyn Source) -> Option<Self> {
                one_of($examples.into(), true, source)
            }
        }
    )*};
    (@datum $value:ident []) => { Datum::primitive($value) };
    (@datum $value:ident [$key:ident]) => {
        Datum::primitive($value).compared_by(|a, b| {
            let a = a.downcast_ref::<Self>().map(|value| value.$key());
            let b = b.downcast_ref::<Self>().map(|value| value.$key());
            a == b
        })
    };
}

data!(isize, i8, i16, i32, i64, i128 => [0, 1, -1, Self::MAX, Self::MIN]);
// By their bits, so that a tree with a NaN equals itself.
data!(f32, f64 => [0.0, -1.5, Self::INFINITY, Self::NAN], by to_bits);
data!(bool => [false, true]);
data!(char => ['x', 'y', 'λ']);
data!(() => [()]);
