//! Typing the declared notation, sorts on binders, commas in contexts, and undeclared variables.

use crate::common::{SOAS, brief, corpus, corpus_file, example, folder, parse, run_in, soas};
use soas::Language;
use soas::language::Problem;
use soas::testing::{Settings, Status, laws};

/// Constants, and an operator `o1`, `o2`, … for each `arity | notation`.
fn language(declarations: &[&str]) -> Language {
    let declared: String =
        (1..).zip(declarations).map(|(i, rest)| format!(" o{i} : {rest}\n")).collect();
    parse(&format!("term\n a : *\n b : *\n c : *\n f : *  * -> *\n{declared}"))
}

fn read(language: &Language, text: &str) -> String {
    language.term(text).map_or_else(|error| brief(&error), |term| term.to_string())
}

const ARITHMETIC: [&str; 6] = [
    "*  * -> * | _+_ l20",
    "*  * -> * | _-_ l20",
    "*  * -> * | _^_ r30",
    "* -> * | -_ r40",
    "* -> * | _! l50",
    "*.* -> * | λ_ r10",
];

#[test]
fn fixities_group_a_phrase() {
    let language = language(&ARITHMETIC);
    for (text, expected) in [
        ("a - b + c", "o1(o2(a, b), c)"),
        ("a ^ b ^ c", "o3(a, o3(b, c))"),
        ("-a! ^ b", "o3(o4(o5(a)), b)"),
        ("a-(b+c)", "o2(a, o1(b, c))"),
        ("f(a + b, - c) + o1(a, b)", "o1(f(o1(a, b), o4(c)), o1(a, b))"),
        ("λx. a + λ y. x + y", "o6(x. o1(a, o6(y. o1(x, y))))"),
        ("m : *.* |> λ x. m[x + x]!", "o6(x. o5(m[o1(x, x)]))"),
        // A declared name wins.
        ("a-b |- a-b + a", "o1(a-b, a)"),
        ("λ my-x. my-x - a", "o6(my-x. o2(my-x, a))"),
    ] {
        assert_eq!(read(&language, text), expected);
    }
}

#[test]
fn what_reads_as_prefix_form_still_does() {
    let language =
        language(&["(*, *).* -> * | λ_", "*  * -> * | _,_ r4", "*  * -> * | _=_ l10", "* | K"]);
    for text in ["o1(λ x. f(λ, x))", "f(a, b)", "o1(K y. K)"] {
        assert_eq!(read(&language, text), text);
    }
    assert_eq!(read(&language, "f((a, b), K)"), "f(o2(a, b), o4)");
    assert_eq!(language.equation("(a = b) = c").unwrap().to_string(), "o3(a, b) = c");
}

#[test]
fn a_word_is_not_taken_for_one_of_a_list_of_binders() {
    let ml = example("ml");
    assert_eq!(read(&ml, "fn(x. λ y. y)"), "fn(x. fn(y. y))");
    assert_eq!(read(&ml, "fn(λx. x)"), "fn(fn(x. x))");
}

#[test]
fn every_shape_of_notation_can_be_typed() {
    for (declaration, text, expected) in [
        ("*  * -> * | ⟨_,_⟩", "⟨a,⟨b, c⟩⟩", "o1(a, o1(b, c))"),
        ("*  * -> * | (_,_)", "((a), (b, c))", "o1(a, o1(b, c))"),
        ("*... -> * | (_)", "((), (a), (a, b))", "o1(o1(), a, o1(a, b))"),
        ("*... -> * | [_]", "[a, [], [b]]", "o1(a, o1(), o1(b))"),
        ("* -> * | |_|", "||a||", "o1(o1(a))"),
        ("*  * -> * | __ l20", "x |- x a (b c) f(a, b)", "o1(o1(o1(x, a), o1(b, c)), f(a, b))"),
        ("*  *... -> * | _(_) l20", "x |- x(a)() (b, c)", "o1(o1(o1(x, a)), b, c)"),
        ("*  * -> * | _[_] l20", "m : *.* |> m[a][b]", "o1(m[a], b)"),
        ("*  * -> * | #", "# a (# b c)", "o1(a, o1(b, c))"),
        ("*.* -> * | ∀′", "f(∀′ x. x, ∀′ (y. a))", "f(o1(x. x), o1(y. a))"),
        ("*.*  * -> * | _where_ l5", "(x. x) where a", "o1(x. x, a)"),
        ("*  *.* -> * | let_in_ r5", "let let a in x. x in y. y", "o1(o1(a, x. x), y. y)"),
        ("*  *  * -> * | _?_:_ r5", "a ? b : c ? a : b", "o1(a, b, o1(c, a, b))"),
    ] {
        let language = language(&[declaration]);
        assert_eq!(read(&language, text), expected, "{declaration}");
    }
}

