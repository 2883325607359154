//! A hand-written substitution with the classic bug, and the report that the laws give.
//!
//! Run it with `cargo run --example capture`.

#![expect(clippy::disallowed_macros, reason = "it is a program")]

use soas::Binding;
use soas::testing::{HandWritten, check};

#[derive(Clone, Debug, Binding)]
enum Expr {
    #[soas(variable)]
    Var(String),
    Lam(#[soas(binder)] String, #[soas(scope)] Box<Expr>),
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

fn main() {
    match check(HandWritten::derived(substitute).laws()) {
        Ok(()) => println!("no law fails"),
        Err(broken) => print!("{broken}"),
    }
}
