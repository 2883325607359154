//! `#[derive(Binding)]` on trees with de Bruijn indices.

use std::rc::Rc;

use soas::Binding;
use soas::testing::Adapter;

use super::passes;

#[derive(Clone, Debug, PartialEq, Binding)]
enum Type {
    #[soas(variable)]
    Var(u32),
    Forall(#[soas(scope)] Rc<Type>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Term {
    #[soas(variable)]
    Var(usize),
    Lam(#[soas(binder)] String, Type, #[soas(scope)] Rc<Term>),
    Generic(#[soas(scope = Type)] Rc<Term>),
    Split(Rc<Term>, #[soas(scope, binds = 2)] Rc<Term>),
    Fun(#[soas(count)] u8, #[soas(scope)] Rc<Term>),
    Rec(#[soas(count, scope)] Vec<Term>, #[soas(scope)] Rc<Term>),
    Match(#[soas(arms)] Vec<(Pattern, Term)>),
}

#[derive(Clone, Debug, PartialEq, Binding)]
enum Pattern {
    #[soas(binder)]
    Var,
    Any,
    Pair(Box<(Pattern, Pattern)>),
}

#[test]
fn the_laws_hold_of_each_pair_of_sorts() {
    let (terms, types) = (Adapter::<Term>::derived(), Adapter::<Term, Type>::derived());
    passes(terms.innermost(|t, s| t.instantiate(s)));
    passes(types.innermost(|t, s| t.instantiate(s)));
    passes(
        terms.simultaneous(|t, all: &[(usize, Term)]| t.substitute_all(all)).into_iter().take(8),
    );
    passes(
        types
            .shift(|t, skipped, by| t.rename_of::<Type>(|&i| if i < skipped { i } else { i + by })),
    );
    passes([terms.free_variables(Term::free_variables), terms.alpha_eq(Term::alpha_eq)].concat());
}

#[test]
fn each_mark_binds_its_number_of_indices() {
    let body = || Rc::new(Term::Var(5));
    let pair = |a, b| Pattern::Pair(Box::new((a, b)));
    for (term, bound) in [
        (Term::Lam("x".into(), Type::Var(0), body()), 1),
        (Term::Generic(body()), 0),
        (Term::Split(Term::Var(3).into(), body()), 2),
        (Term::Fun(4, body()), 4),
        (Term::Rec(vec![Term::Var(0), Term::Var(2), Term::Var(5)], body()), 3),
        (
            Term::Match(vec![(pair(Pattern::Var, pair(Pattern::Any, Pattern::Var)), Term::Var(5))]),
            2,
        ),
    ] {
        assert_eq!(term.free_variables(), [5 - bound], "{term:?}");
        assert_eq!(term.shift(2).free_variables(), [7 - bound]);
    }
}

#[test]
fn an_image_is_shifted_in_each_sort() {
    let lam = |a, body| Term::Lam(String::new(), Type::Var(a), Rc::new(body));
    let under = |body| Term::Generic(lam(0, body).into());
    let image = lam(0, Term::Var(1));
    assert_eq!(under(Term::Var(1)).substitute(0, &image), under(lam(1, Term::Var(2))));
    assert_eq!(Term::Var(3).instantiate_all(&[image.clone(), image]), Term::Var(1));
}

#[test]
fn sorts_may_share_their_indices() {
    #[derive(Clone, Debug, PartialEq, Binding)]
    enum Kind {
        #[soas(variable = Value)]
        Var(usize),
        Forall(#[soas(scope)] Box<Kind>),
    }
    #[derive(Clone, Debug, PartialEq, Binding)]
    enum Value {
        #[soas(variable)]
        Var(usize),
        Lam(Kind, #[soas(scope)] Box<Value>),
        Generic(#[soas(scope = Kind)] Box<Value>),
    }
    let lam = |a, x| Value::Lam(Kind::Var(a), Value::Var(x).into());
    assert_eq!(lam(1, 1).instantiate(&Value::Var(2)), lam(0, 3));
    passes(Adapter::<Value>::derived().innermost(|t, s| t.instantiate(s)));
    passes(Adapter::<Value, Kind>::derived().innermost(|t, s| t.instantiate(s)));
}

#[test]
fn one_sort_may_have_names_and_another_indices() {
    #[derive(Debug, Binding)]
    enum Mixed {
        #[soas(variable)]
        Var(String),
        Lam(#[soas(binder)] String, Type, #[soas(scope)] Box<Mixed>),
        Generic(#[soas(scope = Type)] Box<Mixed>),
    }
    passes(Adapter::<Mixed>::derived().substitution(|t, x: &str, s| t.substitute(x, s)));
    passes(Adapter::<Mixed, Type>::derived().innermost(|t, s| t.instantiate(s)));
}
