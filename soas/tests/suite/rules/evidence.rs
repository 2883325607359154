//! A claim passes only on evidence, and fails only if it is false.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use soas::rules::{Claim, Report};
use soas::testing::{Settings, Status, check};
use soas::{Context, Equation, Language, Term};
use soas_judgements::formula::Connective;

use super::{system, test, text};
use crate::common::{REPORT, SOAS, folder, folder_from, parse, run_in};

/// The status, with the counterexample or the reason.
fn verdict(report: &Report) -> String {
    match (&report.counterexample, report.why_unknown(), report.why_vacuous()) {
        (Some(found), ..) => format!("fail: {}", found.values).replace('\n', ", "),
        (_, Some(reason), _) => format!("unknown: {reason}"),
        (.., Some(_)) => "vacuous".into(),
        _ => "pass".into(),
    }
}

fn assert_verdicts(language: &Language, cases: usize, rows: &[(&str, &str)]) {
    for (claim, expected) in rows {
        let report = test(language, claim, cases);
        assert!(verdict(&report).starts_with(expected), "{claim}: {}", verdict(&report));
        assert_eq!(report.passed(), *expected == "pass", "{claim}");
    }
}

const SMALLEST: &str = "unknown: one of its smallest cases is undecided";

fn loops() -> Language {
    system(
        "same : Tm  Tm;nat : Tm;halts : Tm;gives : Tm -> Tm;down : Int -> Int;up : Tm -> Tm",
        "(refl) same(a, a);(sym) same(b, a) => same(a, b);(n0) nat(z);(n1) nat(n) => nat(s(n));\
         (h-z) halts(z);(h-s) halts(s(a));(h-list) halts(list(a...));(h-num) halts(num(n));(h-fun) halts(fun(x... . _));\
         (h-pair) halts(pair(a, b));(h-lam) lam(x. e[x]) /= lam(x. s(x)) => halts(lam(x. e[x]));\
         (again) halts(lam(x. s(x))) => halts(lam(x. s(x)));(g) halts(a) => gives(a, z);\
         (d0) down(0, 0);(d1) n /= 0, down(plus(n, -1), m) => down(n, m);\
         (u0) up(a, z);(u1) up(pair(a, b), c) => up(pair(a, b), s(c))",
    )
}

#[test]
fn undecided_cases_that_could_hide_a_counterexample_are_no_pass() {
    assert_verdicts(
        &loops(),
        300,
        &[
            ("same(a, b)", SMALLEST),
            ("not same(a, b) => a = b", SMALLEST),
            // Only one case is undecided in these two, and it is not of the least size.
            ("halts(a)", SMALLEST),
            ("not halts(a) => a = z", "unknown"),
            ("up(a, b) => nat(b)", "unknown: a large share of its cases is undecided"),
        ],
    );
}

#[test]
fn a_true_claim_about_loops_passes() {
    // In the last, a case of the least size loops.
    for claim in
        ["gives(a, b) => b = z", "down(n, m) => m = 0", "gives(lam(x. s(e[x])), b) => b = z"]
    {
        let report = test(&loops(), claim, 200);
        assert!(report.passed() && report.undecided > 0, "{claim}: {report:?}");
    }
}

#[test]
fn an_undecided_case_is_shrunk_and_its_rule_is_named() {
    let report = test(&loops(), "a = list(b...) => halts(b)...", 3_000);
    assert_eq!(report.lost_in.as_deref(), Some("again"));
    assert_eq!(report.smallest_undecided.unwrap().to_string(), "a := list(lam(x. s(x)))");
}

#[test]
fn a_case_that_is_only_slow_is_decided_at_a_second_look() {
    let language = system(
        "down : Int -> Int;slow : Tm -> Int",
        "(d0) down(0, 0);(d1) n /= 0, down(plus(n, -1), m) => down(n, m);\
         (z) down(10000, m) => slow(z, m);(other) a /= z => slow(a, 1)",
    );
    assert_verdicts(
        &language,
        200,
        &[("slow(a, n) => n = 1", "fail: a := z"), ("slow(a, n)", "pass")],
    );
}

