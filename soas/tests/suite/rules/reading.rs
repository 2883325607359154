//! The three blocks, their mistakes, imports, and showing them.

use super::{answers, system, text};
use crate::common::{brief, example, load, mistake, parse};

fn rules(language: &soas::Language) -> Vec<String> {
    language.rules().texts().map(|(name, text)| format!("({name}) {text}")).collect()
}

#[test]
fn both_forms_give_the_same_rule() {
    let one = system(
        "p : Tm -> Tm",
        "(r) p(a, b), p(b, c), (x. p(x, c) => p(e[x], d)) => p(pair(a, lam(x. e[x])), d)",
    );
    for lines in [
        "p(a, b);p(b, c);x. p(x, c) => p(e[x], d);--- (r);p(pair(a, lam(x. e[x])), d)",
        "-------;-- A banner.;-------;;p(a, b), p(b, c);-- A comment.;(x. p(x, c) =>;p(e[x], d));----(r) -- more;p(pair(a,;lam(x. e[x])), d)",
    ] {
        assert_eq!(rules(&system("p : Tm -> Tm", lines)), rules(&one), "{lines}");
    }
    assert_eq!(rules(&system("p : Tm", "--- (axiom);p(z)")), ["(axiom) p(z)"]);
}

#[test]
fn a_judgement_has_notation_that_no_term_sees() {
    let language = parse(
        "term\n z : * | 0\n add : *  * -> * | _+_ l1\njudgement\n is : *  * -> * | _⊢_:_\nrules\n \
         (zero) g ⊢ 0 : g\n (sum) g ⊢ a : s, g⊢b : t, s≠0 => g ⊢ a+b : s + t",
    );
    assert_eq!(
        answers(&language, "0 + 0 ⊢ 0 + 0 : t"),
        "is(add(z, z), add(z, z), add(add(z, z), add(z, z)))"
    );
    assert_eq!(answers(&language, "0 ⊢ 0 + 0 : t"), "");
    assert_eq!(language.term("x : * ⊢ x + 0").unwrap().to_string(), "add(x, z)");
}

#[test]
fn the_new_keywords_are_still_names_in_the_older_blocks() {
    let language =
        parse("term\n rules : *\n claim : *\ntheory\n (e) |> claim =\n  rules\n  --- (no rule)");
    assert_eq!(language.statement("e").unwrap().equation.right().to_string(), "rules");
}

#[test]
fn mistakes_are_named_and_placed() {
    for (rules, expected) in [
        ("(r) p(a, b) => p(z, b)", "5:8: in the rule `r`, `a` could be unknown here"),
        ("(r) p(z, b)", "5:11: in the rule `r`, `b` could be unknown here"),
        ("(r) q(b), p(a, b) => q(s(a))", "5:8: in the rule `r`, `b` could be unknown here"),
        ("(r) q(num(plus(n, 1)))", "5:17: in the rule `r`, `n` could be unknown here"),
        ("(r) q(e[z])", "5:8: in the rule `r`, `e` could be unknown here"),
        ("(r) not p(a, b) => p(a, b)", "5:15: in the rule `r`, `b` could be unknown here"),
        ("(r) a /= b => q(a)", "5:11: in the rule `r`, `b` could be unknown here"),
        (
            "(r) not q(a) => p(a, a);(t) p(a, _) => q(a)",
            "5:6: in the rule `r`, negation goes round in a circle: p → not q → p",
        ),
        ("(r) qq(a) => q(a)", "5:6: unknown judgement `qq`"),
        ("(r) s(a) => q(a)", "5:6: expected a judgement or a comparison, found `s(a)`"),
        ("(r) q(a) => a = a", "5:14: expected one judgement as the conclusion, found `a = a`"),
        ("(r) q(a), q(a)", "5:6: expected one judgement as the conclusion, found `q(a), q(a)`"),
        ("(r) x. q(x) => q(z)", "5:6: binders stand only at the start of an argument that binds"),
        ("(r) (a = z => q(a)) => q(a)", "5:7: expected a judgement as a hypothesis, found `a = z`"),
        ("q(a);-----;q(s(a))", "6:2: expected `---` and then `(name)`, found `-----`"),
        ("(r) a : z => q(a)", "5:8: expected `=`, `/=` or the notation of a judgement, found `:`"),
        ("q(a);--- (r)", "6:7: expected a conclusion on the next line, found none"),
    ] {
        assert_eq!(mistake(&text("p : Tm -> Tm;q : Tm", rules)), expected, "{rules}");
    }
    assert_eq!(mistake(&text("s : Tm", "")), "2:2: two different declarations are called `s`");
    let language = system("p : Tm -> Tm;q : Tm", "");
    let error = language.claim("p(a, b) or q(b)").unwrap_err();
    assert_eq!(brief(&error), "1:14: `b` could be unknown here");
    assert!(language.claim("q(e) => s(e) = s(b) or s(c) = s(b), q(c)").is_err());
    assert_eq!(
        mistake(&text("p : Tm -> Tm | _-->_", "")),
        "2:18: `--` starts a comment, even in the middle of a term"
    );
}

