//! Lists of arguments and of binders, in operators, axioms and definitions.

use crate::common::{
    SOAS, attempt, brief, example, folder, given_languages, load, mistake, normal, parse, run_in,
    sources,
};
use soas::proof::{Direction, Member};
use soas::rewrite::{Limits, Stopped, Unusable};
use soas::search::{Budget, Finding, decide};
use soas::testing::{Settings, Status, laws};
use soas::{Language, Mismatch, Source};

const OPERATORS: &str = "
term
  a    : *
  b    : *
  s    : *                      ->  *
  id   : *                      ->  *
  loop : *
  t    : *...                   ->  *
  f    : *  *...                ->  *
  fun  : (*...).*               ->  *
  let  : *...n  (*...n).*       ->  *
  rec  : ((*...n).*)...n  *...  (*...n).*  ->  *
  zip  : *...n  *...n           ->  *
theory
  (id)   m |> id(m) = m
  (loop) |> loop = id(loop)
";

fn with(axioms: &str) -> Language {
    parse(&format!("{OPERATORS} {axioms}"))
}

#[test]
fn lengths_follow_from_the_arguments() {
    let language = with("");
    for (text, lengths) in [
        ("t()", &[0][..]),
        ("f(a)", &[0]),
        ("fun(a)", &[0]),
        ("fun(x y z. y)", &[3]),
        ("let(a, b, x y. x)", &[2]),
        ("let(a)", &[0]),
        ("rec(x y. x, x y. y, a, a, a, x y. x)", &[2, 3]),
        ("zip(a, b, a, b)", &[2]),
    ] {
        let term = language.term(text).unwrap();
        assert_eq!((term.operation().unwrap().lengths(), term.to_string()), (lengths, text.into()));
    }
    assert_eq!(language.term("t").unwrap(), language.term("t()").unwrap());
    let t = language.signature().operator("t").unwrap();
    assert_eq!(t.at_lengths(&[3]).unwrap().arguments().len(), 3);
    assert!(matches!(t.at_lengths(&[usize::MAX]), Err(Mismatch::TooLong { .. })));
    assert_eq!(t.at_lengths(&[]), Err(Mismatch::Count { expected: 1, found: 0 }));
}

#[test]
fn substitution_goes_under_a_list_of_binders() {
    let (input, sigma) = with("")
        .substitution(&Source::new("t", "x y |- let(x, x, y z. t(x, y, z))"), &sources(&["x := y"]))
        .unwrap();
    assert_eq!(input.term.replace(&sigma).unwrap().to_string(), "let(y, y, y1 z. t(y, y1, z))");
}

