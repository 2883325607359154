//! What the laws take on trust: that different terms differ, and that terms print, nest and share as they should.

use std::hash::{BuildHasher, RandomState};

use soas_families::{Context, Index, Map, Metavariable, Sort, SortConstructor};
use soas_initial::{Printer, Term};
use soas_notation::Notation;
use soas_signatures::{Argument, Instantiation, Operation, Operator, Signature};

fn star() -> Sort {
    Sort::base("*")
}

fn context(names: &[&str]) -> Context {
    names.iter().map(|&name| (name, star())).collect()
}

/// Its arguments bind this many variables each.
fn operator(name: &str, binds: &[usize], sort: &Sort, pattern: &str) -> Operator {
    let place = |&count| Argument { binders: context(&["x", "y"][..count]), sort: sort.clone() };
    let notation =
        (!pattern.is_empty()).then(|| Notation { pattern: pattern.into(), fixity: None });
    Operator::new(name, binds.iter().map(place).collect(), sort.clone(), notation)
}

fn signature() -> Signature {
    let all =
        [("app", &[0, 0][..], "_·_"), ("lam", &[1], "ƛ"), ("two", &[2], "_+_"), ("c", &[], "")];
    let operators = all.map(|(name, binds, pattern)| operator(name, binds, &star(), pattern));
    Signature::new(vec![SortConstructor::new("*", 0, None)], operators.into())
}

fn operation(name: &str) -> Operation {
    signature().operator(name).unwrap().generic()
}

fn var(gamma: &Context, index: usize) -> Term {
    Term::variable(&gamma.var(Index(index)).unwrap())
}

fn app(f: &Term, a: &Term) -> Term {
    Term::apply(&operation("app"), f.context(), [f.clone(), a.clone()]).unwrap()
}

fn lam(body: Term) -> Term {
    Term::apply(&operation("lam"), &body.context().skip(1).clone(), [body]).unwrap()
}

/// A term of 2ⁿ leaves and n nodes.
fn doubled(leaf: Term, n: usize) -> Term {
    (0..n).fold(leaf, |t, _| app(&t, &t))
}

#[test]
fn different_terms_differ_and_so_do_their_hashes() {
    let (gamma, state) = (context(&["a", "b"]), RandomState::new());
    let [a, b] = [0, 1].map(|index| var(&gamma, index));
    let all = || {
        let under = |index| lam(var(&gamma.with("x", star()), index));
        let large = |leaf: &Term| app(&doubled(a.clone(), 5), &doubled(leaf.clone(), 5));
        let m = Term::hole(&Metavariable::new("m", Context::EMPTY, star()), &gamma);
        let c = Term::apply(&operation("c"), &gamma, []).unwrap();
        let pairs = [app(&a, &b), app(&b, &a), large(&a), large(&b)];
        [[a.clone(), b.clone(), m, c], pairs, [under(0), under(1), under(2), var(gamma.skip(1), 0)]]
            .concat()
    };
    for (i, s) in all().iter().enumerate() {
        for (j, t) in all().iter().map(|t| t.weaken(&Context::EMPTY)).enumerate() {
            assert_eq!([*s == t, state.hash_one(s) == state.hash_one(&t)], [i == j; 2], "{s} {t}");
        }
    }
}

#[test]
fn large_terms_that_are_shared_differ_at_their_last_leaf() {
    let gamma = context(&["a", "b"]);
    let chain = |end| (0..20).fold(var(&gamma, end), |t, _| app(&var(&gamma, 0), &t));
    let (s, t) = (chain(0), chain(1));
    assert!(app(&s, &s) != app(&s, &t) && app(&t, &s) != app(&s, &s));
}

