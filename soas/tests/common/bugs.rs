//! Mistakes that a designer of F<: could make, as edits to the bundled example.

/// A name, and texts to replace wherever they stand.
pub type Bug = (&'static str, &'static [(&'static str, &'static str)]);

/// `text` with the edits of `bug`. Of several that are given for one place, one must apply.
pub fn seeded(text: &str, (name, edits): &Bug) -> String {
    let changed = edits.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_ne!(changed, text, "the bug `{name}` changes nothing");
    changed
}

#[rustfmt::skip]
pub const FSUB: [Bug; 19] = [
    ("arrows are covariant", &[("(sa-arrow) sub(c, a)", "(sa-arrow) sub(a, c)")]),
    ("results are contravariant", &[("sub(b, d) => sub(arrow", "sub(d, b) => sub(arrow")]),
    ("bounds are covariant", &[("  sub(c, a)\n  x. bound(x, c)", "  sub(a, c)\n  x. bound(x, c)")]),
    ("bodies are compared under the wider bound", &[("x. bound(x, c) => sub", "x. bound(x, a) => sub")]),
    ("a variable is only below its own bound", &[("bound(x, a), sub(a, b) => sub(x, b)", "bound(x, a) => sub(x, a)")]),
    ("a variable is not below itself", &[("(sa-refl)  bound(x, _) => sub(x, x)", "")]),
    ("fields are contravariant", &[("  sub(a, b)\n  sub(fields", "  sub(b, a)\n  sub(fields")]),
    ("only the first field is compared", &[("  sub(fields(f...), fields(g...))\n", "")]),
    ("a record of anything is a value", &[("value(v)... => value(record", "value(record")]),
    ("an argument may be a supertype", &[("of(e, c), sub(c, a)\n  ---", "of(e, c), sub(a, c)\n  ---")]),
    ("a type argument is not checked", &[("formed(c), sub(c, a)", "formed(c)")]),
    ("the bound is substituted for the argument", &[("of(tapp(e, c), b[c])", "of(tapp(e, c), b[a])")]),
    ("a record may have a label twice", &[("unique(l...), of(e, a)...", "of(e, a)...")]),
    ("a pattern is not checked against its term", &[("of(e, c), sub(c, a)\n  x...", "of(e, c)\n  x...")]),
    ("type application steps to the bound", &[("b), e[b])", "b), e[a])")]),
    ("projection ignores the label", &[("pick(l, f..., v) => step", "pick(k, f..., v) => step"), ("(e-pick)  value(record(f...)),", "(e-pick)  record(f...) = record(field(k, _), _...), value(record(f...)),")]),
    ("fields are evaluated in any order", &[("value(v)..., step(e, d)", "step(e, d)")]),
    ("nothing steps under a projection", &[("(e-proj) step(e, d) => step(proj(e, l), proj(d, l))", "")]),
    ("an argument steps before its function", &[("(e-arg)  value(v), step", "(e-arg)  step")]),
];