#[test]
fn a_lone_name_near_a_declared_one_gets_a_warning() {
    let warnings = |rule| Vec::from_iter(system("q : Tm", rule).warnings().iter().map(brief));
    assert_eq!(warnings("(r) q(pear)"), Vec::<String>::new());
    assert_eq!(
        warnings("(r) q(lst)"),
        ["4:8: `lst` occurs only once; it is read as a metavariable"]
    );
    assert_eq!(
        warnings("(r) q(lam(x. e))"),
        ["4:15: `e` stands only for terms that do not mention `x`"]
    );
    assert!(
        system(
            "of : Tm -> Tm | _:_",
            "(r) e : A => s(e) : A;(l) (x. x : z => e[x] : B) => lam(x. e[x]) : B"
        )
        .warnings()
        .is_empty()
    );
    for quiet in [
        "(r) q(lam(x. e[]))",
        "(r) q(e) => q(lam(x. e))",
        "(r) q(pair(lst, lst))",
        "(r) q(_list)",
        "(r) q(pair(a, _))",
    ] {
        assert!(warnings(quiet).is_empty(), "{quiet}");
    }
}

#[test]
fn what_is_shown_reads_back_alike() {
    let declared = system(
        "q : Tm;p : Tm -> Tm",
        "(r) a... t : Tm |> p(a, z)... => q(pair(t, list(a...)));(h) z : Tm |> q(s(z))",
    );
    for language in [example("fsub"), example("call-by-value"), declared] {
        let again = parse(&language.to_string());
        assert_eq!(again.to_string(), language.to_string());
        assert_eq!(rules(&again), rules(&language));
        assert_eq!(again.rules().claims().len(), language.rules().claims().len());
    }
    let sorted = "type\n T : 0-ary\n U : 0-ary\nterm\n a : T\n lam : α.T -> T\ntheory\n (e) |> lam(x : U. a) = a\n\
judgement\n ok : α\nrules\n (r) (x : U, y : T. ok(x)) => ok(lam(x : U. a))";
    let again = parse(&parse(sorted).to_string()).to_string();
    assert!(
        again.contains("lam(x : U. a) = a")
            && again.contains("(x : U, y : T. ok(x)) => ok(lam(x : U. a))"),
        "{again}"
    );
    let hidden = parse(&system("q : Tm", "(h) z : Tm |> q(s(z))").to_string());
    assert_eq!(answers(&hidden, "q(s(s(z)))"), "q(s(s(z)))");
}

#[test]
fn imports_bring_rules_and_claims() {
    let base = text(
        "even : Tm;odd : Tm;other : Tm",
        "(e0) even(z);(e1) odd(n) => even(s(n));(o1) even(n) => odd(s(n));(x) other(pair(a, b))",
    ) + "claim\n (c) even(n) => not odd(n)";
    let import = |modifiers: &str| {
        load([("a", &format!("syntax A extends\n - b ({modifiers})")), ("b", &base)]).unwrap()
    };
    let names = |language: &soas::Language| {
        Vec::from_iter(language.rules().names().map(|name| name.to_string())).join(" ")
    };
    let renamed = import("renaming even to gerade, s to succ, e0 to zero");
    assert_eq!(rules(&renamed)[..2], ["(zero) gerade(z)", "(e1) odd(n) => gerade(succ(n))"]);
    assert_eq!(renamed.rules().claim("c").unwrap().to_string(), "gerade(n) => not odd(n)");
    assert_eq!(names(&import("using even")), "e0 e1 o1");
    assert_eq!(names(&import("hiding e1")), "e0 o1 x");
    assert_eq!(names(&import("hiding pair")), "e0 e1 o1");
    let twice = load([
        ("a", "syntax A extends b, c"),
        ("b", &base),
        ("c", "syntax C extends b\nrules\n (x) other(z)"),
    ])
    .unwrap();
    assert_eq!(names(&twice), "e0 e1 o1 x x'");
}

#[test]
fn definitions_are_expanded_in_rules() {
    let language = parse(
        &(text("q : Tm", "(r) q(twice(a))")
            + "term\n {twice : Tm -> Tm}\ndefine\n twice(a) = pair(a, a)"),
    );
    assert_eq!(answers(&language, "q(pair(z, z))"), "q(pair(z, z))");
    assert_eq!(answers(&language, "q(pair(z, s(z)))"), "");
}
