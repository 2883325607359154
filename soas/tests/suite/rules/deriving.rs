//! Queries, runs, and the checker.

use soas::rewrite::Limits;
use soas::rules::{Cut, Reason};
use soas_judgements::formula::Connective;
use soas_judgements::{Assignment, Step};

use super::{answers, system, text};
use crate::common::{example, nested, parse};

#[test]
fn binders_match_up_to_alpha_and_nothing_escapes() {
    let language = system(
        "constant : Tm -> Tm;body : Tm -> Tm;same : Tm  Tm;open : Tm -> Tm.Tm;any : Tm",
        "(c) constant(lam(x. e), e);(b) (x. constant(e[x], d)) => body(lam(x. e[x]), d);(s) same(a, a);\
         (o) open(lam(x. e[x]), y. pair(y, e[y]));(a) any(pair(lam(x. _), _));(h) any(lam(x. lam(x. _)))",
    );
    for (query, expected) in [
        ("constant(lam(x. s(z)), t)", "constant(lam(x. s(z)), s(z))"),
        ("constant(lam(x. s(x)), t)", ""),
        ("y : Tm |- constant(lam(x. y), t)", "constant(lam(x. y), y)"),
        ("body(lam(x. lam(y. z)), t)", "body(lam(x. lam(y. z)), z)"),
        ("body(lam(x. lam(y. x)), t)", ""),
        ("same(lam(x. x), lam(y. y))", "same(lam(x. x), lam(y. y))"),
        ("same(lam(x. lam(y. x)), lam(x. lam(y. y)))", ""),
        ("open(lam(x. s(x)), x. t[x])", "open(lam(x. s(x)), x. pair(x, s(x)))"),
        ("open(lam(x. z), x. t)", ""),
        ("any(lam(x. lam(y. x)))", "any(lam(x. lam(y. x)))"),
        ("any(pair(lam(x. x), z))", "any(pair(lam(x. x), z))"),
    ] {
        assert_eq!(answers(&language, query), expected, "{query}");
    }
}

#[test]
fn a_hypothesis_holds_only_inside_its_premise() {
    let language = system(
        "var : Tm;ok : Tm",
        "(v) var(x) => ok(x);(l) (x. var(x) => ok(e[x])) => ok(lam(x. e[x]));\
        (p) (var(a) => ok(a)), ok(b) => ok(pair(a, b));(n) not var(a) => ok(s(a))",
    );
    for (query, holds) in [
        ("ok(lam(x. lam(y. x)))", true),
        ("ok(pair(z, lam(x. x)))", true),
        ("ok(pair(z, z))", false),
        ("ok(lam(x. s(x)))", false),
        ("x. ok(s(x))", true),
        ("x y. var(x) => ok(y)", false),
    ] {
        assert_eq!(!answers(&language, query).is_empty(), holds, "{query}");
    }
}

#[test]
fn lists_are_split_in_every_way() {
    let language = system(
        "has : Tm -> Tm;map : Tm -> Tm;call : Tm  Tm -> Tm;next : Tm -> Tm",
        "(h) has(list(a..., b, c...), b);(n) next(a, s(a));(m) next(a, b)... => map(list(a...), list(b...));\
         (c) call(fun(x... . e[x...]), list(a...), e[a...])",
    );
    assert_eq!(
        answers(&language, "has(list(z, s(z), z), t)"),
        "has(list(z, s(z), z), z); has(list(z, s(z), z), s(z))"
    );
    assert_eq!(answers(&language, "has(list(), t)"), "");
    assert_eq!(
        answers(&language, "map(list(z, s(z)), t)"),
        "map(list(z, s(z)), list(s(z), s(s(z))))"
    );
    assert_eq!(answers(&language, "map(list(), t)"), "map(list(), list())");
    assert!(
        answers(&language, "call(fun(x y. pair(y, x)), list(z, s(z)), t)")
            .ends_with(", pair(s(z), z))")
    );
    assert_eq!(answers(&language, "call(fun(x y. x), list(z), t)"), "");
}

#[test]
fn operators_compute_wherever_literals_meet() {
    let language = system(
        "sum : Int -> Int;double : Int  Int",
        "(0) sum(0, 0);(n) n /= 0, sum(plus(n, -1), m) => sum(n, plus(m, n));(d) double(n, plus(n, n))",
    );
    assert_eq!(answers(&language, "sum(plus(99, 1), t)"), "sum(100, 5050)");
    assert_eq!(answers(&language, "double(2, 4)"), "double(2, 4)");
    assert_eq!(answers(&language, "double(2, 5)"), "");
    assert_eq!(answers(&language, "sum(-1, t)"), "?");
}

