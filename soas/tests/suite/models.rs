//! Models: the bundled ones, and that a wrong model or a wrong theory is caught.

use crate::common::{example, parse};
use soas::examples::{Functions, Polynomials, Value, is_value, steps};
use soas::model::{Closure, Environments, Semantics, evaluate, interpret};
use soas::testing::{Named, Sampled, Settings, Status, check, laws, model_laws};
use soas::{Language, Operation, Sort};

pub fn failing(laws: Vec<soas::testing::Law>) -> Vec<String> {
    laws.into_iter()
        .filter(|law| matches!(law.run(&Settings::default()).status, Status::Fail(_)))
        .map(|law| law.id)
        .collect()
}

#[test]
fn a_term_means_a_real_function() {
    let twice = example("stlc").term("lam(f. lam(x. app(f, app(f, x))))").unwrap();
    let twice = evaluate(&Functions, &twice, &[]).unwrap();
    let triple = Value::Function(std::rc::Rc::new(|x| {
        if let Value::Number(n) = x { Value::Number(3 * n) } else { x }
    }));
    assert!(matches!(twice.at(triple).at(Value::Number(5)), Value::Number(45)));
}

#[test]
fn a_term_means_a_polynomial() {
    let term = example("partial-differentiation")
        .term("x y |- d0(mult(add(x, y), mult(x, add(x, neg(one)))))")
        .unwrap();
    assert_eq!(
        interpret(&Polynomials, &term, &[]).unwrap().to_string(),
        "3·x^2 + 2·x·y + -2·x + -1·y"
    );
}

#[test]
fn reduction_is_by_value_and_from_the_left() {
    let stlc = example("stlc");
    let step = |text| {
        Vec::from_iter(steps(&stlc.term(text).unwrap()).unwrap().iter().map(ToString::to_string))
    };
    assert_eq!(
        step("app(lam(x. lam(y. y)), app(lam(z. z), lam(w. w)))"),
        ["app(lam(x. lam(y. y)), lam(w. w))"]
    );
    assert_eq!(
        step("app(app(lam(x. x), lam(y. y)), app(lam(z. z), lam(w. w)))"),
        ["app(lam(y. y), app(lam(z. z), lam(w. w)))"]
    );
    assert_eq!(step("n |- app(lam(x. x), n)"), [""; 0]);
    assert!(is_value(&stlc.term("lam(x. app(lam(y. y), x))").unwrap()));
}

#[test]
fn the_d0_that_the_paper_prints_fails_in_the_polynomial_model() {
    assert_eq!(failing(model_laws(&example("partial-differentiation"), &Polynomials)), [""; 0]);
    let expected = ["axiom.∂⊕", "axiom.∂⊗", "derivation.sound", "rewrite.sound"]
        .map(|name| format!("model.polynomials.{name}"));
    assert_eq!(
        failing(model_laws(&crate::common::with_the_printed_d0(""), &Polynomials)),
        expected
    );
}

#[test]
fn a_bundled_model_has_rows_only_where_it_is_a_model() {
    let has_model = |language: &Language| laws(language).iter().any(|law| law.group == "models");
    let monoid = "term\n one : *\n mult : *  * -> *\ntheory\n (mine) x y z |> mult(mult(x, y), z) = mult(x, mult(y, z))";
    assert!(has_model(&parse(monoid)));
    assert!(!has_model(&parse(&format!("{monoid}\n 'mult' idempotent"))));
    assert!(!has_model(&example("utlc")));
}

/// Numbers, with `mult` as some function of two.
#[derive(Clone)]
struct Arithmetic(fn(u64, u64) -> u64);

impl Semantics for Arithmetic {
    type Value = u64;

    fn operate(&self, operation: &Operation, arguments: &[Closure<u64>]) -> u64 {
        if operation.name() == "one" {
            0
        } else {
            self.0(arguments[0].value(), arguments[1].value())
        }
    }
}

impl Named for Arithmetic {
    fn name(&self) -> String {
        "arithmetic".into()
    }
}

impl Sampled for Arithmetic {
    fn sample(&self, _: &Sort, seed: u64) -> u64 {
        seed % 100
    }

    fn digest(&self, _: &Sort, value: &u64) -> u64 {
        *value
    }
}

#[test]
fn a_model_of_one_s_own_is_checked_against_each_axiom() {
    let monoid = example("monoid");
    check(model_laws(&monoid, &Environments(Arithmetic(u64::max)))).unwrap();
    assert_eq!(
        failing(model_laws(&monoid, &Environments(Arithmetic(u64::abs_diff)))),
        [
            "model.arithmetic.axiom.⊗A",
            "model.arithmetic.derivation.sound",
            "model.arithmetic.rewrite.sound"
        ]
    );
}

#[test]
fn what_has_no_meaning_is_an_error() {
    let read = |text| example("stlc").term(text).unwrap();
    assert!(evaluate(&Functions, &read("m : N |> m"), &[]).is_err());
    assert!(evaluate(&Functions, &read("x y : N |- y"), &[Value::Number(1)]).is_err());
    assert!(matches!(
        evaluate(&Functions, &read("x y : N |- x"), &[Value::Number(1)]),
        Ok(Value::Number(1))
    ));
}
