//! Normal forms, by both engines.

use std::path::Path;

use crate::common::{SOAS, corpus_file, example, folder_from, nested, parse, run_in, soas, theory};
use soas::rewrite::{Limits, Rewriter, Stopped};
use soas::{Language, Source};

/// The normal form, on which the two engines must agree.
#[track_caller]
fn normal(language: &Language, text: &str) -> String {
    let (term, rewriter, limits) =
        (language.term(text).unwrap(), language.rewriter(), Limits::steps(1_000));
    let fast = rewriter.normalize(&term, &limits).unwrap();
    assert_eq!(
        &fast,
        rewriter.trace(language.theory(), "t", &[], &term, &limits).unwrap().equation().right()
    );
    fast.to_string()
}

#[test]
fn rules_apply_under_binders_without_capture() {
    let shifted =
        soas(&["normalize", "utlc", "lam(y. app(lam(x. lam(z. x)), y))", "--rules", "beta"]);
    assert_eq!(shifted.out, "lam(y. lam(z. y))\n");
    assert_eq!(normal(&example("utlc"), "lam(y. app(lam(y. lam(z. y)), y))"), "lam(y. lam(z. y))");
    assert_eq!(
        normal(&example("utlc"), "y |- app(lam(x. lam(y. app(y, x))), y)"),
        "lam(y1. app(y1, y))"
    );
    assert_eq!(normal(&example("utlc"), "m : *.* |> lam(x. m[app(lam(y. y), x)])"), "lam(x. m[x])");
    assert_eq!(
        normal(
            &example("lambda-mu"),
            "t : Term  k : Cont |- send(app(pop(x j. send(x, push(x, j))), t), k)"
        ),
        "send(t, push(t, k))"
    );
}

#[test]
fn no_variable_escapes_its_binder() {
    let rules = theory("(drop) m |> drop(x. m) = m\n (k) x y |> f(x, y) = x");
    assert_eq!(normal(&rules, "lam(y. drop(x. y))"), "lam(y. y)");
    assert_eq!(normal(&rules, "drop(x. x)"), "drop(x. x)");
    assert_eq!(normal(&rules, "lam(y. drop(x. lam(z. s(f(f(y, z), x)))))"), "lam(y. lam(z. s(y)))");
    assert_eq!(normal(&example("utlc"), "f |- lam(x. lam(y. app(app(f, x), y)))"), "f");
    assert_eq!(normal(&example("utlc"), "lam(x. app(x, x))"), "lam(x. app(x, x))");
}

#[test]
fn a_repeated_metavariable_needs_equal_terms() {
    let rules = theory("(both) m : *.* |> both(x. m[x], y. m[y]) = a\n (same) x |> f(x, x) = x");
    assert_eq!(normal(&rules, "both(u. s(u), v. s(v))"), "a");
    assert_eq!(normal(&rules, "both(u. s(u), v. s(c))"), "both(u. s(u), v. s(c))");
    assert_eq!(normal(&rules, "both(u. s(id(u)), v. id(s(v)))"), "a");
    assert_eq!(
        normal(&rules, "f(lam(x. lam(y. x)), lam(x. lam(y. y)))"),
        "f(lam(x. lam(y. x)), lam(x. lam(y. y)))"
    );
    assert_eq!(normal(&rules, "f(lam(x. id(x)), lam(y. y))"), "lam(x. x)");
}

#[test]
fn a_pattern_may_look_under_a_binder_and_permute_its_variables() {
    let rules = theory(
        "(in) p q : *.* |> lam(x. f(p[x], q[x])) = h(p[a], q[b], drop(y. p[q[y]]))\n (swap) m : (*, *).* |> two(x y. m[y, x]) = m[a, b]",
    );
    assert_eq!(
        normal(&rules, "z |- lam(x. id(f(s(x), drop(w. h(w, x, z)))))"),
        "h(s(a), drop(w. h(w, b, z)), drop(y. s(drop(w. h(w, y, z)))))"
    );
    assert_eq!(normal(&rules, "two(x y. h(x, y, two(u v. h(u, v, x))))"), "h(b, a, h(b, a, b))");
}

