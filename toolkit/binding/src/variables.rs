//! Names and de Bruijn indices.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;
use std::rc::Rc;
use std::sync::Arc;

/// How a tree refers to a variable.
pub trait Variable: Clone + Debug + 'static {
    /// The variable with this de Bruijn index and this name. A type keeps one of the two.
    fn new(index: usize, name: &str) -> Self;

    /// What it kept.
    fn reference(&self) -> Reference<'_>;
}

/// See [`Variable::reference`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reference<'a> {
    /// A de Bruijn index; of an argument's binders, the leftmost is 0.
    Index(usize),
    /// A name.
    Name(&'a str),
}

impl Variable for usize {
    fn new(index: usize, _: &str) -> usize {
        index
    }

    fn reference(&self) -> Reference<'_> {
        Reference::Index(*self)
    }
}

macro_rules! named {
    ($($text:ty),*) => {$(
        impl Variable for $text {
            fn new(_: usize, name: &str) -> Self {
                name.into()
            }

            fn reference(&self) -> Reference<'_> {
                Reference::Name(self)
            }
        }
    )*};
}

named!(String, Box<str>, Rc<str>, Arc<str>);

/// `String` or `usize`.
pub trait VariableKind: Variable + Eq + Hash + Borrow<Self::Borrowed> {
    /// Whether it is `usize`.
    const IS_INDEX: bool;
    /// `str` or `usize`.
    type Borrowed: ?Sized + ToOwned<Owned = Self>;
}

impl VariableKind for String {
    const IS_INDEX: bool = false;
    type Borrowed = str;
}

impl VariableKind for usize {
    const IS_INDEX: bool = true;
    type Borrowed = usize;
}

/// What says which variable is meant: any text if variables are `String`s, and a `usize` if they are indices.
pub trait Refers<V> {
    #[doc(hidden)]
    fn refer(&self) -> Reference<'_>;
}

impl<T: AsRef<str>> Refers<String> for T {
    fn refer(&self) -> Reference<'_> {
        Reference::Name(self.as_ref())
    }
}

impl<T: Borrow<usize>> Refers<usize> for T {
    fn refer(&self) -> Reference<'_> {
        Reference::Index(*self.borrow())
    }
}
