//! Confluence and termination. The work is bounded, never the time.

use rayon::prelude::*;
use soas::Language;
use soas::rewrite::{Verdict, confluence, termination};
use soas::search::Budget;
use soas_verdicts::testing::{arguments, counterexamples};

use crate::common::{SOAS, example, folder, folder_from, parse, run_in, soas};

const WORK: Budget = Budget::Work(150_000);

const UNTYPED: &str = "term
  a : *\n  b : *\n  c : *\n  f : * -> *\n  g : * -> *\n  h : * -> *\n  p : *  * -> *\n  q : *  * -> *
  lam : *.* -> *\n  app : *  * -> *\n  mu : *.* -> *\n";
const BETA: &str = "m : *.*  n |> app(lam(x. m[x]), n) = m[n]";

/// `declarations`, with a rule for each of the equations that `;` separates.
fn system(declarations: &str, rules: &str) -> Language {
    let rule = |(number, rule): (usize, &str)| format!("  (r{number}) {}\n", rule.trim());
    parse(&format!(
        "{declarations}theory\n{}",
        String::from_iter(rules.split(';').enumerate().map(rule))
    ))
}

/// What is found for confluence and for termination. Each half of a search runs to its end.
fn findings(language: &Language) -> [String; 2] {
    let rewriter = language.rewriter();
    let (yes, no) = (arguments(&rewriter, &WORK), counterexamples(&rewriter, &WORK));
    [0, 1].map(|question| match (&yes[question], &no[question]) {
        (Some(yes), Some((no, _))) => panic!("{language}\n{yes}, but {no}"),
        (Some(reason), None) => format!("yes: {reason}"),
        (None, Some((reason, _))) => format!("no: {reason}"),
        (None, None) => "unknown".into(),
    })
}

/// For each system, the answer to one `question` starts with the first word, and has the others.
fn assert_found(question: usize, declarations: &str, cases: &[(&str, &str)]) {
    cases.par_iter().for_each(|(rules, expected)| {
        let found = &findings(&system(declarations, rules))[question];
        let (answer, words) = expected.split_once(' ').unwrap_or((expected, ""));
        assert!(found.starts_with(answer) && found.contains(words), "{rules}\n{found}");
    });
}

#[test]
fn each_criterion_of_confluence_is_reached() {
    let with_eta = format!("{BETA}; m |> lam(x. app(m, x)) = m");
    let developed = format!(
        "{BETA}; m |> f(g(m)) = app(lam(x. p(x, x)), m); m |> g(m) = h(m); m |> f(h(m)) = p(m, m)"
    );
    let cases = [
        (BETA, "yes orthogonality: Klop"),
        (&with_eta, "yes weak orthogonality"),
        (&format!("{BETA}; |> f(a) = p(c, c); |> a = b; |> f(b) = p(c, c)"), "yes development"),
        (&developed, "yes"),
        ("|> f(a) = c; |> a = b; |> f(b) = g(c); |> g(c) = c; |> c = f(b)", "yes"),
        ("m |> p(m, m) = a; m |> p(m, f(m)) = b", "yes Newman"),
        ("l m n |> p(p(l, m), n) = p(l, p(m, n)); m |> p(a, m) = m", "yes Newman"),
        (
            "|> f(a) = g(b); |> a = c; |> g(b) = f(c); |> f(c) = h(c); |> h(c) = g(b)",
            "yes strongly closed",
        ),
        (
            "|> f(a) = g(a); |> f(a) = h(a); |> g(a) = g(b); |> g(b) = c; |> h(a) = h(b); |> h(b) = c; |> c = p(c, c)",
            "yes decreasing",
        ),
        ("m |> p(m, m) = m; m |> p(m, m) = p(m, m)", "yes dropped"),
    ];
    assert_found(0, UNTYPED, &cases);
}