#[test]
fn a_rule_does_not_apply_where_a_computation_has_no_result() {
    let rules =
        "(d) step(pair(num(m), num(n)), num(over(m, n)));(x) over(1, n) /= 7 => step(num(n), z)";
    let language = parse(
        &(text("step : Tm -> Tm", rules)
            + "term\n over : Int  Int -> Int\ntheory\n 'over' computes division"),
    );
    assert_eq!(
        answers(&language, "step(pair(num(6), num(2)), t)"),
        "step(pair(num(6), num(2)), num(3))"
    );
    assert_eq!(answers(&language, "step(pair(num(6), num(0)), t)"), "");
    assert_eq!(answers(&language, "step(num(1), t)"), "step(num(1), z)");
    assert_eq!(answers(&language, "step(num(0), t)"), "");
}

#[test]
fn the_search_finds_the_sorts_that_an_output_leaves_open() {
    let language = parse(
        "type\n T : 0-ary\n U : 0-ary\nterm\n a : T\n lam : α.T -> T\njudgement\n p : T -> T\nrules\n (r) p(a, lam(x : U. a))",
    );
    assert_eq!(answers(&language, "p(a, lam(x. a))"), "p(a, lam(x. a))");
    assert_eq!(answers(&language, "p(a, lam(x : T. a))"), "");
}

#[test]
fn a_search_with_no_end_is_never_no() {
    let language = system(
        "loops : Tm;late : Tm;never : Tm",
        "(l) loops(s(a)) => loops(a);(a) late(s(a)) => late(a);(b) late(z);(n) not loops(a) => never(a)",
    );
    assert_eq!(answers(&language, "loops(z)"), "?");
    assert_eq!(answers(&language, "never(z)"), "?");
    let first = |query| language.query(query).unwrap().first(&Limits::steps(20_000));
    assert_eq!(first("late(z)").derivations[0].reason(), &Reason::Rule("b".into()));
    assert!(first("loops(z)").dead_end.is_none());
    let mut small = Limits::steps(u64::MAX);
    small.memory = 1 << 20;
    assert_eq!(language.query("loops(z)").unwrap().first(&small).cut, Some(Cut::Memory));
}

#[test]
fn a_premise_with_no_output_is_derived_once() {
    let language = system(
        "n : Tm;no : Tm;q : Tm",
        "(z) n(z);(a) n(a) => n(s(a));(b) n(a) => n(s(a));(q) n(a), no(a) => q(a)",
    );
    assert_eq!(answers(&language, &format!("q({})", nested("s", 60, "z"))), "");
}

#[test]
fn the_deepest_premise_that_failed_is_shown() {
    let query = "of(lam(top, x. app(lam(fields(), y. y), x)), t)";
    let dead_end =
        example("fsub").query(query).unwrap().first(&Limits::default()).dead_end.unwrap();
    assert_eq!(
        Vec::from_iter(dead_end.rules().map(|name| &**name)),
        ["t-lam", "t-app", "sa-trans"]
    );
    assert!(dead_end.to_string().contains("(t-app) needs sub(top, fields())"), "{dead_end}");
    let deep = system("n : Tm", "(s) n(a) => n(s(a))")
        .query(&format!("n({})", nested("s", 100, "z")))
        .unwrap();
    let text = deep.first(&Limits::default()).dead_end.unwrap().to_string();
    assert!(text.lines().count() == 26 && text.contains("… and 77 more"), "{text}");
}

#[test]
fn deep_terms_and_long_runs_need_no_stack() {
    let language =
        system("n : Tm;step : Tm -> Tm", "(z) n(z);(s) n(a) => n(s(a));(p) step(s(a), a)");
    let term = language.term(&nested("s", 30_000, "z")).unwrap();
    let found =
        language.query_with("n(e)", &[("e", term.clone())]).unwrap().first(&Limits::steps(1 << 30));
    assert_eq!(found.derivations[0].lines().count(), 30_001);
    let run = language.reduction("step", &term).unwrap().run(&Limits::steps(30_000));
    assert_eq!((run.term.to_string(), run.steps, run.cut), ("z".into(), 30_000, None));
}

