//! Contexts, sorts, names and notation, on inputs whose answers are known.

use std::hash::{BuildHasher, RandomState};

use soas_families::{
    Context, Index, Level, Metavariable, Mismatch, Sort, SortConstructor, Unifier,
};
use soas_notation::Fixity;
use soas_notation::{Names, is_name_character};

fn context(length: usize) -> Context {
    (0..length).map(|i| (format!("v{i}"), Sort::base(format!("S{}", i % 3)))).collect()
}

fn apply(pattern: &str, fixity: &str, arguments: &[&Sort]) -> Sort {
    SortConstructor::new(pattern, arguments.len(), Fixity::parse(fixity))
        .apply(arguments.iter().copied().cloned().collect())
        .unwrap()
}

#[test]
fn every_variable_of_a_long_context_is_found() {
    let gamma = context(70);
    for i in 0..70 {
        let v = gamma.find(&format!("v{i}")).unwrap();
        assert_eq!(
            (v.index(), v.level(), v.sort().to_string()),
            (Index(i), Level(69 - i), format!("S{}", i % 3))
        );
        assert_eq!(gamma.skip(i).len(), 70 - i);
    }
    assert!(
        gamma.get(Index(70)).is_none() && gamma.skip(99).is_empty() && gamma.find("w").is_none()
    );
    assert_eq!(gamma.var(Index(70)), Err(Mismatch::Scope { index: 70, length: 70 }));
}

#[test]
fn a_very_long_context_is_searched_quickly_and_dropped_without_recursion() {
    let sort = Sort::base("S");
    let gamma = (0..300_000).fold(Context::EMPTY, |gamma, _| gamma.with("x", sort.clone()));
    assert!(gamma.vars().all(|v| *v.sort() == sort));
}

#[test]
fn contexts_are_equal_when_their_sorts_are() {
    let (gamma, state) = (context(4), RandomState::new());
    let renamed: Context = gamma.sorts().map(|sort| ("x", sort.clone())).collect();
    assert_eq!((&gamma, state.hash_one(&gamma)), (&renamed, state.hash_one(&renamed)));
    let other = gamma.map_sorts(|_| Sort::base("S0"));
    for different in [&other, &context(3), &Context::EMPTY] {
        assert_ne!(&gamma, different);
        assert_ne!(different, &gamma);
    }
    assert_ne!(state.hash_one(&gamma), state.hash_one(&other));
    assert_eq!(format!("{renamed:?}"), "[x : S0  x1 : S1  x2 : S2  x3 : S0]");

    let sum = &context(2) + &gamma;
    assert_eq!(Mismatch::contexts(&context(2), &gamma, &sum), Ok(()));
    for (inner, outer) in [(&context(2), &other), (&context(1), &gamma), (other.skip(2), &gamma)] {
        assert!(Mismatch::contexts(inner, outer, &sum).is_err());
    }
    assert!(
        Mismatch::counts(1, 2).is_err()
            && Mismatch::sorts(&Sort::base("a"), &Sort::variable("a")).is_err()
    );
}

#[test]
fn sorts_print_with_the_brackets_that_they_need() {
    let a = &Sort::variable("a");
    let (arrow, times) = (
        |x: &Sort, y: &Sort| apply("_↣_", "r30", &[x, y]),
        |x: &Sort, y: &Sort| apply("_×_", "l40", &[x, y]),
    );
    let (plain, list) = (|x: &Sort, y: &Sort| apply("_~_", "", &[x, y]), apply("List", "", &[a]));
    for (sort, text) in [
        (arrow(&arrow(a, a), &arrow(a, a)), "(a ↣ a) ↣ a ↣ a"),
        (times(&times(a, a), &times(a, a)), "a × a × (a × a)"),
        (times(&arrow(&times(a, a), &list), a), "(a × a ↣ List a) × a"),
        (plain(&plain(a, a), &arrow(a, a)), "(a ~ a) ~ a ↣ a"),
        (
            apply("Map", "", &[&list, &apply("⟨_,_⟩", "", &[&plain(a, a), a])]),
            "Map (List a) ⟨ a ~ a , a ⟩",
        ),
        (
            times(&apply("¬_", "r10", &[&arrow(a, a)]), &apply("_?", "l10", &[a])),
            "(¬ a ↣ a) × (a ?)",
        ),
        (apply("_?", "l90", &[&Sort::base("my_sort")]), "my_sort ?"),
    ] {
        assert_eq!((sort.to_string(), format!("{sort:?}")), (text.into(), text.into()));
    }
    assert_eq!(format!("{:.3}", arrow(&list, &list)), "List a ↣ …");
    assert_eq!(
        ["l1", "r2", "-3"].map(|text| Fixity::parse(text).unwrap().to_string()),
        ["l1", "r2", "-3"]
    );
    assert_eq!(
        (Fixity::parse("x1"), SortConstructor::new("⟨_,_⟩", 2, None).notation().symbol()),
        (None, "⟨,⟩".into())
    );
    let declared = |sorts: &[&Sort]| {
        format!(
            "{:?}",
            Metavariable::new("m", sorts.iter().map(|&s| ("x", s.clone())).collect(), list.clone())
        )
    };
    assert_eq!(
        [declared(&[]), declared(&[a]), declared(&[&list, a])],
        ["m : List a", "m : a.(List a)", "m : (List a, a).(List a)"]
    );
}

