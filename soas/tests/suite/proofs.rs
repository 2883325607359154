//! The kernel, matching, and `proof` blocks.

use crate::common::{
    SOAS, attempt, brief, corpus, corpus_file, example, folder, load, parse, run_in,
    with_the_printed_d0,
};
use soas::proof::{Direction, Refusal, Standing};
use soas::{Context, Index, Language, Mismatch, Term, Theorem};

/// `base`, with `goal` stated and `proof` given for it.
fn standing(language: &Language, name: &str) -> Result<(), String> {
    match language.proofs().get(name).unwrap() {
        Standing::Holds(_) => Ok(()),
        Standing::Wrong(error) => Err(error.to_string()),
        other => Err(format!("{other:?}")),
    }
}

#[track_caller]
fn accepts(base: &Language, goal: &str, proof: &str) {
    standing(&attempt(base, goal, proof), "goal").unwrap_or_else(|error| panic!("{error}"));
}

#[track_caller]
fn refuses(base: &Language, goal: &str, proof: &str) -> String {
    standing(&attempt(base, goal, proof), "goal").unwrap_err()
}

/// Whether the equation of `goal` is one step by `by`.
fn follows(base: &Language, goal: &str, by: &str) -> bool {
    let sides = goal.rsplit(['>', '⊢']).next().unwrap();
    standing(&attempt(base, goal, &format!("{sides} by {by}")), "goal").is_ok()
}