#[test]
fn a_smallest_case_whose_premise_is_too_slow_is_no_pass() {
    let language = system(
        "down : Int -> Int;slow : Tm -> Int",
        "(d0) down(0, 0);(d1) n /= 0, down(plus(n, -1), m) => down(n, m);\
         (z) down(1000000, m) => slow(z, m);(other) a /= z => slow(a, 1)",
    );
    assert_verdicts(&language, 200, &[("slow(a, n) => n = 1", SMALLEST)]);
}

#[test]
fn few_cases_pass_only_if_they_are_all() {
    let language = system(
        "nat : Tm;even : Tm;few : Tm;double : Tm -> Tm;big : Tm",
        &format!(
            "(n0) nat(z);(n1) nat(n) => nat(s(n));(e0) even(z);(e2) even(n) => even(s(s(n)));\
             (f0) few(z);(f1) few({});(d0) double(z, z);(d1) double(n, m) => double(s(n), s(s(m)));\
             (big) big({})",
            crate::common::nested("s", 30, "z"),
            crate::common::nested("s", 150, "_"),
        ),
    );
    assert_verdicts(
        &language,
        300,
        &[
            ("few(n) => nat(n)", "pass"),
            ("even(n) => nat(n)", "pass"),
            ("even(z)", "pass"),
            ("div(1000, n) = 7 => n /= 0", "unknown: the generator gave up after only"),
            ("even(n), even(s(n)) => few(n)", "vacuous"),
            // No random case is as large as this.
            ("even(n), double(n, m) => not big(m)", "fail"),
        ],
    );
}

#[test]
fn a_case_may_have_a_computation_that_a_rule_has() {
    let language = system("given : Int.Int", "(id) given(x. x);(next) given(x. plus(x, 1))");
    assert_verdicts(&language, 100, &[("given(x. f[x]) => f[3] = 3", "fail: f := x. plus(x, 1)")]);
}

#[test]
fn open_sorts_range_over_base_and_compound_ones() {
    let language = parse(
        "type\n A : 0-ary\n B : 0-ary\n Box : 1-ary\nterm\n none : Box α\n\
         judgement\n first : α\n flat : α\n shallow : α\n twin : α  β\n any : α\n\
         rules\n (a) e : Box A |> first(e)\n (fa) e : Box A |> flat(e)\n (fb) e : Box B |> flat(e)\n\
         \x20(s1) flat(e) => shallow(e)\n (s2) e : Box (Box A) |> shallow(e)\n (s3) e : Box (Box B) |> shallow(e)\n\
         \x20(t) d e : α |> twin(d, e)\n (any) any(e)",
    );
    for (claim, expected) in [
        ("first(e)", "none : Box B"),
        ("flat(e)", "none : Box (Box A)"),
        ("shallow(e)", "none : Box (Box (Box "),
        ("twin(e, none)", "none : Box B"),
    ] {
        let found = test(&language, &format!("e : Box α |> {claim}"), 100).counterexample;
        assert!(
            found.as_ref().is_some_and(|own| own.to_string().contains(expected)),
            "{claim}: {found:?}"
        );
    }
    let deep = "Box (Box (Box (Box (Box (Box B)))))";
    let named = parse(&format!("{language}\nrules\n (deep) e : {deep} |> flat(e)"));
    let found = test(&named, "e : Box (Box α) |> not flat(e)", 100).counterexample.unwrap();
    assert!(found.to_string().contains(deep));
    let report = test(&language, "e : Box α |> any(e)", 100);
    assert!(report.passed() && report.sampled_sorts && !report.sampled_literals, "{report:?}");
}