#[test]
fn an_ambiguity_shows_both_readings() {
    let conditionals = ["*  * -> * | if_then_ r5", "*  *  * -> * | if_then_else_ r5"];
    for (declarations, text, expected) in [
        (&["*  * -> * | _<_ 20"][..], "a < b < c", "1:7: `(a < b) < c` and `a < (b < c)`"),
        (
            &["*  * -> * | _+_ l20", "*  * -> * | _^_ r20"],
            "a + b ^ c",
            "1:7: `(a + b) ^ c` and `a + (b ^ c)`",
        ),
        (
            &["*  * -> * | _+_ l20", "*  * -> * | _+_ l20"],
            "a + b",
            "1:3: `o1(a, b)` and `o2(a, b)`",
        ),
        (
            &conditionals,
            "if a then if b then c else a",
            "1:23: `if a then (if b then c else a)` and `if a then (if b then c) else a`",
        ),
        (
            &["*  * -> * | ⟨_,_⟩", "*  * -> * | _,_ r4"],
            "⟨a, b, c⟩",
            "1:6: `⟨(a, b), c` and `⟨a, (b, c)`",
        ),
        (
            &["* -> * | _! l50", "*  * -> * | _!_ l50", ARITHMETIC[1], "* -> * | -_ r60"],
            "a ! - b",
            "1:5: `(a !) - b` and `a ! (- b)`",
        ),
    ] {
        assert_eq!(
            read(&language(declarations), text).replace("this can be read in two ways: ", ""),
            expected
        );
    }
    assert_eq!(
        read(&language(&conditionals), "if a then if b then c else a else b"),
        "o2(a, o2(b, c, a), b)"
    );
}

#[test]
fn sorts_choose_among_operators_with_one_notation() {
    let language = parse(
        "type\n Tm : 0-ary\n Int : integers\nterm\n num : Int -> Tm | #_ r50\n add : Tm  Tm -> Tm | _+_ l20\n plus : Int  Int -> Int | _+_ l20",
    );
    assert_eq!(
        read(&language, "(#1 + #2) + #(3 + 4)"),
        "add(add(num(1), num(2)), num(plus(3, 4)))"
    );
    assert_eq!(
        read(&language, "x y |- x + y"),
        "1:10: this can be read in two ways: `add(x, y)` and `plus(x, y)`"
    );
}

#[test]
fn a_notation_that_does_not_fit_is_an_error_only_where_it_is_used() {
    let language = language(&["*  * -> * | _≤_≤_", "*... -> * | _&_", ARITHMETIC[0]]);
    assert!(language.warnings().is_empty());
    assert_eq!(format!("{:#}", language.term("o1(a, b + c)").unwrap()), "o1(a, b + c)");
    assert_eq!(read(&language, "a ≤ b"), "1:3: the notation `_≤_≤_` of `o1` cannot be typed");
    assert_eq!(read(&language, "a & b"), "1:3: the notation `_&_` of `o2` cannot be typed");
}

