//! The trait that a syntax tree implements, and what its methods are given.

use std::borrow::Borrow;
use std::fmt::Debug;

use soas_binding::Variable;
use soas_families::{Metavariable, Sort};
use soas_signatures::{Literal, Operation};

/// How a syntax tree is built and taken apart. There is no index arithmetic to write.
pub trait Ast: Clone + Debug + 'static {
    /// `usize` for de Bruijn indices, `String` for names.
    type Variable: Variable;

    /// The tree that is a variable.
    fn variable(variable: Self::Variable) -> Self;

    /// The tree for `operation`, whose binders and arguments `parts` hands out from left to right.
    /// It may be a [literal](Operation::literal), if the language has those.
    fn operation(operation: &Operation, parts: &mut Parts<Self>) -> Self;

    /// What this tree is at its root.
    fn view(&self) -> View<'_, Self>;

    /// The tree for `m[arguments]`, if the type has room for metavariables.
    fn metavariable(m: &Metavariable, arguments: Vec<Self>) -> Option<Self> {
        let _ = (m, arguments);
        None
    }
}

/// The pieces of a tree that is being built.
pub struct Parts<T> {
    pub(crate) binders: std::vec::IntoIter<String>,
    pub(crate) arguments: std::vec::IntoIter<T>,
    /// The length of each list of arguments.
    pub(crate) lists: std::vec::IntoIter<usize>,
}

impl<T> Parts<T> {
    /// The name of the next binder. A tree with de Bruijn indices need not ask.
    ///
    /// # Panics
    /// If the operator has no more binders.
    pub fn binder<N: for<'a> From<&'a str>>(&mut self) -> N {
        N::from(&self.binders.next().expect("the operator has no more binders"))
    }

    /// The next argument, as it is or in a `Box`, `Rc` or `Arc`.
    ///
    /// # Panics
    /// If the operator has no more arguments.
    pub fn argument<B: From<T>>(&mut self) -> B {
        self.arguments.next().expect("the operator has no more arguments").into()
    }

    /// The next arguments, which the operator declares as a list. How many variables a list of
    /// binders has is among the operation's [lengths](Operation::lengths).
    ///
    /// # Panics
    /// If the operator has no more lists of arguments.
    pub fn list<B: From<T>>(&mut self) -> Vec<B> {
        let length = self.lists.next().expect("the operator has no more lists");
        self.arguments.by_ref().take(length).map(B::from).collect()
    }
}

/// The root of a tree, as in `View::operator("lam").binder(x).argument(body)`.
pub struct View<'a, T: Ast> {
    pub(crate) root: Root<'a, T>,
    pub(crate) binders: Vec<&'a str>,
    pub(crate) arguments: Vec<&'a T>,
    pub(crate) sorts: Vec<Sort>,
    pub(crate) lengths: Lengths,
}

/// The lengths that a view gives, from left to right.
#[derive(Default)]
pub(crate) struct Lengths {
    pub of_arguments: Vec<usize>,
    pub of_binders: Vec<usize>,
}

pub(crate) enum Root<'a, T: Ast> {
    Variable(&'a T::Variable),
    Operator(&'a str),
    Metavariable(&'a Metavariable),
    Literal(Sort, Option<Literal>),
    Value(&'a str, Literal),
}

impl<'a, T: Ast> View<'a, T> {
    fn of(root: Root<'a, T>) -> Self {
        View {
            root,
            binders: vec![],
            arguments: vec![],
            sorts: vec![],
            lengths: Lengths::default(),
        }
    }

    /// A variable.
    pub fn variable(variable: &'a T::Variable) -> Self {
        View::of(Root::Variable(variable))
    }

    /// The signature's operator called `name`.
    pub fn operator(name: &'a str) -> Self {
        View::of(Root::Operator(name))
    }

    /// A metavariable.
    pub fn metavariable(m: &'a Metavariable) -> Self {
        View::of(Root::Metavariable(m))
    }

    /// The literal `value` of the signature's sort of integers or strings that is called `sort`.
    pub fn value(sort: &'a str, value: impl Into<Literal>) -> Self {
        View::of(Root::Value(sort, value.into()))
    }

    /// Something closed that the signature knows nothing of. Each occurrence is carried along as it is.
    /// Where two must be compared, it has only its `Debug` text to go by; [`constant`](Self::constant) does better.
    pub fn literal(sort: Sort) -> Self {
        View::of(Root::Literal(sort, None))
    }

    /// A [`literal`](Self::literal) that equals just those with the same `identity`, which is an integer or a string.
    pub fn constant(sort: Sort, identity: impl Into<Literal>) -> Self {
        View::of(Root::Literal(sort, Some(identity.into())))
    }

    /// Adds the name of the next binder. With de Bruijn indices, names are optional hints.
    pub fn binder(mut self, name: &'a str) -> Self {
        self.binders.push(name);
        self
    }

    /// Adds the next argument, which may be in a `Box`, `Rc` or `Arc`.
    pub fn argument(mut self, argument: &'a impl Borrow<T>) -> Self {
        self.arguments.push(argument.borrow());
        self
    }

    /// Adds the next arguments.
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = &'a T>) -> Self {
        self.arguments.extend(arguments);
        self
    }

    /// Adds the next arguments, which the operator declares as a list.
    pub fn list(self, arguments: impl IntoIterator<Item = &'a T>) -> Self {
        let before = self.arguments.len();
        let mut view = self.arguments(arguments);
        view.lengths.of_arguments.push(view.arguments.len() - before);
        view
    }

    /// Gives the length of the next list of binders, unless the operator ties that length to a list of
    /// arguments. If there is only one untied list and the binders have names, its length need not be given.
    pub fn binds(mut self, count: usize) -> Self {
        self.lengths.of_binders.push(count);
        self
    }

    /// Gives the operator's next sort variable a sort, as an annotation does. The others are inferred.
    pub fn sort(mut self, sort: Sort) -> Self {
        self.sorts.push(sort);
        self
    }
}