#[test]
fn the_examples_proofs_check() {
    for language in soas::examples::names().map(example) {
        let open: Vec<_> = language
            .proofs()
            .iter()
            .filter(|(_, standing)| !matches!(standing, Standing::Holds(_)))
            .collect();
        assert!(open.iter().all(|(_, standing)| matches!(standing, Standing::Open)), "{open:?}");
        assert_eq!(open.is_empty(), language.name() != "FirstOrderLogic");
        let shown = parse(&language.to_string());
        assert_eq!(shown.proofs().lemmas().count(), language.proofs().lemmas().count());
    }
    assert_eq!(
        example("partial-differentiation").proofs().lemma("∂Ch₁").unwrap().steps().unwrap().len(),
        4
    );
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn right_forms_in_the_corpus_are_proved_automatically() {
    for (_, language) in corpus() {
        for (name, standing) in language.proofs().iter() {
            let is_written = name.contains(['∀', '∃']);
            assert!(
                matches!(standing, Standing::Holds(_)) || !name.contains('ᴿ') || is_written,
                "{name}: {standing:?}"
            );
        }
    }
    let tlc = corpus_file("lambda/tlc");
    accepts(&tlc, "e : 𝟘 |> ze = su(ze)", "ze = abort(e) by 𝟘η = su(ze) by 𝟘η");
    assert!(!follows(&tlc, "|> ze = su(ze)", "𝟙η, 𝟘η"));
}

#[test]
fn the_printed_d0_proves_that_one_is_zero() {
    let proof = "theory\n {(collapse) |> x |- one = zero}\nproof collapse\n   one\n = pd(w. add(x, neg(x)), x)  by ∂⊕ with c := neg(x)\n \
                 = pd(w. zero, x)  by ⊖N⊕ᴿ\n = d0(mult(zero, x))  by 𝟘X⊗ᴸ\n = zero  by ∂⊗";
    assert_eq!(standing(&with_the_printed_d0(proof), "collapse"), Ok(()));
    let right = parse(&format!("{}\n{proof}", example("partial-differentiation")));
    assert!(
        standing(&right, "collapse")
            .unwrap_err()
            .contains("has `pd(w. add(x, neg(x)), x)` where the term before has `one`")
    );
}

const RULES: &str = "term\n lam : *.* -> *\n drop : *.* -> *\n h : *.* -> *\n both : *.*  *.* -> *\n s : * -> *\n neg : * -> *\n add : *  * -> *\n \
    zero : *\n yes : *\ntheory\n (drop) m |> drop(x. m) = m\n (both) m : *.* |> both(x. m[x], y. m[y]) = yes\n \
    (h) m : *.* |> h(x. m[s(x)]) = m[zero]\n (twice) m : *.*  a |> add(m[m[a]], m[yes]) = a\n 'add' commutative\n 'neg' involutive";

#[test]
fn no_variable_escapes_its_binder() {
    let rules = parse(RULES);
    assert!(follows(&rules, "|> lam(y. drop(x. y)) = lam(y. y)", "drop"));
    assert!(!follows(&rules, "|> x ⊢ drop(x. x) = x", "drop"));
    assert!(!follows(&rules, "|> lam(y. drop(x. x)) = lam(y. y)", "drop"));
    assert!(!follows(&example("utlc"), "|> y ⊢ app(lam(x. lam(y. x)), y) = lam(y. y)", "beta"));
    assert!(!follows(&example("utlc"), "|> x ⊢ lam(x. app(x, x)) = x", "eta"));
}

#[test]
fn one_metavariable_under_two_binders_is_one_function() {
    assert!(follows(&parse(RULES), "|> both(a. s(a), b. s(b)) = yes", "both"));
    assert!(!follows(&parse(RULES), "|> c ⊢ both(a. s(a), b. s(c)) = yes", "both"));
}

#[test]
fn sides_that_are_not_patterns_are_matched() {
    let rules = parse(RULES);
    assert!(follows(&rules, "|> h(x. add(s(x), s(zero))) = add(zero, s(zero))", "h"));
    assert!(follows(
        &rules,
        "|> h(x. lam(y. add(s(y), s(s(x))))) = lam(y. add(s(y), s(zero)))",
        "h"
    ));
    assert!(!follows(&rules, "|> h(x. add(s(x), x)) = add(zero, zero)", "h"));
    assert!(follows(&rules, "|> add(s(s(zero)), s(yes)) = zero", "twice"));
    assert!(!follows(&rules, "|> add(s(neg(zero)), s(yes)) = zero", "twice"));
    let calculus = example("computational");
    assert!(follows(&calculus, "s : α ⊕ β |> case(s, x. inl(x), y. inr(y)) = s", "case-eta"));
    assert!(follows(
        &calculus,
        "s : N ⊕ N |> pair(s, s) = case(s, x. pair(inl(x), s), y. pair(inr(y), s))",
        "case-eta"
    ));
    assert!(!follows(
        &calculus,
        "s : N ⊕ N |> pair(s, s) = case(s, x. pair(inl(x), s), y. pair(s, inr(y)))",
        "case-eta"
    ));
}

#[test]
fn a_wrong_step_with_many_candidate_instances_is_refused_quickly() {
    let many =
        |leaf: &str| (0..200).fold("yes".to_owned(), |rest, _| format!("add({leaf}, {rest})"));
    assert!(!follows(
        &parse(RULES),
        &format!("|> h(x. {}) = s({})", many("zero"), many("zero")),
        "h, twice"
    ));
}

#[test]
fn a_step_may_be_under_a_binder_backwards_or_in_several_places() {
    let rules = parse(RULES);
    assert!(follows(&rules, "c |> lam(x. add(x, c)) = lam(y. add(c, y))", "addC"));
    assert!(follows(&rules, "a |> a = neg(neg(a))", "neg²"));
    assert!(follows(
        &rules,
        "a |> both(x. add(x, a), y. y) = both(x. add(a, x), y. neg(neg(y)))",
        "neg², addC"
    ));
    assert!(!follows(&rules, "a |> add(a, zero) = add(zero, neg(neg(a)))", "neg², addC"));
    accepts(&rules, "a |> a = neg(neg(a))", "neg(neg(a)) = a by neg²");
}

const EMPTY: &str = "type\n N : 0-ary\n U : 0-ary\n V : 0-ary\nterm\n ze : N\n su : N -> N\n u : U\n abort : V -> α\ntheory\n \
    (U) a : U |> a = u\n (V) e : V  c : α |> abort(e) = c\n (any) e : V  a b : α |> a = b";

#[test]
fn sorts_guard_axioms_and_an_unused_metavariable_needs_a_term() {
    let empty = parse(EMPTY);
    assert!(!follows(&empty, "|> ze = su(ze)", "U, V, any"));
    accepts(&empty, "e : V |> ze = su(ze)", "ze = abort(e) by V = su(ze) by V");
    assert!(follows(&empty, "e : N.V |> ze = su(ze)", "any"));
    assert!(!follows(&empty, "e : V.V |> ze = su(ze)", "any"));
    assert!(follows(&empty, "a b : U |> a = b", "U") == follows(&empty, "|> ze = su(ze)", "U"));
}

#[test]
fn sorts_that_a_term_leaves_open_are_settled_by_its_neighbours() {
    let calculus = example("computational");
    let proof = "ze = snd(pair(lam(x. x), ze)) by snd-beta\n = snd(pair(lam(x. fst(pair(x, inl(ze)))), ze)) by fst-beta\n \
                 = snd(pair(lam(x. fst(pair(pair(fst(x), snd(x)), inl(ze)))), ze)) by pair-eta\n = ze by snd-beta";
    accepts(&calculus, "|> ze = ze", proof);
    accepts(
        &calculus,
        "|> snd(pair(lam(x. x), ze)) = ze",
        "snd(pair(lam(x. x), ze)) = ze by snd-beta",
    );
}

#[test]
fn a_polymorphic_lemma_is_used_at_other_sorts() {
    let base = attempt(
        &example("computational"),
        "a : α |> let(a, x. fst(pair(x, x))) = a",
        "let(a, x. fst(pair(x, x))) = let(a, x. x) by fst-beta = a by let-beta",
    );
    let base = parse(&base.to_string().replace("goal", "lemma"));
    assert!(follows(
        &base,
        "|> pair(let(ze, x. fst(pair(x, x))), let(return(ze), x. fst(pair(x, x)))) = pair(ze, return(ze))",
        "lemma"
    ));
}

#[test]
fn with_gives_an_instance_and_a_wrong_one_is_refused() {
    let (rules, goal) = (parse(RULES), "c |> lam(x. add(x, c)) = lam(x. add(c, x))");
    assert!(follows(&rules, goal, "addC with a := x, b := c, neg²"));
    assert!(!follows(&rules, goal, "addC with a := zero"));
    assert!(follows(
        &rules,
        "|> h(x. add(s(x), zero)) = add(zero, zero)",
        "h with m := p. add(p, zero)"
    ));
    assert!(!follows(
        &rules,
        "|> h(x. add(s(x), zero)) = add(zero, zero)",
        "h with m := p. add(p, p)"
    ));
    assert!(follows(&parse(EMPTY), "e : N.V |> ze = su(ze)", "any with e := e[su(ze)]"));
    let written =
        attempt(&rules, goal, "lam(x. add(x, c)) = lam(x. add(c, x)) by addC with a := x, b := c");
    assert!(written.to_string().ends_with("by addC with a := x, b := c\n"));
}

#[test]
fn a_wrong_step_shows_the_difference_and_what_the_equation_gives() {
    let error = refuses(
        &example("ring"),
        "a b |> neg(add(a, zero)) = neg(b)",
        "neg(add(a, zero))\n = neg(add(zero, a)) by ⊕C\n = neg(b) by 𝟘U⊕ᴸ",
    );
    assert!(
        error.contains("= neg(b) by 𝟘U⊕ᴸ")
            && error.contains("has `b` where the term before has `add(zero, a)`"),
        "{error}"
    );
    assert!(error.contains("`𝟘U⊕ᴸ` turns `add(zero, a)` into `a`"), "{error}");
    let error = refuses(&example("ring"), "a |> add(zero, a) = a", "add(zero, a) = a by ⊗A");
    assert!(error.contains("`⊗A` does not apply here"), "{error}");
}

#[test]
fn a_chain_must_go_from_one_side_to_the_other() {
    let (ring, goal) = (example("ring"), "a |> add(a, zero) = a");
    assert!(
        refuses(&ring, goal, "add(a, zero) = add(zero, a) by ⊕C").contains("it should end at `a`")
    );
    assert!(
        refuses(&ring, goal, "add(zero, a) = a by 𝟘U⊕ᴸ")
            .contains("it should start at `add(a, zero)`")
    );
    assert!(refuses(&ring, goal, "add(a, zero) = a").contains("name the equation"));
}

#[test]
fn proofs_may_not_go_in_a_circle_or_use_what_is_open() {
    let text =
        "term\n a : *\n b : *\ntheory\n {(p) |> a = b}\n {(q) |> b = a}\nproof p\n a = b by q\n";
    let circle = parse(&format!("{text}proof q\n b = a by p"));
    assert!(
        standing(&circle, "q").unwrap_err().contains("proofs go round in a circle: p → q → p")
            && standing(&circle, "p").is_err()
    );
    assert!(
        standing(&parse(text), "p").unwrap_err().contains("`q` cannot be used: it has no proof")
    );
    assert!(standing(&parse(&text.replace("by q", "by p")), "p").unwrap_err().contains("p → p"));
}

#[test]
fn a_wrong_proof_is_status_1_and_a_malformed_one_is_status_2() {
    let base = "term\n a : *\n b : *\ntheory\n (ab) |> a = b\n {(p) |> b = a}\n {(q) |> a = a}\n";
    let check = |proof: &str| {
        run_in(
            folder(&[("f", format!("{base}{proof}").as_bytes())]).path(),
            SOAS,
            &["check", "f"],
            "",
        )
    };
    let right = check("proof p\n b\n = a by ab");
    assert_eq!(
        (right.status, &*right.out),
        (0, "f: 1 sort, 2 operators, 1 axiom, 1 theorem proved\n  open: q\n")
    );
    let wrong = check("proof p\n b\n = a by ab\n = b");
    assert!(wrong.status == 1 && wrong.err.contains("f:11:4"), "{wrong:?}");
    assert_eq!(check("proof p\n b = a by ba").status, 2);
    let error = |proof| brief(&Language::parse("f", &format!("{base}{proof}")).unwrap_err());
    assert_eq!(error("proof ab\n a"), "8:7: `ab` is an axiom");
    assert_eq!(error("proof p\n b = a by ab with x := a"), "9:19: unknown metavariable `x`");
    assert_eq!(error("proof q\n a\nproof q\n a"), "10:7: two different proofs are called `q`");
}

#[test]
fn a_proof_is_imported_with_its_equation() {
    let base = "term\n e : * | ε\n f : *  * -> * | _⊕_\ntheory\n 'e' unit of 'f'\n {(εε) |> f(e, e) = e}\nproof εε\n f(e, e) = e by εU⊕ᴸ with a := e";
    let import = |modifiers| {
        load([("main", &format!("syntax M extends base ({modifiers})")), ("base", base)]).unwrap()
    };
    assert_eq!(standing(&import("renaming e:ε to one:𝟙"), "𝟙𝟙"), Ok(()));
    assert_eq!(standing(&import("hiding εU⊕ᴸ"), "εε"), Err("Open".into()));
}

#[test]
fn a_long_proof_checks() {
    let steps = "\n = add(b, a) by ⊕C\n = add(a, b) by ⊕C".repeat(5_000);
    accepts(&example("ring"), "a b |> add(a, b) = add(a, b)", &format!("add(a, b){steps}"));
}

#[test]
fn the_kernel_refuses_what_does_not_fit() {
    let (empty, other) = (parse(EMPTY), parse(EMPTY));
    let (theory, read) = (empty.theory(), |text| empty.term(text).unwrap());
    let eq = |t: &Term| Theorem::eq(theory, &t.metavariables(), t).unwrap();
    let (ze, with_e) = (read("ze"), read("e : V |> su(abort(e))"));
    assert!(matches!(Theorem::eq(theory, &[], &with_e), Err(Refusal::Undeclared(_))));
    assert!(matches!(eq(&ze).tr(&eq(&read("su(ze)"))), Err(Refusal::Gap(..))));
    assert!(matches!(eq(&ze).tr(&eq(&read("x : N |- ze"))), Err(Refusal::Gap(..))));
    assert_eq!(
        eq(&ze).tr(&Theorem::eq(other.theory(), &[], &ze).unwrap()).unwrap_err(),
        Refusal::OtherTheory
    );
    assert_eq!(
        eq(&ze).tr(&Theorem::eq(theory, &with_e.metavariables(), &ze).unwrap()).unwrap_err(),
        Refusal::OtherMetavariables
    );
    assert_eq!(Theorem::ax(theory, 3, vec![]).unwrap_err(), Refusal::NoSuchAxiom(3));
    assert!(matches!(
        Theorem::ax(theory, 1, vec![]),
        Err(Refusal::Mismatch(Mismatch::Count { .. }))
    ));

    let (unit, nothing) = (Theorem::ax(theory, 0, vec![]).unwrap(), &Context::EMPTY);
    assert!(matches!(
        unit.ms(&[], nothing, vec![], vec![]),
        Err(Refusal::Mismatch(Mismatch::Count { .. }))
    ));
    assert!(matches!(
        unit.ms(&[], nothing, vec![], vec![eq(&ze)]),
        Err(Refusal::Mismatch(Mismatch::Sort { .. }))
    ));
    assert_eq!(
        unit.ms(&[], nothing, vec![], vec![eq(&read("a : U |> a"))]).unwrap_err(),
        Refusal::OtherMetavariables
    );
    // A variable of an empty sort cannot be dropped, though neither side mentions it.
    let (assuming, numbers) = (eq(&read("v : V |- ze")), read("n : N |- n"));
    assert!(
        assuming.ms(&[], nothing, vec![], vec![]).is_err()
            && assuming.ms(&[], numbers.context(), vec![Index(0)], vec![]).is_err()
    );
}

#[test]
fn variables_of_an_axiom_can_be_substituted() {
    let language = example("partial-differentiation");
    let (term, lemma) = (
        language.term("y |- pd(w. add(w, y), mult(y, y))").unwrap(),
        language.proofs().lemma("∂⊕").unwrap(),
    );
    let theorem = lemma.apply(Direction::Forward, &[], &term, None).unwrap();
    assert_eq!(theorem.equation().to_string(), "y : * |- pd(w. add(w, y), mult(y, y)) = one");
}
