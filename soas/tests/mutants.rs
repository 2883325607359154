//! The laws catch every seeded fault, and pass the same code without one.

mod common;

use common::{corpus, example, report};
use rayon::prelude::*;
use soas::testing::{Law, Settings, Status, check};
use soas::{Language, Signature};
use soas_families::testing::Suite;
use soas_initial::plain::{Faultless, Implementation, mutants};

/// A short run's cases are the first of a long one's, so trying short runs first only saves time.
fn is_killed(laws: &[Law], seed: u64) -> bool {
    [5, 30, 200].into_iter().any(|cases| {
        let mut settings = Settings::new(seed, cases);
        settings.shrink = false;
        laws.iter().rev().any(|law| matches!(law.run(&settings).status, Status::Fail(_)))
    })
}

fn assert_no_survivor(languages: Vec<Language>, seeds: u64) {
    languages.par_iter().for_each(|language| {
        for mutant in mutants::all()
            .iter()
            .filter(|mutant| mutant.not_applicable(language.signature()).is_none())
        {
            let laws = mutant.laws(language.signature());
            let survived = (0..seeds).find(|&seed| !is_killed(&laws, seed));
            assert_eq!(
                survived,
                None,
                "{} survives in {} with that seed",
                mutant.name,
                language.name()
            );
        }
    });
}

#[test]
fn no_fault_survives_in_an_example() {
    assert_no_survivor(soas::examples::names().map(example).collect(), 2);
}

#[test]
#[ignore = "slow"]
fn no_fault_survives_in_an_example_with_any_of_twenty_seeds() {
    assert_no_survivor(soas::examples::names().map(example).collect(), 20);
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn no_fault_survives_in_the_corpus() {
    assert_no_survivor(corpus().into_iter().map(|(_, language)| language).collect(), 20);
}

#[test]
fn the_textbook_without_a_fault_passes() {
    let mut suite = Suite::new(example("lambda-mu").signature().clone());
    soas_initial::testing::syntax_laws(&mut suite, &Implementation::new("the textbook", Faultless));
    check(suite.into_laws()).unwrap();
}

#[test]
fn a_fault_that_is_not_applicable_changes_nothing() {
    for (name, count) in [("monoid", 8), ("utlc", 3), ("computational", 0)] {
        let signature: Signature = example(name).signature().clone();
        let skipped: Vec<_> = mutants::all()
            .into_iter()
            .filter(|mutant| mutant.not_applicable(&signature).is_some())
            .collect();
        assert_eq!(skipped.len(), count);
        skipped.iter().for_each(|mutant| {
            assert!(!is_killed(&mutant.laws(&signature)[41..], 0), "{}", mutant.name)
        });
    }
}

#[test]
fn the_report_shows_the_killers_and_a_small_case() {
    let run = report(&["utlc", "--mutants", "--law", "msub.compose", "--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let mutant = |name| {
        json["signatures"][0]["mutants"]
            .as_array()
            .unwrap()
            .iter()
            .find(|m| m["name"] == name)
            .unwrap()
    };
    assert_eq!(
        (&mutant("zeta-not-weakened")["status"], &mutant("zeta-not-weakened")["killed_by"][0]),
        (&"killed".into(), &"msub.compose".into())
    );
    assert!(mutant("zeta-not-weakened")["counterexample"]["nodes"].as_u64().unwrap() <= 6);
    assert_eq!(mutant("zeta-weakened-by-one")["status"], "not-applicable");
    // One law cannot catch them all, and a survivor is a "no".
    assert_eq!((&mutant("rest-not-lowered")["status"], run.status), (&"survived".into(), 1));
}