#[test]
fn the_normal_form_is_found_whenever_leftmost_outermost_reduction_finds_it() {
    let omega = "app(lam(x. app(x, x)), lam(x. app(x, x)))";
    assert_eq!(normal(&example("utlc"), &format!("z |- app(lam(x. z), {omega})")), "z");
    // η must not look into a function that β is about to consume.
    assert_eq!(
        normal(
            &example("utlc"),
            &format!(
                "z |- app(app(lam(y. y), lam(k. app(app(k, {omega}), k))), lam(x. lam(y. z)))"
            )
        ),
        "z"
    );
    assert_eq!(normal(&theory("(1) |> f(a, b) = a\n (2) x |> f(x, c) = b"), "f(loop, c)"), "b");
    let berry =
        theory("(1) x |> h(a, b, x) = a\n (2) x |> h(x, a, b) = b\n (3) x |> h(b, x, a) = c");
    for (term, result) in
        [("h(id(a), id(b), loop)", "a"), ("h(loop, a, b)", "b"), ("h(id(b), loop, a)", "c")]
    {
        assert_eq!(normal(&berry, term), result);
    }
    assert_eq!(
        normal(
            &theory("(1) x |> g(h(a, x, c)) = a\n (2) |> h(a, b, b) = b"),
            "g(id(h(id(a), loop, c)))"
        ),
        "a"
    );
    assert_eq!(normal(&theory("(1) x |> f(a, x) = a\n (2) x |> f(x, a) = a"), "f(loop, a)"), "a");
}

#[test]
fn rules_apply_only_at_their_own_sorts_and_keep_sorts() {
    let language = parse(
        "type\n N : 0-ary\n L : 1-ary\nterm\n z : N\n nil : L α\n cons : α  L α -> L α\n norm : α -> α\n wrap : α -> L α\ntheory\n \
         (n) x : N |> norm(x) = z\n (w) x : α |> wrap(x) = cons(norm(x), nil)",
    );
    assert_eq!(normal(&language, "n : N |- wrap(wrap(n))"), "cons(norm(cons(z, nil)), nil)");
    assert_eq!(
        normal(
            &example("computational"),
            "nrec(su(su(ze)), lam(x. x), f n. lam(x. su(app(f, x))))"
        ),
        "lam(x. su(su(x)))"
    );
}

#[test]
fn what_is_no_rule_is_left_out_with_the_reason() {
    let rules = theory(
        "(bare) x |> x = s(x)\n (new) x y |> g(x) = y\n (np) m : *.* |> lam(x. m[s(x)]) = m[a]\n 'f' commutative",
    );
    let reasons: Vec<_> = rules
        .rewriter()
        .left_out()
        .iter()
        .map(|(name, reason)| format!("{name} {reason:?}"))
        .collect();
    assert_eq!(
        reasons,
        ["bare BareLeftSide", "new Undetermined(\"y\")", "np NotAPattern(\"m\")", "fC Permutative"]
    );
    // Matching uses commutativity, so it gets no note.
    let run = soas(&["normalize", "commutative-monoid", "x |- add(zero, x)"]);
    assert_eq!((run.status, &*run.out, &*run.err), (0, "x\n", ""));
    assert_eq!(
        soas(&["normalize", "commutative-monoid", "x |- add(x, zero)", "--rules", "⊕A,𝟘U⊕ᴿ"]).out,
        "x\n"
    );
}

#[test]
fn work_is_shared() {
    // Without sharing this takes 2⁶⁰ steps.
    let rules = theory("(d) x |> g(x) = f(x, x)\n (f) |> f(a, a) = a");
    let term = rules.term(&nested("g", 60, "a")).unwrap();
    assert_eq!(rules.rewriter().normalize(&term, &Limits::steps(120)).unwrap().to_string(), "a");
    assert_eq!(rules.rewriter().normalize(&term, &Limits::steps(119)), Err(Stopped::Fuel));
}

#[test]
#[ignore = "slow"]
fn deep_terms_and_long_runs_need_no_stack() {
    let (utlc, depth) = (example("utlc"), 100_000);
    let nested = |open: &str, core: &str| {
        utlc.term(&format!("lam(z. {}{core}{})", open.repeat(depth), "))".repeat(depth))).unwrap()
    };
    let result = utlc
        .rewriter()
        .normalize(&nested("lam(x. app(app(lam(y. y), z), ", "z"), &Limits::steps(1 << 20))
        .unwrap();
    assert!(result == nested("lam(x. app(z, ", "z"));
    // Church's 2 to the power 2¹⁶ would not fit, but 2¹⁶ does, and takes many collections with η on.
    let two = "lam(f. lam(x. app(f, app(f, x))))";
    let power = utlc.term(&format!("app(app(app({two}, {two}), {two}), {two})")).unwrap();
    assert_eq!(
        utlc.rewriter().normalize(&power, &Limits::steps(1 << 20)).unwrap().size(),
        3 + 2 * 65_536
    );
}

#[test]
fn a_trace_is_a_proof_that_can_be_pasted() {
    let run = soas(&["normalize", "computational", "n : N |> plus(su(ze), n)", "--trace"]);
    let pasted = parse(&format!("{}\n{}", example("computational"), run.out));
    let lemma = pasted.proofs().lemma("normal-form").unwrap();
    assert_eq!(
        (lemma.steps().unwrap().len(), lemma.equation().right().to_string()),
        (2, "su(n)".into())
    );
}