#[test]
fn an_axiom_holds_at_each_length() {
    for (axiom, cases) in [
        (
            "m : (*...).*  n... |> let(n..., x... . m[x...]) = m[n...]",
            &[
                ("let(a)", "a"),
                ("let(a, b, x y. t(y, x))", "t(b, a)"),
                ("fun(z. let(z, x. fun(z. t(x, z))))", "fun(z. fun(z1. t(z, z1)))"),
            ][..],
        ),
        (
            "m... n |> s(t(m..., n)) = n",
            &[("s(t(a, a, b))", "b"), ("s(t())", "s(t())"), ("s(id(t(a)))", "a")],
        ),
        (
            "c m... |> f(c, m...) = t(zip(c, m)...)",
            &[("f(a)", "t()"), ("f(a, b, s(b))", "t(zip(a, b), zip(a, s(b)))")],
        ),
        (
            "m... n... |> zip(m..., n...) = t(f(m, n)...)",
            &[("zip(a, b, b, a)", "t(f(a, b), f(b, a))")],
        ),
        // Lists that meet have one length.
        (
            "m... n... |> f(t(m...), n...) = t(zip(m, n)...)",
            &[("f(t(a), b)", "t(zip(a, b))"), ("f(t(a), b, b)", "f(t(a), b, b)")],
        ),
        ("m...k n...k |> f(t(m...), n...) = a", &[("f(t(b), b)", "a"), ("f(t(), b)", "f(t(), b)")]),
        (
            "m... |> f(a, s(m)...) = t(m...)",
            &[("f(a, s(a), id(s(b)))", "t(a, b)"), ("f(a, s(a), b)", "f(a, s(a), b)")],
        ),
        // Each split is tried, shortest first.
        (
            "m... n... |> t(m..., b, n...) = f(a, m...)",
            &[("t(a, b, a, b)", "f(a, a)"), ("t(a, a)", "t(a, a)")],
        ),
        (
            "c m... n... |> f(c, m..., c, n...) = t(n...)",
            &[("f(b, a, b, a, b)", "t(a, b)"), ("f(b, a)", "f(b, a)")],
        ),
        // No bound variable escapes.
        ("m |> fun(x... . m) = m", &[("fun(x y. a)", "a"), ("fun(x y. y)", "fun(x y. y)")]),
        (
            "m |> fun(x... . f(m, x...)) = m",
            &[("fun(x y. f(a, x, y))", "a"), ("fun(x y. f(a, y, x))", "fun(x y. f(a, y, x))")],
        ),
        (
            "m : (*, *...).* |> fun(x y... . s(m[x, y...])) = fun(y... . m[a, y...])",
            &[("fun(x y. s(t(y, x)))", "fun(y. t(y, a))")],
        ),
        // What a rule does not need is not reduced.
        ("m n... |> s(t(m, n...)) = m", &[("s(id(t(a, loop)))", "a")]),
    ] {
        let language = with(&format!("(rule) {axiom}"));
        assert!(
            parse(&language.to_string())
                .statement("rule")
                .unwrap()
                .equation
                .is_variant_of(&language.statement("rule").unwrap().equation)
        );
        cases
            .iter()
            .for_each(|(text, expected)| assert_eq!(normal(&language, text), *expected, "{axiom}"));
    }
}

#[test]
fn the_bundled_languages_run() {
    let even = "rec(even odd. λ n. if n < #1 then $\"even\" else odd(n - #1), even odd. λ n. if n < #1 then $\"odd\" else even(n - #1), even odd. even(#7))";
    assert_eq!(normal(&example("ml"), even), "str(\"odd\")");
    assert_eq!(
        normal(&example("ml"), "let(#1, ⟨#2, #3⟩, n p. case p of x y. n + x - y)"),
        "int(0)"
    );
    assert_eq!(normal(&example("pi"), "c u v |- c⟨u, v⟩ 𝟘 ∥ c ? x y. y⟨x⟩ 𝟘"), "send(v, u, stop)");
    assert_eq!(
        normal(&example("pi"), "c u |- c⟨u⟩ 𝟘 ∥ c ? x y. 𝟘"),
        "par(send(c, u, stop), receive(c, x y. stop))"
    );
}

#[test]
fn a_member_is_an_ordinary_lemma() {
    let language = with("(swap) m... n... |> f(t(m...), t(n...)) = t(n..., m...)");
    let axiom = &language.axioms()[2];
    let member = axiom.member(&Member::Lengths(vec![2, 1])).unwrap();
    assert_eq!(
        member.equation().to_string(),
        "m1 m2 n1 : * |> f(t(m1, m2), t(n1)) = t(n1, m1, m2)"
    );
    assert_eq!((axiom.equation().is_schema(), member.equation().is_schema()), (true, false));
    assert_eq!(member.theorem().member(), Some(&Member::Lengths(vec![2, 1])));
    assert!(axiom.member(&Member::Lengths(vec![2])).is_err());
    let backward =
        axiom.apply(Direction::Backward, &[], &language.term("t(a, b)").unwrap(), None).unwrap();
    assert_eq!(backward.equation().right().to_string(), "f(t(a, b), t())");
}

