use lamcal::{Enumerate, Term, VarName, app, lam, substitute, var};
use soas::{ast::SimpleTree as Tree, testing::*};

fn to(term: &Term) -> Tree {
    match term {
        Term::Var(x) => Tree::named(&x.0),
        Term::Lam(x, body) => Tree::node("lam", [to(body).under([&x.0])]),
        Term::App(f, a) => Tree::node("app", [to(f), to(a)]),
    }
}

fn from(tree: &Tree) -> Term {
    match tree.operator() {
        "lam" => lam(tree[0].binder(), from(&tree[0])),
        "app" => app(from(&tree[0]), from(&tree[1])),
        _ => var(tree.name()),
    }
}

#[test]
fn lamcal_captures() {
    let terms = Adapter::new(soas::examples::load("utlc").unwrap().signature(), to, from);
    let theirs = |t: &Term, x: &str, s: &Term| substitute::<Enumerate>(t, &VarName(x.into()), s);
    assert!(check(terms.substitution(theirs)).unwrap_err().to_string().contains("was captured"));
}
