use lambda_calculus::{NOR, Term, abs, app, beta};
use soas::{ast::SimpleTree as Tree, testing::*};

fn to(term: &Term) -> Tree {
    match term {
        Term::Var(index) => Tree::indexed(*index),
        Term::Abs(body) => Tree::node("lam", [to(body)]),
        Term::App(pair) => Tree::node("app", [to(&pair.0), to(&pair.1)]),
    }
}

fn from(tree: &Tree) -> Term {
    match tree.operator() {
        "lam" => abs(from(&tree[0])),
        "app" => app(from(&tree[0]), from(&tree[1])),
        _ => Term::Var(tree.index()),
    }
}

#[test]
fn lambda_calculus_passes() {
    let terms = Adapter::new(soas::examples::load("utlc").unwrap().signature(), to, from);
    let one_step = |t: &Term, s: &Term| beta(app(abs(t.clone()), s.clone()), NOR, 1);
    check(terms.first_index(1).innermost(one_step)).unwrap();
}
