//! Integers and strings: reading and printing them, and computing with them.

use crate::common::{attempt, brief, example, load, mistake, normal, parse, soas};
use soas::language::limits::INTEGER_DIGITS;
use soas::model::{Closure, Environments, Semantics, evaluate};
use soas::proof::{Member, Refusal, Rule};
use soas::rewrite::{Limits, Stopped};
use soas::search::{Budget, Ending, Finding, decide, refute};
use soas::testing::{Named, Sampled, check, model_laws};
use soas::{BigInt, Context, Language, Literal, Operation, Sort, Term, Theorem};

const DATA: &str = "
type
  Int  : integers
  Text : strings
term
  cat   : Text  Text  ->  Text
  less  : Text  Text  ->  Int
  same  : Text  Text  ->  Int
  let   : α  α.β      ->  β
theory
  'cat' computes concatenation
  'less' computes less
  'same' computes equality
";

#[test]
fn arithmetic_agrees_with_machine_integers() {
    let pcf = example("pcf");
    let samples: [i128; 8] = [-(1 << 63) - 1, -7, -2, 0, 1, 2, 7, 1 << 63];
    for (a, b) in samples.into_iter().flat_map(|a| samples.map(|b| (a, b))) {
        for (name, expected) in [
            ("add", Some(a + b)),
            ("sub", Some(a - b)),
            ("mul", Some(a * b)),
            ("div", a.checked_div_euclid(b)),
            ("mod", a.checked_rem_euclid(b)),
            ("less", Some((a < b).into())),
            ("equal", Some((a == b).into())),
        ] {
            let text = format!("{name}({a}, {b})");
            assert_eq!(normal(&pcf, &text), expected.map_or(text.clone(), |n| n.to_string()));
        }
    }
}

#[test]
fn integers_have_no_machine_bound() {
    let factorial = "(μ f. ƛ n. if n < 1 then 1 else n * f · (n - 1)) · 25";
    assert_eq!(normal(&example("pcf"), factorial), "15511210043330985984000000");
    let long = "9876543210".repeat(1_000);
    assert_eq!(example("pcf").term(&format!("-00{long}")).unwrap().to_string(), format!("-{long}"));
}

