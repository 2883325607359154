//! The runner, on laws about lists of digits.

use soas_laws::{Failure, Law, Settings, Status, Stop, Trial};

fn digits(trial: &mut Trial) -> Result<Vec<usize>, Stop> {
    let mut list = vec![];
    loop {
        trial.begin("digit");
        if !trial.odds(trial.size(), 1) {
            trial.end();
            trial.note("list", || format!("{list:?}"));
            return Ok(list);
        }
        trial.count_node()?;
        list.push(trial.pick(10));
        trial.end();
    }
}

fn law(holds: fn(&[usize]) -> bool) -> Law {
    Law::new("lists", "", "").on("digits", move |trial| {
        let list = digits(trial)?;
        trial.needs(list.len() > 1, "the list is short");
        trial.check(holds(&list), || (false, true))
    })
}

fn failure(status: Status) -> Failure {
    match status {
        Status::Fail(failure) => failure,
        other => panic!("expected a failure, got {other:?}"),
    }
}

#[test]
fn a_failure_shrinks_to_the_smallest_case() {
    for seed in 0..10 {
        let found = failure(law(|list| list.is_sorted()).run(&Settings::new(seed, 200)).status);
        assert_eq!(found.to_string(), "  list   [1, 0]\n  left   false\n  right  true\n");
    }
}

#[test]
fn a_panic_is_a_failure_and_shrinks() {
    let found =
        failure(law(|list| list.len() < 3 || list[99] == 0).run(&Settings::default()).status);
    assert_eq!(found.notes[0].1, "[0, 0, 0]");
    assert!(found.notes[1].1.contains("index out of bounds"));
}

#[test]
fn the_seed_fixes_the_counts() {
    let run = |seed| law(|_| true).run(&Settings::new(seed, 500));
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
    assert_eq!((run(1).status, run(1).cases), (Status::Pass, 500));
}

#[test]
fn a_law_without_a_nontrivial_case_is_vacuous() {
    let discarded = Law::new("none", "", "").on("", |_| Err(Stop::Discard("nothing to build")));
    let outcome = discarded.run(&Settings::default());
    assert_eq!((outcome.status, outcome.cases), (Status::Vacuous("nothing to build"), 0));
    assert_eq!(law(|_| true).exhaust(1).status, Status::Vacuous("the list is short"));
}

#[test]
fn enumeration_meets_each_case_once() {
    let outcome = law(|_| true).exhaust(3);
    assert_eq!((outcome.cases, outcome.nontrivial), (1111, 1100));
    assert_eq!(failure(law(|list| list != [7, 3, 9]).exhaust(3).status).notes[0].1, "[7, 3, 9]");
}

#[test]
fn every_instance_gets_cases() {
    let law = law(|_| true).on("broken", |trial| Err(trial.fail("it is")));
    assert_eq!(failure(law.run(&Settings::default()).status).instance, "broken");
}

#[test]
fn bytes_cannot_nest_a_case_without_bound() {
    let mut trial = Trial::from_bytes(&[255; 100]);
    let deeper = |_: &usize| {
        trial.begin("inner");
        trial.count_node().is_ok()
    };
    assert_eq!((0..100).take_while(deeper).count(), 7);
}

#[test]
fn bytes_choose_a_case() {
    let sorted = law(|list| list.is_sorted());
    assert_eq!(sorted.run_on_bytes(&[0, 255, 80, 255, 110]), Ok(()));
    assert_eq!(sorted.run_on_bytes(&[0, 255, 110, 255, 80]).unwrap_err().notes[0].1, "[4, 3]");
}

#[test]
fn a_case_that_takes_too_much_work_is_discarded() {
    let endless = |from: usize| {
        Law::new("endless", "", "").on("work", move |trial| {
            while trial.size() >= from {
                soas_laws::spend();
            }
            Ok(())
        })
    };
    let outcome = endless(0).run(&Settings::default());
    assert_eq!(outcome.status, Status::Vacuous("the cases take too much work"));
    let outcome = endless(10).run(&Settings::default());
    assert_eq!((outcome.status, outcome.cases), (Status::Pass, 200));
}

#[test]
fn only_the_syntax_can_make_a_law_pass() {
    let with = |is_nontrivial| {
        let syntax = move |trial: &mut Trial| {
            trial.needs(is_nontrivial, "the syntax has no case");
            Ok(())
        };
        law(|_| true)
            .on_instance("terms".into(), true, std::sync::Arc::new(syntax))
            .run(&Settings::default())
    };
    assert_eq!(
        (with(false).status, with(false).nontrivial),
        (Status::Vacuous("the syntax has no case"), 0)
    );
    assert!(with(true).status == Status::Pass && with(true).nontrivial > 100);
}
