//! A hand-written substitution with the classic bug, and the counterexample that the laws find.
//!
//! Run it with `cargo run --example capture`.

use soas::Operation;
use soas::ast::{Ast, Parts, View};
use soas::testing::{HandWritten, check};

#[derive(Clone, Debug)]
enum Expr {
    Var(String),
    Lam(String, Box<Expr>),
    App(Box<Expr>, Box<Expr>),
}

/// It stops at a binder of `x`, but never renames a binder that `s` has free.
fn substitute(t: &Expr, x: &str, s: &Expr) -> Expr {
    match t {
        Expr::Var(y) if y == x => s.clone(),
        Expr::Lam(y, body) if y != x => Expr::Lam(y.clone(), substitute(body, x, s).into()),
        Expr::App(f, a) => Expr::App(substitute(f, x, s).into(), substitute(a, x, s).into()),
        _ => t.clone(),
    }
}

impl Ast for Expr {
    type Variable = String;

    fn variable(name: String) -> Expr {
        Expr::Var(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Expr>) -> Expr {
        match operation.name() {
            "lam" => Expr::Lam(parts.binder(), parts.argument()),
            _ => Expr::App(parts.argument(), parts.argument()),
        }
    }

    fn view(&self) -> View<'_, Expr> {
        match self {
            Expr::Var(x) => View::variable(x),
            Expr::Lam(x, body) => View::operator("lam").binder(x).argument(body),
            Expr::App(f, a) => View::operator("app").argument(f).argument(a),
        }
    }
}

fn main() -> Result<(), soas::Diagnostic> {
    let language = soas::examples::load("utlc")?;
    let mine = HandWritten::one(language.signature(), |t: &Expr, x, s| substitute(t, x, s));
    match check(mine.laws()) {
        Ok(()) => println!("no law fails"),
        Err(broken) => println!("{broken}The case has {} nodes.", broken.failure.size),
    }
    Ok(())
}
