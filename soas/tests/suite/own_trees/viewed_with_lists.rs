//! A user's own tree, with `Vec`s and literals.

use crate::common::{brief, parse};
use soas::ast::{Ast, Bridge, Parts, View};
use soas::testing::{HandWritten, check};
use soas::{Language, Operation};

fn language() -> Language {
    parse(
        "type\n E : 0-ary\n S : strings\nterm\n text : S -> E\n fun : (E...).E -> E\n call : E  E... -> E\n zip : E...n  E...n -> E",
    )
}

#[derive(Clone, Debug, PartialEq)]
enum Expr {
    Var(String),
    String(String),
    Text(Box<Expr>),
    Fun(Vec<String>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Zip(Vec<Expr>, Vec<Expr>),
}

impl Ast for Expr {
    type Variable = String;

    fn variable(name: String) -> Expr {
        Expr::Var(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Expr>) -> Expr {
        match operation.name() {
            "text" => Expr::Text(parts.argument()),
            "fun" => Expr::Fun(
                (0..operation.lengths()[0]).map(|_| parts.binder()).collect(),
                parts.argument(),
            ),
            "call" => Expr::Call(parts.argument(), parts.list()),
            "zip" => Expr::Zip(parts.list(), parts.list()),
            _ => Expr::String(operation.literal().unwrap().as_str().unwrap().into()),
        }
    }

    fn view(&self) -> View<'_, Expr> {
        match self {
            Expr::Var(x) => View::variable(x),
            Expr::String(text) => View::value("S", &**text),
            Expr::Text(text) => View::operator("text").argument(text),
            Expr::Fun(names, body) => {
                names.iter().fold(View::operator("fun"), |view, x| view.binder(x)).argument(body)
            }
            Expr::Call(f, arguments) => View::operator("call").argument(f).arguments(arguments),
            Expr::Zip(these, those) => View::operator("zip").list(these).list(those),
        }
    }
}

#[test]
fn the_bridge_keeps_lists_and_literals() {
    let mut bridge = Bridge::<Expr>::new(&language());
    let tree = bridge.read("x |- fun(y z. call(x, text(\"x\"), zip(y, fun(z))))").unwrap();
    let result = bridge.substitute(&tree, &[("x".into(), Expr::Var("y".into()))]).unwrap();
    assert_eq!(
        bridge.print(&result).unwrap(),
        "y : E |- fun(y1 z. call(y, text(\"x\"), zip(y1, fun(z))))"
    );
    let uneven = Expr::Zip(vec![tree.clone(); 3], vec![tree]);
    assert_eq!(
        brief(&bridge.term(&uneven).unwrap_err()),
        "the view of `zip` has 1 elements in a list, but it takes 3"
    );
}

#[test]
fn a_substitution_that_enters_strings_is_caught() {
    let ours = |t: &Expr, x: &String, s: &Expr| {
        Bridge::new(&language()).substitute(t, &[(x.clone(), s.clone())]).unwrap()
    };
    let textual = move |t: &Expr, x: &String, s: &Expr| match t {
        Expr::Text(text) if **text == Expr::String(x.clone()) => {
            Expr::Text(Expr::String(format!("{s:?}")).into())
        }
        _ => ours(t, x, s),
    };
    assert!(check(HandWritten::one(language().signature(), textual).laws()).is_err());
    check(HandWritten::one(language().signature(), ours).laws().into_iter().take(2)).unwrap();
}

#[test]
fn a_long_list_of_binders_crosses_in_linear_time() {
    let mut bridge = Bridge::<Expr>::new(&language());
    let term =
        bridge.term(&Expr::Fun(vec!["x".into(); 100_000], Expr::Var("x".into()).into())).unwrap();
    let Expr::Fun(names, body) = bridge.ast(&term).unwrap() else { panic!() };
    assert_eq!((names.len(), *body), (100_000, Expr::Var(names[0].clone())));
}
