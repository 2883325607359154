//! Renaming, substitution, metasubstitution and printing, on inputs whose answers are known.

use std::collections::HashSet;

use crate::common::{example, parse, sources};
use soas::{
    Context, Head, Index, Language, Map, Metavariable, Mismatch, Renaming, Sort, Source, Term,
};

fn subst(language: &Language, term: &str, assignments: &[&str]) -> String {
    let (input, sigma) =
        language.substitution(&Source::new("test", term), &sources(assignments)).unwrap();
    let result = input.term.replace(&sigma).unwrap();
    input.printer([&result]).print(&result)
}

fn msubst(language: &Language, term: &str, assignments: &[&str]) -> String {
    let (input, zeta) =
        language.metasubstitution(&Source::new("test", term), &sources(assignments)).unwrap();
    let result = input.term.metasubstitute(&zeta).unwrap();
    input.printer([&result]).print(&result)
}

#[test]
fn what_goes_under_a_binder_is_shifted() {
    let redex = example("utlc").term("y |- app(lam(x. lam(z. x)), y)").unwrap();
    let body = redex.argument(0).unwrap().argument(0).unwrap();
    assert_eq!(body.substitute_one(&redex.argument(1).unwrap()).unwrap().to_string(), "lam(z. y)");
}

#[test]
fn binders_of_another_sort_count() {
    let language = parse("type\n A : 0-ary\n B : 0-ary\nterm\n all : B.A -> A\n up : B -> A");
    assert_eq!(subst(&language, "a : A  b : B |- all(c. a)", &["a := up(b)"]), "all(c. up(b))");
}

#[test]
fn substitution_is_simultaneous() {
    assert_eq!(
        subst(&example("computational"), "x y : N |- pair(x, y)", &["x := y", "y := x"]),
        "pair(y, x)"
    );
    assert_eq!(msubst(&example("utlc"), "a b |> app(a, b)", &["a := b", "b := a"]), "app(b, a)");
}

#[test]
fn the_leftmost_binder_is_the_first_of_two() {
    let language = example("lambda-mu");
    let read = |text: &str| language.term(&format!("t : Term  c : Cont |- {text}")).unwrap();
    let body = read("pop(x k. send(x, k))").argument(0).unwrap();
    assert_eq!(
        body.substitute_two(&read("t"), &read("push(t, c)")).unwrap(),
        read("send(t, push(t, c))")
    );
    assert!(matches!(body.substitute_two(&read("c"), &read("t")), Err(Mismatch::Sort { .. })));
}

#[test]
fn printing_does_not_capture() {
    let utlc = example("utlc");
    assert_eq!(subst(&utlc, "x y |- lam(y. x)", &["x := y"]), "lam(y1. y)");
    assert_eq!(subst(&utlc, "x y y1 |- lam(y. x)", &["x := app(y, y1)"]), "lam(y2. app(y, y1))");
    assert_eq!(
        subst(&utlc, "lam(k007. lam(k7. app(k007, k7)))", &[]),
        "lam(k007. lam(k7. app(k007, k7)))"
    );
    assert_eq!(subst(&utlc, "m |> x |- lam(m. x)", &["x := m"]), "lam(m1. m)");
    assert_eq!(
        subst(&example("computational"), "x : N |- lam(ze. x)", &["x := ze"]),
        "lam(ze1. ze)"
    );
}

#[test]
fn a_hidden_constant_or_metavariable_gets_brackets() {
    assert_eq!(
        subst(&example("ring"), "m |> m zero |- add(add(m, m[]), add(zero, zero()))", &[]),
        "add(add(m, m[]), add(zero, zero()))"
    );
}

#[test]
fn the_example_of_section_3_6() {
    let language = parse("term\n lam : *.* -> *\n add : *  * -> *\n mult : *  * -> *\n one : *");
    let term = "a : (*, *).*  b c : *.* |> x |- lam(y. a[add(x, one), b[y]])";
    let result = msubst(&language, term, &["a := m n. mult(c[m], n)", "b := m. c[add(m, x)]"]);
    assert_eq!(result, "lam(y. mult(c[add(x, one)], c[add(y, x)]))");
}

#[test]
fn an_argument_can_land_at_several_depths() {
    let result =
        msubst(&example("utlc"), "m : *.* |> lam(y. m[m[y]])", &["m := p. app(lam(u. p), p)"]);
    assert_eq!(result, "lam(y. app(lam(u. app(lam(u1. y), y)), app(lam(u. y), y)))");
}