#[test]
fn terms_come_one_a_line() {
    let run = |input| run_in(Path::new("."), SOAS, &["normalize", "utlc", "--terms", "-"], input);
    assert_eq!(run("x |- let(x, y. y)\r\n\n-- none\nlam(x. x)").out, "x\nlam(x. x)\n");
    assert!(run("lam(x. x)\nlam(x. lamb)").err.contains("<standard input>:2:8"));
}

#[test]
#[ignore = "needs SOAS_CORPUS and SOAS_WORKLOADS"]
fn every_workload_reaches_its_normal_form() {
    let (folder, utlc) = (folder_from("SOAS_WORKLOADS"), corpus_file("lambda/utlc"));
    let peano = Language::load(folder.join("peano.soas")).unwrap();
    for name in ["capture", "lennart", "random15", "random20", "peano"] {
        let language = if name == "peano" { &peano } else { &utlc };
        let read = |ending| {
            let source = Source::read(
                name,
                std::fs::File::open(folder.join(format!("{name}{ending}"))).unwrap(),
            )
            .unwrap();
            Vec::from_iter(language.judgements(&source).map(|judgement| judgement.unwrap().term))
        };
        let (terms, expected, limits) = (read(".terms"), read(".nf.terms"), Limits::steps(1 << 30));
        let (rewriter, with_eta) = (
            Rewriter::new(language.axioms().iter().filter(|rule| &**rule.name() != "ƛη").cloned()),
            language.rewriter(),
        );
        assert_eq!(terms.len(), expected.len());
        for (term, expected) in terms.iter().zip(&expected) {
            assert_eq!(&rewriter.normalize(term, &limits).unwrap(), expected);
            assert_eq!(with_eta.normalize(term, &limits), with_eta.normalize(expected, &limits));
        }
    }
}

#[test]
fn a_binder_that_an_earlier_rule_looked_under_is_still_bound() {
    let language = theory(
        "(r1) n : *.* |> drop(y. s(n[y])) = a\n \
         (r2) n : *.* |> drop(y. n[y]) = both(x. s(f(x, lam(y. n[y]))), x. x)\n \
         (r3) m k : *.* |> both(x. s(m[x]), x. k[x]) = m[b]",
    );
    assert_eq!(normal(&language, "v |- drop(y. f(y, y))"), "f(b, lam(y. f(y, y)))");
}

#[test]
fn a_variable_that_was_rewritten_away_does_not_come_back() {
    // Under the binder `f(y, x)` goes to `b`. With `a` for `y` it would have gone to `x`.
    let rules = theory(
        "(beta) m : *.*  n |> h(lam(y. m[y]), n, c) = m[n]\n (1) n |> f(a, n) = n\n \
         (2) m n |> f(m, n) = b\n (drop) m |> drop(x. m) = m",
    );
    assert_eq!(normal(&rules, "h(drop(x. lam(y. f(y, x))), a, c)"), "b");
    assert_eq!(normal(&rules, "u v |- h(drop(x. lam(y. s(f(y, x)))), a, c)"), "s(b)");
}

#[test]
fn a_head_with_rules_of_its_own_is_seen_before_it_loops() {
    let rules = theory(
        "(1) |> g(a) = a\n (2) |> s(a) = a\n (3) |> f(a, b) = a\n (4) x |> h(g(f(x, s(c))), c, c) = b",
    );
    assert_eq!(normal(&rules, "h(g(id(id(f(loop, s(c))))), c, c)"), "b");
    // The rule for `f` needs its second argument, and the rule above it only the first.
    let rules =
        theory("(1) |> h(b, b, b) = a\n (2) x |> h(x, c, b) = a\n (3) x |> g(h(a, x, c)) = b");
    assert_eq!(normal(&rules, "g(h(id(id(a)), loop, c))"), "b");
}

#[test]
fn a_variable_can_go_from_a_body_that_has_no_normal_form() {
    let rules =
        theory("(drop) m |> drop(x. m) = b\n (k) x y |> f(x, y) = x\n (h) x y |> h(x, y, a) = a");
    for body in [
        "h(f(c, x), c, loop)",
        "f(loop, x)",
        "s(s(f(f(loop, x), x)))",
        "lam(y. h(f(y, x), loop, c))",
    ] {
        assert_eq!(normal(&rules, &format!("drop(x. {body})")), "b");
    }
    // Each of these leads the greedy choice astray, and each costs only a few steps.
    let many =
        (0..300).fold("c".into(), |rest: String, _| format!("h(drop(x. f(loop, x)), {rest}, c)"));
    let result = rules.rewriter().normalize(&rules.term(&many).unwrap(), &Limits::steps(300_000));
    assert_eq!(result.unwrap().size(), 901);
}

