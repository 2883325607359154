//! Every law on signatures of awkward shapes, and what counts as a test of one.

use std::collections::BTreeMap;

use crate::common::{corpus, example, parse};
use rayon::prelude::*;
use soas::Language;
use soas::testing::{Outcome, Settings, Status, laws};

fn run(language: &Language, cases: usize) -> Vec<(String, Outcome)> {
    let outcomes = laws(language).into_par_iter().map(|law| {
        let outcome = law.run(&Settings::new(0, cases));
        if let Status::Fail(failure) = &outcome.status {
            panic!(
                "{}: {} fails on {}: {}\n{failure}",
                language.name(),
                law.id,
                failure.instance,
                law.statement
            );
        }
        (law.id, outcome)
    });
    outcomes.collect()
}

/// The laws that are vacuous, with their reasons. None may fail.
fn vacuous(language: &Language, cases: usize) -> Vec<String> {
    let reasons =
        run(language, cases).into_iter().filter_map(|(id, outcome)| match outcome.status {
            Status::Vacuous(reason) => Some(format!("{id}: {reason}")),
            Status::Unknown(reason) => Some(format!("{id}: {reason}")),
            _ => None,
        });
    reasons.collect()
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn every_law_holds_on_the_corpus() {
    for (_, language) in corpus() {
        let has_arguments = language
            .signature()
            .operators()
            .iter()
            .any(|operator| !operator.arguments().is_empty());
        assert_eq!(vacuous(&language, 200).is_empty(), has_arguments, "{}", language.name());
    }
}

#[test]
fn every_instance_of_every_law_gets_nontrivial_cases() {
    for law in laws(&example("lambda-mu")).iter().flat_map(|law| law.split()) {
        let instance: Vec<_> = law.instances().collect();
        assert_eq!(
            law.run(&Settings::new(1, 40)).status,
            Status::Pass,
            "{} on {instance:?}",
            law.id
        );
    }
}

#[test]
fn the_cases_exercise_every_operator() {
    let language = example("computational");
    let law = laws(&language).into_iter().find(|law| law.id == "monoid.assoc").unwrap();
    assert_eq!(law.run(&Settings::default()).covered.len(), language.signature().operators().len());
}

#[test]
fn sorts_with_no_closed_term_are_tested_on_open_terms() {
    assert_eq!(vacuous(&parse("type\n E : 0-ary\n F : 0-ary\nterm\n loop : E -> E"), 60), [""; 0]);
}

#[test]
fn sort_variables_stand_in_for_base_sorts() {
    let pairs =
        parse("type\n _×_ : 2-ary\nterm\n both : α  β -> α × β\n split : α × β  (α, β).γ -> γ");
    assert_eq!(vacuous(&pairs, 60), [""; 0]);
}

#[test]
fn what_cannot_be_tested_is_vacuous_and_says_why() {
    let on_sigma = "functor.identity functor.compose strength.natural-parameter strength.natural-target strength.unit \
                    strength.assoc strength.dist exp-strength.natural exp-strength.unit sigma-monoid.alg msub.hom";
    // The laws of functors get non-trivial cases on δ, which does not make up for Σ.
    for (text, reason) in [
        ("syntax Nothing", "the signature has no operator"),
        ("term\n c : *", "no operator takes an argument"),
    ] {
        let expected = Vec::from_iter(on_sigma.split(' ').map(|id| format!("{id}: {reason}")));
        assert_eq!(vacuous(&parse(text), 200), expected);
    }
}

#[test]
fn wide_operators_work() {
    let twelve = |item: &dyn Fn(usize) -> String, separator| {
        (0..12).map(item).collect::<Vec<_>>().join(separator)
    };
    let (metas, binders) = (twelve(&|i| format!("m{i}"), " "), twelve(&|i| format!("x{i}"), " "));
    let language = parse(&format!(
        "term\n wide : {} -> *\n bind : ({}).* -> *\ntheory\n (w) {metas} |> wide({}) = bind({binders}. x11)",
        twelve(&|_| "*".into(), "  "),
        twelve(&|_| "*".into(), ","),
        metas.replace(' ', ","),
    ));
    assert_eq!(language.statement("w").unwrap().equation.metavariables().len(), 12);
    assert_eq!(vacuous(&language, 60), [""; 0]);
}

#[test]
fn operators_may_have_the_generator_s_favourite_names() {
    assert_eq!(
        vacuous(
            &parse("term\n x : *\n x1 : *\n m : *\n p : *\n y : *.* -> *\n <= : *  * -> *"),
            60
        ),
        [""; 0]
    );
}

#[test]
fn enumeration_counts_each_term_once() {
    let law = laws(&parse("term\n f : * -> *"))
        .into_iter()
        .find(|law| law.id == "text.round-trip")
        .unwrap();
    // In a context of n variables there are n + 1 leaves, with m[]; f and m[–] each make a term of two nodes.
    assert_eq!((law.exhaust(1).cases, law.exhaust(2).cases), (1 + 2 + 3, 3 * (1 + 2 + 3)));
}

#[test]
fn the_laws_hold_on_signatures_of_any_shape() {
    let passed = (0..40u8).into_par_iter().map(|seed| {
        let bytes: Vec<_> = (0..400u32)
            .map(|i| {
                ((i + 1).wrapping_mul(2_654_435_761).wrapping_mul(u32::from(seed) * 2 + 1) >> 24)
                    as u8
            })
            .collect();
        let signature = soas::Signature::arbitrary(&mut soas_laws::Trial::from_bytes(&bytes));
        let mut suite = soas_families::testing::Suite::new(signature.clone());
        soas_initial::testing::term_laws(&mut suite);
        let mut passed = vec![];
        for law in suite.into_laws() {
            let outcome = law.run(&Settings::new(seed.into(), 10));
            let is_tested = outcome.cases > 0 || signature.operators().is_empty();
            let holds = is_tested && !matches!(outcome.status, Status::Fail(_));
            assert!(holds, "{} on {signature:?}: {outcome:?}", law.id);
            passed.push((law.id, outcome.status == Status::Pass));
        }
        passed
    });
    // On one signature a law may have only trivial cases, but not on most.
    let mut counts = BTreeMap::<String, usize>::new();
    for (id, has_passed) in passed.flatten().collect::<Vec<_>>() {
        *counts.entry(id).or_default() += usize::from(has_passed);
    }
    assert!(!counts.is_empty() && counts.values().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn what_grows_quickly_fails_no_law() {
    for text in [
        "type\n _+_ : 2-ary | l20\nterm\n f : α + α + α -> α",
        "term\n f : *.*  * -> *\ntheory\n (up) m : *.*  a |> f(x. m[x], a) = m[m[m[m[m[m[m[m[f(x. m[m[x]], a)]]]]]]]]",
    ] {
        assert_eq!(vacuous(&parse(text), 60), [""; 0], "{text}");
    }
}

#[test]
#[ignore = "slow"]
fn an_operator_of_sixty_arguments_fails_no_law() {
    assert_eq!(vacuous(&parse(&format!("term\n f : {} -> *", "*  ".repeat(60))), 60), [""; 0]);
}