#[test]
fn each_way_to_part_two_reducts_is_reached() {
    let cases = [
        ("|> a = b; |> a = c", "no two normal forms"),
        // Locally confluent, but with no termination to make use of that.
        ("|> f(a) = f(b); |> f(b) = f(a); |> f(a) = a; |> f(b) = b", "no two normal forms"),
        // No critical pair, but a repeated metavariable.
        ("m |> p(m, m) = a; m |> p(m, g(m)) = b; |> c = g(c)", "no two normal forms"),
        ("|> a = b; |> a = c; |> b = b; |> c = c", "no finitely many"),
        ("|> a = f(a); |> a = g(a)", "no can ever rewrite"),
        ("|> a = f(b); |> a = f(c); m |> f(m) = f(g(m))", "no automaton"),
        // The step under the binder decides whether the variable occurs.
        ("|> lam(x. f(x)) = a; m |> f(m) = b", "no two normal forms"),
        ("m |> lam(x. m) = a; |> lam(x. x) = b", "yes no critical pair"),
        ("m |> lam(x. f(m)) = a; m : *.* |> lam(x. f(m[x])) = b", "no two normal forms"),
    ];
    assert_found(0, UNTYPED, &cases);
}

#[test]
fn surjective_pairing_is_confluent_only_with_sorts() {
    let pairing = "m n |> f(p(m, n)) = m; m n |> g(p(m, n)) = n; m |> p(f(m), g(m)) = m";
    let untyped = findings(&system(UNTYPED, &format!("{BETA}; {pairing}")));
    assert!(!untyped[0].starts_with("yes"), "{untyped:?}");
    let sorted = format!("{}{PAIRS}", example("stlc"));
    let rules =
        "m n |> fst(pair(m, n)) = m; m n |> snd(pair(m, n)) = n; m |> pair(fst(m), snd(m)) = m";
    let [confluent, terminating] = findings(&system(&sorted, rules));
    assert!(
        confluent.contains("Newman") && terminating.contains("General Schema"),
        "{confluent}\n{terminating}"
    );
}

const PAIRS: &str =
    "\ntype\n  P : 2-ary\nterm\n  pair : α  β -> P α β\n  fst : P α β -> α\n  snd : P α β -> β\n";

#[test]
fn sorts_decide_which_rules_overlap() {
    let declarations = "type\n  N : 0-ary\n  B : 0-ary\nterm\n  a : N\n  b : N\n  size : α -> N\n";
    let cases = [
        ("m : N |> size(m) = a; m : B |> size(m) = b", "yes no critical pair"),
        ("m : N |> size(m) = a; m : α |> size(m) = b", "no two normal forms"),
    ];
    assert_found(0, declarations, &cases);
}

#[test]
fn first_order_termination_is_shown_or_a_loop() {
    let division = "m |> p(m, a) = m; m n |> p(f(m), f(n)) = p(m, n); m n |> q(f(m), f(n)) = f(q(p(m, n), f(n)))";
    let cases = [
        (
            "n |> p(a, n) = f(n); m |> p(f(m), a) = p(m, f(a)); m n |> p(f(m), f(n)) = p(m, p(f(m), n))",
            "yes path order",
        ),
        ("m |> f(f(m)) = g(m); m |> g(g(m)) = f(m)", "yes linear"),
        (division, "yes dependency pairs"),
        ("m |> f(f(m)) = f(g(f(m)))", "yes"),
        ("m : *.* |> f(lam(x. m[x])) = mu(x. f(m[x])); m |> f(f(m)) = m", "yes"),
        ("|> a = b; |> b = a", "no comes back"),
        ("m |> f(m) = g(f(h(m)))", "no an instance"),
        ("m : *.* |> mu(x. m[x]) = m[mu(x. m[x])]", "no contains it"),
        // Toyama's: it loops only once the rules for `q` make two equal terms differ.
        ("m |> p(p(a, b), m) = p(p(m, m), m); m n |> q(m, n) = m; m n |> q(m, n) = n", "no"),
        (BETA, "no comes back"),
    ];
    assert_found(1, UNTYPED, &cases);
}

