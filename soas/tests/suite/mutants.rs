//! The laws catch every seeded fault, and pass the same code without one.

use crate::common::{corpus, example, given_languages, parse, report};
use rayon::prelude::*;
use soas::Language;
use soas::testing::{Law, Settings, Status, check, laws};
use soas_faults as seeded;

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
        for mutant in seeded::all()
            .iter()
            .filter(|mutant| mutant.not_applicable(language.signature()).is_none())
        {
            let laws = mutant.laws(language);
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
fn a_fault_between_sorts_is_caught_with_no_operator() {
    assert_no_survivor(vec![parse("type\n A : 0-ary\n B : 0-ary")], 2);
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
#[ignore = "needs SOAS_LANGUAGES"]
fn no_fault_survives_in_the_given_languages() {
    assert_no_survivor(given_languages(), 20);
}

#[test]
fn the_textbook_without_a_fault_passes() {
    for name in ["lambda-mu", "ml"] {
        check(seeded::control_laws(&example(name))).unwrap();
    }
}

#[test]
fn every_law_that_tests_the_signature_kills_a_fault() {
    let stlc = example("stlc");
    let mut applicable = seeded::all();
    applicable.retain(|mutant| mutant.not_applicable(stlc.signature()).is_none());
    let suspects = Vec::from_iter(applicable.iter().flat_map(|mutant| mutant.laws(&stlc)));
    let mut catalogue = laws(&stlc);
    catalogue.retain(|law| !law.is_of_framework && !["theory", "models"].contains(&law.group));
    assert_eq!(catalogue.len(), 44);
    catalogue.par_iter().for_each(|law| {
        let own = Vec::from_iter(suspects.iter().filter(|suspect| suspect.id == law.id).cloned());
        assert!(is_killed(&own, 0), "{} kills no fault", law.id);
    });
}

#[test]
#[ignore = "slow"]
fn a_fault_that_is_not_applicable_changes_nothing() {
    for (name, count) in [("monoid", 18), ("utlc", 10), ("computational", 7), ("pcf", 7), ("ml", 0)]
    {
        let (language, mut skipped) = (example(name), seeded::all());
        skipped.retain(|mutant| mutant.not_applicable(language.signature()).is_some());
        assert_eq!(skipped.len(), count);
        for mutant in skipped {
            let mut laws = mutant.laws(&language);
            // The other laws also run under δ, which binds whatever the signature does.
            laws.retain(|law| {
                ["msub", "code"].contains(&law.group)
                    || law.instances().all(|name| !name.contains('δ'))
                        && law.group == "strength"
                        && !law.id.starts_with("lift")
            });
            assert!(!laws.is_empty() && !is_killed(&laws, 0), "{}", mutant.name);
        }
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
