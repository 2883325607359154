//! A user of the Rust that is generated for `ml.soas`, with its lists and literals.

use ml::{Diagnostic, LANGUAGE, Term};

#[test]
fn lists_and_literals() -> Result<(), Diagnostic> {
    let term: Term = "z |- (λ x y. ⟨x, z, $\"s\"⟩)(#1, #2)".parse()?;
    let Term::Apply(function, arguments) = &term else { panic!() };
    assert!(matches!(**function, Term::Fn(2, _)) && arguments.len() == 2);
    let closed = term.substitute_one(&Term::Tuple(vec![]))?;
    assert_eq!(closed.to_string(), "apply(fn(x x1. tuple(x, tuple(), str(\"s\"))), int(1), int(2))");
    assert_eq!(LANGUAGE.name(), "ML");
    Ok(())
}