#[test]
fn the_general_schema_takes_apart_only_what_is_safe() {
    let declarations = "type\n  N : 0-ary\n  O : 0-ary\n  L : 1-ary\n  _↣_ : 2-ary | r30\nterm
  z : N\n  s : N -> N\n  rec : N  α  (N, α).α -> α\n  nil : L α\n  cons : α  L α -> L α\n  map : α.β  L α -> L β
  limit : N.O -> O\n  fold : O  O.N -> N\n  roll : O.N -> O\n  unroll : O  O -> N
  lam : α.β -> α ↣ β\n  app : α ↣ β  α -> β\n  cast : α -> β\n  hide : α -> N\n  show : N -> α\n";
    let beta = "m : α.β  n : α |> app(lam(x. m[x]), n) = m[n]";
    let cases = [
        (
            "n : N  m : α  k : (N, α).α |> rec(s(n), m, x y. k[x, y]) = k[n, rec(n, m, x y. k[x, y])]",
            "yes General Schema",
        ),
        (
            "m : α  l : L α  k : α.β |> map(x. k[x], cons(m, l)) = cons(k[m], map(x. k[x], l))",
            "yes General Schema",
        ),
        (
            "m : N.O  k : O.N |> fold(limit(x. m[x]), y. k[y]) = fold(m[k[m[z]]], y. k[y])",
            "yes General Schema",
        ),
        // A sort that is bound inside itself makes an untyped λ-calculus.
        ("m : O.N  n : O |> unroll(roll(x. m[x]), n) = m[n]", "no"),
        (
            "n : N  m : α  k : (N, α).α |> rec(s(n), m, x y. k[x, y]) = rec(s(n), k[n, m], x y. k[x, y])",
            "no",
        ),
    ];
    assert_found(1, declarations, &cases);
    // So does any way to pass a function for a number, though those loops are too long to find.
    for escape in ["m : α |> show(hide(m)) = m", "m : α |> cast(cast(m)) = m"] {
        let [_, found] = findings(&system(declarations, &format!("{beta}; {escape}")));
        assert!(!found.starts_with("yes"), "{escape}: {found}");
    }
}

#[test]
#[ignore = "slow"]
fn lists_literals_and_commutativity_get_only_what_is_justified() {
    let declarations = "type\n  E : 0-ary\n  I : integers\nterm
  a : E\n  b : E\n  int : I -> E\n  sum : I  I -> I\n  add : E  E -> E\n  f : E -> E\n  all : E... -> E\n";
    let with = |more: &str, rules| system(&format!("{declarations}theory\n  {more}\n"), rules);
    let starts = |language: Language, expected: [&str; 2]| {
        let found = findings(&language);
        assert!(
            found.iter().zip(expected).all(|(found, start)| found.starts_with(start)),
            "{language}{found:?}"
        );
    };
    let (computes, commutes) = ("'sum' computes addition", "'add' commutative, associative");
    starts(with(computes, "i j : I |> add(int(i), int(j)) = int(sum(i, j))"), ["yes", "yes"]);
    starts(with(computes, "i : I |> f(int(i)) = f(int(sum(i, 1)))"), ["yes", "no"]);
    // It loops, but only through literals that no rule mentions.
    let [_, far] =
        findings(&with(computes, "|> f(int(1000)) = f(int(sum(sum(400, 100), sum(300, 200))))"));
    assert!(!far.starts_with("yes"), "{far}");
    starts(with(computes, "i : I |> sum(i, 0) = 7"), ["no", "yes"]);
    starts(
        with("", "m... : E |> all(a, m...) = a; m... : E |> all(m..., b) = b"),
        ["no", "unknown"],
    );
    starts(with("", "m... : E |> all(a, m...) = all(m...)"), ["yes", "unknown"]);
    starts(with(commutes, "m : E |> add(a, m) = m"), ["unknown", "yes"]);
    starts(with(commutes, "m : E |> add(a, m) = a; m : E |> add(b, m) = b"), ["no", "yes"]);
    // As written these end, but not modulo commutativity.
    let [_, swapped] =
        findings(&with(commutes, "|> f(add(a, b)) = f(f(a)); |> f(f(a)) = f(add(b, a))"));
    assert!(!swapped.starts_with("yes"), "{swapped}");
}