#[test]
fn notation_stands_wherever_a_term_does() {
    let language = parse(
        "term\n not : * -> * | ¬_ r50\n or : *  * -> * | _∨_ l20\n {implies : *  * -> * | _⇒_ r10}\n\
         define\n p ⇒ q = ¬p ∨ q\n\
         theory\n (twice) p |> ¬¬p = p\n {(goal) p, q |> ¬¬¬p ⇒ q = ¬¬p ∨ q}\n\
         proof goal\n ¬¬¬p ⇒ q = ¬¬p ∨ q by twice with p := ¬¬p",
    );
    assert!(language.proofs().lemma("goal").is_some());
    assert_eq!(
        read(&example("partial-differentiation"), "x |- ∂₀ (x ⊗ x)"),
        "pd(w. mult(w, w), x)"
    );
    assert_eq!(
        soas(&["msubst", "utlc", "m : *.* |> ƛ x. m[x]", "m := y. y · y", "--notation"]).out,
        "ƛ x. x · x\n"
    );
}

#[test]
fn binders_may_have_sorts_and_contexts_commas() {
    let (stlc, sort) = (example("computational"), |language: &Language, text| {
        language.term(text).unwrap().sort().to_string()
    });
    assert_eq!(sort(&stlc, "lam(x : N. x)"), "N ↣ N");
    assert_eq!(sort(&stlc, "ƛ f : N ↣ α. ƛ x. f · x"), "(N ↣ α) ↣ N ↣ α");
    assert_eq!(sort(&stlc, "m : (N, N).α, a : N |> x : N, y : N |- m[a, y]"), "α");
    assert_eq!(
        read(&stlc, "nrec(ze, ze, r : N, k : N ↣ N. r)"),
        "1:21: expected sort N, but `k` has sort N ↣ N"
    );
}

#[test]
fn the_command_line_takes_undeclared_variables_and_says_so() {
    let run = soas(&["subst", "utlc", "ƛ y. f · x", "x := y", "--notation"]);
    assert_eq!(
        (&*run.out, &*run.err),
        ("ƛ y1. f · y\n", "note: `f`, `x`, `y` are read as free variables\n")
    );
    assert_eq!(soas(&["sort", "pcf", "n+1"]).out, "Int\n");
    assert_eq!(soas(&["prove", "monoid", "a ⊗ 𝟙 = a"]).status, 0);
    for (file, text, message) in [
        ("monoid", "mult(onee, x)", "did you mean `one`?"),
        ("monoid", "x |- mult(x, y)", "unknown name `y`"),
        ("monoid", "g(x)", "unknown operator `g`"),
        ("monoid", "mult(x, 1)", "integers need a sort"),
    ] {
        let run = soas(&["sort", file, text]);
        assert!(
            run.status == 2 && run.err.contains(message) && !run.err.contains("note:"),
            "{run:?}"
        );
    }
    assert!(example("monoid").term("x").is_err());
}

