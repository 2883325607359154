//! Testing claims.

use std::collections::BTreeSet;

use soas::Language;
use soas::rules::{Claim, Report};
use soas::testing::{Settings, Status};

use super::{answers, system, test};
use crate::common::bugs::{Bug, FSUB, seeded};
use crate::common::{example, folder_from, parse};

fn numbers() -> Language {
    system(
        "even : Tm;half : Tm -> Tm;none : Tm;loops : Tm;has : Tm -> Tm",
        "(e0) even(z);(e2) even(n) => even(s(s(n)));(h0) half(z, z);(h2) half(n, m) => half(s(s(n)), s(m));\
         (l) loops(s(a)) => loops(a);(has) has(list(a..., b, c...), b)",
    )
}

fn values(report: &Report) -> Option<String> {
    Some(report.counterexample.as_ref()?.values.to_string().replace('\n', ", "))
}

#[test]
fn outputs_on_the_right_mean_there_is_and_all_else_for_all() {
    let language = numbers();
    for (claim, expected) in [
        ("even(n) => half(n, m)", None),
        ("even(n) => half(n, m), even(m)", Some("n := s(s(z))")),
        ("even(n) => n = z or n = s(m)", None),
        ("even(n) => n = m", Some("n := z, m := list()")),
        ("even(n) => not half(s(n), m)", None),
        ("half(n, m) => m = z or not even(n)", Some("n := s(s(z)), m := s(z)")),
        ("has(l, a), has(l, b) => a = b", Some("l := list(z, list()), a := z, b := list()")),
        ("even(a)... => list(a...) /= list(z, z)", Some("a := z, z")),
        ("even(e[z]) => (x. even(e[x]))", Some("e := x. x")),
        ("num(n) /= num(41)", Some("n := 41")),
    ] {
        let report = test(&language, claim, 200);
        assert_eq!(values(&report).as_deref(), expected, "{claim}");
        assert!(report.cases > 0, "{claim}");
    }
}

#[test]
fn no_case_and_no_decision_are_no_pass() {
    let language = numbers();
    let vacuous = test(&language, "none(a) => even(a)", 100);
    assert_eq!(
        (vacuous.passed(), vacuous.why_vacuous()),
        (false, Some("nothing that was tried satisfies its premises"))
    );
    let endless = test(&language, "even(a) => loops(a)", 10);
    assert_eq!((endless.passed(), values(&endless)), (false, None));
    assert_eq!(endless.smallest_undecided.unwrap().to_string(), "a := z");
    assert!(test(&language, "even(a) => loops(a) or half(a, b)", 10).passed());
}

#[test]
fn every_solution_of_the_premises_is_tried_or_owned_up_to() {
    let language = system(
        "two : Tm -> Tm;f : Tm -> Tm;up : Tm -> Tm",
        "(a) two(a, a);(b) two(a, a);(f1) two(z, _), two(z, _), two(z, _), two(z, _), two(z, _), two(z, _), two(z, _) => f(z, z);\
         (f2) f(z, s(z));(u0) up(z, z);(u1) up(z, a) => up(z, s(a))",
    );
    assert_eq!(values(&test(&language, "f(a, b) => a = b", 10)).unwrap(), "a := z, b := s(z)");
    let endless = test(&language, "up(a, b) => b = z or b = s(c)", 10);
    assert_eq!((endless.cases, endless.undecided, endless.exhaustive), (1, 1, 0));
}

#[test]
fn the_binders_of_a_list_count_towards_the_size() {
    let language = system("wide : Tm", "(w) wide(fun(a b c. z))");
    let law = language.claim("not wide(e)").unwrap().law();
    assert!(matches!([4, 5].map(|size| law.exhaust(size).status), [Status::Pass, Status::Fail(_)]));
}

#[test]
fn the_rules_that_cases_used_are_named() {
    let used = |claim| test(&numbers(), claim, 20).rules_used.join(" ");
    assert_eq!(used("even(n) => half(n, m)"), "e0 e2 h0 h2");
    assert_eq!(used("even(n) => not even(n) or n = n"), "e0 e2");
}

/// The terms of [`super::GRAMMAR`] without `fun` of just this size, under so many variables, written out with no help from soas.
fn blind(size: usize, bound: usize) -> Vec<String> {
    fn rows(size: usize, bound: usize) -> Vec<Vec<String>> {
        let mut all = Vec::from_iter((size == 0).then(Vec::new));
        for first in 1..=size {
            for head in blind(first, bound) {
                all.extend(
                    rows(size - first, bound)
                        .into_iter()
                        .map(|rest| [vec![head.clone()], rest].concat()),
                );
            }
        }
        all
    }
    let mut all = vec![];
    for row in rows(size - 1, bound) {
        let operators = ["list"].into_iter().chain(["z", "s", "pair"].get(row.len()).copied());
        all.extend(operators.map(|name| format!("{name}({})", row.join(", "))));
    }
    match size {
        1 => all.extend((0..bound).map(|index| format!("x{index}"))),
        _ => all
            .extend(blind(size - 1, bound + 1).iter().map(|body| format!("lam(x{bound}. {body})"))),
    }
    all.extend(["num(0)", "num(1)"].map(String::from).into_iter().filter(|_| size == 2));
    all
}

