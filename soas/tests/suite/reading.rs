//! The syntax-file format: what is read, and what is said about mistakes.

use crate::common::{BASE, brief, corpus, example, load, names, parse};
use soas::Language;

fn equation(language: &Language, name: &str) -> String {
    language
        .statement(name)
        .unwrap_or_else(|| panic!("no {name} in {language}"))
        .equation
        .to_string()
}

fn operators(language: &Language, derived: bool) -> String {
    let wanted = language.operators().filter(|(_, is)| *is == derived);
    wanted.map(|(operator, _)| &**operator.name()).collect::<Vec<_>>().join(" ")
}

fn assert_shows_as_itself(language: &Language) {
    let shown = language.to_string();
    let again = Language::parse("shown", &shown).unwrap();
    assert_eq!(again.to_string(), shown);
    for (a, b) in language.statements().zip(again.statements()) {
        assert_eq!(
            (&a.name, a.is_axiom, a.equation.to_string()),
            (&b.name, b.is_axiom, b.equation.to_string())
        );
    }
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn the_corpus_reads_as_its_authors_generator_reads_it() {
    let corpus = corpus();
    assert_eq!(corpus.len(), 23);
    for (row, language) in corpus {
        // Their generator drops the later of two equations with one name; ours keeps it, primed.
        let unprimed = |axioms| {
            Vec::from_iter(names(&language, axioms).split(' ').filter(|name| !name.ends_with('\'')))
                .join(" ")
        };
        let found = [
            language.name().into(),
            operators(&language, false),
            operators(&language, true),
            unprimed(true),
            unprimed(false),
        ];
        assert_eq!(found, row[1..], "{}", row[0]);
        assert_eq!(language.statement("¬N∨ᴸ'").is_some(), row[0].starts_with("logic/"));
        assert_shows_as_itself(&language);
    }
}

#[test]
fn the_examples_have_no_warnings_and_show_as_themselves() {
    for language in soas::examples::names().map(example) {
        assert_eq!(Vec::from_iter(language.warnings().iter().map(brief)), [""; 0]);
        assert_shows_as_itself(&language);
    }
}

#[test]
fn sorts_follow_their_fixities() {
    let language = parse(
        "type\n N' : 0-ary\n _↣_ : 2-ary | r30\n _⊗_ : 2-ary | l40\n ¬_ : 1-ary | r50\n _? : 1-ary | l60\n T : 1-ary\n \
         Map : 2-ary\n ⟨_,_⟩ : 2-ary\n _=>_ : 2-ary\n if_then_else_ : 3-ary | r10",
    );
    for (written, printed) in [
        ("(α ↣ (β ↣ γ))", "α ↣ β ↣ γ"),
        ("(α↣β)↣γ", "(α ↣ β) ↣ γ"),
        ("(α ⊗ β) ⊗ (γ ⊗ N')", "α ⊗ β ⊗ (γ ⊗ N')"),
        ("((¬ (¬ α)) ⊗ β) ↣ (T α)", "¬ ¬ α ⊗ β ↣ T α"),
        ("Map (T α) (α ?)", "Map (T α) (α ?)"),
        ("¬ ((α ?) ?)", "¬ α ? ?"),
        ("T ⟨α↣β,γ⟩", "T ⟨ α ↣ β , γ ⟩"),
        ("(α => β) => γ", "(α => β) => γ"),
        ("if α ↣ β then β else (γ ↣ α)", "if α ↣ β then β else γ ↣ α"),
    ] {
        assert_eq!(language.sort(written).unwrap().to_string(), printed);
        assert_eq!(language.sort(written).unwrap(), language.sort(printed).unwrap());
    }
    assert_eq!(
        brief(&language.sort("α => β => γ").unwrap_err()),
        "1:8: `_=>_` and `_=>_` do not group with each other"
    );
}

#[test]
fn entries_may_be_written_in_many_ways() {
    let plain = parse(
        "term\n c : *\n f : *  (*,*).* -> * | _|_ l5\ntheory\n (e) a : *  b : (*,*).* |> z : * |- f(a, x y. b[x, y]) = c",
    );
    for text in [
        "term\n c : -> *\n f:*\t(*, *).*→* | _|_ l5\ntheory\n (e) a  b:(*,*).* ▷ z ⊢ f (a[], x y.b[x,y])=c()",
        "theory -- first\n (e) a  :  *\n  b :\n (*,*).* |>\n z |- f(a,\n (x y. b[x, y]))\n = c\nterm\n c : *\n   \nterm\n f : *  (*,*).*\n -> *\n | _|_ l5",
    ] {
        let text = text.replace("(x y. b[x, y])", "x y. (b[x, y])");
        assert_eq!(parse(&text).to_string(), plain.to_string());
    }
}

#[test]
fn inference_finds_the_most_general_sort() {
    let language = example("computational");
    let sort = |text| language.term(text).unwrap().sort().to_string();
    assert_eq!(sort("lam(p. pair(snd(p), fst(p)))"), "α ⊗ β ↣ β ⊗ α");
    assert_eq!(sort("x : β |- inl(x)"), "β ⊕ α");
    assert_eq!(sort("f x |- app(f, su(x))"), "α");
    assert_eq!(sort("callcc(k. throw(ze, k))"), "N");
}

#[test]
fn a_bare_name_means_its_innermost_declaration() {
    let term =
        example("computational").term("ze : N |> lam(ze. pair(ze, pair(ze[], ze())))").unwrap();
    assert_eq!(term.to_string(), "lam(ze1. pair(ze1, pair(ze, ze())))");
    assert_eq!(example("utlc").term("x y |- x").unwrap().free_variables()[0].index().0, 0);
}

#[test]
fn properties_expand_to_their_equations() {
    let language = parse(
        "term\n e : *\n n : * -> * | ¬_\n f : *  * -> * | _∧_\n g' : *  * -> *\ntheory\n 'f' associative, idempotent\n \
         'n' involutive, right inverse of 'f' with 'e'\n 'e' left unit of 'g''\n 'e' annihilates '∧'\n \
         'f' distributes over 'g''\n 'f' and 'g'' absorptive\n 'g'' commutative",
    );
    let all: Vec<_> = language
        .statements()
        .map(|s| format!("{} {}", s.name, s.equation.to_string().split("|> ").nth(1).unwrap()))
        .collect();
    let expected = [
        "∧A f(f(a, b), c) = f(a, f(b, c))",
        "∧I f(a, a) = a",
        "¬² n(n(a)) = a",
        "¬N∧ᴿ f(a, n(a)) = e",
        "eUg'ᴸ g'(e, a) = a",
        "eX∧ᴸ f(e, a) = e",
        "eX∧ᴿ f(a, e) = e",
        "∧Dg'ᴸ f(a, g'(b, c)) = g'(f(a, b), f(a, c))",
        "∧Dg'ᴿ f(g'(a, b), c) = g'(f(a, c), f(b, c))",
        "∧Bg'ᴸ f(g'(a, b), a) = a",
        "∧Bg'ᴿ f(a, g'(a, b)) = a",
        "g'B∧ᴸ g'(f(a, b), a) = a",
        "g'B∧ᴿ g'(a, f(a, b)) = a",
        "g'C g'(a, b) = g'(b, a)",
    ];
    assert_eq!(all, expected);
    assert_eq!(names(&language, false), "g'B∧ᴿ");
}

#[test]
fn properties_take_the_operators_own_sorts() {
    let language = parse(
        "type\n L : 1-ary\nterm\n nil : L α\n cat : L α  L α -> L α\ntheory\n 'nil' left unit of 'cat'",
    );
    assert_eq!(equation(&language, "nilUcatᴸ"), "a : L α |> cat(nil, a) = a");
}

#[test]
fn a_property_has_a_readable_name_whatever_its_symbols_are() {
    let language = parse("term\n f : *  * -> * | (_,_\ntheory\n 'f' associative");
    assert_eq!(names(&language, true), ",A");
    assert_shows_as_itself(&language);
}

fn importing(modifiers: &str) -> Language {
    load([("main", &format!("syntax Main extends\n  - base ({modifiers})")), ("base.soas", BASE)])
        .unwrap()
}

#[test]
fn using_keeps_what_is_named_and_what_that_needs() {
    let language = importing("using ε⊕ε, l");
    assert_eq!(
        (operators(&language, false), names(&language, true)),
        ("e f l".into(), "ε⊕ε".into())
    );
    assert_eq!(Vec::from_iter(language.sorts().map(|(sort, _)| &**sort.name())), ["A", "_+_"]);
}

#[test]
fn hiding_drops_what_depends_on_the_hidden_and_says_so() {
    let language = importing("hiding B, εU⊕ᴿ");
    assert_eq!(
        (operators(&language, false), names(&language, true)),
        ("e f l".into(), "εU⊕ᴸ ε⊕ε".into())
    );
    assert_eq!(
        brief(&language.warnings()[0]),
        "2:5: what depends on a hidden item is left out too: `g`, `gA`"
    );
    assert_eq!(operators(&importing("hiding ε"), false), "f g l");
}

#[test]
fn renaming_is_simultaneous_and_reaches_equation_names() {
    let language = importing(
        "renaming e:ε to one:⊕,\n f:⊕ to mul:ε:r7, g to h, + to ∨, A to B, B to A; deriving ε⊕ε, l",
    );
    assert_eq!(
        (names(&language, true), names(&language, false)),
        ("⊕Uεᴸ ⊕Uεᴿ hA".into(), "⊕ε⊕".into())
    );
    let shown = language.to_string();
    assert!(
        shown.contains("mul : B  B  ->  B  | _ε_ r7") && shown.contains("{l   : α  ->  α ∨ β}"),
        "{shown}"
    );
    assert_eq!(
        names(&importing("renaming symbol ⊕ to ∨, gA to assoc"), true),
        "εU∨ᴸ εU∨ᴿ assoc ε∨ε"
    );
}

#[test]
fn one_declaration_imported_twice_is_one_whatever_its_variables_are_called() {
    let (a, b) = (
        "term\n id : α -> α\ntheory\n (i) x : α |> id(x) = x",
        "term\n id : β -> β\ntheory\n (i) y : β |> id(y) = y\n (j) y |> id(y) = y",
    );
    let language = load([("main", "syntax M extends a, b"), ("a", a), ("b", b)]).unwrap();
    assert_eq!((names(&language, true), language.warnings().len()), ("i j".into(), 0));
    let clash = load([("main", "syntax M extends a\nterm\n id : *"), ("a", a)]).unwrap_err();
    assert_eq!(brief(&clash), "3:2: two different operators are called `id`");
}

#[test]
fn two_equations_with_one_name_are_both_kept() {
    let language = parse("term\n a : *\n b : *\ntheory\n (e) |> a = b\n (e) |> b = a");
    assert_eq!(names(&language, true), "e e'");
    let warning = language.warnings()[0].to_string();
    assert!(warning.contains("a = b") && warning.contains("b = a") && warning.contains("`e'`"));
}

#[test]
fn a_file_keeps_the_star_of_what_it_extends() {
    let language = load([
        ("main", "syntax M extends a\ntype\n T : 0-ary\nterm\n p : T -> *"),
        ("a", "term\n id : T -> T"),
    ])
    .unwrap();
    assert_eq!(Vec::from_iter(language.sorts().map(|(sort, _)| &**sort.name())), ["*", "T"]);
    // In `a`, T was a sort variable, and it still is.
    assert_eq!(language.term("x |- id(x)").unwrap().sort().to_string(), "*");
    assert_shows_as_itself(&language);
}

#[test]
fn definitions_are_expanded_as_a_term_is_read() {
    let base = "type\n U : 0-ary\n _+_ : 2-ary\n {B : 0-ary}\n {Opt : 1-ary}\nterm\n u : U\n l : α -> α + β\n {none : Opt α}\n \
                {yes : B}\ntheory\n (t) b : B |> yes = b";
    let unfilled = parse(base);
    assert_eq!(
        (unfilled.warnings().len(), unfilled.statement("t").unwrap().waits_for.as_deref()),
        (4, Some("yes"))
    );
    let filling =
        "syntax M extends base\ndefine\n yes = none\n B = Opt U\n none =\n  l(u)\n Opt α = U + α";
    let filled =
        load([("main", "syntax M extends base, filling"), ("base", base), ("filling", filling)])
            .unwrap();
    assert_eq!(
        (filled.warnings().len(), equation(&filled, "t")),
        (0, "b : U + U |> l(u) = b".into())
    );
    assert_eq!(filled.statement("t").unwrap().waits_for, None);
    assert_shows_as_itself(&filled);
}

#[test]
fn an_operator_whose_result_binds_acts_on_the_innermost_variables() {
    let language = example("partial-differentiation");
    let read = |text| language.term(text).unwrap().to_string();
    assert_eq!(read("x y |- d0(mult(x, y))"), "pd(w. mult(w, y), x)");
    assert_eq!(read("x y |- d1(mult(x, y))"), "pd(w. mult(x, w), y)");
    assert_eq!(read("x |- pd(y. d0(mult(x, y)), x)"), "pd(y. pd(w. mult(x, w), y), x)");
    assert_eq!(
        equation(&language, "∂C"),
        "f : (*, *).* |> x y : * |- pd(w. pd(w1. f[w1, w], x), y) = pd(w. pd(w1. f[w, w1], y), x)"
    );
    assert_eq!(
        brief(&language.term("d0(one)").unwrap_err()),
        "1:1: `d0` acts on the innermost variables in scope, and needs 1"
    );
}

#[test]
fn a_typo_in_a_sort_is_read_as_a_variable_with_a_warning() {
    let language =
        parse("type\n P : 0-ary\n T : 0-ary\nterm\n measure : P  T1  T2 -> T\n id : α  a -> α");
    let warnings: Vec<_> = language.warnings().iter().map(brief).collect();
    let about = |place, name| {
        format!("{place}: `{name}` looks like an undeclared sort; it is read as a sort variable")
    };
    assert_eq!(warnings, [about("5:15", "T1"), about("5:19", "T2")]);
    assert_eq!(language.signature().operator("measure").unwrap().parameters().len(), 2);
}

#[test]
fn a_renaming_may_not_merge_items_or_repeat() {
    for (renaming, message) in [
        ("A to B", "`A` and `B` are both called `B`"),
        ("e to h, l to h", "`e` and `l` are both called `h`"),
        ("e to h, e to k", "`e` is renamed twice"),
    ] {
        let header = format!("syntax Main extends\n  - base (renaming {renaming})");
        let error = load([("main", &header), ("base", BASE)]).unwrap_err();
        assert!(brief(&error).ends_with(message), "{error}");
    }
}

#[test]
fn a_proof_that_an_import_loses_gets_a_warning() {
    let header = "syntax Main extends\n  - utlc (hiding beta)";
    let language =
        load([("main", header), ("utlc", soas::examples::text("utlc").unwrap())]).unwrap();
    assert!(brief(&language.warnings()[0]).contains("the proof of `let-beta` needs something"));
}

#[test]
fn an_equation_is_found_however_its_accents_are_typed() {
    let language = parse("term\u{2028} e : *\u{85}theory\n (\u{e9}) |> e = e");
    assert!(language.statement("e\u{301}").is_some());
}

#[test]
fn every_mixfix_sort_that_can_be_declared_can_be_read() {
    let ternary = parse("type\n N : 0-ary\n _!_!_ : 3-ary\nterm\n c : N ! N ! N");
    assert_eq!(ternary.term("c").unwrap().sort().arguments().len(), 3);

    fn sort(
        trial: &mut soas::testing::Trial,
        all: &[soas::SortConstructor],
        depth: usize,
    ) -> soas::Sort {
        let constructor = &all[if depth == 0 { 0 } else { trial.pick(all.len()) }];
        let arguments = (0..constructor.arity()).map(|_| sort(trial, all, depth - 1));
        constructor.apply(arguments.collect()).unwrap()
    }
    let law = soas::testing::Law::new("sorts", "", "").on("mixfix names", |trial| {
        let mut text = String::from("type\n N : 0-ary");
        for _ in 0..1 + trial.pick(3) {
            let arity = 1 + trial.pick(3);
            let word = |place| {
                let may_be_empty = place == 0 || place == arity;
                ["!", "?", "to", "!!", "+", "", "", "", ""]
                    [trial.pick(if may_be_empty { 9 } else { 5 })]
            };
            let name = Vec::from_iter((0..=arity).map(word)).join("_");
            text += &format!(
                "\n {name} : {arity}-ary{}",
                ["", " | l20", " | r20", " | r30"][trial.pick(4)]
            );
        }
        trial.note("file", || text.clone());
        let language =
            Language::parse("sorts", &text).map_err(|_| soas::testing::Stop::Discard("refused"))?;
        let written = sort(trial, language.signature().sorts(), 3);
        trial.note("sort", || written.to_string());
        let read = language.sort(&written.to_string()).map_err(|error| trial.fail(error))?;
        trial.check(read == written, || (&read, &written))
    });
    let status = law.run(&soas::testing::Settings::new(0, 5_000)).status;
    assert!(status == soas::testing::Status::Pass, "{status:#?}");
}
