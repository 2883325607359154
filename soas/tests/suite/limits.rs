//! The limits of rewriting bound all its work, and say what stopped it.

use crate::common::{Run, SOAS, folder, nested, run_in, theory};
use soas::rewrite::{Limits, Stopped};
use soas::{Language, Term};

fn normalize(language: &Language, term: &str, flags: &[&str]) -> Run {
    let files = folder(&[("f", language.to_string().as_bytes())]);
    run_in(files.path(), SOAS, &[&["normalize", "f", term], flags].concat(), "")
}

/// The normal form, within 200 steps and a mebibyte.
fn quickly(language: &Language, term: &str) -> Result<Term, Stopped> {
    let mut limits = Limits::steps(200);
    limits.memory = 1 << 20;
    language.rewriter().normalize(&language.term(term).unwrap(), &limits)
}

/// Right sides for `g(x)` that have `x` twice.
const DOUBLINGS: [&str; 4] = [
    "h(x, x, c)",
    "h(lam(y. x), lam(z. x), c)",
    "h(x, lam(y. h(y, x, y)), c)",
    "both(y. h(y, x, c), z. lam(w. h(x, z, w)))",
];

#[test]
fn comparing_follows_the_sharing() {
    for doubling in DOUBLINGS {
        let rules = theory(&format!("(g) x |> g(x) = {doubling}\n (same) x |> f(x, x) = a"));
        for (left, right) in [("c", "c"), ("c", "id(c)"), ("id(v)", "v")] {
            let term = format!("lam(v. f({}, {}))", nested("g", 40, left), nested("g", 40, right));
            assert_eq!(quickly(&rules, &term).unwrap().to_string(), "lam(v. a)", "{doubling}");
        }
        let unequal = format!("f({}, {})", nested("g", 40, "b"), nested("g", 40, "c"));
        assert!(quickly(&rules, &unequal).unwrap().size() > 1 << 40, "{doubling}");
    }
}

#[test]
fn looking_for_a_variable_and_substituting_for_it_follow_the_sharing() {
    for doubling in DOUBLINGS {
        let rules = theory(&format!(
            "(g) x |> g(x) = {doubling}\n (k) x y |> f(x, y) = x\n \
             (drop) m : *.* |> drop(x. drop(y. m[y])) = s(m[b])"
        ));
        let term = format!("drop(x. drop(y. {}))", nested("g", 40, "f(y, x)"));
        let expected = quickly(&rules, &format!("s({})", nested("g", 40, "b")));
        assert!(expected.is_ok() && quickly(&rules, &term) == expected, "{doubling}");
    }
}

#[test]
fn a_shared_result_stays_shared() {
    for doubling in DOUBLINGS {
        let rules = theory(&format!("(g) x |> g(x) = {doubling}"));
        for (before, core, after) in
            [("", "c", ""), ("v |- ", "v", ""), ("lam(u. lam(v. ", "u", "))")]
        {
            let term = |count| format!("{before}{}{after}", nested("g", count, core));
            assert!(quickly(&rules, &term(40)).unwrap().size() > 1 << 40, "{doubling}");
            let small = rules.term(&term(7)).unwrap();
            let traced =
                rules.rewriter().trace(rules.theory(), "", &[], &small, &Limits::default());
            assert_eq!(&quickly(&rules, &term(7)).unwrap(), traced.unwrap().equation().right());
        }
    }
}

#[test]
fn a_shared_result_is_streamed_unless_it_is_too_long() {
    let suffixes = theory("(0) |> g(a) = a\n (1) n |> g(s(n)) = f(s(n), g(n))");
    let run = normalize(&suffixes, &format!("g({})", nested("s", 1_500, "a")), &["--memory", "4"]);
    assert_eq!((run.status, run.out.matches("s(").count()), (0, 1_500 * 1_501 / 2));
    let run = normalize(&theory("(g) x |> g(x) = f(x, x)"), &nested("g", 40, "a"), &[]);
    assert!((run.status, &*run.out) == (3, "") && run.err.contains("500000000 nodes"), "{run:?}");
}

#[test]
fn a_term_without_an_end_is_status_3_and_names_the_limit() {
    let rules = theory(
        "(up) x |> g(x) = g(s(x))\n (out) |> c = s(c)\n (in) x |> f(a, x) = a\n (down) |> b = f(b, b)",
    );
    for (term, flags, message) in [
        ("loop", &["--fuel", "1000"][..], "fuel of 1000 steps"),
        ("g(a)", &["--fuel", "1000"], "raise --fuel"),
        ("loop", &["--timeout", "0", "--fuel", "1000000000000"], "--timeout"),
        ("g(a)", &["--memory", "8"], "memory limit of 8 MiB"),
        ("c", &["--memory", "8"], "--memory"),
        ("b", &["--memory", "8"], "--memory"),
    ] {
        let run = normalize(&rules, term, flags);
        assert!((run.status, &*run.out) == (3, "") && run.err.contains(message), "{term}: {run:?}");
    }
}