#[test]
fn overlaps_of_exponential_size_are_given_up_on() {
    let nested = format!(
        "m : *.* |> lam(x. m[x]) = mu(y. {}y{}); |> f(lam(x. mu(z. p(x, x)))) = c",
        "m[".repeat(40),
        "]".repeat(40)
    );
    let list = |item: fn(usize) -> String| {
        (0..40).fold("c".to_owned(), |rest, i| format!("p({}, {rest})", item(i)))
    };
    let (declared, later) =
        (String::from_iter((0..=40).map(|i| format!("m{i} "))), list(|i| format!("m{}", i + 1)));
    let doubling = format!(
        "{declared}|> q({later}, {}) = a; m |> q(m, m) = b",
        list(|i| format!("p(m{i}, m{i})"))
    );
    for rules in [nested, doubling] {
        let language = system(UNTYPED, &rules);
        assert!(!findings(&language)[0].starts_with("yes"));
        let goal = language.equation("a = c").unwrap();
        assert!(
            soas::search::prove(language.theory(), language.axioms(), "goal", &goal, &WORK)
                .is_err()
        );
    }
}

#[test]
fn a_counterexample_is_reductions_that_the_kernel_has_checked() {
    let Verdict::No { reductions, .. } = termination(&example("utlc").rewriter(), &WORK) else {
        panic!()
    };
    let omega = "app(lam(x. app(x, x)), lam(x. app(x, x)))";
    assert_eq!(reductions[0].equation().to_string(), format!("{omega} = {omega}"));
    let Verdict::No { reductions, .. } = confluence(&example("group").rewriter(), &WORK) else {
        panic!()
    };
    let [a, b] = [0, 1].map(|i| reductions[i].equation());
    assert!(a.left() == b.left() && a.right() != b.right());
}

#[test]
fn the_status_of_check_is_the_worst_verdict() {
    let status = |arguments: &[&str]| soas(&[&["check"], arguments].concat()).status;
    assert_eq!(status(&["stlc", "--confluence", "--termination", "--consistency"]), 0);
    assert_eq!(status(&["utlc", "--confluence"]), 0);
    assert_eq!(status(&["utlc", "--confluence", "--termination"]), 1);
    assert_eq!(status(&["utlc", "--termination", "--rules", "eta"]), 0);
    assert_eq!(status(&["commutative-monoid", "--confluence", "--timeout", "0.2"]), 3);
    assert_eq!(status(&["utlc", "--rules", "eta"]), 2);
    assert_eq!(status(&["utlc", "--timeout", "1"]), 2);
    let text = format!("{UNTYPED}theory\n  (grow) m |> m = f(m)\n");
    let folder = folder(&[("a.soas", text.as_bytes())]);
    let run = run_in(folder.path(), SOAS, &["check", "a.soas", "--termination"], "");
    assert!(run.out.contains("without grow"), "{}", run.out);
}

#[test]
#[ignore = "needs SOAS_PROBLEMS"]
fn no_verdict_contradicts_the_given_problems() {
    for (name, wrong, least) in [("yes", "no", 60), ("no", "yes", 85), ("binders", "none", 30)] {
        let files =
            std::fs::read_dir(folder_from("SOAS_PROBLEMS").join("confluence").join(name)).unwrap();
        let files = Vec::from_iter(files.map(|entry| entry.unwrap().path()));
        let decided = files.par_iter().filter(|file| {
            let [found, _] = findings(&Language::load(file).unwrap());
            assert!(!found.starts_with(wrong), "{}: {found}", file.display());
            found != "unknown"
        });
        let decided = decided.count();
        assert!(decided >= least, "{name}: {decided}");
    }
}

#[test]
fn a_law_that_needs_a_term_of_an_empty_sort_is_not_matched_modulo() {
    let terminates = |more: &str| {
        let language = parse(&format!(
            "type\n N : 0-ary\n E : 0-ary\nterm\n f : N  N -> N\n{more}theory\n\
             \x20(swap) a b : N  e : E |> f(a, b) = f(b, a)\n\
             \x20(there) a b c : N |> f(f(a, b), c) = f(a, f(b, c))\n\
             \x20(back) a b c : N |> f(a, f(b, c)) = f(f(a, b), c)"
        ));
        termination(&language.rewriter(), &Budget::Work(100_000))
    };
    assert!(matches!(terminates(""), Verdict::No { .. }));
    assert!(matches!(terminates(" some : N -> E\n"), Verdict::Yes { .. }));
}
