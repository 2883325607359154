//! The commands as another front end sees them: as data, and in a host of its own.

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use soas::rewrite::Stopped;
use soas::search::Finding;
use soas::testing::laws;
use soas::workbench::{
    self, Answer, Attempt, DeriveOptions, Goal, LawPlan, MutantStatus, NormalizeOptions,
    Normalizer, ProveOptions, ReportOptions, TestOptions, TestStatus,
};
use soas::{Host, Source};

use crate::common::{brief, example, parse};

/// `grow` and `up` go on for ever, and meet no term twice.
const NUMBERS: &str = "
term
  z    : *
  s    : * -> *
  grow : * -> *
theory
  (grow) n |> grow(n) = grow(s(n))
judgement
  even : *
  up   : *
rules
  (zero) even(z)
  (two) even(n) => even(s(s(n)))
  (up) up(s(n)) => up(n)
claim
  (four) even(n) => even(s(s(s(s(n)))))
  (one) even(n) => even(s(n))
";

fn cancelled() -> Host {
    let host = Host::default();
    host.cancel();
    host
}

#[test]
fn a_false_claim_comes_with_its_counterexample() {
    let options = TestOptions::default();
    let tested = workbench::test(&parse(NUMBERS), &options).unwrap();
    let statuses = Vec::from_iter(tested.claims.iter().map(|claim| claim.status()));
    assert_eq!(statuses, [TestStatus::Pass, TestStatus::Fail]);
    assert_eq!(tested.answer(), Answer::No);
    let json = workbench::test_json(&tested, &options, false);
    assert_eq!(json["claims"][1]["counterexample"]["n"], "z");
    assert_eq!(json["unused_rules"][0], "up");
}

#[test]
fn open_equations_are_told_one_at_a_time() {
    let language = parse(
        "
term
  f : * -> *
theory
  (twice) a |> f(f(a)) = a
  {(thrice) a |> f(f(f(a))) = f(a)}
  {(once) a |> f(a) = a}
",
    );
    assert_eq!(workbench::check(&language).open.len(), 2);
    let mut answers = vec![];
    let each = |attempt: Attempt| {
        answers.push(attempt.answer());
        Ok::<(), Infallible>(())
    };
    let answer = workbench::prove_open(&language, &ProveOptions::default(), drop, each);
    assert_eq!(answer, Ok(Answer::No));
    assert_eq!(answers, [Answer::Yes, Answer::No]);
}

#[test]
fn one_thread_and_a_clock_are_enough_to_refute() {
    static READINGS: AtomicU64 = AtomicU64::new(0);
    let clock = || Duration::from_micros(200 * READINGS.fetch_add(1, Ordering::Relaxed));
    let host = Host::default().with_threads(1).with_clock(clock);
    let group = example("group");
    let goal = Goal::parse(&group, "a b |> mult(a, b) = mult(b, a)").unwrap();
    let attempt = host.run(|| workbench::prove(&group, &goal, &ProveOptions::default(), drop));
    assert_eq!(attempt.answer(), Answer::No);
    let Attempt::Searched(searched) = attempt else { panic!("the file has no proof of it") };
    assert!(matches!(searched.finding, Finding::Refuted(_) | Finding::Distinct(_)));
    let used = ProveOptions::default().timeout - searched.time_left;
    assert!(!used.is_zero() && used.as_nanos() % 200_000 == 0, "{used:?} is not by that clock");
}

#[test]
fn a_cancelled_host_ends_normalize() {
    let language = parse(NUMBERS);
    let normalizer = Normalizer::new(&language, &NormalizeOptions::default()).unwrap();
    let input = language.judgement(&Source::new("<term>", "grow(z)")).unwrap();
    let start = std::time::Instant::now();
    let normalized = cancelled().run(|| normalizer.normalize(&input, Some(7)));
    assert!(start.elapsed() < Duration::from_secs(9), "it ran into its own limit");
    assert_eq!(normalized.answer(), Answer::Unknown);
    assert_eq!(normalized.stopped, Some(Stopped::Time));
    assert!(brief(&normalized.normal.unwrap_err()).contains("term 7: "));
}

#[test]
fn a_cancelled_host_ends_derive() {
    let language = parse(NUMBERS);
    let query = language.query("up(z)").unwrap();
    let mut options = DeriveOptions::default();
    // With fuel there is no limit on time, so only the host can end it for that reason.
    options.limits = workbench::limits(Some(10_000_000), None);
    let derived = cancelled().run(|| workbench::derive(&language, &query, &options));
    assert_eq!(derived.answer(), Answer::Unknown);
    assert!(derived.why_unknown.unwrap().to_string().contains("--timeout"));
}

#[test]
fn a_cancelled_host_ends_test() {
    let language = parse(NUMBERS);
    let tested = cancelled().run(|| workbench::test(&language, &TestOptions::default())).unwrap();
    assert_eq!(tested.answer(), Answer::Unknown);
    assert!(tested.claims.iter().all(|claim| claim.report.timed_out));
}

#[test]
fn a_report_needs_no_thread() {
    let language = example("utlc");
    let mut options = ReportOptions::default();
    options.prefix = "monoid".into();
    options.cases = 50;
    options.mutants = true;
    let plan = LawPlan::new(&[laws(&language)], &options).unwrap();
    for law in plan.choose(laws(&language)) {
        assert!(law.id.starts_with("monoid"));
        assert_eq!(plan.run(law).status(), TestStatus::Pass);
    }
    let mutant =
        |number| plan.run_mutant(&language, number, |laws, run| laws.iter().map(run).collect());
    let killed = (0..plan.mutants()).map(mutant).find(|m| m.status() == MutantStatus::Killed);
    assert!(killed.unwrap().witness.is_some());
}