#[test]
fn a_run_says_why_it_ends() {
    let language = system(
        "step : Tm -> Tm",
        "(swap) step(pair(a, b), pair(b, a));(count) step(num(n), num(plus(n, 1)));(drop) step(list(a..., b, c...), list(a..., c...))",
    );
    let reduction = |text| language.reduction("step", &language.term(text).unwrap()).unwrap();
    assert_eq!(reduction("pair(z, s(z))").run(&Limits::default()).cycle, Some(2));
    let counted = reduction("num(0)").run(&Limits::steps(50_000));
    assert_eq!((counted.term.to_string(), counted.cut), ("num(50000)".into(), Some(Cut::Fuel)));
    let all = reduction("list(num(1), num(2), num(3))").reducts(&Limits::default());
    assert_eq!((all.terms.len(), all.steps.len(), all.explored, all.cut), (8, 12, 8, None));
    let some = reduction("num(0)").reducts(&Limits::steps(3));
    assert_eq!((some.terms.len(), some.explored, some.cut), (4, 3, Some(Cut::Fuel)));
}

#[test]
fn given_terms_must_fit() {
    let (language, other) = (system("p : Tm  Tm", "(p) p(a, b)"), system("q : Tm", ""));
    let term = |text| language.term(text).unwrap();
    let problem = |given: &[_]| {
        language.query_with("p(a, b)", given).err().map(|error| error.problem().to_string())
    };
    assert_eq!(problem(&[("a", term("x : Tm |- x")), ("b", other.term("z").unwrap())]), None);
    for (given, expected) in [
        (vec![("a", term("z"))], "`b` could be unknown here"),
        (vec![("c", term("z"))], "unknown metavariable `c`"),
        (vec![("a", term("z")), ("b", term("m : Tm |> s(m)"))], "`m` could be unknown here"),
        (
            vec![("a", term("x : Tm |- x")), ("b", term("n : Int |- z"))],
            "the term for `b` is in another context than the query",
        ),
        (
            vec![("a", term("z")), ("b", example("fsub").term("lam(top, x. x)").unwrap())],
            "`lam` is no operator of this language",
        ),
    ] {
        assert_eq!(problem(&given).unwrap(), expected);
    }
}

#[test]
fn the_checker_refuses_what_the_rules_do_not_give() {
    let language = system("n : Tm", "(z) n(z);(s) a /= s(z), n(a) => n(s(a))");
    let (nothing, term) = (&soas::Context::EMPTY, |text| language.term(text).unwrap());
    let (judgement, _) = language.relations().next().unwrap();
    let accepts = |goal, steps: &[(usize, Option<&str>)], assumes: bool| {
        let goal = soas::Term::apply(&judgement.generic(), nothing, [term(goal)]).unwrap();
        let [all, any] =
            [(Connective::All, vec![goal]), (Connective::Any, vec![])].map(|(own, parts)| {
                soas::Term::apply(
                    &own.operator().at_lengths(&[parts.len()]).unwrap().generic(),
                    nothing,
                    parts,
                )
                .unwrap()
            });
        let step = |&(rule, value): &(usize, Option<&str>)| {
            let values = Vec::from_iter(value.map(|text| vec![language.term(text).ok()]));
            Step::Rule(rule, Assignment { values, ..Assignment::default() })
        };
        let steps = steps.iter().map(step).chain(assumes.then_some(Step::Hypothesis)).collect();
        soas_judgements::check(
            language.rules().set(),
            &soas::Equation::new(vec![], all, any).unwrap(),
            steps,
        )
        .is_some()
    };
    assert!(accepts("s(z)", &[(1, Some("z")), (0, None)], false));
    assert!(!accepts("s(z)", &[(0, None)], false), "another rule");
    assert!(!accepts("s(pair(z, z))", &[(1, Some("z")), (0, None)], false), "another instance");
    assert!(!accepts("s(z)", &[(1, None), (0, None)], false), "no instance");
    assert!(!accepts("s(z)", &[(1, Some("z"))], false), "a premise is left out");
    assert!(!accepts("s(z)", &[(1, Some("z"))], true), "nothing is assumed");
    assert!(!accepts("z", &[(0, None), (0, None)], false), "a step is left over");
    assert!(
        !accepts("s(s(z))", &[(1, Some("s(z)")), (1, Some("z")), (0, None)], false),
        "a false comparison"
    );
}
