//! A library that depends on soas with `default-features = false`.

#[derive(Clone, Debug, soas::Binding)]
pub enum Expr {
    #[soas(variable)]
    Var(String),
    Lam(#[soas(binder)] String, #[soas(scope)] Box<Expr>),
}

#[test]
fn all_but_the_programs_and_the_harness_is_there() -> Result<(), Box<dyn std::error::Error>> {
    use soas::rewrite::{Limits, Verdict, confluence};
    use soas::testing::{HandWritten, Settings, check, laws};
    use soas::{Binding, examples, generate, search};

    check(HandWritten::derived(|t: &Expr, x, s| t.substitute(x, s)).laws())?;

    let language = examples::load("call-by-value")?;
    let term = language.term("(ƛ x. x) · ƛ y. y")?;
    assert_eq!(language.rewriter().normalize(&term, &Limits::default())?.to_string(), "lam(y. y)");
    assert_eq!(language.reduction("step", &term)?.run(&Limits::default()).steps, 1);
    assert!(language.rules().claim("progress").unwrap().test(&Settings::default()).passed());
    check(laws(&language).into_iter().filter(|law| law.id == "monoid.assoc"))?;

    let budget = search::Budget::Time(std::time::Duration::from_secs(600));
    assert!(matches!(confluence(&language.rewriter(), &budget), Verdict::Yes { .. }));
    assert!(soas::proof::Derivation::of_sorts(&term)?.svg()?.contains("<svg"));
    let _: generate::Output = generate::agda(&language);
    Ok(())
}
