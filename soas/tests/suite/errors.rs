//! All the errors of a file in one run, and where its names are declared and used.

use soas::Language;

use crate::common::{brief, load, parse};

fn errors(text: &str) -> Vec<String> {
    Language::parse("test", text).unwrap_err().all().iter().map(brief).collect()
}

const SOUND: &str = "type
  N : 0-ary
  B : 0-ary
term
  z : N
  s : N -> N
  add : N  N -> N | _+_ l20
  yes : B
  {two : N}
define
  two = s(s(z))
theory
  (zero) n : N |> z + n = n
  {(twice) |> z + (z + z) = z}
proof twice
  z + (z + z)
  = z + z by zero
  = z by zero
judgement
  even : N
  half : N -> N
rules
  (e0) even(z)
  (e2) even(n) => even(two + n)

  half(n, m)
  ---------- (h)
  half(s(s(n)), s(m))
claim
  (c) even(n) => half(n, m)
";

fn with(changes: &[(&str, &str)]) -> Vec<String> {
    errors(&changes.iter().fold(SOUND.to_owned(), |text, (old, new)| text.replacen(old, new, 1)))
}

#[test]
fn every_error_is_reported_in_one_run() {
    let changes = [
        ("yes : B", "yes : B ->"),
        ("= z by zero", "= z by nil"),
        ("even(z)", "even(z, z)"),
        ("two + n", "two + zz(n)"),
        ("half(n, m)\n  -", "half(m, m)\n  -"),
        ("=> half(n, m)", "=> odd(n)"),
    ];
    let mut alone = Vec::from_iter(changes.iter().flat_map(|change| with(&[*change])));
    let mut together = with(&changes);
    alone.sort();
    together.sort();
    assert_eq!((together.len(), &together), (changes.len(), &alone));
}

#[test]
fn an_error_that_follows_from_another_is_not() {
    for change in [
        ("N : 0-ary", "N : 0-ry"),
        ("s : N -> N", "s : N -> "),
        ("N  N -> N | _+_", "N  N -> -> | _+_"),
        ("two = s(s(z))", "two = s(yes)"),
        ("z + n = n", "z + n = yes"),
        ("half : N -> N", "half : N -> ("),
    ] {
        assert_eq!(with(&[change]).len(), 1, "{:?}", with(&[change]));
    }
}

#[test]
fn the_errors_are_rendered_in_the_order_of_the_file_and_have_ranges() {
    let error =
        Language::parse("f", "theory\n (e) |> c = nope\nterm\n c : *\n d : * ->").unwrap_err();
    let text = error.to_string();
    assert!(text.find("f:2:13").unwrap() < text.find("f:5:10").unwrap(), "{text}");
    assert_eq!(error.all()[1].place().unwrap().end(), (2, 17));

    let imported = load([("a", "syntax A extends b\nterm\n e : ("), ("b", "term\n c : (\n d : (")]);
    assert_eq!(imported.unwrap_err().all().len(), 2);
    assert!(errors(&format!("term\n{}", " c ->\n d : *\n".repeat(500))).len() <= 100);
}

#[test]
fn each_name_is_tied_to_its_declaration() {
    let declared_at = |language: &Language, at: (usize, usize)| {
        let mut mentions = language.mentions().iter();
        let mention =
            mentions.find(|mention| (mention.place.line(), mention.place.column()) == at)?;
        Some((mention.declaration.line(), mention.declaration.column()))
    };
    let language = parse(SOUND);
    for (at, expected, what) in [
        ((2, 3), (2, 3), "a declaration"),
        ((6, 12), (2, 3), "a sort"),
        ((11, 9), (6, 3), "an operator"),
        ((13, 21), (7, 3), "a notation"),
        ((13, 27), (13, 10), "a declared metavariable"),
        ((15, 7), (14, 5), "a theorem"),
        ((18, 10), (13, 4), "a citation"),
        ((24, 19), (20, 3), "a judgement"),
        ((28, 19), (26, 11), "a metavariable of a rule"),
    ] {
        assert_eq!(declared_at(&language, at), Some(expected), "{what}");
    }
    let language =
        parse("term\n lam : *.* -> *\n app : *  * -> *\ntheory\n (e) x |- app(lam(x. x), x) = x");
    assert_eq!(
        [22, 26].map(|column| declared_at(&language, (5, column))),
        [Some((5, 19)), Some((5, 6))]
    );
}
