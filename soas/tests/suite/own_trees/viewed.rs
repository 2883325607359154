//! A user's own syntax tree: our operations on it, and its operations under our laws.

use crate::common::example;
use soas::ast::{Ast, Bridge, Parts, View};
use soas::testing::{HandWritten, Settings, Status, check};
use soas::{Metavariable, Operation, Sort};

#[derive(Clone, Debug, PartialEq)]
enum Named {
    Var(String),
    Number(i64),
    Lam(String, Box<Named>),
    App(Box<Named>, Box<Named>),
}

impl Ast for Named {
    type Variable = String;

    fn variable(name: String) -> Named {
        Named::Var(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Named>) -> Named {
        match operation.name() {
            "lam" => Named::Lam(parts.binder(), parts.argument()),
            _ => Named::App(parts.argument(), parts.argument()),
        }
    }

    fn view(&self) -> View<'_, Named> {
        match self {
            Named::Var(x) => View::variable(x),
            Named::Number(_) => View::literal(Sort::base("N")),
            Named::Lam(x, body) => View::operator("lam").binder(x).argument(body),
            Named::App(f, a) => View::operator("app").argument(f).argument(a),
        }
    }
}

impl Named {
    fn has(&self, x: &str) -> bool {
        match self {
            Named::Var(y) => x == y,
            Named::Number(_) => false,
            Named::Lam(y, body) => x != y && body.has(x),
            Named::App(f, a) => f.has(x) || a.has(x),
        }
    }

    /// `avoid(name, body, s)` says whether a binder must not be called `name`.
    fn substitute(&self, x: &str, s: &Named, avoid: fn(&str, &Named, &Named) -> bool) -> Named {
        match self {
            Named::Var(y) if x == y => s.clone(),
            Named::App(f, a) => {
                Named::App(f.substitute(x, s, avoid).into(), a.substitute(x, s, avoid).into())
            }
            Named::Lam(y, body) if self.has(x) => {
                let mut fresh = y.clone();
                while (fresh != *y || s.has(y)) && avoid(&fresh, body, s) {
                    fresh.push('\'');
                }
                let body = body.substitute(y, &Named::Var(fresh.clone()), avoid);
                Named::Lam(fresh, body.substitute(x, s, avoid).into())
            }
            _ => self.clone(),
        }
    }
}

fn named(language: &str, avoid: fn(&str, &Named, &Named) -> bool) -> HandWritten<Named> {
    HandWritten::one(example(language).signature(), move |t: &Named, x, s| {
        t.substitute(x, s, avoid)
    })
}

#[test]
fn a_right_substitution_with_names_passes_every_law() {
    for law in ["utlc", "stlc"]
        .iter()
        .flat_map(|name| named(name, |y, body, s| s.has(y) || body.has(y)).laws())
    {
        assert_eq!(law.run(&Settings::default()).status, Status::Pass, "{}", law.id);
    }
}