#[test]
fn strings_keep_every_character() {
    let data = parse(DATA);
    for (written, value) in [
        (r#""a\"b\n""#, "a\"b\n"),
        (r#""x -- y" -- a comment with a ""#, "x -- y"),
        (r#""a |> b |- c = (""#, "a |> b |- c = ("),
        ("\"it’s e\u{301}\u{200b}\"", "it’s e\u{301}\u{200b}"),
        (r#""\u{1F600}\\""#, "😀\\"),
    ] {
        let term = data.term(written).unwrap();
        assert_eq!(term.literal().and_then(Literal::as_str), Some(value));
        assert_eq!(data.term(&term.to_string()).unwrap(), term);
    }
    let file = parse(&format!(
        "{DATA} {{(odd) |> cat(\"--\", \"}}\") =\n \"--}}\"}}\nproof odd\n cat(\"--\", \"}}\") = \"--}}\" by cat"
    ));
    assert!(parse(&file.to_string()).proofs().lemma("odd").is_some());
    assert_eq!(normal(&data, r#"less(cat("a", "b"), "b")"#), "1");
    assert_eq!(normal(&data, "same(\"é\", \"e\u{301}\")"), "0");
}

#[test]
fn a_declared_name_wins_and_the_literal_is_printed_apart() {
    let language = parse(
        "type\n Int : integers\n Text : strings\nterm\n 7 : Int\n \"q\" : Text\n f : Int  Text -> Int",
    );
    assert_eq!(language.term("7").unwrap().literal(), None);
    for (text, printed) in [
        (r#"f(07, "\u{71}")"#, r#"f(07, "\u{71}")"#),
        (r#"1 |- f(f(1, "q"), "x")"#, r#"f(f(1, "q"), "x")"#),
        (r#"1 |- f(01, "q")"#, r#"f(01, "q")"#),
    ] {
        assert_eq!(language.term(text).unwrap().to_string(), printed);
    }
    assert_eq!(brief(&example("stlc").term("42").unwrap_err()), "1:1: unknown name `42`");
}

#[test]
fn a_literal_takes_the_sort_of_its_place() {
    let language =
        parse("type\n A : integers\n B : integers\nterm\n b : B -> B\n both : α  α -> α");
    let term = language.term("both(1, b(2))").unwrap();
    assert_eq!(
        (term.sort().to_string(), term.to_string()),
        ("B".into(), "both((1 : B), b(2))".into())
    );
    assert_ne!(language.term("(1 : A)").unwrap(), language.term("(1 : B)").unwrap());
    assert_eq!(
        brief(&language.term("1").unwrap_err()),
        "1:1: this can be read in two ways: `(1 : A)` and `(1 : B)`"
    );
    assert_eq!(
        brief(&language.term("b((1 : A))").unwrap_err()),
        "1:4: expected sort B, but `1` has sort A"
    );
}

#[test]
fn mistakes_with_literals_are_located() {
    let data = parse(DATA);
    for (text, message) in [
        (r#"cat("a, "b")"#, "1:10: expected `,` or `)`, found `b\"`"),
        (r#"cat("a", "b)"#, "1:10: this string is not closed on its line"),
        (r#""a\qb""#, "1:3: `\\q` is no escape"),
        (r#""\u{d800}""#, "1:2: `\\u` is no escape"),
        (r#"cat(1, "a")"#, "1:5: expected sort Text, but `1` has sort Int"),
        (&"1".repeat(INTEGER_DIGITS + 1), "1:1: over the limit of 1000000 digits in an integer"),
    ] {
        assert_eq!(brief(&data.term(text).unwrap_err()), message);
    }
    for (more, message) in [
        (" 'cat' computes addition", "14:17: `cat` cannot compute addition"),
        (" 'let' computes equality", "14:17: `let` cannot compute equality"),
        (" 'cat' computes concat", "14:17: unknown computation `concat`"),
        (
            " (c) s : Text |> cat(s, s) = s if same(s, \"\")",
            "14:32: a condition on an equation is not supported",
        ),
        (
            " (c) s t : Text |> same(s, t) => s = t",
            "14:31: a condition on an equation is not supported",
        ),
    ] {
        assert_eq!(mistake(&format!("{DATA}{more}")), message);
    }
    assert_eq!(
        mistake("type\n {I : integers}\n N : 0-ary\ndefine\n I = N"),
        "5:2: the sort `I` has literals, so it cannot be defined"
    );
}

#[test]
fn the_kernel_computes_and_takes_no_other_result() {
    let pcf = example("pcf");
    let (theory, operands) = (pcf.theory(), |a: i64, b: i64| Member::Operands(a.into(), b.into()));
    let sum = Theorem::ax_for(theory, 0, &operands(2, 3), vec![]).unwrap();
    assert_eq!(
        (sum.equation().to_string(), sum.rule()),
        ("add(2, 3) = 5".into(), &Rule::Ax(0, vec![]))
    );
    for (position, member) in [
        (3, operands(1, 0)),
        (0, Member::Operands("a".into(), "b".into())),
        (0, Member::Lengths(vec![])),
        (9, operands(1, 1)),
    ] {
        let sorts = theory.axioms()[position].1.sort_variables();
        assert!(matches!(
            Theorem::ax_for(theory, position, &member, sorts),
            Err(Refusal::NoMember(_))
        ));
    }
    let proves = |to: &str| {
        attempt(&pcf, &format!("|> 2 + 2 = {to}"), &format!("2 + 2 = {to} by add"))
            .proofs()
            .lemma("goal")
            .is_some()
    };
    assert_eq!((proves("4"), proves("5")), (true, false));
    // Neither a stand-in for a result nor a literal of another language is a term of this one.
    let foreign = parse(DATA).term("\"a\"").unwrap();
    for term in [theory.axioms()[0].1.right(), &foreign] {
        assert!(matches!(
            Theorem::eq(theory, &term.metavariables(), term),
            Err(Refusal::Foreign(_))
        ));
    }
}

#[test]
fn one_literal_never_matches_another() {
    let language = parse(
        "type\n Int : integers\nterm\n f : Int -> Int\n g : Int  Int -> Int\ntheory\n (f) |> f(1) = 0\n (g) n |> g(n, n) = n",
    );
    for (text, expected) in
        [("f(1)", "0"), ("f(2)", "f(2)"), ("g(3, 03)", "3"), ("g(3, 4)", "g(3, 4)")]
    {
        assert_eq!(normal(&language, text), expected);
    }
}

#[test]
fn search_proves_by_computing_and_no_finite_model_refutes() {
    let (pcf, budget) = (example("pcf"), Budget::Work(200_000));
    let finding = |language: &Language, goal| {
        decide(
            language.theory(),
            language.axioms(),
            "goal",
            &language.equation(goal).unwrap(),
            &budget,
        )
    };
    assert!(matches!(finding(&pcf, "(ƛ x. x * x) · 3 = 4 + 5"), Finding::Proved(_)));
    assert!(matches!(finding(&pcf, "1 = 2"), Finding::Distinct(_)));
    assert_eq!(
        refute(pcf.theory(), &pcf.equation("a b |> a + b = b + a").unwrap(), &budget).unwrap_err(),
        Ending::InfinitelyManyOperators
    );
    let more = parse(&format!("{pcf}\ntheory\n 'add' associative, commutative"));
    assert!(matches!(finding(&more, "a |> 1 + a + 2 = a + 3"), Finding::Proved(_)));
}

#[test]
#[ignore = "slow"]
fn a_result_past_the_limit_is_no_normal_form() {
    let language = parse(&format!("{DATA} (let) a : α  b : α.β |> let(a, x. b[x]) = b[a]"));
    let doubled = format!(
        "let(\"{}\", x. {}x{})",
        "a".repeat(1 << 20),
        "let(cat(x, x), x. ".repeat(5),
        ")".repeat(5)
    );
    let (term, rewriter, limits) =
        (language.term(&doubled).unwrap(), language.rewriter(), Limits::steps(1_000));
    assert_eq!(rewriter.normalize(&term, &limits), Err(Stopped::Literal));
    assert_eq!(
        rewriter.trace(language.theory(), "", &[], &term, &limits).unwrap_err(),
        Stopped::Literal
    );
}

#[test]
fn literals_that_are_done_with_take_no_memory() {
    let (pcf, mut limits) = (example("pcf"), Limits::steps(1_000_000));
    limits.memory = 1 << 20;
    let count = pcf.term("(μ f. ƛ n. if n < 20000 then f · (n + 1) else n * n) · 0").unwrap();
    assert_eq!(pcf.rewriter().normalize(&count, &limits).unwrap().to_string(), "400000000");
}

#[test]
fn literals_and_computing_go_through_imports() {
    let main = "syntax Main extends data (renaming Text to Word, cat to glue)\ntheory\n (dash) |> glue(\"-\", \"-\") = \"--\"";
    let language = load([("main", main), ("data", DATA)]).unwrap();
    assert_eq!(
        language.statement("glue").unwrap().equation.to_string(),
        "'glue' computes concatenation"
    );
    assert_eq!(language.statement("dash").unwrap().equation.right().sort().to_string(), "Word");
    assert_eq!(normal(&language, r#"glue("a", "b")"#), r#""ab""#);
    assert!(soas(&["prove", "pcf", "add"]).out.contains("is an axiom: 'add' computes addition"));
}

/// The integers modulo 7, in which `add` and `mul` are right and `less` is not.
#[derive(Clone)]
struct Residues;

impl Semantics for Residues {
    type Value = u64;

    fn operate(&self, operation: &Operation, arguments: &[Closure<u64>]) -> u64 {
        match (operation.literal().and_then(Literal::as_integer), operation.name(), arguments) {
            (Some(n), ..) => u64::try_from((n % 7 + 7) % 7).unwrap(),
            (_, "less", [a, b]) => (a.value() < b.value()).into(),
            (_, "add", [a, b]) => (a.value() + b.value()) % 7,
            _ => arguments.iter().fold(0, |sum, argument| (sum + argument.value()) % 7),
        }
    }
}

impl Named for Residues {
    fn name(&self) -> String {
        "residues".into()
    }
}

impl Sampled for Residues {
    fn sample(&self, _: &Sort, seed: u64) -> u64 {
        seed % 7
    }

    fn digest(&self, _: &Sort, value: &u64) -> u64 {
        *value
    }
}

#[test]
fn a_model_is_tested_at_many_literals_and_lengths() {
    let base = "type\n Int : integers\nterm\n add : Int  Int -> Int\n less : Int  Int -> Int\n sum : Int... -> Int\n\
                theory\n 'add' computes addition\n (sum) a b... |> sum(a, b...) = add(a, sum(b...))\n";
    let failing = |more: &str| {
        check(model_laws(&parse(&format!("{base}{more}")), &Environments(Residues))).is_err()
    };
    assert_eq!(
        [
            failing(""),
            failing(" 'less' computes less"),
            failing(" (one) a b... |> sum(a, b...) = sum(a, b..., b...)")
        ],
        [false, true, true]
    );
    let language = parse(base);
    let literal =
        language.signature().literal(&Sort::base("Int"), BigInt::from(10).pow(30)).unwrap();
    assert_eq!(
        evaluate(&Residues, &Term::apply(&literal, &Context::EMPTY, []).unwrap(), &[]).unwrap(),
        1
    );
    assert_eq!(language.signature().literal(&Sort::base("Int"), "a"), None);
}

#[test]
fn an_operator_that_computes_cannot_be_given_a_definition() {
    let base = "type\n I : integers\nterm\n sub : I  I -> I\n other : I  I -> I\ntheory\n 'sub' computes subtraction";
    let main = "syntax M extends\n - base (deriving sub)\ndefine\n sub(a, b) = other(b, a)";
    let error = crate::common::load([("main", main), ("base", base)]).unwrap_err();
    assert!(brief(&error).ends_with("`sub` cannot compute subtraction"), "{error}");
}
