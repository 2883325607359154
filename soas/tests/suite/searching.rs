//! Finding proofs, counter-models and collapses. The work is bounded, never the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::common::{
    corpus_file, example, folder, folder_from, parse, run_in, soas, with_the_printed_d0,
};
use soas::proof::proof_blocks;
use soas::search::{Budget, Consistency, Ending, Finding, consistency, decide, prove, refute};
use soas::{Equation, Language, Lemma};
use soas_families::testing::Suite;
use soas_initial::Terms;

const WORK: Budget = Budget::Work(2_000_000);

fn proof(language: &Language, goal: &Equation, budget: &Budget) -> Result<Lemma, Ending> {
    prove(language.theory(), language.axioms(), "goal", goal, budget)
}

/// Each goal is proved, and the printed proof checks when it is added to the file.
fn assert_proved(language: &Language, goals: &[&str]) {
    for goal in goals {
        let equation = language.equation(goal).unwrap();
        let lemma = proof(language, &equation, &WORK).unwrap_or_else(|end| panic!("{goal}: {end}"));
        let pasted = parse(&format!("{language}\n{}", proof_blocks(language, &lemma)));
        let checked = pasted.proofs().lemma("goal").unwrap_or_else(|| panic!("{goal}"));
        assert!(checked.equation().is_variant_of(&equation), "{goal}");
    }
}

/// The size of each sort in the counter-model.
fn refutation(language: &Language, goal: &str) -> Result<Vec<usize>, Ending> {
    let model = refute(language.theory(), &language.equation(goal).unwrap(), &WORK)?;
    Ok(model.sizes().iter().map(|(_, size)| *size).collect())
}

fn findings(language: &Language, budget: &Budget) -> Vec<Consistency> {
    let ask = |sort| consistency(language.theory(), language.axioms(), "c", sort, &[], budget);
    language.signature().base_sorts().iter().map(ask).collect()
}

fn collapses(language: &Language, budget: &Budget) -> bool {
    findings(language, budget).iter().any(|found| matches!(found, Consistency::Collapses { .. }))
}

const TWO_PLUS_TWO: &str = "app(app(lam(m. lam(n. lam(f. lam(x. app(app(m, f), app(app(n, f), x)))))), \
    lam(f. lam(x. app(f, app(f, x))))), lam(f. lam(x. app(f, app(f, x))))) \
    = lam(f. lam(x. app(f, app(f, app(f, app(f, x))))))";

#[test]
fn proofs_are_found_and_can_be_pasted() {
    let group = ["a |> inv(inv(a)) = a", "a b |> inv(mult(a, b)) = mult(inv(b), inv(a))"];
    assert_proved(&example("group"), &group);
    assert_proved(&example("ring"), &["a b |> mult(neg(a), neg(b)) = mult(a, b)"]);
    assert_proved(&example("utlc"), &[TWO_PLUS_TWO]);
    assert_proved(&example("computational"), &["s : α ⊕ β |> case(s, x. inl(x), y. inr(y)) = s"]);
    assert_proved(&example("partial-differentiation"), &["x |- d0(zero) = zero"]);
    let logic = example("first-order-logic");
    for statement in logic.statements().filter(|statement| !statement.is_axiom) {
        assert_proved(&logic, &[&statement.equation.to_string()]);
    }
}