#[test]
fn literals_come_from_a_wide_range_and_shrink() {
    let language = system("p : Tm", "");
    assert_verdicts(
        &language,
        3_000,
        &[
            ("plus(n, n) /= 46", "fail: n := 23"),
            ("plus(n, n) /= -46", "fail: n := -23"),
            ("plus(n, n) /= 4294967294", "fail: n := 2147483647"),
            ("plus(n, n) /= 36893488147419103232", "fail: n := 18446744073709551616"),
            ("plus(n, m) = plus(m, n)", "pass"),
        ],
    );
    let integers = |cases| {
        let seen = Mutex::new(BTreeSet::new());
        let claim = language.cases("num(n) = num(n)").unwrap();
        let report = claim.test_with(&Settings::new(0, cases), |case| {
            seen.lock().unwrap().insert(case["n"].to_string());
            Ok(())
        });
        assert!(report.sampled_literals && report.cases == cases);
        (0..1_000).filter(|n| seen.lock().unwrap().contains(&n.to_string())).count()
    };
    assert!(integers(100) < 100 && integers(5_000) > 600);

    let texts = parse("type\n S : strings\njudgement\n p : S\nrules\n (p) p(s)");
    assert_eq!(test(&texts, "p(s)", 500).cases, 500);
}

#[test]
fn there_is_never_becomes_for_all() {
    let language = system(
        "next : Int -> Int;of : Tm -> Tm;good : Tm;many : Tm",
        "(next) next(n, plus(n, 1));(of) of(e, z);(good) good(z);(many) many(list(e, d...))",
    );
    let hidden = "unknown: it says that there is some `m`";
    assert_verdicts(
        &language,
        100,
        &[
            ("next(n, plus(m, 1))", hidden),
            ("next(n, k) => k = plus(m, 1)", hidden),
            ("many(list(e...)) => of(e, m)..., good(m)", hidden),
            ("of(e, m[z])", hidden),
            ("many(list(e, d...)) => of(e, m), good(m)", "pass"),
            // What holds for all `m` holds for some.
            ("many(a) => many(a) or next(0, plus(m, 1))", "pass"),
            ("a = list(b, c...) or not many(a)", "pass"),
            ("k = plus(m, 1)", hidden),
            ("a = list(b) or many(b)", "unknown"),
            ("plus(m, 1) = 1", "fail: m := 1"),
            ("next(n, k) => plus(k, m) = plus(m, n)", "fail"),
        ],
    );
}

#[test]
fn a_function_is_given_the_names_that_are_printed() {
    fn names(term: &Term) -> Vec<String> {
        let own = term.context().iter().map(|(name, _)| name.to_string());
        own.chain(term.arguments().flat_map(|argument| names(&argument))).collect()
    }
    let language = parse(
        "term\n x1 : *\n lam : *.* -> *\n two : (*,*).* -> *\njudgement\n p : *\nrules\n (p) p(e)",
    );
    let report = language.cases("p(e)").unwrap().test_with(&Settings::new(0, 200), |case| {
        let again = language.term(&case["e"].to_string()).unwrap();
        if names(&again) == names(&case["e"]) {
            Ok(())
        } else {
            Err(format!("{:?}", names(&case["e"])))
        }
    });
    assert!(report.passed(), "{report:?}");
}

#[test]
fn a_failure_that_is_not_confirmed_is_owned_up_to() {
    let language = system("p : Tm", "(p) p(a)");
    let has_failed = AtomicBool::new(false);
    let claim = language.cases("p(a)").unwrap().on_threads(1);
    let report = claim.test_with(&Settings::new(0, 50), |_| {
        if has_failed.swap(true, Ordering::Relaxed) { Ok(()) } else { Err("once".into()) }
    });
    assert_eq!(verdict(&report), "unknown: a case failed, but not when it was tried again");

    // The search goes by the name of a judgement, so only the checker sees that this is another.
    let other = system("p : Int", "");
    let nothing = &Context::EMPTY;
    let (judgement, _) = other.relations().next().unwrap();
    let goal = Term::apply(&judgement.generic(), nothing, [other.term("1").unwrap()]).unwrap();
    let [all, any] =
        [(Connective::All, vec![goal]), (Connective::Any, vec![])].map(|(own, parts)| {
            Term::apply(
                &own.operator().at_lengths(&[parts.len()]).unwrap().generic(),
                nothing,
                parts,
            )
            .unwrap()
        });
    let claim = language.rules().new_claim(&Equation::new(vec![], all, any).unwrap()).unwrap();
    assert!(verdict(&claim.test(&Settings::new(0, 5))).ends_with("which is a bug in soas"));
}