#[test]
fn notation_uses_the_declared_symbols_and_fixities() {
    let mixfix = |name, text| format!("{:#}", example(name).term(text).unwrap());
    assert_eq!(
        mixfix("stlc", "lam(f. lam(x. app(app(f, x), app(lam(y. y), x))))"),
        "ƛ f. ƛ x. f · x · ((ƛ y. y) · x)"
    );
    assert_eq!(
        mixfix("ring", "a b |- mult(add(a, neg(neg(b))), add(mult(a, b), one))"),
        "(a ⊕ ⊖ ⊖ b) ⊗ (a ⊗ b ⊕ 𝟙)"
    );
    assert_eq!(mixfix("computational", "pair(su(ze), lam(x. x))"), "⟨ su(ze) , ƛ x. x ⟩");
}

#[test]
fn names_affect_neither_equality_nor_hashing() {
    let utlc = example("utlc");
    let texts = [
        "a |- lam(x. app(x, a))",
        "b |- lam(y. app(y, b))",
        "a |- lam(x. app(a, x))",
        "a b |- lam(x. app(x, a))",
    ];
    let terms = texts.map(|text| utlc.term(text).unwrap());
    assert_eq!(terms[0], terms[1]);
    assert_eq!(
        terms.iter().chain([&terms[0].weaken(&Context::EMPTY)]).collect::<HashSet<_>>().len(),
        3
    );
}

#[test]
fn terms_that_differ_only_in_a_hidden_sort_are_different() {
    let language = example("computational");
    let at = |sort| {
        let open = language.term("fst(pair(ze, lam(x. x)))").unwrap();
        open.instantiate(
            &mut [(Sort::variable("α"), language.sort(sort).unwrap())].into_iter().collect(),
        )
    };
    assert_eq!(at("N"), at("N"));
    assert_ne!(at("N"), at("N ↣ N"));
}

#[test]
fn a_term_lists_what_occurs_in_it() {
    let term =
        example("utlc").term("m n o : *.* |> a b c |- lam(x. o[app(app(c, x), m[o[a]])])").unwrap();
    assert_eq!(
        Vec::from_iter(term.free_variables().iter().map(|v| v.name().to_string())),
        ["a", "c"]
    );
    assert_eq!(
        Vec::from_iter(term.metavariables().iter().map(|m| m.name().to_string())),
        ["o", "m"]
    );
    assert_eq!(Vec::from_iter(term.operations().iter().map(|o| o.name())), ["lam", "app"]);
    assert!(matches!(term.head(), Head::Operation(lam) if lam.name() == "lam"));
    assert!(term.argument(1).is_none());
}

#[test]
fn nothing_ill_sorted_or_ill_scoped_can_be_built() {
    let language = example("lambda-mu");
    let read = |text: &str| language.term(&format!("t : Term  k : Cont |- {text}")).unwrap();
    let (t, k, gamma) = (read("t"), read("k"), read("t").context().clone());
    let operation = |name| language.signature().operator(name).unwrap().generic();
    let send = |arguments: &[&Term]| {
        Term::apply(&operation("send"), &gamma, arguments.iter().copied().cloned())
    };
    assert_eq!(send(&[&t, &k]), Ok(read("send(t, k)")));
    assert!(matches!(send(&[&k, &t]), Err(Mismatch::Sort { .. })));
    assert_eq!(send(&[&t]), Err(Mismatch::Count { expected: 2, found: 1 }));
    assert_eq!(send(&[&t, &k, &k]), Err(Mismatch::Count { expected: 2, found: 3 }));
    assert!(matches!(
        Term::apply(&operation("lam"), &gamma, [t.clone()]),
        Err(Mismatch::Context { .. })
    ));
    assert_eq!(gamma.var(Index(2)), Err(Mismatch::Scope { index: 2, length: 2 }));

    let (first, closed) = (gamma.var(Index(0)).unwrap(), language.term("lam(x. x)").unwrap());
    assert!(matches!(t.replace(&[(first.clone(), k.clone())]), Err(Mismatch::Sort { .. })));
    assert!(matches!(t.replace(&[(first.clone(), closed.clone())]), Err(Mismatch::Context { .. })));
    assert!(matches!(
        k.rename(&Map::new(&gamma, &gamma, move |_| first.clone())),
        Err(Mismatch::Sort { .. })
    ));
    assert!(matches!(closed.rename(&Renaming::identity(&gamma)), Err(Mismatch::Context { .. })));
    assert!(matches!(closed.substitute_one(&closed), Err(Mismatch::Scope { .. })));
    assert!(matches!(t.substitute_one(&t), Err(Mismatch::Context { .. })));
    let m = Metavariable::new("m", Context::EMPTY, t.sort().clone());
    assert!(matches!(t.metasubstitute(&[(m.clone(), k)]), Err(Mismatch::Sort { .. })));
    assert!(matches!(t.metasubstitute(&[(m, closed)]), Err(Mismatch::Context { .. })));
}
