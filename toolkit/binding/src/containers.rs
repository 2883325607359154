//! The standard containers as parts of a tree. Every recursive type goes through one that is on the
//! heap, so the stack is grown here.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::Reference;
use crate::facts::Facts;
use crate::facts::VariableSort;
use crate::part::{
    Binder, HasVariables, Identifier, Mapper, Part, Role, Scope, Source, Visitor, or_old,
};
use crate::stack::{deep, has_room};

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
                match (role.is_plain() && visitor.is_idle(), has_room()) {
                    (true, _) => {}
                    (_, false) => deep(move || self.visit(role, visitor)),
                    _ => T::visit(self, role, visitor),
                }
            }

            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                match (role.is_plain() && mapper.is_idle(), has_room()) {
                    (true, _) => None,
                    (_, false) => deep(move || self.map(role, mapper)),
                    _ => match mapper.replace(self) {
                        None => T::map(self, role, mapper).map($pointer::new),
                        image => image,
                    },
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
        let (kept, first) =
            rest.by_ref().enumerate().find_map(|(i, item)| Some((i, change(item)?)))?;
        let mut all = Vec::with_capacity(items.len());
        all.extend(items.take(kept).map(T::duplicate).chain([first]));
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
                deep(|| self.iter().for_each(|item| item.visit(role, visitor)));
            }

            fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self> {
                map_all(self.iter(), |item| item.map(role, mapper)).map($collect)
            }

            fn binders<'t>(&'t self, role: Role, each: &mut impl FnMut(Binder<'t>)) {
                deep(|| self.iter().for_each(|item| item.binders(role, each)));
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
        deep(|| self.values().for_each(|value| value.binders(role, each)));
    }

    fn duplicate(&self) -> Self {
        deep(|| self.iter().map(|(key, value)| (key.duplicate(), value.duplicate())).collect())
    }

    fn build(role: Role, source: &mut dyn Source) -> Option<Self> {
        let entries = (0..source.length(3))
            .map(|_| Some((K::build(Role::Plain, source)?, T::build(role, source)?)));
        let entries: Vec<_> = entries.collect::<Option<_>>()?;
        entries.is_sorted_by(|a, b| a.0 < b.0).then(|| entries.into_iter().collect())
    }
}

impl Role {
    /// Whether a part may be skipped as a whole. A binder may not, since its scope lies outside it.
    #[inline(always)]
    fn is_plain(self) -> bool {
        matches!(self, Role::Plain)
    }

    /// The roles of the first part of a tuple, and of the others.
    #[inline]
    fn in_tuple(self) -> [Role; 2] {
        if let Role::Arms(sort) = self { [Role::Binder(sort), Role::Plain] } else { [self; 2] }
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
                (new.0.is_some() $(|| new.$position.is_some())*)
                    .then(|| (or_old(new.0, &self.0), $(or_old(new.$position, &self.$position)),*))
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
