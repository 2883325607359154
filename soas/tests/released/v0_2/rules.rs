//! `soas::rules`: queries, reductions and claims.

use std::time::Duration;

use soas::language::Problem;
use soas::proof::{Derivation, Edge};
use soas::rewrite::Limits;
use soas::rules::{Answers, Claim, Counterexample, Cut, DerivationTree, Fault, Query, Reason, Reduction, Reducts, Report, Rules, Run, Values};
use soas::testing::{Settings, Status};
use soas::{Language, Name, Term};

use super::{Done, joined, stored};

#[test]
fn a_file_has_its_rules() {
    let language = stored("mended");
    let rules: &Rules = language.rules();
    assert_eq!((joined(rules.judgements()), rules.names().len(), rules.claims().len()), ("of value step".into(), 14, 2));
    let claim: Claim = rules.claim("progress").unwrap();
    assert_eq!((&**claim.name(), &*claim.to_string()), ("progress", "of(e, t) => value(e) or step(e, d)"));

    let circular = Language::parse("circular", "term\n a : *\njudgement\n p : *\nrules\n (r) not p(x) => p(x)").unwrap_err();
    assert!(matches!(circular.problem(), Problem::Formula { fault: Fault::CircularNegation(_), .. }));
}

#[test]
fn queries() -> Done {
    let (language, limits) = (stored("lookup"), Limits::default());
    let query: Query = language.query_with("closed(e)", &[("e", language.term("lam(x. x)")?)])?;
    let Answers { derivations, cut, dead_end, .. } = query.first(&limits);
    assert!(cut.is_none() && dead_end.is_none());
    let tree: &DerivationTree = &derivations[0];
    assert_eq!((tree.conclusion(false), joined(tree.arguments())), ("closed(lam(x. x))".into(), "lam(x. x)".into()));
    assert_eq!((tree.reason(), tree.premises().len()), (&Reason::Rule("c-lam".into()), 1));
    assert_eq!(tree.lines().last().map(|(depth, line)| (depth, line.reason().clone())), Some((2, Reason::Hypothesis)));
    assert_eq!(tree.to_string().lines().count(), 3);
    assert_eq!(Derivation::of_trees(&derivations).graph().node_count(), 3);

    let reason = |text| language.query(text).unwrap().first(&limits).derivations[0].premises()[0].reason().clone();
    assert_eq!([reason("half(2, h)"), reason("missing(table(), \"a\")")], [Reason::Comparison, Reason::Exhaustion]);

    let all = language.query("pick(⟨one, ⟨⟩⟩, e)")?.all(&limits);
    assert_eq!(joined(all.derivations.iter().map(|tree| tree.arguments()[1].clone())), "num(1) tuple()");

    let none = language.query("closed(⟨table()⟩)")?.first(&limits);
    let end = none.dead_end.unwrap();
    assert_eq!((none.derivations.len(), joined(end.rules()), end.premise()), (0, "c-all c-var".into(), "bound(table())".into()));

    let long = format!("sum({}s)", "1, ".repeat(50));
    assert_eq!(language.query(&long)?.first(&Limits::steps(5)).cut, Some(Cut::Fuel));
    let _ = [Cut::Memory, Cut::Time, Cut::Literal, Cut::Refused];
    Ok(())
}

#[test]
fn reductions() -> Done {
    let (language, limits) = (stored("counter"), Limits::default());
    let reduction: Reduction = language.reduction("step", &language.term("⟨upto(2), 0⟩")?)?;
    let Run { term, steps, cut, cycle, .. } = reduction.run(&limits);
    assert_eq!((&*term.to_string(), steps, cut, cycle), ("state(done, 2)", 3, None, None));
    assert_eq!(reduction.run(&Limits::steps(1)).cut, Some(Cut::Fuel));

    let mut reasons = vec![];
    reduction.trace(&limits, |step: DerivationTree| reasons.push(step.reason().clone()));
    assert_eq!(reasons, ["more", "more", "stop"].map(|name| Reason::Rule(name.into())));

    let reducts: Reducts = reduction.reducts(&limits);
    let ends = joined(reducts.steps.iter().map(|(from, to, _)| format!("{from}→{to}")));
    assert_eq!((reducts.terms.len(), &*ends, reducts.explored, reducts.cut), (4, "0→1 1→2 2→3", 4, None));
    let graph = Derivation::of_reducts(&reducts).labelled_graph();
    assert_eq!(graph.edge_weights().collect::<Vec<&Edge>>().len(), 3);
    Ok(())
}

#[test]
fn claims() -> Done {
    let (language, settings) = (stored("lookup"), Settings::new(0, 100));
    let test = |name| language.rules().claim(name).unwrap().within(Duration::from_secs(600)).test(&settings);

    let report: Report = test("parts");
    assert!(report.passed() && report.why_vacuous().is_none() && report.rules_used.contains(&Name::from("pick")));
    let Report { cases, counterexample, undecided, smallest_undecided, exhaustive, timed_out, .. } = report;
    let _: [usize; 2] = [cases, exhaustive];
    assert!(cases > 0 && counterexample.is_none() && undecided == 0 && smallest_undecided.is_none() && !timed_out);

    let vacuous = test("never");
    assert!(!vacuous.passed() && vacuous.why_vacuous().is_some());

    let report = language.claim("half(n, h) => n = h")?.test(&settings);
    let Counterexample { values, premises, dead_ends, message, .. } = report.counterexample.unwrap();
    assert!(values["n"] != values["h"] && values.get("n").map(<[Term]>::len) == Some(1) && values.get("x").is_none());
    assert_eq!(joined(values.texts(false).map(|(name, _)| name)), "n h");
    assert_eq!((premises.len(), dead_ends.len(), message), (1, 1, None));

    let twice = |case: &Values| if case["n"] == case["h"] { Ok(()) } else { Err("they differ".to_owned()) };
    let report = language.cases("half(n, h)")?.test_with(&settings, twice);
    assert_eq!(report.counterexample.unwrap().message.as_deref(), Some("they differ"));

    let law = soas::testing::laws(&language).into_iter().find(|law| law.id == "claim.parts").unwrap();
    assert_eq!((law.group, law.run(&settings).status), ("claims", Status::Pass));
    Ok(())
}