#[test]
#[ignore = "slow"]
fn long_chains_take_linear_time() {
    const LENGTH: usize = 100_000;
    let language = language(&ARITHMETIC);
    for (link, nodes) in [("a + ", 2), ("a+", 2), ("a ^ ", 2), ("- ", 1), ("λ x. ", 1)] {
        let term = language.term(&(link.repeat(LENGTH) + "b")).unwrap();
        assert_eq!(term.size(), nodes * LENGTH + 1);
        assert!(language.term(&format!("{term:#}")).unwrap() == term);
    }
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn the_notation_of_the_corpus_can_be_typed() {
    assert_eq!(read(&corpus_file("lambda/stlc"), "ƛ f. ƛ x. f $ x"), "lam(f. lam(x. app(f, x)))");
    for (row, language) in corpus() {
        for (operator, _) in language.operators().filter(|(_, is_derived)| !is_derived) {
            let holes = operator.arguments().iter().enumerate().map(|(i, place)| {
                let m = soas::Metavariable::new(
                    format!("m{i}"),
                    place.binders.clone(),
                    place.sort.clone(),
                );
                soas::Term::hole(&m, &soas::Context::EMPTY)
            });
            let term =
                soas::Term::apply(&operator.generic(), &soas::Context::EMPTY, holes).unwrap();
            let is_prefix = format!("{term:#}") == term.to_string();
            assert_eq!(
                is_prefix,
                operator.notation().is_none(),
                "{} in {}",
                operator.name(),
                row[0]
            );
        }
        for law in laws(&language).iter().filter(|law| law.id == "text.notation") {
            assert!(matches!(law.run(&Settings::default()).status, Status::Pass), "{}", row[0]);
        }
    }
}

#[test]
fn notations_that_compete_for_brackets_read_back() {
    for (declarations, text) in [
        (["*  * -> * | _,_ r5", "*... -> * | (_)"], "o2(o1(o1(a, b), a))"),
        (["*  * -> * | __ l40", "*  *... -> * | _(_) l50"], "o1(a, o1(b, a))"),
    ] {
        let language = language(&declarations);
        assert_eq!(read(&language, &format!("{:#}", language.term(text).unwrap())), text);
    }
}

#[test]
fn a_slip_is_not_read_as_another_term() {
    assert_eq!(read(&example("ml"), "λ x. lamda y. x"), "1:6: expected a term, found `lamda`");
    let pcf = example("pcf");
    assert_eq!(read(&pcf, "5--3"), "1:2: `--` starts a comment, even in the middle of a term");
    assert_eq!(read(&pcf, "5 --3"), "5");
    // Without strings, a quote is part of a name.
    assert_eq!(read(&language(&[]), "\"a  m : *.* |> m[\"a]"), "m[\"a]");
}

#[test]
fn deeply_nested_symbols_take_linear_time() {
    let text = "⟨".repeat(50_000) + &"⟩".repeat(50_000);
    assert_eq!(example("ml").term(&text).unwrap().size(), 50_000);
}

#[test]
fn sorts_decide_where_fixities_do_not() {
    let language = parse(
        "type\n I : 0-ary\n L : 0-ary\nterm\n i : I\n nil : L\n cons : I  L -> L | _:>_\n snoc : L  I -> L | _<:_",
    );
    assert_eq!(read(&language, "i :> i :> nil"), "cons(i, cons(i, nil))");
    assert_eq!(read(&language, "nil <: i <: i"), "snoc(snoc(nil, i), i)");
    assert!(read(&language, "i :> nil <: i").contains("can be read in two ways"));
}

#[test]
fn the_advice_on_a_dangling_else_works() {
    let language = parse(
        "term\n c : *\n one : *  * -> * | if_then_ r3\n two : *  *  * -> * | if_then_else_ r3",
    );
    let error = language.term("if c then if c then c else c").unwrap_err();
    let Problem::Ambiguous { first, second } = error.problem() else { panic!("{error}") };
    assert_eq!(
        [first, second].map(|text| read(&language, text)),
        ["one(c, two(c, c, c))", "two(c, one(c, c), c)"]
    );
    assert!(!error.to_string().contains("fixities"));
}

#[test]
fn a_notation_that_two_others_spell_gets_a_warning() {
    let file = "term\n k : *\n pre : * -> * | go_\n both : * -> * | go_stop\n post : * -> * | _stop\n\
                \x20ask : *  * -> * | _?_ r5\n either : *  * -> * | _!_ r5\n choose : *  *  * -> * | _?_!_ r5\n";
    let folder = folder(&[("f.soas", file.as_bytes())]);
    for (term, expected, is_doubtful) in [
        ("go k stop", "both(k)\n", true),
        ("k ? k ! k", "choose(k, k, k)\n", true),
        ("(go k) stop", "post(pre(k))\n", false),
        ("both(go k)", "both(pre(k))\n", false),
    ] {
        let run = run_in(folder.path(), SOAS, &["normalize", "f.soas", term], "");
        assert_eq!((&*run.out, run.err.starts_with("warning")), (expected, is_doubtful), "{term}");
    }
    let warnings = Vec::from_iter(
        parse(&format!("{file}theory\n (e) |> go k stop = k")).warnings().iter().map(brief),
    );
    assert_eq!(
        warnings,
        ["10:9: this is read as `both`, but its words are also those of `pre` and `post` together"]
    );
}