#[test]
fn solutions_are_told_apart_exactly() {
    // The search computes these, so they are told apart by their values.
    let numbers = ["0", "256", "-256", "18446744073709551616", "18446744073709551617"];
    let rules = numbers.map(|n| format!("(r{n}) some(plus({n}, 1000))"));
    let language = system("some : -> Int", &rules.join(";"));
    let seen = Mutex::new(BTreeSet::new());
    language.cases("some(n)").unwrap().test_with(&Settings::new(0, 1), |case| {
        seen.lock().unwrap().insert(case["n"].to_string());
        Ok(())
    });
    assert_eq!(seen.into_inner().unwrap().len(), numbers.len());
}

#[test]
fn every_front_end_says_unknown() {
    let file = text(
        "same : Tm  Tm;few : Tm",
        "(refl) same(a, a);(sym) same(b, a) => same(a, b);(z) few(z);(s) few(s(z))",
    ) + "claim\n (all) few(a) => same(a, z)\n (ok) same(a, a)";
    let folder = folder(&[("f.soas", file.as_bytes())]);
    let run = |program, arguments: &[&str]| run_in(folder.path(), program, arguments, "");
    let why = "all is unknown: one of its smallest cases is undecided.";

    let table = run(SOAS, &["test", "f.soas", "--cases", "50"]);
    assert!(table.status == 3 && table.out.contains(why), "{table:?}");
    assert!(
        table.out.contains("conclusion went round in a circle in the rule (sym), for\n    a := ")
            && table.out.contains(", literals sampled")
    );
    let json = run(SOAS, &["test", "f.soas", "--cases", "50", "--format", "json"]);
    let claims = &serde_json::from_str::<Value>(&json.out).unwrap()["claims"];
    let said = json!([
        claims[0]["status"],
        claims[0]["lost_in"],
        claims[1]["status"],
        claims[1]["reason"]
    ]);
    assert_eq!(said, json!(["unknown", "sym", "pass", null]));

    let report = run(REPORT, &["f.soas", "--law", "claim", "--cases", "50"]);
    assert!(report.status == 3 && report.out.contains(why), "{report:?}");
    assert!(report.out.ends_with("1 pass, 0 fail, 0 vacuous, 1 unknown.\n"));
    assert_eq!(run(REPORT, &["f.soas", "--law", "claim", "--exhaustive", "3"]).status, 3);

    let law = parse(&file).rules().claim("all").unwrap().law();
    assert!(matches!(law.run(&Settings::new(0, 50)).status, Status::Unknown(_)));
    assert!(check([law]).unwrap_err().to_string().starts_with("claim.all is unknown"));
}

#[test]
#[ignore = "needs SOAS_MODELS"]
fn the_given_models_pass() {
    for name in ["algorithm-j", "arrays", "imp", "java", "linear"] {
        let language = Language::load(folder_from("SOAS_MODELS").join(name)).unwrap();
        let test = |claim: Claim| verdict(&claim.test(&Settings::new(0, 3_000)));
        let mut verdicts = Vec::from_iter(language.rules().claims().map(test));
        // No generated Java program takes a step.
        verdicts.retain(|verdict| name != "java" || verdict != "vacuous");
        assert!(
            !verdicts.is_empty() && verdicts.iter().all(|own| own == "pass"),
            "{name}: {verdicts:?}"
        );
    }
}