#[test]
fn capture_is_caught_in_three_nodes() {
    for seed in 0..10 {
        let outcome = named("utlc", |_, _, _| false).laws()[0].run(&Settings::new(seed, 200));
        assert!(
            matches!(&outcome.status, Status::Fail(failure) if failure.size == 3),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_fresh_name_that_is_not_fresh_for_the_body_is_caught() {
    let broken = check(named("utlc", |y, _, s| s.has(y)).laws()).unwrap_err();
    assert!(broken.failure.size <= 6, "{broken}");
}

#[test]
fn one_variable_after_another_is_not_simultaneous() {
    let sequential = |t: &Named, list: &[(String, Named)]| {
        list.iter()
            .fold(t.clone(), |t, (x, s)| t.substitute(x, s, |y, body, s| s.has(y) || body.has(y)))
    };
    assert_eq!(
        check(HandWritten::simultaneous(example("utlc").signature(), sequential).laws())
            .unwrap_err()
            .id,
        "tuned.agrees"
    );
}

#[test]
fn our_substitution_passes_as_theirs() {
    let language = example("stlc");
    let ours = move |t: &Named, list: &[(String, Named)]| {
        Bridge::new(&language).substitute(t, list).unwrap()
    };
    check(HandWritten::simultaneous(example("stlc").signature(), ours).laws()).unwrap();
}

#[test]
fn a_tree_with_names_takes_our_operations() {
    let mut bridge = Bridge::<Named>::new(&example("stlc"));
    let [t, y, renamed] = ["f x |- lam(y. app(f, x))", "y |- y", "f y |- lam(y1. app(f, y))"]
        .map(|text| bridge.read(text).unwrap());
    assert_eq!(bridge.substitute(&t, &[("x".into(), y.clone())]).unwrap(), renamed);
    assert_eq!(bridge.substitute(&t, &[("z".into(), y)]).unwrap(), t);
    assert_eq!(bridge.rename(&t, |x| x.replace('x', "y")).unwrap(), renamed);
    assert_eq!(bridge.free_variables(&t).unwrap(), ["f", "x"]);
    assert!(!bridge.equivalent(&t, &renamed).unwrap());
    assert!(bridge.equivalent(&t, &bridge.read("f x |- lam(z. app(f, x))").unwrap()).unwrap());

    let with_number = bridge.substitute(&t, &[("x".into(), Named::Number(7))]).unwrap();
    assert_eq!(format!("{with_number:?}"), r#"Lam("y", App(Var("f"), Number(7)))"#);
    let error = bridge.substitute(&t, &[("f".into(), Named::Number(7))]).unwrap_err();
    assert_eq!(error.to_string(), "error: expected sort α ↣ β, but `Number(7)` has sort N");
    assert!(
        bridge
            .read("m : N |> m")
            .unwrap_err()
            .to_string()
            .contains("no place for the metavariable `m`")
    );
}

/// With indices, annotations and metavariables.
#[derive(Clone, Debug, PartialEq)]
enum Indexed {
    Var(usize),
    Hole(Metavariable, Vec<Indexed>),
    Lam(Sort, Box<Indexed>),
    App(Box<Indexed>, Box<Indexed>),
}

impl Ast for Indexed {
    type Variable = usize;

    fn variable(index: usize) -> Indexed {
        Indexed::Var(index)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Indexed>) -> Indexed {
        match operation.name() {
            "lam" => Indexed::Lam(operation.sorts()[0].clone(), parts.argument()),
            _ => Indexed::App(parts.argument(), parts.argument()),
        }
    }

    fn metavariable(m: &Metavariable, arguments: Vec<Indexed>) -> Option<Indexed> {
        Some(Indexed::Hole(m.clone(), arguments))
    }

    fn view(&self) -> View<'_, Indexed> {
        match self {
            Indexed::Var(index) => View::variable(index),
            Indexed::Hole(m, arguments) => View::metavariable(m).arguments(arguments),
            Indexed::Lam(sort, body) => View::operator("lam").sort(sort.clone()).argument(body),
            Indexed::App(f, a) => View::operator("app").argument(f).argument(a),
        }
    }
}

impl Indexed {
    /// With `leaf(index, binders)` for each free variable.
    fn map(&self, depth: usize, leaf: &dyn Fn(usize, usize) -> Indexed) -> Indexed {
        match self {
            Indexed::Var(index) if *index >= depth => leaf(index - depth, depth),
            Indexed::Lam(sort, body) => {
                Indexed::Lam(sort.clone(), body.map(depth + 1, leaf).into())
            }
            Indexed::App(f, a) => {
                Indexed::App(f.map(depth, leaf).into(), a.map(depth, leaf).into())
            }
            _ => self.clone(),
        }
    }

    fn shifted(&self, by: usize) -> Indexed {
        self.map(0, &|index, depth| Indexed::Var(index + depth + by))
    }
}

#[test]
#[ignore = "slow"]
fn substitutions_with_indices_are_tested_in_both_shapes() {
    let signature = example("stlc").signature().clone();
    for shift in [1, 0] {
        let innermost = move |t: &Indexed, s: &Indexed| {
            t.map(0, &|i, depth| {
                if i == 0 { s.shifted(shift * depth) } else { Indexed::Var(i + depth - 1) }
            })
        };
        let one = move |t: &Indexed, x: &usize, s: &Indexed| {
            t.map(0, &|i, depth| {
                if i == *x { s.shifted(shift * depth) } else { Indexed::Var(i + depth) }
            })
        };
        assert_eq!(check(HandWritten::innermost(&signature, innermost).laws()).is_ok(), shift == 1);
        assert_eq!(check(HandWritten::one(&signature, one).laws()).is_ok(), shift == 1);
    }
}

#[test]
fn a_panic_in_their_code_is_a_counterexample() {
    let underflows = |t: &Indexed, _: &Indexed| {
        t.map(0, &|i, depth| Indexed::Var((i + depth).checked_sub(1).expect("index 0")))
    };
    let broken =
        check(HandWritten::innermost(example("stlc").signature(), underflows).laws()).unwrap_err();
    assert!(broken.to_string().contains("it panics: index 0"), "{broken}");
}

#[test]
fn a_tree_with_indices_takes_our_operations_and_keeps_its_annotations() {
    let (language, number) = (example("stlc"), Sort::base("N"));
    let mut bridge = Bridge::<Indexed>::new(&language);
    let constant = |index| Indexed::Lam(number.clone(), Indexed::Var(index).into());
    assert_eq!(bridge.substitute_one(&constant(1), &Indexed::Var(4)).unwrap(), constant(5));
    assert_eq!(bridge.substitute_one(&constant(2), &Indexed::Var(4)).unwrap(), constant(1));
    assert_eq!(bridge.rename(&constant(1), |index| index + 2).unwrap(), constant(3));
    assert_eq!(bridge.print(&constant(0)).unwrap(), "lam(x. x)");
    assert_eq!(bridge.term(&constant(0)).unwrap().sort().to_string(), "N ↣ N");

    let term = language.term("m : N.N |> lam(y. m[y])").unwrap();
    let (tree, m) = (bridge.ast(&term).unwrap(), term.metavariables().remove(0));
    assert_eq!(bridge.metasubstitute(&tree, &[(m.clone(), Indexed::Var(0))]).unwrap(), constant(0));
    assert_eq!(bridge.metasubstitute(&tree, &[(m.clone(), Indexed::Var(3))]).unwrap(), constant(3));
    assert!(
        bridge.term(&Indexed::Var(usize::MAX)).unwrap_err().to_string().contains("over the limit")
    );
    assert!(
        bridge
            .term(&Indexed::Hole(m, vec![]))
            .unwrap_err()
            .to_string()
            .contains("has 0 arguments, but it takes 1")
    );
}

#[test]
fn literals_are_not_told_apart_by_their_debug_text() {
    #[derive(Clone, PartialEq)]
    enum Secret {
        Var(String),
        Anonymous(i64),
        Number(i64),
        App(Box<Secret>, Box<Secret>),
    }
    impl std::fmt::Debug for Secret {
        fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("secret")
        }
    }
    impl Ast for Secret {
        type Variable = String;

        fn variable(name: String) -> Secret {
            Secret::Var(name)
        }

        fn operation(_: &Operation, parts: &mut Parts<Secret>) -> Secret {
            Secret::App(parts.argument(), parts.argument())
        }

        fn view(&self) -> View<'_, Secret> {
            match self {
                Secret::Var(x) => View::variable(x),
                Secret::Anonymous(_) => View::literal(Sort::base("*")),
                Secret::Number(n) => View::constant(Sort::base("*"), *n),
                Secret::App(f, a) => View::operator("app").argument(f).argument(a),
            }
        }
    }
    let mut bridge = Bridge::new(&example("utlc"));
    let with = |a| {
        Secret::App(
            Secret::Anonymous(1).into(),
            Secret::App(Secret::Anonymous(2).into(), Box::new(a)).into(),
        )
    };
    let result = bridge
        .substitute(&with(Secret::Var("x".into())), &[("x".into(), Secret::Anonymous(3))])
        .unwrap();
    let term = bridge.term(&result).unwrap();
    assert!(result == with(Secret::Anonymous(3)) && bridge.ast(&term).unwrap() == result);
    let mut is_one = |n| bridge.equivalent(&Secret::Number(1), &Secret::Number(n)).unwrap();
    assert!(is_one(1) && !is_one(2));
}
