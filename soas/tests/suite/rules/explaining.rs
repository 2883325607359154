//! What has no result, and answers that could mislead without a word more.

use soas::rewrite::Limits;

use super::{answers, system, test, text};
use crate::common::{Run, SOAS, folder, parse, run_in};

fn soas(file: &str, arguments: &[&str]) -> Run {
    let folder = folder(&[("f.soas", file.as_bytes())]);
    run_in(folder.path(), SOAS, &[&arguments[..1], &["f.soas"], &arguments[1..]].concat(), "")
}

#[test]
fn no_derivation_goes_through_a_division_by_zero() {
    let language = system(
        "inv : Int -> Tm;odd : Int;part : Int;assumes : Int;call : Int.Tm  Int -> Tm;any : Tm;same : Tm -> Tm",
        "(inv) inv(n, num(div(1, n)));(odd) not inv(n, num(div(2, n))) => odd(n);\
         (part) not inv(n, pair(_, num(div(1, n)))) => part(n);(any) any(a);(same) same(a, a);\
         (as) (any(num(div(1, n))) => any(z)) => assumes(n);(call) call(x. e[x], n, e[n])",
    );
    for query in [
        "inv(N, r)",
        "odd(N)",
        "part(N)",
        "assumes(N)",
        "call(x. num(div(1, x)), N, r)",
        "same(num(div(1, N)), r)",
    ] {
        assert_eq!(answers(&language, &query.replace('N', "0")), "", "{query}");
        assert!(answers(&language, &query.replace('N', "1")).contains('1'), "{query}");
    }
    // What is thrown away is not in the instance of the rule.
    assert_eq!(answers(&language, "call(x. z, 0, r)"), "call(x. z, 0, z)");
    let end = language.query("odd(0)").unwrap().first(&Limits::default()).dead_end.unwrap();
    assert!(end.to_string().ends_with("but div(2, 0) has no result"), "{end}");
    assert!(test(&language, "call(x. num(div(1, x)), n, r) => n /= 0", 200).passed());
}

#[test]
fn a_failure_shows_the_last_answers_too() {
    let language = system(
        "step : Tm -> Tm;steps : Tm -> Tm",
        "(s) step(s(a), a);(refl) steps(a, a);(trans) step(a, b), steps(b, c) => steps(a, c)",
    );
    let ending = |claim| test(&language, claim, 1).counterexample.unwrap().dead_ends[0].to_string();
    assert!(ending("steps(z, list())").ends_with("but the rules give z"));
    assert!(ending("steps(s(z), list())").ends_with("give s(z)\n  and last z"));
    let long = ending("steps(s(s(s(s(s(z))))), list())");
    assert!(long.ends_with("\n  and later s(s(z))\n  and later s(z)\n  and last z"), "{long}");
}

#[test]
fn a_late_input_and_an_ignored_axiom_are_pointed_out() {
    let file = text("less : Tm  Tm;both : Tm -> Tm", "(l) less(z, s(n));(b) both(a, pair(a, a))")
        + " (first) a b |> pair(a, b) = a\n (unused) a |> list(a) = a\n\
           claim\n (up) n = z => less(n, m)\n (pairs) both(z, z)\n (fine) less(z, s(m))";
    let warning = "warning: in up, `m` means \"for all\"";
    let note = "do not use the axioms about `pair`\n";
    assert!(soas(&file, &["test", "up"]).err.contains(warning));
    let run = soas(&file, &["test", "pairs"]);
    assert!(run.status == 1 && run.err.ends_with(note) && !run.err.contains("warning"), "{run:?}");
    assert_eq!(soas(&file, &["test", "fine", "--cases", "10"]).err, "");
    assert!(soas(&file, &["derive", "less(list(z), s(z))"]).err.ends_with("`pair`, `list`\n"));
    assert_eq!(soas(&file, &["derive", "both(z, r)"]).err, "");
}

#[test]
fn termination_says_that_it_is_of_the_axioms() {
    let file = "term\n a : *\njudgement\n step : * -> *\nrules\n (again) step(a, a)";
    let run = soas(file, &["check", "--termination"]);
    assert!(run.out.contains("only axioms are looked at, and there is none"), "{run:?}");
}

const MACHINE: &str = "
type
  Tm : 0-ary
  St : 0-ary
  K  : 0-ary
term
  a    : Tm
  b    : Tm
  get  : Tm
  skip : Tm -> Tm
  st   : Tm -> St
  cfg  : Tm  St -> K
judgement
  read  : St -> Tm
  with  : St  Tm -> Tm
  last  : Tm  St -> Tm
  red   : Tm  St -> Tm  St
  step  : K -> K
rules
  (read)   read(st(e), e)
  (w-get)  read(s, e) => with(s, get, e)
  (w-skip) with(s, skip(e), e)
  (last)   with(s, e, d) => last(e, s, d)
  (r-get)  read(s, e) => red(get, s, e, s)
  (r-in)   red(e, s, d, t) => red(skip(e), s, skip(d), t)
  (lift)   read(s, _), red(e, s, d, t) => step(cfg(e, s), cfg(d, t))
";

#[test]
fn run_takes_fixed_parameters_and_names_the_rule_that_did_the_work() {
    for (arguments, expected) in [
        (&["with", "st(b)", "skip(get)"][..], "b\n"),
        (&["last", "skip(get)", "st(b)"], "b\n"),
        (&["with", "st(b)", "x |- skip(x)"], "x\n"),
        (&["with", "st(b)", "get", "--trace"], "  get\n→ b  by w-get\n"),
        (
            &["step", "cfg(skip(get), st(a))", "--trace"],
            "  cfg(skip(get), st(a))\n→ cfg(skip(a), st(a))  by lift, r-in, r-get\n",
        ),
    ] {
        assert_eq!(soas(MACHINE, &[&["run"], arguments].concat()).out, expected);
    }
    for (arguments, expected) in [
        (&["run", "with", "get"][..], "one term for each of its inputs, of which it has 2"),
        (&["run", "with", "get", "st(a)"], "of sort Tm stands where it takes one of sort St"),
        (&["run", "read", "st(a)"], "`derive` answers any judgement"),
        (&["run", "with", "y |- st(y)", "get"], "a parameter has free variables"),
    ] {
        let run = soas(MACHINE, arguments);
        assert!(run.status == 2 && run.err.contains(expected), "{run:?}");
    }
}

#[test]
fn where_there_is_one_sort_a_fresh_variable_has_it() {
    let language = parse("term\n c : *\njudgement\n p : *\nrules\n (p) (x y. x /= y) => p(c)");
    assert_eq!(answers(&language, "p(c)"), "p(c)");
    assert_eq!(answers(&language, "x y. x = y"), "");
}