#[test]
fn proofs_cite_an_axiom_with_lists_in_either_direction() {
    let language = with(
        "(let) m : (*...).*  n... |> let(n..., x... . m[x...]) = m[n...]\n (flip) m n |> t(m, n) = t(n, m)",
    );
    let proves = |from: &str, to: &str| {
        attempt(&language, &format!("|> {from} = {to}"), &format!("{from} = {to} by let"))
            .proofs()
            .lemma("goal")
            .is_some()
    };
    assert!(
        proves("s(t(b, a))", "s(let(a, b, x y. t(y, x)))")
            && !proves("let(a, b, x y. t(y, x))", "t(a, b)")
    );
    let finding = |goal| {
        decide(
            language.theory(),
            language.axioms(),
            "goal",
            &language.equation(goal).unwrap(),
            &Budget::Work(300_000),
        )
    };
    assert!(matches!(
        finding("let(a, b, x y. t(t(x, y), s(x))) = t(s(a), t(b, a))"),
        Finding::Proved(_)
    ));
    // True at length 1, and at no other.
    assert!(matches!(finding("m... |> t(m..., a) = t(a, m...)"), Finding::Unknown(_)));
    assert!(matches!(finding("t(a) = t(a, a)"), Finding::Unknown(_)));
}

#[test]
fn an_axiom_with_lists_may_be_no_rule() {
    for (axiom, reason) in [
        ("m n... |> t(m, n...) = t(n..., m)", Unusable::Permutative),
        ("|> s(a) = fun(x... . a)", Unusable::Undetermined("...".into())),
        ("m : (*...).*  n... |> f(m[n...], n...) = a", Unusable::NotAPattern("m".into())),
    ] {
        assert_eq!(
            with(&format!("(rule) {axiom}")).rewriter().left_out(),
            [("rule".into(), reason)]
        );
    }
}

#[test]
fn lists_go_through_definitions_and_imports() {
    let base = "type\n L : 1-ary\nterm\n l : α... -> L α\n {twice : α... -> L α}\n {one : α -> L α}\n c : L α  L α -> L α\n\
                define\n twice(m...) = l(m..., m...)\n one(m) = l(m)\n\
                theory\n (c) m... n... : α |> c(l(m...), l(n...)) = l(m..., n...)\n (w) m... : α |> l(one(m)...) = l(l(m...))";
    let language = load([
        ("main", "syntax Main extends base (renaming l to list, L to List)"),
        ("base", base),
    ])
    .unwrap();
    assert_eq!(
        normal(&parse(&language.to_string()), "x y |- c(twice(x, y), twice())"),
        "list(x, y, x, y)"
    );
    assert_eq!(
        language.statement("w").unwrap().equation.to_string(),
        "m... : α |> list(list(m)...) = list(list(m...))"
    );
    assert_eq!(
        mistake(&format!("{base}\n (no) m... : α |> twice(m...) = l()")),
        "14:3: `...` cannot stand on an argument of a defined operator"
    );
}

#[test]
fn mistakes_with_lists_are_located() {
    for (text, message) in [
        (
            "let(a, b, x. x)",
            "1:11: this argument of `let` binds 2 variables, but is written with 1",
        ),
        ("zip(a, b, a)", "1:1: the lists of `zip` have no lengths that fit these 3 arguments"),
        ("f()", "1:1: the lists of `f` have no lengths that fit these 0 arguments"),
        ("t(a...)", "1:4: `...` cannot stand outside an equation or a definition"),
    ] {
        assert_eq!(brief(&with("").term(text).unwrap_err()), message);
    }
    for (axiom, message) in [
        (
            "m... |> t(m) = a",
            "17:16: this is a list, so it needs `...` after it, or after a term around it",
        ),
        (
            "m |> t(m...) = a",
            "17:14: `...` repeats a term for each element of the lists in it, and this has none",
        ),
        ("m... |> s(m...) = a", "17:14: `s` takes no list in this place"),
        ("m... |> a = f(m...)", "17:18: `f` takes no list in this place"),
        (
            "m... |> let(m..., x. x) = a",
            "17:14: the lists of `let` must have one length, and these can differ",
        ),
        (
            "m : (*...).* |> fun(x. m[x]) = a",
            "17:29: `m` needs `...` after each argument that it declares as a list, and after no other",
        ),
        ("m : *... |> a = a", "17:6: `...` cannot stand after the sort of a group"),
        ("|> x... |- a = a", "17:9: `...` cannot stand after a free variable"),
    ] {
        assert_eq!(mistake(&format!("{OPERATORS} (r) {axiom}")), message);
    }
    for arity in ["*...  *...", "(*..., *...).*", "((*...).*)..."] {
        let message = "2:2: the lengths of the lists of `f` do not follow from its arguments";
        assert_eq!(mistake(&format!("term\n f : {arity} -> *")), message);
    }
    let proof = mistake(&format!("{OPERATORS} {{(r) m... |> t(m...) = t(m...)}}\nproof r\n t(a)"));
    assert_eq!(proof, "18:7: this stands for infinitely many equations, and a proof is of one");
}

