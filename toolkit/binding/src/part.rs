//! What `#[derive(Binding)]` implements: two walks that know the scopes of a type, and nothing else.
//! Each operation is a [`Visitor`] or a [`Mapper`].
//!
//! A visitor of `Lam("x", Var("y"))` is told, in this order:
//!
//! ```text
//! open(Lam)  binder(x)  enter(x)  open(Var)  variable(y)  close  leave(x)  close
//! ```

use std::any::Any;

use crate::data::Datum;
use crate::facts::{Facts, VariableSort};
use crate::layers::{NodeType, Source};
use crate::role::{Binder, Role};
use crate::variables::{Reference, VariableKind};

/// What can stand in a field of a tree: another tree, a name, plain data, or a container of those.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a tree with binders",
    label = "derive `Binding` for this; or, if it holds no variables, mark the field `#[soas(data)]` or `#[soas(ignore)]`",
    note = "`data` is compared and kept, and `ignore` only kept; neither is searched for variables",
    note = "a tree may be held in `Box`, `Rc`, `Arc`, `Vec`, `Box<[_]>`, `Option`, `BTreeMap` and tuples"
)]
pub trait Part: Sized + 'static {
    /// What is known of it without looking into the fields of any derived type.
    const FACTS: Facts;
    /// The same, looking into one level of fields. A type may hold itself, so each level is a constant of its own.
    const FACTS_1: Facts = Self::FACTS;
    /// Two levels.
    const FACTS_2: Facts = Self::FACTS;
    /// Three levels.
    const FACTS_3: Facts = Self::FACTS;
    /// Four levels, which is as far as the checks look.
    const FACTS_4: Facts = Self::FACTS;
    /// Fails to compile if its marks do not fit its fields.
    const CHECKS: () = ();

    /// Tells `visitor` all that is in it, from left to right.
    fn visit<'t>(&'t self, role: Role, visitor: &mut impl Visitor<'t>);

    /// It with the changes of `mapper`, or `None` if there are none.
    fn map<'t>(&'t self, role: Role, mapper: &mut impl Mapper<'t>) -> Option<Self>;

    /// The binders that it has for a scope outside it, outermost first.
    #[inline]
    fn binders<'t>(&'t self, _: Role, _: &mut impl FnMut(Binder<'t>)) {}

    /// A clone, made without overflowing the stack.
    fn duplicate(&self) -> Self;

    /// The value that `source` chooses. It asks in the order in which `visit` tells.
    fn build(role: Role, source: &mut dyn Source) -> Option<Self>;

    /// The name or index that it is, or that it is the variable with.
    #[inline]
    fn reference(&self) -> Option<Reference<'_>> {
        None
    }

    /// It or something that it only wraps, as a `T`.
    #[inline]
    fn layer<T: 'static>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref().or_else(|| self.inner_layer())
    }

    /// The [`layer`](Self::layer) of what it wraps.
    #[inline]
    fn inner_layer<T: 'static>(&self) -> Option<&T> {
        None
    }
}

/// A type that derives `Binding`, whichever crate the macro came from.
#[diagnostic::on_unimplemented(message = "`{Self}` does not derive `Binding`")]
pub trait Derived: Part {}

/// A derived type that is no wrapper.
pub trait Node: Part {
    /// What is needed of it at run time.
    fn node_type() -> NodeType;
}

/// `new`, or else a copy of `old`.
#[inline]
pub fn or_old<T: Part>(new: Option<T>, old: &T) -> T {
    new.unwrap_or_else(|| old.duplicate())
}

/// A sort: a type with a `#[soas(variable)]` variant, or a wrapper of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no variables",
    label = "this needs a type with a `#[soas(variable)]` variant, or a struct that adds only `#[soas(ignore)]` fields to one",
    note = "for the variables of a type inside another, name it, as in `free_variables_of::<Expr>()`"
)]
pub trait HasVariables: Part {
    /// `String` if its variables have names, and `usize` if they are de Bruijn indices.
    type Variable: VariableKind;

    #[doc(hidden)]
    const SORT: &'static VariableSort;
}

/// A name or an index, as a tree stores it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a name nor a de Bruijn index",
    label = "use `String`, `Rc<str>`, `Arc<str>` or `Box<str>` for a name, and `usize` or `u32` for an index",
    note = "for a name of your own, derive `Binding` for it: as a struct around one of those, or with `#[soas(name)]`"
)]
pub trait Identifier: Part {
    /// `String` or `usize`.
    type Variable: VariableKind;
}

/// What keeps track of the binders around a place. A group is left in the order in which it was entered.
pub trait Scope<'t> {
    /// The scope of `binder` starts.
    fn enter(&mut self, binder: Binder<'t>);
    /// The scope of `binder` ends.
    fn leave(&mut self, binder: Binder<'t>);
    /// Whether there is nothing to do under these binders, so that a walk may turn back.
    #[inline]
    fn is_idle(&self) -> bool {
        false
    }
}

/// What reads a tree.
#[allow(unused_variables, reason = "the names explain the arguments")]
pub trait Visitor<'t>: Scope<'t> {
    /// An occurrence of a variable.
    fn variable(&mut self, sort: &'static VariableSort, variable: Reference<'t>);
    /// The place where a binder's name is written.
    fn binder(&mut self, binder: Binder<'t>) {}
    /// A value of a derived type starts.
    fn open<T: Node>(&mut self, variant: usize, role: Role) {}
    /// That value ends.
    fn close(&mut self) {}
    /// A list or an option of this length starts.
    fn length(&mut self, length: usize) {}
    /// The next element of a sequence starts.
    fn next_in_sequence(&mut self) {}
    /// A name that is data.
    fn text(&mut self, text: &'t str) {}
    /// Any other data.
    fn datum(&mut self, datum: Datum<'t>) {}
}

/// What changes a tree. Each method gives `None` for no change.
#[allow(unused_variables, reason = "the names explain the arguments")]
pub trait Mapper<'t>: Scope<'t> {
    /// What to put for `tree`, if that is a variable.
    fn replace<T: Part>(&mut self, tree: &'t T) -> Option<T> {
        None
    }
    /// The new index of a variable.
    fn index(&mut self, sort: &'static VariableSort, index: usize) -> Option<usize>;
    /// The new name of a variable.
    fn name(&mut self, sort: &'static VariableSort, name: &'t str) -> Option<&str> {
        None
    }
    /// The new name of a binder.
    fn binder(&mut self, binder: Binder<'t>) -> Option<&str> {
        None
    }
}