#[test]
fn no_small_case_is_left_out() {
    let language = system(
        "var : Tm;ok : Tm -> Tm",
        "(z) ok(z, z);(v) var(x) => ok(x, s(z));(s) ok(a, t), not var(a) => ok(s(a), s(t));(n) ok(num(n), num(plus(n, 1)));\
         (l) (x. var(x) => ok(e[x], t[x])) => ok(lam(x. e[x]), t[z]);(p) ok(a, t), ok(b, s(t)) => ok(pair(a, b), t);\
         (m) ok(a, t)... => ok(list(a...), pair(z, list(t...)))",
    );
    let holds = |text: &&String| !answers(&language, &format!("ok({text}, t)")).is_empty();
    let law = language.cases("ok(e, t)").unwrap().law();
    let mut wanted = 0;
    for size in 1..=5 {
        wanted += blind(size, 0).iter().filter(holds).count();
        assert_eq!(law.exhaust(size).cases, wanted, "{size}");
    }
    assert!(wanted > 100);
}

#[test]
fn the_seed_fixes_the_result_on_any_number_of_threads() {
    let language = parse(&seeded(soas::examples::text("fsub").unwrap(), &FSUB[15]));
    let run = |name, seed, threads| {
        let report = language
            .rules()
            .claim(name)
            .unwrap()
            .on_threads(threads)
            .test(&Settings::new(seed, 300));
        (report.cases, values(&report), report.rules_used)
    };
    for name in ["preservation", "narrowing"] {
        assert_eq!(run(name, 1, 1), run(name, 1, 4));
    }
    assert!(BTreeSet::from_iter((0..4).map(|seed| run("preservation", seed, 1))).len() > 1);
}

#[test]
fn a_function_is_tested_against_the_rules() {
    let (language, settings) = (example("call-by-value"), Settings::new(0, 300));
    let cases = language.cases("step(e, d)").unwrap();
    let agrees =
        cases.test_with(&settings, |case| match soas::examples::steps(&case["e"]).unwrap() {
            next if next == [case["d"].clone()] => Ok(()),
            next => Err(format!("{next:?}")),
        });
    assert!(agrees.passed() && agrees.cases == 300, "{agrees:?}");
    let panics = cases.test_with(&settings, |case| {
        assert!(case["e"].size() < 12, "too large");
        Ok(())
    });
    let found = panics.counterexample.unwrap();
    assert_eq!(
        (found.values["e"].size(), found.message.as_deref()),
        (12, Some("it panics: too large"))
    );
}

#[test]
fn a_claim_is_a_law() {
    let text = super::text("even : Tm;none : Tm", "(e0) even(z);(e2) even(n) => even(s(s(n)))");
    let language = parse(
        &(text
            + "claim\n (a) even(n) => even(s(s(n)))\n (b) even(n) => n = z\n (c) none(n) => even(n)"),
    );
    let laws = Vec::from_iter(
        soas::testing::laws(&language).into_iter().filter(|law| law.group == "claims"),
    );
    assert_eq!(Vec::from_iter(laws.iter().map(|law| &*law.id)), ["claim.a", "claim.b", "claim.c"]);
    let statuses = Vec::from_iter(laws.iter().map(|law| law.run(&Settings::new(0, 10)).status));
    assert!(matches!(statuses[..], [Status::Pass, Status::Fail(_), Status::Vacuous(_)]));
    assert_eq!((laws[0].exhaust(7).cases, laws[1].exhaust(2).status), (4, Status::Pass));
}

/// The claims that `soas test` finds false.
fn refuted(language: &Language) -> Vec<String> {
    let claims = Vec::from_iter(language.rules().claims());
    let reports = Claim::test_in_rounds(&claims, 0, false).into_iter().zip(claims);
    reports
        .filter(|(report, _)| !report.passed())
        .map(|(_, claim)| claim.name().to_string())
        .collect()
}

fn assert_passes_with_every_rule(language: &Language) {
    let reports = Claim::test_in_rounds(&Vec::from_iter(language.rules().claims()), 0, false);
    assert!(reports.iter().all(|report| report.passed() && report.undecided == 0), "{reports:?}");
    let is_unused = |name: &_| reports.iter().all(|report| !report.rules_used.contains(name));
    assert_eq!(language.rules().names().find(|name| is_unused(name)), None);
}

#[test]
#[ignore = "slow"]
fn system_f_sub_passes_and_its_seeded_bugs_are_found() {
    assert_passes_with_every_rule(&example("fsub"));
    for bug in &FSUB {
        let language = parse(&seeded(soas::examples::text("fsub").unwrap(), bug));
        let is_found = |cases| {
            let mut settings = Settings::new(0, cases);
            settings.shrink = false;
            language.rules().claims().any(|claim| claim.test(&settings).counterexample.is_some())
        };
        assert!([300, 3_000, 10_000].into_iter().any(is_found), "{}", bug.0);
    }
}

#[test]
#[ignore = "needs SOAS_LANGUAGES"]
fn the_given_languages_have_rules_whose_bugs_are_found() {
    let text = std::fs::read_to_string(folder_from("SOAS_LANGUAGES").join("lists.soas")).unwrap();
    assert!(parse(&text).warnings().is_empty());
    assert_passes_with_every_rule(&parse(&text));
    let bugs: [(Bug, &[&str]); 4] = [
        (("t-app", &[("  of(e, a)\n", "  of(e, b)\n")]), &["preservation", "progress"]),
        (("v-cons2", &[("(v-cons2)", "--")]), &["progress"]),
        (("s-tl", &[("w)), w)", "w)), v)")]), &["preservation"]),
        (("s-arg", &[("(s-arg)", "--")]), &["progress"]),
    ];
    for (bug, expected) in bugs {
        assert_eq!(refuted(&parse(&seeded(&text, &bug))), expected, "{}", bug.0);
    }
}
