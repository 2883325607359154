//! The kernel, proofs, drawings, rewriting and search.

use std::time::Duration;

use soas::proof::{Citation, Derivation, Direction, Flaw, Hint, Kind, Refusal, Rule, Standing, Step, Vertex, proof_blocks};
use soas::rewrite::{Limits, Rewriter, Stopped, Unusable};
use soas::search::{self, Budget, Consistency, Ending, Finding, Unknown};
use soas::{Context, Equation, Index, Instantiation, Language, Lemma, Sort, Theorem, Theory};

use super::{Done, joined, stored};

#[test]
fn the_kernel_has_five_rules() -> Done {
    let monoid = stored("monoid");
    let axiom = monoid.equation("a |> mult(one, a) = a")?;
    let theory = Theory::new(monoid.signature().clone(), vec![("unit".into(), axiom.clone())]);
    assert!(theory.is(&theory.clone()) && !theory.is(monoid.theory()) && theory.signature().operator("one").is_some());
    let (unit, x) = (Theorem::ax(&theory, 0, vec![])?, monoid.term("x |- x")?);
    let instance = unit.ms(&[], x.context(), vec![], vec![Theorem::eq(&theory, &[], &x)?])?;
    let circle = instance.tr(&instance.sy())?;
    assert_eq!(circle.equation().to_string(), "x : * |- mult(one, x) = mult(one, x)");
    let rules = circle.fold::<String, Refusal>(&mut |theorem, premises| {
        let name = match theorem.rule() {
            Rule::Eq => "eq".into(),
            Rule::Sy => "sy".into(),
            Rule::Tr => "tr".into(),
            Rule::Ax(position, sorts) => format!("ax{position}{}", joined(sorts)),
            Rule::Ms(rho) => format!("ms{}", rho.len()),
        };
        Ok(format!("{name}({})", premises.join(" ")))
    })?;
    assert_eq!(rules, "tr(ms0(ax0() eq()) sy(ms0(ax0() eq())))");
    assert!(circle.premises().len() == 2 && circle.theory().is(&theory));
    assert!(matches!(instance.tr(&instance), Err(Refusal::Gap(..))));
    assert_eq!(Theorem::ax(&theory, 1, vec![]).unwrap_err(), Refusal::NoSuchAxiom(1));

    let one = monoid.term("one")?;
    assert_eq!(unit.instance(&[], x.context(), &[x.clone()])?.equation(), instance.equation());
    assert_eq!(instance.moved(&[], x.context(), vec![Index(0)])?.equation(), instance.equation());
    assert_eq!(instance.substitute(&[], &Context::EMPTY, vec![one.clone()])?.equation().right(), &one);
    assert!(instance.closed()?.equation().is_variant_of(&axiom));
    assert_eq!(unit.at_sorts(&mut Instantiation::from_iter([]))?.equation(), &axiom);
    let inside = Theorem::congruence(&theory, &[], &monoid.term("x |- mult(x, mult(one, x))")?, vec![(vec![1], instance)])?;
    assert_eq!(inside.equation().right().to_string(), "mult(x, x)");
    assert_eq!(Lemma::axioms(&theory)?[0].theorem().equation(), &axiom);
    Ok(())
}

#[test]
fn equations() -> Done {
    let beta = stored("stlc").statement("beta").unwrap().equation.clone();
    assert_eq!(Equation::new(beta.metavariables().to_vec(), beta.left().clone(), beta.right().clone())?, beta);
    assert_eq!((beta.context().len(), beta.operations().count(), joined(beta.sort_variables())), (0, 2, "α β".into()));
    let mut ground = beta.sort_variables().into_iter().map(|v| (v, Sort::base("N"))).collect();
    assert_eq!(joined(beta.instantiate(&mut ground).sorts()), "N N ↣ N");
    assert_eq!(beta.printer().print(beta.right()), beta.right().to_string());
    Ok(())
}

