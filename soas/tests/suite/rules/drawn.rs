//! Rules as people draw them.

use soas::Language;

use super::text;
use crate::common::{brief, mistake, parse};

const JUDGEMENTS: &str = "p : Tm;of : Tm -> Tm | _∶_";

/// Each rule, on one line.
fn read(rules: &str) -> String {
    let language = parse(&text(JUDGEMENTS, rules));
    let texts = language.rules().texts().map(|(name, text)| format!("({name}) {text}"));
    Vec::from_iter(texts).join(";")
}

#[test]
fn a_rule_may_be_drawn_in_many_ways() {
    let mut drawings = vec![];
    for bar in ["---", "════", "=====", "───", "____", "———"] {
        for named in ["BAR (r)", "BAR [r]", "BAR(r) -- why", "(r) BAR", "[r] BAR", "BAR r", "r BAR"]
        {
            drawings.push(format!("p(a);a ∶ b;{};p(s(a))", named.replace("BAR", bar)));
        }
    }
    drawings.extend(
        [
            "p(a)    a ∶ b;--- (r);p(s(a))",
            "p(a)  a ∶ b;═══ [r];p(s(a))",
            "p(a)\ta  ∶  b;--- (r);p(s(a))",
            "(r) p(a), a ∶ b ⇒ p(s(a))",
            "[r] p(a), a∶b⟹p(s(a))",
        ]
        .map(String::from),
    );
    for drawing in drawings {
        assert_eq!(read(&drawing), "(r) p(a), of(a, b) => p(s(a))", "{drawing}");
    }
    assert_eq!(
        read("(r) a!=z, (x. p(x) ⇒ p(a)) ⇒ p(s(a))"),
        "(r) a /= z, (x. p(x) => p(a)) => p(s(a))"
    );
    assert_eq!(
        read("x.  p(x)  =>  p(e[x])    p(z);--- (r);p(lam(x. e[x]))"),
        "(r) (x. p(x) => p(e[x])), p(z) => p(lam(x. e[x]))"
    );
}

#[test]
fn rules_need_no_blank_line_between_them() {
    assert_eq!(
        read("(a) p(z);p(n);--- (b);p(s(n));(p(n))...;=== (c);p(list(n...));(d) p(n);  => n ∶ z"),
        "(a) p(z);(b) p(n) => p(s(n));(c) p(n)... => p(list(n...));(d) p(n) => of(n, z)"
    );
}

#[test]
fn dashes_with_no_name_among_premises_get_a_warning() {
    let warnings =
        |rules| Vec::from_iter(parse(&text(JUDGEMENTS, rules)).warnings().iter().map(brief));
    let merged = "these dashes are a comment, so the line below is a premise of `r`";
    assert_eq!(
        warnings("p(a);------ two words;p(s(a));p(z);--- (r);p(pair(a, z))"),
        [format!("6:2: {merged}")]
    );
    assert_eq!(warnings("--- (q);p(s(z));------;p(z);--- (r);p(a)"), [format!("7:2: {merged}")]);
    assert_eq!(warnings("------ numbers;p(a);-- why;p(z);--- (r);p(s(a))"), [""; 0]);
}

#[test]
fn what_the_strict_forms_mean_is_kept() {
    assert_eq!(
        read("--- [values];(a) p(z);(b) ------;  p(n) => p(s(n))"),
        "(a) p(z);(b) p(n) => p(s(n))"
    );
    let language = parse(
        "term\n c : *\n fact : * -> * | _!\n to : *  * -> * | _⇒_ r5\njudgement\n p : *\n\
         rules\n (r) n!=m => p(n ⇒ m)",
    );
    assert_eq!(language.rules().texts().next().unwrap().1, "fact(n) = m => p(to(n, m))");
}

#[test]
fn a_mistake_in_a_drawn_rule_is_shown_where_it_is() {
    for (rules, expected) in [
        ("p(a);═══ [r];pp(a)", "7:2: unknown judgement `pp`"),
        ("p(1)    p(a);--- (r);p(a)", "5:4: expected sort Tm, but `1` has sort Int"),
        ("(r) p(1) ⇒ p(z)", "5:8: expected sort Tm, but `1` has sort Int"),
        ("(a) p(z);p(a);--- (r);p(a, a)", "8:2: `p` takes 1 argument, but is given 2"),
        ("p(a);═══;p(s(a))", "6:2: expected `---` and then `(name)`, found `═══`"),
        ("--- [values];(a) p(z);(b) p(1)", "7:8: expected sort Tm, but `1` has sort Int"),
    ] {
        assert_eq!(mistake(&text(JUDGEMENTS, rules)), expected, "{rules}");
    }
    for file in [
        text(JUDGEMENTS, "# why;p(a);--- (r);p(s(a))"),
        "term\n a : * // why".into(),
        "# why\nterm".into(),
    ] {
        let error = Language::parse("test", &file).unwrap_err().to_string();
        assert!(error.contains("a comment starts with `--`"), "{error}");
    }
}

#[test]
fn lists_of_lists_are_refused_by_name() {
    let error = mistake(&text(JUDGEMENTS, "(r) p(list(list(e...)...))"));
    assert!(error.starts_with("5:23: lists of lists are not supported"), "{error}");
}

#[test]
fn a_column_is_that_of_the_file_as_it_was_saved() {
    let head = "\u{feff}type\r\n S : strings\r\nterm\r\n e\u{301} : S -> S\r\ntheory\r\n";
    for line in [
        " (a) x |> e\u{301}(e\u{301}(x)) = zz",
        " (a) x |> \u{200b}x = \u{ad}zz",
        " (a) |> e\u{301}(\"e\u{301}\") = zz",
    ] {
        let error = Language::parse("test", &format!("{head}{line}")).unwrap_err();
        let column = line.chars().count() - 1;
        assert_eq!(brief(&error), format!("6:{column}: unknown name `zz`"));
        assert!(error.to_string().contains(&format!("test:6:{column}\n")), "{error}");
    }
}