#[test]
fn an_argument_is_reduced_early_only_if_every_rule_needs_it() {
    let rules = theory(
        "(0) x y |> h(a, x, y) = g(x)\n (1) x y |> h(b, x, y) = g(y)\n (g) |> g(c) = a\n \
         (f) x y |> f(x, y) = h(id(x), id(y), loop)",
    );
    // The machine gets out of a needless loop at its next pause, so only the count of steps shows one.
    let result = rules.rewriter().normalize(&rules.term("f(a, c)").unwrap(), &Limits::steps(5));
    assert_eq!(result.unwrap().to_string(), "a");
}

#[test]
fn results_come_in_the_order_of_their_terms_on_any_number_of_threads() {
    // The early terms take longest.
    let lines = (0..200).rev().map(|n| {
        format!("{}lam(v{n}. v{n}){}", "app(lam(x. x), ".repeat(10 * n), ")".repeat(10 * n))
    });
    let input = Vec::from_iter(lines).join("\n") + "\napp(\nlam(x. x)";
    let expected = String::from_iter((0..200).rev().map(|n| format!("lam(v{n}. v{n})\n")));
    for threads in ["1", "2", "7"] {
        let arguments = ["normalize", "utlc", "--terms", "-", "--threads", threads];
        let run = run_in(Path::new("."), SOAS, &arguments, &input);
        assert_eq!((run.status, &run.out), (2, &expected));
    }
}

#[test]
fn firing_a_rule_early_loses_no_normal_form() {
    // Leftmost-outermost reduction has reduced `x` by the time that `h` looks at it.
    let rules = theory(
        "(1) x |> h(a, b, x) = a\n (2) x |> h(x, a, b) = b\n (3) x |> h(b, x, a) = c\n (4) x |> f(x, a) = h(loop, x, b)",
    );
    assert_eq!(normal(&rules, "f(id(a), id(a))"), "b");
}

#[test]
fn the_mirror_image_of_an_axiom_is_a_rule() {
    for ring in [example("commutative-ring"), parse(&example("commutative-ring").to_string())] {
        for (term, result) in [
            ("add(a, zero)", "a"),
            ("add(a, neg(a))", "zero"),
            ("mult(a, one)", "a"),
            ("mult(a, zero)", "zero"),
            ("mult(add(a, b), b)", "add(mult(a, b), mult(b, b))"),
        ] {
            assert_eq!(normal(&ring, &format!("a b |- {term}")), result);
        }
    }
    assert_eq!(normal(&example("ring"), "a |- add(a, zero)"), "a");
    // No other theorem is one: this would undo its axiom.
    let turned = theory(
        "'f' associative, commutative\n {(turn) x y z |> f(z, f(x, y)) = f(f(y, z), x)}\nproof turn\n \
         f(z, f(x, y)) = f(f(x, y), z) by fC = f(x, f(y, z)) by fA = f(f(y, z), x) by fC",
    );
    assert!(turned.proofs().lemma("turn").is_some());
    assert_eq!(normal(&turned, "f(a, f(b, c))"), "f(a, f(b, c))");
}

#[test]
fn rules_that_only_a_variable_or_a_sort_keeps_apart_are_orthogonal() {
    // Only where no rules overlap does the second argument get a turn while the first loops.
    let finds = |rules: &str| {
        let language = parse(&format!(
            "type\n * : 0-ary\n N : 0-ary\nterm\n a : *\n b : *\n loop : *\n id : * -> *\n h : *  *  * -> *\n \
             lam : *.* -> *\n size : α -> *\ntheory\n (loop) |> loop = loop\n (id) x |> id(x) = x\n \
             (0) x |> h(b, x, a) = a\n (1) x |> h(a, b, x) = a\n (2) x |> h(x, a, b) = b\n {rules}"
        ));
        let term = language.term("h(loop, id(a), b)").unwrap();
        language.rewriter().normalize(&term, &Limits::steps(100)).is_ok()
    };
    assert!(finds("(3) |> lam(x. x) = a\n (4) m |> lam(x. m) = b"));
    assert!(!finds("(3) |> lam(x. x) = a\n (4) m : *.* |> lam(x. m[x]) = b"));
    assert!(!finds("(3) |> lam(x. lam(y. y)) = a\n (4) m |> size(lam(x. m)) = b"));
    assert!(finds("(3) n : N |> size(n) = a\n (4) m |> size(m) = b"));
    assert!(!finds("(3) n : α |> size(n) = a\n (4) m |> size(m) = b"));
}
