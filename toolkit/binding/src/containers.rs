//! The standard containers as parts of a tree. Every recursive type goes through one that is on the
//! heap, so the stack is grown here.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::facts::{Facts, VariableSort};
use crate::layers::Source;
use crate::part::{HasVariables, Identifier, Mapper, Part, Scope, Visitor, or_old};
use crate::role::{Binder, Role};
use crate::stack::{deep, has_room};
use crate::variables::Reference;

/// The facts of a container, from those of its parts.
macro_rules! facts {
    ($($part:ident),*) => {
        const FACTS: Facts = Facts::of_parts(&[$($part::FACTS),*]);
        const FACTS_1: Facts = Facts::of_parts(&[$($part::FACTS_1),*]);
        const FACTS_2: Facts = Facts::of_parts(&[$($part::FACTS_2),*]);
        const FACTS_3: Facts = Facts::of_parts(&[$($part::FACTS_3),*]);
        const FACTS_4: Facts = Facts::of_parts(&[$($part::FACTS_4),*]);
    };
}

macro_rules! pointer {
    ($pointer:ident, $duplicate:expr) => {
        impl<T: Part> Part for $pointer<T> {
            facts!(T);

            // These two are the hot recursions, and a closure at each step would cost a quarter more.
            fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
                if role.is_plain() && visitor.is_idle() {
                    return;
                }
                if !has_room() {
                    return deep(move || self.visit(role, visitor));
                }
                T::visit(self, role, visitor);
            }

            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                if role.is_plain() && mapper.is_idle() {
                    return None;
                }
                if !has_room() {
                    return deep(move || self.map(role, mapper));
                }
                match mapper.replace(self) {
                    None => T::map(self, role, mapper).map($pointer::new),
                    image => image,
                }
            }

            #[inline(always)]
            fn binders<'t>(&'t self, role: Role, each: &mut impl FnMut(Binder<'t>)) {
                deep(|| T::binders(self, role, each));
            }

            #[inline(always)]
            fn duplicate(&self) -> Self {
                $duplicate(self)
            }

            fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
                T::build(role, source).map($pointer::new)
            }

            #[inline(always)]
            fn reference(&self) -> Option<Reference<'_>> {
                T::reference(self)
            }

            #[inline(always)]
            fn inner_layer<L: 'static>(&self) -> Option<&L> {
                T::layer(self)
            }
        }

        impl<T: HasVariables> HasVariables for $pointer<T> {
            type Variable = T::Variable;
            const SORT: &'static VariableSort = T::SORT;
        }

        impl<T: Identifier> Identifier for $pointer<T> {
            type Variable = T::Variable;
        }
    };
}

pointer!(Box, |old| deep(|| Box::new(T::duplicate(old))));
pointer!(Rc, Rc::clone);
pointer!(Arc, Arc::clone);

/// `items` with each one that `change` changes, or `None` if it changes none.
fn map_all<'t, T: Part>(
    items: impl ExactSizeIterator<Item = &'t T> + Clone,
    mut change: impl FnMut(&'t T) -> Option<T>,
) -> Option<Vec<T>> {
    deep(|| {
        let mut rest = items.clone();
        // Nothing is allocated until an item changes.
        let mut kept = 0;
        let first_changed = loop {
            match change(rest.next()?) {
                Some(new) => break new,
                None => kept += 1,
            }
        };
        let mut all = Vec::with_capacity(items.len());
        all.extend(items.take(kept).map(T::duplicate).chain([first_changed]));
        all.extend(rest.map(|item| or_old(change(item), item)));
        Some(all)
    })
}

macro_rules! list {
    ($list:ty, $most:expr, $collect:expr) => {
        impl<T: Part> Part for $list {
            facts!(T);

            fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
                visitor.length(self.iter().len());
                deep(|| {
                    for item in self.iter() {
                        item.visit(role, visitor);
                    }
                });
            }

            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                map_all(self.iter(), |item| item.map(role, mapper)).map($collect)
            }

            fn binders<'t>(&'t self, role: Role, each: &mut impl FnMut(Binder<'t>)) {
                deep(|| {
                    for item in self.iter() {
                        item.binders(role, each);
                    }
                });
            }

            fn duplicate(&self) -> Self {
                $collect(deep(|| Vec::from_iter(self.iter().map(T::duplicate))))
            }

            fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
                let items = (0..source.length($most)).map(|_| T::build(role, source));
                items.collect::<Option<Vec<T>>>().map($collect)
            }
        }
    };
}