#[test]
fn axioms_that_are_no_patterns_are_used_in_the_middle() {
    let sums = [
        "z : α ⊕ β |> case(case(z, x. inr(x), y. inl(y)), u. inr(u), v. inl(v)) = z",
        "z : α ⊕ β, f : α.γ, g : β.γ, k : γ.δ |> k[case(z, x. f[x], y. g[y])] = case(z, x. k[f[x]], y. k[g[y]])",
    ];
    // Here γ and δ have no terms but those that the goal shows.
    let language = parse(
        "type\n  _⊕_ : 2-ary\nterm\n  inl : α -> α ⊕ β\n  inr : β -> α ⊕ β\n  case : α ⊕ β  α.γ  β.γ -> γ\ntheory
  (left) a : α  l : α.γ  r : β.γ |> case(inl(a), x. l[x], y. r[y]) = l[a]
  (right) b : β  l : α.γ  r : β.γ |> case(inr(b), x. l[x], y. r[y]) = r[b]
  (eta) s : α ⊕ β  k : (α ⊕ β).γ |> case(s, x. k[inl(x)], y. k[inr(y)]) = k[s]\n",
    );
    assert_proved(&language, &sums);
    let derivatives = [
        "x |- d0(mult(x, x)) = add(x, x)",
        "f g : *.* |> x |- d0(mult(f[x], g[x])) = add(mult(d0(f[x]), g[x]), mult(f[x], d0(g[x])))",
    ];
    assert_proved(&example("partial-differentiation"), &derivatives);
}

#[test]
fn a_bound_variable_serves_for_a_sort_with_no_other_term() {
    let language = parse(
        "type\n  A : 0-ary\n  E : 0-ary\nterm\n  c : A\n  d : A\n  f : E -> A\n  all : E.A -> A
theory\n  (one) e : E |> f(e) = c\n  (two) e : E |> f(e) = d\n",
    );
    assert_proved(&language, &["all(x. c) = all(x. d)"]);
    assert!(proof(&language, &language.equation("c = d").unwrap(), &WORK).is_err());
}

#[test]
#[ignore = "needs SOAS_PROBLEMS"]
fn hard_goals_of_the_given_problems_are_proved_and_can_be_pasted() {
    for name in ["GRP473-1", "LAT097-1", "LCL111-2"] {
        let file = folder_from("SOAS_PROBLEMS").join(format!("proving/yes/{name}.soas"));
        let language = Language::load(file).unwrap();
        let goal = &language.statement("goal").unwrap().equation;
        let lemma = proof(&language, goal, &Budget::Work(20_000_000)).expect(name);
        let pasted = parse(&format!("{language}\n{}", proof_blocks(&language, &lemma)));
        assert!(pasted.proofs().lemma("goal").is_some(), "{name}");
    }
}

#[test]
fn the_smallest_counter_model_is_found() {
    let commutes = "a b |> mult(a, b) = mult(b, a)";
    assert_eq!(refutation(&example("monoid"), commutes), Ok(vec![3]));
    assert_eq!(refutation(&example("group"), commutes), Ok(vec![6]));
    let distributes = "p q : Ind.Prop |> all(x. or(p[x], q[x])) = or(all(x. p[x]), all(x. q[x]))";
    assert_eq!(refutation(&example("first-order-logic"), distributes), Ok(vec![2, 2]));
    assert_eq!(refutation(&example("stlc"), "a b : N |> a = b"), Err(Ending::InfinitelyManySorts));
}

#[test]
fn an_axiom_about_a_sort_with_no_terms_proves_nothing() {
    let text =
        "type\n E : 0-ary\n A : 0-ary\nterm\n a : A\n b : A\ntheory\n (absurd) e : E |> a = b";
    assert_eq!(refutation(&parse(text), "a = b"), Ok(vec![0, 2]));
    assert!(proof(&parse(text), &parse(text).equation("a = b").unwrap(), &WORK).is_err());
    assert_proved(&parse(text), &["e : E |> b = a"]);
}