#[test]
fn proofs_are_checked_shown_and_drawn() -> Done {
    let monoid = stored("monoid");
    let unit = monoid.proofs().lemma("𝟙U⊗ᴸ").unwrap().clone();
    let goal = monoid.equation("x |- mult(one, mult(one, x)) = x")?;
    let mut citation = Citation::from(unit.clone());
    citation.hints.push(Hint::new("a".into(), monoid.term("x |- x")?, 0));
    assert_eq!((&*citation.hints[0].name, citation.hints[0].local, citation.lemma.name()), ("a", 0, unit.name()));
    let middle = monoid.term("x |- mult(one, x)")?;
    let script = [(goal.left().clone(), vec![]), (middle.clone(), vec![citation.clone()]), (goal.right().clone(), vec![citation])];
    let lemma = soas::proof::prove(monoid.theory(), "twice", &goal, &script)?;
    let Step { term, by, .. } = &lemma.steps().unwrap()[0];
    assert_eq!((lemma.equation(), term, by[0].name()), (&goal, &Step::new(middle, vec![]).term, unit.name()));
    assert_eq!(joined(lemma.dependencies().iter().map(Lemma::name)), "𝟙U⊗ᴸ twice");
    assert!(matches!(soas::proof::prove(monoid.theory(), "short", &goal, &script[..2]), Err(Flaw::End(_))));
    let leap = [script[0].clone(), script[2].clone()];
    assert!(matches!(soas::proof::prove(monoid.theory(), "leap", &goal, &leap), Err(Flaw::Step { line: 1, .. })));
    let applies = Direction::BOTH.map(|direction| match direction {
        Direction::Forward => unit.apply(direction, &[], goal.right(), None).is_some(),
        Direction::Backward => unit.apply(direction, &[], goal.right(), Some(term)).is_some(),
    });
    assert_eq!(applies, [false, true]);

    let pasted = Language::parse("pasted", &format!("{monoid}\n{}", proof_blocks(&monoid, &lemma)))?;
    assert!(matches!(pasted.proofs().get("twice"), Some(Standing::Holds(_))));
    assert_eq!((pasted.proofs().iter().count(), pasted.proofs().lemmas().count()), (4, 4));

    let steps = Derivation::of_steps(&lemma);
    let boxes = steps.graph().node_weights().map(|Vertex { kind, title, text, .. }| (*kind, &**title, &**text));
    assert_eq!(boxes.collect::<Vec<_>>(), [
        (Kind::Given, "𝟙U⊗ᴸ", "𝟙 ⊗ a = a"),
        (Kind::Step, "", "𝟙 ⊗ (𝟙 ⊗ x)"),
        (Kind::Step, "", "= 𝟙 ⊗ x"),
        (Kind::Step, "", "= x"),
        (Kind::Result, "twice", "𝟙 ⊗ (𝟙 ⊗ x) = x"),
    ]);
    assert_eq!(steps.graph().edge_weights().collect::<Vec<&()>>().len(), 5);
    assert!(steps.dot().starts_with("digraph") && Derivation::of_rules(&lemma).svg()?.contains("<svg"));
    assert_eq!(Derivation::of_sorts(goal.left())?.graph().node_count(), 5);
    Ok(())
}

#[test]
fn rewriting() -> Done {
    let (utlc, mut limits) = (stored("utlc"), Limits::default());
    (limits.fuel, limits.memory, limits.time) = (1_000, 64 << 20, Some(Duration::from_secs(600)));
    let rewriter: Rewriter = utlc.rewriter();
    let term = utlc.term("y |- app(lam(f. lam(x. app(f, x))), y)")?;
    assert_eq!(rewriter.normalize(&term, &limits)?.to_string(), "y");
    let traced = rewriter.trace(utlc.theory(), "trace", &[], &term, &limits)?;
    assert_eq!(joined(traced.steps().unwrap().iter().map(|step| step.by[0].name())), "beta eta");
    assert_eq!(joined(rewriter.rules().map(Lemma::name)), "beta eta");

    let omega = utlc.term("app(lam(x. app(x, x)), lam(x. app(x, x)))")?;
    assert_eq!(rewriter.normalize(&omega, &limits), Err(Stopped::Fuel));
    assert_eq!(rewriter.normalize(&omega, &Limits::steps(100_000)), Err(Stopped::Fuel));
    assert_eq!(rewriter.trace(utlc.theory(), "", &[], &omega, &Limits::steps(10)).unwrap_err(), Stopped::Fuel);
    (limits.fuel, limits.time) = (u64::MAX, Some(Duration::from_millis(20)));
    assert_eq!(rewriter.normalize(&omega, &limits), Err(Stopped::Time));

    let bare = Language::parse("bare", "term\n  s : * -> *\ntheory\n  (up) a |> a = s(a)")?;
    assert_eq!(Rewriter::new(bare.axioms().to_vec()).left_out(), [("up".into(), Unusable::BareLeftSide)]);
    Ok(())
}

#[test]
fn searching() -> Done {
    let (monoid, budget) = (stored("monoid"), Budget::Work(20_000_000).share(2));
    let (theory, axioms) = (monoid.theory(), monoid.axioms());
    let (yes, no) = (monoid.equation("mult(one, one) = one")?, monoid.equation("a |> mult(a, a) = a")?);
    assert!(matches!(search::decide(theory, axioms, "goal", &yes, &budget), Finding::Proved(lemma) if *lemma.equation() == yes));
    assert!(matches!(search::decide(theory, axioms, "goal", &no, &budget), Finding::Refuted(_)));
    assert_eq!(&**search::prove(theory, axioms, "goal", &yes, &Budget::Time(Duration::from_secs(600)))?.name(), "goal");
    assert_eq!(search::refute(theory, &no, &budget)?.sizes(), [(Sort::base("*"), 2)]);
    let hurried = search::decide(theory, axioms, "goal", &no, &Budget::Work(0));
    assert!(matches!(hurried, Finding::Unknown(Unknown { proof: Ending::Spent, model: Ending::Spent, .. })));
    assert!(matches!(search::consistency(theory, axioms, "c", &Sort::base("*"), &[], &budget), Consistency::Separated(_)));
    let flat = stored("collapses");
    let verdict = search::consistency(flat.theory(), flat.axioms(), "c", &Sort::base("*"), &[], &budget);
    assert!(matches!(verdict, Consistency::Collapses { blame, proof } if blame.len() > 1 && &**proof.name() == "c"));
    Ok(())
}