list!(Vec<T>, usize::MAX, Vec::from);
list!(Box<[T]>, usize::MAX, Vec::into_boxed_slice);
list!(Option<T>, 1, |mut items: Vec<T>| items.pop());

/// The keys are labels, and never bind.
impl<K: Identifier + Ord, T: Part> Part for BTreeMap<K, T> {
    facts!(T);

    fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
        visitor.length(self.len());
        for (key, value) in self {
            key.visit(Role::Plain, visitor);
            deep(|| value.visit(role, visitor));
        }
    }

    fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
        let values = map_all(self.values(), |value| value.map(role, mapper))?;
        Some(self.keys().map(K::duplicate).zip(values).collect())
    }

    fn binders<'t>(&'t self, role: Role, each: &mut impl FnMut(Binder<'t>)) {
        deep(|| {
            for value in self.values() {
                value.binders(role, each);
            }
        });
    }

    fn duplicate(&self) -> Self {
        deep(|| self.iter().map(|(key, value)| (key.duplicate(), value.duplicate())).collect())
    }

    fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
        let mut entries = vec![];
        for _ in 0..source.length(3) {
            let key = K::build(Role::Plain, source)?;
            let value = T::build(role, source)?;
            entries.push((key, value));
        }
        // A map is visited in the order of its keys, and must have been built in that order.
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            return None;
        }
        Some(entries.into_iter().collect())
    }
}

/// Runs `walk` in the scope of `first`, if that starts an arm.
#[inline]
fn in_arm<'t, S: Scope<'t>, R>(
    first: &'t impl Part,
    role: Role,
    scope: &mut S,
    walk: impl FnOnce(&mut S) -> R,
) -> R {
    let Role::Arms(sort) = role else { return walk(scope) };
    first.binders(Role::Binder(sort), &mut |binder| scope.enter(binder));
    let result = walk(scope);
    first.binders(Role::Binder(sort), &mut |binder| scope.leave(binder));
    result
}

macro_rules! tuple {
    ($($part:ident $position:tt),*) => {
        impl<A: Part, $($part: Part),*> Part for (A, $($part),*) {
            facts!(A $(, $part)*);

            fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
                let [first, rest] = role.in_tuple();
                self.0.visit(first, visitor);
                in_arm(&self.0, role, visitor, |visitor| { $(self.$position.visit(rest, visitor);)* });
            }

            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                let [first, rest] = role.in_tuple();
                let head = self.0.map(first, mapper);
                let new = in_arm(&self.0, role, mapper, |mapper| (head, $(self.$position.map(rest, mapper)),*));
                if new.0.is_none() $(&& new.$position.is_none())* {
                    return None;
                }
                Some((or_old(new.0, &self.0), $(or_old(new.$position, &self.$position)),*))
            }

            fn binders<'t>(&'t self, role: Role, each: &mut impl FnMut(Binder<'t>)) {
                self.0.binders(role, each);
                $(self.$position.binders(role, each);)*
            }

            fn duplicate(&self) -> Self {
                (self.0.duplicate(), $(self.$position.duplicate()),*)
            }

            fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
                let [first, rest] = role.in_tuple();
                Some((A::build(first, source)?, $($part::build(rest, source)?),*))
            }
        }
    };
}

tuple!(B 1);
tuple!(B 1, C 2);
tuple!(B 1, C 2, D 3);
tuple!(B 1, C 2, D 3, E 4);
tuple!(B 1, C 2, D 3, E 4, F 5);

/// A list in which each element is in the scope of the binders of those before it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no sequence",
    label = "`#[soas(sequential)]` goes on a `Vec`"
)]
pub trait Sequence: Sized {
    /// [`Part::visit`].
    fn visit_in_sequence<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>);
    /// [`Part::map`].
    fn map_in_sequence<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self>;
}

impl<T: Part> Sequence for Vec<T> {
    fn visit_in_sequence<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>) {
        visitor.length(self.len());
        for item in self {
            visitor.next_in_sequence();
            deep(|| item.visit(role, visitor));
            item.binders(role, &mut |binder| visitor.enter(binder));
        }
        self.binders(role, &mut |binder| visitor.leave(binder));
    }

    fn map_in_sequence<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
        let new = map_all(self.iter(), |item| {
            let new = item.map(role, mapper);
            item.binders(role, &mut |binder| mapper.enter(binder));
            new
        });
        self.binders(role, &mut |binder| mapper.leave(binder));
        new
    }
}