#[test]
fn a_sort_matches_its_instances_and_nothing_else() {
    let [a, b, n, m] =
        &[Sort::variable("a"), Sort::variable("b"), Sort::base("N"), Sort::base("M")];
    let pair = |x: &Sort, y: &Sort| apply("P", "", &[x, y]);
    let mut found = vec![];
    assert!(pair(a, &pair(b, a)).matches(&pair(n, &pair(a, n)), &mut found));
    assert_eq!(found, [(a.clone(), n.clone()), (b.clone(), a.clone())]);
    for (pattern, target) in [
        (pair(a, a), pair(n, m)),
        (pair(a, n), pair(n, m)),
        (n.clone(), a.clone()),
        (pair(a, b), apply("P", "", &[n])),
    ] {
        assert!(!pattern.matches(&target, &mut vec![]));
    }
    assert_eq!(
        pair(a, &pair(b, n)).substitute(&[a.clone(), b.clone()], &[b.clone(), a.clone()]),
        pair(b, &pair(a, n))
    );
    assert_eq!(Sort::variables([&pair(b, &pair(n, &pair(a, b)))]), [b.clone(), a.clone()]);
}

#[test]
fn large_sorts_are_walked_as_graphs_and_without_recursion() {
    let (a, n) = (Sort::variable("a"), Sort::base("N"));
    let doubled =
        |leaf: &Sort| (0..100).fold(leaf.clone(), |sort, _| apply("P", "", &[&sort, &sort]));
    assert!(
        doubled(&a).substitute(std::slice::from_ref(&a), std::slice::from_ref(&n)) == doubled(&n)
    );
    assert!(
        doubled(&a).matches(&doubled(&n), &mut vec![])
            && !doubled(&n).matches(&doubled(&a), &mut vec![])
    );
    // These have one hash, as a variable and a base sort of one name do.
    assert!(doubled(&a) != doubled(&Sort::base("a")));
    let deep = || (0..100_000).fold(n.clone(), |sort, _| apply("L", "", &[&sort]));
    assert!(deep() == deep() && deep().size() == 100_001);
}

#[test]
fn a_name_is_numbered_while_it_is_taken() {
    let mut names = Names::default();
    names.reserve(&"x2".into());
    let leases =
        ["x", "x", "x", "", "a b", "a--b", "e\u{301}", "é'"].map(|hint| names.take(&hint.into()));
    assert_eq!(
        leases.each_ref().map(|lease| &*lease.name),
        ["x", "x1", "x3", "x4", "x5", "x6", "x7", "é'"]
    );
    leases.into_iter().skip(1).rev().for_each(|lease| names.release(lease));
    assert_eq!(&*names.take(&"x".into()).name, "x1");
    assert!("(,=⊢ \u{1}".chars().all(|c| !is_name_character(c)));
}

#[test]
fn only_a_flexible_variable_is_bound_whatever_another_is_called() {
    let (n, flexible) = (Sort::base("N"), Sort::flexible(0));
    for name in [" 0", "?0"] {
        assert_ne!(Sort::variable(name), flexible);
        assert!(!Unifier::default().unify(&Sort::variable(name), &n));
    }
    let (pair, mut sorts) = (|a, b| apply("_×_", "", &[a, b]), Unifier::default());
    let other = Sort::flexible(1);
    assert!(!sorts.clone().unify(&flexible, &pair(&n, &flexible)));
    assert!(sorts.unify(&pair(&flexible, &n), &pair(&other, &other)));
    assert_eq!((sorts.resolve(&flexible), sorts.bound().len()), (n.clone(), 2));
}
