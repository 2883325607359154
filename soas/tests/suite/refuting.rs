//! Refuting by normal forms, where no finite model is found. The work is bounded, never the time.

use soas::Language;
use soas::search::{Budget, Consistency, Finding, consistency, decide};

use crate::common::{example, parse};

const WORK: Budget = Budget::Work(200_000);

fn finding(language: &Language, goal: &str) -> Finding {
    decide(language.theory(), language.axioms(), "goal", &language.equation(goal).unwrap(), &WORK)
}

/// The normal forms, and the reason.
fn distinct(language: &Language, goal: &str) -> Option<String> {
    let Finding::Distinct(forms) = finding(language, goal) else { return None };
    Some(format!("{} / {}: {}", forms.terms[0], forms.terms[1], forms.reason))
}

/// A sort constructor keeps finite models away.
fn without_models(axioms: &str) -> Language {
    let operators = "a : N\n  b : N\n  f : N -> N\n  p : N  N -> N\n  all : N.N -> N\n  size : α -> N\n  none : α";
    parse(&format!("type\n  N : 0-ary\n  L : 1-ary\nterm\n  {operators}\ntheory\n{axioms}"))
}

#[test]
fn confluent_axioms_refute_and_are_consistent() {
    let found = distinct(&example("stlc"), "x y : N |- app(lam(z. z), x) = y").unwrap();
    assert!(found.starts_with("x / y: the axioms are confluent"), "{found}");
    assert!(distinct(&example("ml"), "#1 + #1 = #3").is_some());
    for language in ["stlc", "utlc"].map(example) {
        let sort = &language.signature().base_sorts()[0];
        let found = consistency(language.theory(), language.axioms(), "c", sort, &[], &WORK);
        assert!(matches!(found, Consistency::Distinct(_)), "{found:?}");
    }
}

#[test]
fn a_counter_model_goes_before_normal_forms() {
    assert!(matches!(
        finding(&example("monoid"), "a b |> mult(a, b) = mult(b, a)"),
        Finding::Refuted(_)
    ));
}

#[test]
fn a_completion_that_ends_refutes() {
    let cancels = without_models("  (ax) m n |> m = p(p(m, n), n)\n");
    assert!(distinct(&cancels, "p(a, b) = a").unwrap().contains("completion ends"));
    let commutes = without_models("  (ax) m n |> p(m, n) = p(n, m)\n");
    assert!(
        distinct(&commutes, "p(p(a, b), b) = p(a, p(b, b))").unwrap().contains("completion ends")
    );
    assert!(matches!(finding(&commutes, "p(p(a, b), b) = p(b, p(b, a))"), Finding::Proved(_)));
}

#[test]
fn normal_forms_refute_nothing_that_an_axiom_they_miss_may_prove() {
    let cases = [
        // No rule.
        ("  (ax) m : N.N |> m[a] = m[b]\n", "f(a) = f(b)"),
        // The rule takes one sort of the many that the axiom allows.
        ("  (ax) m : α.N |> f(a) = size(m[none])\n  (two) m : L α |> size(m) = b\n", "f(a) = b"),
        ("  (ax) |> f(a) = size(none)\n  (two) m : L (L α) |> size(m) = b\n", "f(a) = b"),
        // Not confluent, and completion sees it only at a sort that the goal does not mention.
        ("  (one) m : L α |> size(m) = a\n  (two) m : L α |> size(m) = b\n", "a = b"),
    ];
    for (axioms, goal) in cases {
        assert_eq!(distinct(&without_models(axioms), goal), None, "{axioms}");
    }
}

#[test]
fn what_an_empty_list_hides_may_be_anything() {
    let operators =
        "type\n  N : 0-ary\nterm\n  tup : N... -> N\n  fun : (N...).N -> N\n  f : N -> N
  p : N  N -> N\n  box : α -> N\n  h : α.N  α... -> N\ntheory\n";
    let hidden = [
        "b... : (N...).N |> f(tup(fun(x... . b[x...])...)) = fun(x... . tup(b[x...]...))",
        "a... : α |> f(tup(box(a)...)) = h(x. tup(), a...)",
        "a... c : N |> f(tup(p(a, c)...)) = c",
    ];
    let refutes =
        |axiom| distinct(&parse(&format!("{operators}  (ax) {axiom}\n")), "m n : N |> m = n");
    assert_eq!(hidden.map(refutes), [None, None, None]);
    assert!(refutes("a... : N |> f(tup(a...)) = tup(a...)").is_some());
}

#[test]
fn with_no_second_thread_the_searches_take_turns() {
    let mut command = std::process::Command::new(crate::common::SOAS);
    // No thread can be started with a stack of this size.
    command.env("RUST_MIN_STACK", (usize::MAX / 4).to_string());
    command.args(["prove", "group", "a b |> mult(a, b) = mult(b, a)", "--timeout", "600"]);
    assert_eq!(command.output().unwrap().status.code(), Some(1));
}