#[test]
fn different_operators_differ() {
    let [a, b] = ["α", "β"].map(Sort::variable);
    let f = |name, binds: &[usize], sort| operator(name, binds, sort, "");
    let one = f("f", &[1], &a);
    assert!(one == f("f", &[1], &a) && one.is_variant_of(&f("f", &[1], &b)));
    assert!(one.binds() && !f("f", &[0], &a).binds() && signature().binds());
    assert_eq!(one.parameters(), std::slice::from_ref(&a));
    let other_result = Operator::new("f", one.arguments().into(), star(), None);
    for other in [f("g", &[1], &a), f("f", &[0], &a), other_result] {
        assert!(one != other && !one.is_variant_of(&other) && one.generic() != other.generic());
    }
    let instance = one.generic().instantiate(&mut Instantiation::from_iter([(a.clone(), star())]));
    assert!(instance != one.generic() && instance == one.at(vec![star()]).unwrap());
    assert_eq!(instance.sorts(), [star()]);
    assert!(Instantiation::from_iter([(a.clone(), a.clone()), (star(), b.clone())]).is_identity());
    assert!(!Instantiation::from_iter([(a, b)]).is_identity());
    assert!(!Signature::new(vec![], vec![]).binds() && signature().sorts()[0].arity() == 0);
}

#[test]
fn terms_print_without_capture() {
    let gamma = context(&["x", "c"]);
    let (inner, m) = (gamma.with("x", star()), Metavariable::new("m", context(&["p"]), star()));
    let c = Term::apply(&operation("c"), &inner, []).unwrap();
    let hole = Term::metavariable(&m, &inner, [var(&inner, 0)]).unwrap();
    let t = app(&lam(app(&hole, &app(&var(&inner, 1), &c))), &var(&gamma, 1));
    let prefix = "app(lam(x1. app(m[x1], app(x, c()))), c)";
    assert_eq!(format!("{t:?}"), format!("m : *.* |> x c : * |- {prefix}"));
    assert_eq!(Printer::new(&[], &gamma, [&t]).print(&t), prefix);
    assert_eq!(format!("{t:#}"), "ƛ (x1. m[x1] · (x · c())) · c");
    assert_eq!((t.size(), t.operations()), (9, ["app", "lam", "c"].map(operation).into()));
    assert_eq!((t.argument(1), t.argument(2)), (Some(var(&gamma, 1)), None));

    let body = var(&context(&["x", "y"]), 1);
    assert_eq!(
        format!("{:#}", Term::apply(&operation("two"), &Context::EMPTY, [body]).unwrap()),
        "two(x y. y)"
    );
}

#[test]
fn what_does_not_fit_is_refused() {
    let (a, other) = (var(&context(&["a"]), 0), context(&["a", "b"]));
    assert!(a.substitute(&Map::new(&other, &other, Term::variable)).is_err());
    assert!(
        a.substitute_one(&a).is_err()
            && a.replace(&[(other.var(Index(0)).unwrap(), a.clone())]).is_err()
    );
    assert!(a.replace(&[(a.context().var(Index(0)).unwrap(), var(&other, 1))]).is_err());
    assert!(Term::apply(&operation("c"), a.context(), [a.clone()]).is_err());
}

/// This would not end if sharing were lost.
#[test]
fn shared_terms_stay_shared() {
    let (gamma, m) = (context(&["a", "b"]), Metavariable::new("m", Context::EMPTY, star()));
    let [a, b] = [0, 1].map(|index| var(&gamma, index));
    let with_b = |t: &Term| t.replace(&[(gamma.var(Index(0)).unwrap(), b.clone())]).unwrap();
    let filled = doubled(Term::hole(&m, &gamma), 60).metasubstitute(&[(m, b.clone())]).unwrap();
    assert!(with_b(&doubled(a.clone(), 60)) == filled && filled == doubled(b.clone(), 60));
    let state = RandomState::new();
    assert!(state.hash_one(&filled) == state.hash_one(doubled(b.clone(), 60)));
    assert_eq!((filled.operations().len(), filled.free_variables().len()), (1, 1));

    let closed = lam(var(&gamma.with("x", star()), 0));
    let result = with_b(&app(&closed, &a));
    assert!(result.argument(0).unwrap().is_shared_with(&closed) && !result.is_shared_with(&closed));
}

#[test]
fn deep_terms_and_functions_need_no_deep_stack() {
    let (a, node) = (var(&context(&["a"]), 0), operation("app"));
    let grow = |t, _| Term::apply(&node, a.context(), [t, a.clone()]).unwrap();
    assert_eq!((0..50_000).fold(a.clone(), grow).to_string().len(), 1 + 50_000 * "app(, a)".len());
    let first = soas_families::Function::new(&Context::EMPTY, |n: &usize| *n);
    assert_eq!((0..50_000).fold(first, |f, _| f.then(|n| n + 1)).apply(&0), 50_000);
}
