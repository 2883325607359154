//! α-equivalence: two trees are read out with each bound name as the position of its binder, and compared.
//!
//! `λx. x y` and `λz. z y` are both read as:
//!
//! ```text
//! Shape(Lam)  Shape(App)  Shape(Var) Bound(0)  Shape(Var) Variable(y)
//! ```

use crate::around::{Key, NamedBinders};
use crate::data::Datum;
use crate::facts::VariableSort;
use crate::part::{Node, Part, Scope, Visitor};
use crate::role::{Binder, Role};
use crate::variables::Reference;

pub fn are_equivalent<T: Part>(a: &T, b: &T) -> bool {
    tokens(a) == tokens(b)
}

fn tokens(tree: &impl Part) -> Vec<Token<'_>> {
    let mut reading = Reading::default();
    tree.visit(Role::Plain, &mut reading);
    reading.tokens
}

#[derive(PartialEq)]
enum Token<'t> {
    /// A variant or a length. The tokens before it say which.
    Shape(usize),
    /// A bound name, as the position of its binder from the outside.
    Bound(usize),
    /// A free name, or any index.
    Variable(Reference<'t>),
    Text(&'t str),
    Datum(Datum<'t>),
}

#[derive(Default)]
struct Reading<'t> {
    binders: NamedBinders<'t>,
    tokens: Vec<Token<'t>>,
}

impl<'t> Scope<'t> for Reading<'t> {
    fn enter(&mut self, binder: Binder<'t>) {
        self.binders.enter(binder);
    }

    fn leave(&mut self, binder: Binder<'t>) {
        self.binders.leave(binder);
    }
}

impl<'t> Visitor<'t> for Reading<'t> {
    fn variable(&mut self, sort: &'static VariableSort, variable: Reference<'t>) {
        let binder = match variable {
            Reference::Name(name) => self.binders.find(&Key::new(sort, name)),
            Reference::Index(_) => None,
        };
        self.tokens.push(binder.map_or(Token::Variable(variable), Token::Bound));
    }

    fn open<T: Node>(&mut self, variant: usize, _: Role) {
        self.tokens.push(Token::Shape(variant));
    }

    fn length(&mut self, length: usize) {
        self.tokens.push(Token::Shape(length));
    }

    fn text(&mut self, text: &'t str) {
        self.tokens.push(Token::Text(text));
    }

    fn datum(&mut self, datum: Datum<'t>) {
        self.tokens.push(Token::Datum(datum));
    }
}
