//! Literals, lists and notation; confluence, termination and normal forms.

use std::time::Duration;

use soas::language::Problem;
use soas::proof::Member;
use soas::rewrite::{Limits, Rewriter, Verdict, confluence, termination};
use soas::search::{Budget, Finding, NormalForms, decide};
use soas::{BigInt, Context, Literal, LiteralKind, Term};

use super::{Done, joined, stored};

const BUDGET: Budget = Budget::Time(Duration::from_secs(600));

#[test]
fn literals() -> Done {
    let texts = stored("texts");
    let product = texts.rewriter().normalize(&texts.term("6 * 7")?, &Limits::default())?;
    let literal: &Literal = product.literal().unwrap();
    assert_eq!((literal.kind(), literal.as_integer(), literal.as_str()), (LiteralKind::Integers, Some(&BigInt::from(42)), None));
    assert!(matches!(literal, Literal::Integer(_)) && *literal == Literal::from(42) && literal.to_string() == "42");

    let operation = texts.signature().literal(&texts.sort("Text")?, "a\"b").unwrap();
    assert_eq!(operation.literal(), Some(&Literal::from("a\"b".to_owned())));
    assert_eq!(operation.operator().literal().and_then(Literal::as_str), Some("a\"b"));
    assert_eq!(Term::apply(&operation, &Context::EMPTY, [])?, texts.term(r#""a\"b""#)?);
    let kinds = Vec::from_iter(texts.sorts().map(|(sort, _)| sort.literals()));
    assert_eq!(kinds, [LiteralKind::Integers, LiteralKind::Integers, LiteralKind::Strings].map(Some));
    Ok(())
}

#[test]
fn lists() -> Done {
    let calls = stored("calls");
    let empty = calls.term("⟨⟩")?;
    let pair = calls.signature().operator("tuple").unwrap().at_lengths(&[2])?;
    let term = Term::apply(&pair.generic(), &Context::EMPTY, [empty.clone(), empty])?;
    assert_eq!((pair.lengths(), &*term.to_string()), (&[2][..], "tuple(tuple(), tuple())"));
    assert_eq!(term.operation().unwrap().at_lengths(&[3])?.lengths(), [3]);

    let call = &calls.axioms()[0];
    assert!(call.equation().is_schema());
    assert_eq!(call.member(&Member::Lengths(vec![2]))?.equation().metavariables().len(), 3);
    Ok(())
}

#[test]
fn notation() -> Done {
    let ml = stored("ml");
    let term = ml.term("(λ x y. ⟨x + y, $\"s\"⟩)(#40, #2)")?;
    assert_eq!(term.to_string(), "apply(fn(x y. tuple(plus(x, y), str(\"s\"))), int(40), int(2))");
    assert_eq!(ml.term(&format!("{term:#}"))?, term);
    assert!(matches!(ml.term("#1 < #2 < #3").unwrap_err().problem(), Problem::Ambiguous { .. }));
    Ok(())
}

#[test]
fn verdicts() {
    let stlc = stored("stlc").rewriter();
    for verdict in [confluence(&stlc, &BUDGET), termination(&stlc, &BUDGET)] {
        assert!(matches!(verdict, Verdict::Yes { reason, .. } if !reason.is_empty()));
    }
    let forks = stored("forks");
    let Verdict::No { reductions, .. } = confluence(&Rewriter::new(forks.axioms()[..2].to_vec()), &BUDGET) else { panic!() };
    assert_eq!(joined(reductions.iter().map(|reduction| reduction.equation().left())), "a a");
    match termination(&forks.rewriter(), &BUDGET) {
        Verdict::No { reductions, .. } => assert_eq!(reductions.len(), 1),
        Verdict::Unknown { reason, .. } => panic!("{reason}"),
        _ => panic!(),
    }
}

#[test]
fn normal_forms_refute() -> Done {
    let calls = soas::Language::parse("numbers", "type\n Int : integers\nterm\n add : Int  Int -> Int\ntheory\n 'add' computes addition")?;
    let finding = decide(calls.theory(), calls.axioms(), "goal", &calls.equation("|> add(1, 1) = 3")?, &BUDGET);
    let Finding::Distinct(found) = finding else { panic!("{finding:?}") };
    let NormalForms { terms, reason, rules, .. } = &found;
    let _: (&String, &Vec<soas::Equation>) = (reason, rules);
    assert_eq!(joined(terms), "2 3");
    Ok(())
}