#[test]
fn a_sort_may_have_terms_only_under_binders() {
    let state = parse(
        "type\n V : 0-ary\n C : 0-ary\nterm\n get : V.C -> C\n put : V  C -> C\ntheory\n \
         (gp) k : C |> get(v. put(v, k)) = k\n \
         (pg) v : V  k : V.C |> put(v, get(w. k[w])) = put(v, k[v])",
    );
    assert_proved(&state, &["k : C |> get(v. k) = k"]);

    // The first two overlap to give `a = b`, but only if E has a term.
    let forgetful = parse(
        "type\n E : 0-ary\n A : 0-ary\nterm\n a : A\n b : A\n f : E -> A\n all : E.A -> A\ntheory\n \
         (fa) e : E |> f(e) = a\n (fb) e : E |> f(e) = b",
    );
    assert!(proof(&forgetful, &forgetful.equation("a = b").unwrap(), &WORK).is_err());
    assert_proved(&forgetful, &["all(e. f(e)) = all(e. b)"]);
}

#[test]
fn the_printed_d0_collapses_and_no_example_does() {
    assert!(collapses(&with_the_printed_d0(""), &WORK));
    for name in soas::examples::names() {
        assert!(!collapses(&example(name), &Budget::Work(200_000)), "{name}");
    }
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn the_corpus_has_its_proofs_refutations_and_collapses() {
    let group =
        ["a |> neg(neg(a)) = a", "neg(unit) = unit", "a b |> neg(add(a, b)) = add(neg(b), neg(a))"];
    assert_proved(&corpus_file("alg/group"), &group);
    assert_proved(&corpus_file("alg/ring"), &["a b |> mult(neg(a), neg(b)) = mult(a, b)"]);
    assert_proved(&corpus_file("lambda/comb"), &["x |> app(app(app(s, k), k), x) = x"]);
    assert_proved(&corpus_file("lambda/utlc"), &[TWO_PLUS_TWO]);
    let typed = corpus_file("lambda/tlc");
    assert_proved(&typed, &["u v : 𝟙 |> u = v", "s : α ⊕ β |> case(s, x. inl(x), y. inr(y)) = s"]);
    assert!(proof(&typed, &typed.equation("ze = su(ze)").unwrap(), &WORK).is_err());

    let commutes = "a b |> add(a, b) = add(b, a)";
    assert_eq!(refutation(&corpus_file("alg/monoid"), commutes), Ok(vec![3]));
    assert_eq!(refutation(&corpus_file("alg/group"), commutes), Ok(vec![6]));
    // Its put-put law keeps the first value, so with put-get all values of a state are equal.
    assert_proved(&corpus_file("alg/lens"), &["s : S  a : A |> put(s, a) = s"]);

    assert!(["logic/prop", "logic/fol"].iter().all(|name| collapses(&corpus_file(name), &WORK)));
    assert!(matches!(findings(&corpus_file("lambda/unit"), &WORK)[..], [Consistency::Trivial(_)]));
}

#[test]
fn a_lawful_lens_can_change_its_state() {
    let lens = parse(
        "type\n S : 0-ary\n A : 0-ary\nterm\n get : S -> A\n put : S  A -> S\ntheory\n \
         (gp) s : S |> put(s, get(s)) = s\n (pg) s : S  a : A |> get(put(s, a)) = a\n \
         (pp) s : S  a b : A |> put(put(s, a), b) = put(s, b)",
    );
    assert_eq!(refutation(&lens, "s : S  a : A |> put(s, a) = s"), Ok(vec![2, 2]));
}

#[test]
#[ignore = "slow"]
fn no_conjecture_is_both_proved_and_refuted() {
    for name in ["monoid", "group", "boolean", "first-order-logic"] {
        let (language, counts) = (example(name), Arc::new([0, 0].map(AtomicUsize::new)));
        let (mut suite, counted) = (Suite::new(language.signature().clone()), counts.clone());
        suite.law("search.agrees", "", "").on(&Terms, move |_, case| {
            let left = case.element("t", &Terms)?;
            let right = case.draw("u", &Terms, 0, left.sort(), left.context())?.value;
            let goal = Equation::new(case.metavariables(), left, right).unwrap();
            let work = &Budget::Work(3_000);
            let found = [
                proof(&language, &goal, work).is_ok(),
                refute(language.theory(), &goal, work).is_ok(),
            ];
            for (count, found) in counted.iter().zip(found) {
                count.fetch_add(found.into(), Ordering::Relaxed);
            }
            case.check(found != [true, true], || ("proved", "refuted"))
        });
        soas::testing::check(suite.into_laws()).unwrap();
        assert!(counts.iter().all(|count| count.load(Ordering::Relaxed) > 0), "{name} {counts:?}");
    }
}

#[test]
fn the_status_says_what_was_found() {
    let status = |arguments: &[&str]| soas(arguments).status;
    assert_eq!(status(&["prove", "group", "inv(one) = one"]), 0);
    assert_eq!(status(&["prove", "monoid", "a |> a = one"]), 1);
    let unknown = soas(&["prove", "computational", "ze = su(ze)", "--timeout", "0"]);
    assert!(unknown.status == 3 && unknown.err.contains("--timeout"), "{unknown:?}");
    assert!(unknown.err.contains("infinitely many sorts"));
    assert_eq!(status(&["check", "--consistency", "computational", "--timeout", "0"]), 0);

    let logic = example("first-order-logic");
    let completed = format!("{logic}\n{}", soas(&["prove", "first-order-logic"]).out);
    let collapsing = "term\n a : *\n f : * -> *\ntheory\n (id) x |> f(x) = x\n (k) x |> f(x) = a";
    let files = folder(&[("logic", completed.as_bytes()), ("bad", collapsing.as_bytes())]);
    let run = |arguments: &[&str]| run_in(files.path(), crate::common::SOAS, arguments, "");
    assert!(run(&["prove", "logic"]).err.contains("no equation is open"));
    let collapse = run(&["check", "--consistency", "bad"]);
    assert!(collapse.status == 1 && collapse.out.contains("by id, k"), "{collapse:?}");
}

#[test]
fn a_hint_is_printed_again_and_may_use_only_what_is_defined() {
    let file = |hint: &str| {
        parse(&format!(
            "type\n E : 0-ary\n N : 0-ary\nterm\n z : N\n o : N\n k : N -> E\n {{c : E}}\n\
             theory\n (ax) e : E |> z = o\n {{(t) |> z = o}}\nproof t\n z\n = o by ax with e := {hint}"
        ))
    };
    let (good, waiting) = (file("k(o)"), file("c"));
    assert!(proof_blocks(&good, good.proofs().lemma("t").unwrap()).contains("with e := k(o)"));
    assert!(waiting.proofs().lemma("t").is_none());
    let foreign = soas::Theorem::eq(waiting.theory(), &[], &waiting.term("c").unwrap());
    assert_eq!(foreign.unwrap_err().to_string(), "the operator `c` is not the theory's");
}

#[test]
fn a_metavariable_inside_its_own_argument_has_one_solution() {
    let language = example("computational");
    let t = language.term("n z : N  s : (N, N).N |> nrec(n, z, r k. s[r, k])").unwrap();
    let lemma = language.proofs().lemma("nrec-su").unwrap();
    let step = lemma.apply(soas::proof::Direction::Backward, &t.metavariables(), &t, None).unwrap();
    assert_eq!(step.equation().left(), &t);
}

#[test]
fn nothing_is_refuted_while_an_axiom_is_left_out() {
    let text = "term\n e : *\n {h : * -> *}\ntheory\n (same) a |> h(a) = a\n (flat) a |> h(a) = e";
    let (language, files) = (parse(text), folder(&[("f", text.as_bytes())]));
    let goal = language.equation("a |> a = e").unwrap();
    let refutation = refute(language.theory(), &goal, &Budget::Work(1_000_000));
    assert_eq!(refutation.unwrap_err(), Ending::AxiomsLeftOut);
    for (arguments, status) in
        [(["prove", "f", "a |> a = e"], 3), (["check", "f", "--consistency"], 0)]
    {
        let run = run_in(files.path(), crate::common::SOAS, &arguments, "");
        let all = run.out + &run.err;
        assert_eq!(
            (run.status, all.matches("`same` (until `h` is defined), `flat`").count()),
            (status, 1)
        );
        assert!(all.contains("unknown") && !all.contains("two elements"), "{all}");
    }
}

#[test]
fn a_right_form_is_an_axiom_unless_its_proof_goes_through() {
    let with = |lines: &str| parse(&format!("term\n e : *\n f : *  * -> *\ntheory\n {lines}"));
    for (lines, axioms) in [
        ("'e' unit of 'f'\n {'f' commutative}", "eUfᴸ eUfᴿ"),
        ("{'e' left unit of 'f'}\n 'e' right unit of 'f'\n 'f' commutative", "eUfᴿ fC"),
        (
            "'e' unit of 'f'\n (c) a b |> f(a, b) = f(b, a)\n {'f' commutative}\nproof fC\n f(a, b) = f(b, a) by c",
            "eUfᴸ c",
        ),
    ] {
        let language = with(lines);
        assert_eq!(crate::common::names(&language, true), axioms);
        let goal = language.equation("a |> f(a, e) = a").unwrap();
        let finding =
            decide(language.theory(), language.axioms(), "g", &goal, &Budget::Work(1_000_000));
        assert!(matches!(finding, Finding::Proved(_)), "{lines}");
    }
}

#[test]
fn a_proof_by_axioms_that_collapse_comes_with_a_warning() {
    let flat = format!("{}\ntheory\n 'mult' idempotent", example("group"));
    let files = folder(&[("f", flat.as_bytes())]);
    let prove = |file, goal| run_in(files.path(), crate::common::SOAS, &["prove", file, goal], "");
    let run = prove("f", "a b |> mult(a, b) = mult(b, a)");
    assert!(run.status == 0 && run.out.contains("proof goal"), "{run:?}");
    assert!(
        run.err.starts_with("warning: the theory collapses: any two terms of sort *"),
        "{run:?}"
    );
    assert_eq!(prove("group", "a |> inv(inv(a)) = a").err, "");
}

#[test]
fn a_found_proof_keeps_the_names_of_the_goal() {
    let goal = "app(lam(one. one), lam(two. two)) = lam(three. three)";
    let proof = format!("proof goal\n    {}  by beta\n", goal.replace(" = ", "\n  = "));
    assert_eq!(
        soas(&["prove", "utlc", goal]).out,
        format!("theory\n {{(goal) |> {goal}}}\n\n{proof}")
    );
    let trace = soas(&["normalize", "utlc", "app(lam(one. one), lam(two. two))", "--trace"]);
    assert!(
        trace.out.contains("|> app(lam(one. one), lam(two. two)) = lam(two. two)}"),
        "{trace:?}"
    );
}

#[test]
fn the_lemmas_of_a_found_proof_declare_only_what_they_use() {
    let magma =
        parse("term\n m : *  * -> *\ntheory\n (ax) u v w |> m(m(v, v), m(v, m(u, m(u, w)))) = u");
    let goal = magma.equation("a b |> x |- a = x").unwrap();
    let proof = prove(magma.theory(), magma.axioms(), "goal", &goal, &Budget::Work(20_000_000));
    let mut lemmas = proof.unwrap().dependencies();
    lemmas.retain(|lemma| lemma.name().starts_with("goal-"));
    assert!(lemmas.len() > 2);
    for equation in lemmas.iter().map(Lemma::equation) {
        let (left, right) = (equation.left().clone(), equation.right().clone());
        let is_open = !left.free_variables().is_empty() || !right.free_variables().is_empty();
        let used = Equation::new(vec![], left, right).unwrap().metavariables().len();
        assert_eq!(equation.metavariables().len(), used, "{equation}");
        assert_eq!(equation.context().len(), usize::from(is_open), "{equation}");
    }
}