#[test]
fn work_between_steps_is_bounded_too() {
    // Each step doubles the body, and no copy is shared.
    let rules = theory(
        "(twice) m : *.*  n |> both(x. m[x], y. s(n)) = both(x. m[m[x]], y. n)\n \
         (same) x |> f(x, x) = a\n (drop) m |> drop(x. m) = a",
    );
    let grown = |body| format!("both(x. {body}, y. {})", nested("s", 60, "a"));
    for term in [
        grown("g(x)"),
        format!("f({}, {})", grown("g(x)"), grown("s(x)")),
        format!("drop(z. {})", grown("h(x, z, c)")),
    ] {
        assert_eq!(quickly(&rules, &term).err(), Some(Stopped::Memory));
    }
}

#[test]
fn an_unfinished_trace_shows_its_steps() {
    let rules = theory("(up) x |> g(x) = g(s(x))");
    let run = normalize(&rules, "g(a)", &["--fuel", "2", "--trace"]);
    assert!(run.status == 3 && run.err.contains("fuel of 2 steps"), "{run:?}");
    let long = normalize(&rules, "g(a)", &["--memory", "8", "--trace"]);
    assert!(long.out.lines().count() == 2 && long.out.contains("-- g(s(s("), "{long:?}");
    let pasted = crate::common::parse(&format!("{rules}\n{}", run.out));
    let lemma = pasted.proofs().lemma("normal-form").unwrap();
    assert_eq!(
        (lemma.steps().unwrap().len(), &*lemma.equation().right().to_string()),
        (2, "g(s(s(a)))")
    );
}

#[test]
fn a_term_that_comes_back_to_itself_is_told_from_one_that_is_slow() {
    let rules = theory(
        "(there) x y z |> f(f(x, y), z) = f(x, f(y, z))\n (back) x y z |> f(x, f(y, z)) = f(f(x, y), z)\n \
         (beta) m : *.*  n |> h(lam(x. m[x]), n, a) = m[n]\n (wait) x |> g(s(x)) = g(x)",
    );
    let half = "lam(x. h(x, x, a))";
    for (term, how) in [
        ("f(a, f(b, c))".into(), "undo each other"),
        (format!("s(lam(y. h({half}, {half}, a)))"), "by `beta`"),
        (format!("g({})", nested("s", 600, "loop")), "`loop`"),
    ] {
        for flags in [&[][..], &["--trace"]] {
            let run = normalize(&rules, &term, flags);
            assert!(
                run.status == 3 && run.err.contains("comes back to itself"),
                "{term}: {}",
                run.err
            );
            assert!(run.err.contains(how) && !run.err.contains("--timeout"), "{term}: {}", run.err);
        }
    }
    // A part that goes round in circles is no reason to stop, if another part makes headway.
    let berry =
        theory("(1) x |> h(a, b, x) = a\n (2) x |> h(x, a, b) = b\n (3) x |> h(b, x, a) = c");
    assert_eq!(
        normalize(&berry, &format!("h(loop, {}, b)", nested("id", 500, "a")), &[]).out,
        "b\n"
    );
}

#[test]
fn looking_for_a_variable_unfolds_nothing_that_cannot_have_it() {
    let rules = theory(
        "(twice) m : *.*  n |> both(x. m[x], y. s(n)) = both(x. m[m[x]], y. n)\n \
         (done) m : *.* |> both(x. m[x], y. a) = drop(z. f(lam(x. m[x]), g(z)))\n \
         (g) x |> g(x) = c\n (drop) m |> drop(x. m) = b",
    );
    let term = format!("both(x. s(x), y. {})", nested("s", 60, "a"));
    assert_eq!(quickly(&rules, &term).unwrap().to_string(), "b");
}

#[test]
fn a_turn_for_what_is_not_needed_stays_cheap() {
    for depth in [2, 50] {
        let grown = format!("{}x{}", "m[".repeat(depth), "]".repeat(depth));
        let rules = theory(&format!(
            "(down) n |> g(s(n)) = g(n)\n (end) |> g(a) = a\n (pick) x |> f(a, x) = c\n \
             (grow) m : *.* |> lam(x. m[x]) = lam(x. {grown})\n (drop) m |> drop(x. m) = b"
        ));
        let term = format!("drop(y. f(g({}), lam(x. h(x, y, c))))", nested("s", 2_000, "a"));
        let mut limits = Limits::steps(3_000);
        limits.memory = 64 << 20;
        let normal = rules.rewriter().normalize(&rules.term(&term).unwrap(), &limits);
        assert_eq!(normal.unwrap().to_string(), "b");
    }
}