#[test]
#[ignore = "slow"]
fn long_lists_take_linear_time() {
    const LENGTH: usize = 100_000;
    let (ml, each) = (example("ml"), |item: fn(usize) -> String, comma| {
        Vec::from_iter((0..LENGTH).map(item)).join(comma)
    });
    let (names, numbers) = (each(|i| format!("x{i}"), " "), each(|i| format!("#{i}"), ", "));
    let call = ml
        .term(&format!(
            "(λ {names}. ⟨{}⟩)({numbers})",
            each(|i| format!("x{}", LENGTH - 1 - i), ", ")
        ))
        .unwrap();
    assert!(ml.term(&format!("{call:#}")).unwrap() == call);
    let (rewriter, limits) = (ml.rewriter(), Limits::steps(10));
    let tuple = rewriter.normalize(&call, &limits).unwrap();
    assert_eq!(tuple.argument(1).unwrap().to_string(), "int(99998)");
    assert!(
        *rewriter.trace(ml.theory(), "", &[], &call, &limits).unwrap().equation().right() == tuple
    );
}

#[test]
#[ignore = "needs SOAS_LANGUAGES"]
fn the_given_languages_work_as_they_stand() {
    let language = &given_languages()[0];
    let factorial = "call(fix(f. fun(n. if n then # 1 else n × call(f, n - # 1))), # 25)";
    assert_eq!(
        (normal(language, factorial), language.warnings().len()),
        ("num(15511210043330985984000000)".into(), 0)
    );
    for law in laws(language) {
        assert!(matches!(law.run(&Settings::default()).status, Status::Pass), "{}", law.id);
    }
}

#[test]
fn very_many_splits_do_not_outlast_the_limits() {
    let long = format!("t({})", ["c"; 80].join(", "));
    let lists = "a... b... e... f... g... h... i... j...";
    let file = format!(
        "term\n c : *\n d : *\n t : *... -> *\ntheory\n (r) {lists} |> t({}, d) = c\n {{(goal) |> {long} = c}}\nproof goal\n  {long}\n  = c by r",
        lists.replace(' ', ", ")
    );
    let language = parse(&file);
    let (term, mut limits) = (language.term(&long).unwrap(), Limits::default());
    limits.time = Some(std::time::Duration::from_millis(20));
    assert_eq!(language.rewriter().normalize(&term, &limits), Err(Stopped::Time));
    let traced = language.rewriter().trace(language.theory(), "trace", &[], &term, &limits);
    assert_eq!(traced.err(), Some(Stopped::Time));
    assert!(language.proofs().lemma("goal").is_none());
}

#[test]
fn a_collapse_by_one_axiom_with_lists_is_not_taken_as_meant() {
    let file = "term\n any : *... -> *\ntheory\n (any) a... v b... |> any(a..., v, b...) = v";
    let folder = folder(&[("any.soas", file.as_bytes())]);
    let run = |arguments: &[&str]| run_in(folder.path(), SOAS, arguments, "");
    assert_eq!(run(&["check", "any.soas", "--consistency"]).status, 1);
    assert!(run(&["prove", "any.soas", "a b |> a = b"]).err.contains("the theory collapses"));
}
