use super::version::{Expr, Literal, Pattern, pattern_vars};
use soas::{Language, ast::SimpleTree as Tree, testing::Adapter};

fn to(expr: &Expr) -> Tree {
    let arm = |(p, body): &(Pattern, Expr)| Tree::node("arm", [to(body).under(pattern_vars(p))]);
    match expr {
        Expr::Var(x) => Tree::named(x),
        Expr::Lam(x, body) => Tree::node("lam", [to(body).under([x])]),
        Expr::App(f, a) => Tree::node("app", [to(f), to(a)]),
        Expr::Lit(Literal::Int(n)) => Tree::node("int", [Tree::literal(*n)]),
        Expr::Let { name, value, body } => Tree::node("let", [to(value), to(body).under([name])]),
        Expr::Match { scrutinee: e, arms } => {
            Tree::node("match", [to(e), Tree::list(arms.iter().map(arm))])
        }
        other => panic!("nothing makes {other:?}"),
    }
}

fn from(t: &Tree) -> Expr {
    let (sub, name) = (|i| Box::new(from(&t[i])), |x: &String| Pattern::Var(x.as_str().into()));
    let arm = |a: &Tree| (Pattern::List(a[0].binders().iter().map(name).collect()), from(&a[0]));
    match t.operator() {
        "lam" => Expr::Lam(t[0].binder().into(), sub(0)),
        "app" => Expr::App(sub(0), sub(1)),
        "int" => Expr::Lit(Literal::Int(t[0].integer())),
        "let" => Expr::Let { name: t[1].binder().into(), value: sub(0), body: sub(1) },
        "match" => {
            Expr::Match { scrutinee: sub(0), arms: t[1].children().iter().map(arm).collect() }
        }
        _ => Expr::Var(t.name().into()),
    }
}

pub fn adapter() -> Adapter<Expr> {
    Adapter::new(Language::parse("expr", include_str!("expr.soas")).unwrap().signature(), to, from)
}
