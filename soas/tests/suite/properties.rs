//! A user's own properties, through `for_all` and through quickcheck.

use soas::quickcheck::{Arbitrary, Gen, QuickCheck};
use soas::testing::{Sample, Settings, StaticLanguage, Status, for_all, property};
use soas::{Language, Mismatch, Renaming, Substitution, Term};

use crate::common::{example, parse};

#[test]
fn the_parts_of_a_tuple_fit_together() {
    let awkward =
        ["syntax Nothing", "type\n E : 0-ary\n F : 0-ary\nterm\n loop : E -> E"].map(parse);
    for language in
        ["stlc", "computational", "first-order-logic"].map(example).iter().chain(&awkward)
    {
        for_all(language, |(t, sigma, rho, s): (Term, Substitution, Renaming, Term)| {
            let result = t.substitute(&sigma)?.rename(&rho)?;
            Ok::<_, Mismatch>(
                (result.context(), result.sort()) == (s.context(), s.sort())
                    && result.metavariables().is_empty(),
            )
        })
        .unwrap();
    }
}

#[test]
fn a_false_property_shrinks_to_the_smallest_case() {
    let keeps_size =
        |(t, sigma): (Term, Substitution)| t.substitute(&sigma).unwrap().size() == t.size();
    let broken = for_all(&example("utlc"), keeps_size).unwrap_err();
    assert_eq!(broken.failure.size, 3, "{broken}");
    let names = Vec::from_iter(broken.failure.notes.iter().map(|(name, _)| name));
    assert_eq!(names, ["term", "substitution", "but"]);
}

#[test]
fn a_reason_of_several_lines_stays_in_its_column() {
    let broken = for_all(&example("utlc"), |_: Term| Err::<(), _>("one\ntwo")).unwrap_err();
    assert!(broken.to_string().ends_with("  but   one\n        two\n"), "{broken}");
}

#[test]
fn a_panic_or_an_error_fails_and_none_does_not_count() {
    let utlc = example("utlc");
    assert!(
        for_all(&utlc, |t: Term| assert!(t.size() < 3, "too large"))
            .unwrap_err()
            .to_string()
            .contains("too large")
    );
    assert!(
        for_all(&utlc, |_: Term| Err::<(), _>("my reason"))
            .unwrap_err()
            .to_string()
            .contains("my reason")
    );
    for_all(&utlc, |t: Term| Some(t.argument(0)?.size() < t.size())).unwrap();
    assert!(
        for_all(&utlc, |_: Term| None::<bool>)
            .unwrap_err()
            .to_string()
            .contains("no case was checked")
    );
}

#[test]
fn a_property_is_a_law() {
    let law = property("small", &example("stlc"), |t: Term| t.size() < 4);
    assert_eq!(law.exhaust(3).status, Status::Pass);
    assert!(
        matches!(law.run(&Settings::new(5, 50)).status, Status::Fail(failure) if failure.size == 4)
    );
}

struct Stlc;

impl StaticLanguage for Stlc {
    fn language() -> Language {
        example("stlc")
    }
}

type Substitutable = Sample<Stlc, (Term, Substitution)>;

#[test]
fn quickcheck_runs_and_shrinks_samples() {
    let run = |property: fn(Substitutable) -> bool| {
        QuickCheck::new().rng(Gen::from_size_and_seed(100, 0)).quicktest(property)
    };
    assert_eq!(
        run(|Sample { value: (t, sigma), .. }| t.substitute(&sigma).unwrap().sort() == t.sort())
            .unwrap(),
        100
    );
    let failure = format!("{:?}", run(|Sample { value: (t, _), .. }| t.size() < 2).unwrap_err());
    assert!(
        failure.contains("term x : N |- app(lam(y. y), x); substitution z : N |- [x := z]"),
        "{failure}"
    );
}

#[test]
fn a_sample_of_any_size_fits_and_so_do_all_that_it_shrinks_to() {
    for size in [0, 1, 100, 200] {
        let (generator, mut largest) = (&mut Gen::from_size_and_seed(size, 1), 0);
        for sample in (0..8).map(|_| Substitutable::arbitrary(generator)) {
            largest = largest.max(sample.value.0.size());
            let nearest = sample.shrink().chain([sample.clone()]);
            nearest
                .for_each(|Sample { value: (t, sigma), .. }| drop(t.substitute(&sigma).unwrap()));
        }
        assert!(largest >= size / 10, "{largest} at size {size}");
    }
}
