//! The three outcomes that have a form in JSON. Later releases may add keys.

use serde_json::{Value, json};

use super::{LawReport, MutantResult, ReportOptions, TestOptions, Tested, TestedClaim, TestedLaw};
use crate::rules::Values;
use crate::testing::{Failure, Law, Status};
use crate::{Language, LiteralKind, Operator};

/// What `soas show --format json` prints.
pub fn language_json(language: &Language) -> Value {
    let sorts = language.sorts().map(|(sort, derived)| {
        let mut object = json!({"name": **sort.name(), "derived": derived});
        if let Some(kind) = sort.literals() {
            let literals = if kind == LiteralKind::Strings { "strings" } else { "integers" };
            object["literals"] = literals.into();
        }
        object
    });
    let operators = language.operators().map(|(operator, derived)| {
        json!({
            "name": **operator.name(),
            "derived": derived,
            "arguments": places(operator),
            "sort": operator.sort().to_string(),
        })
    });
    let statements = |is_axiom| -> Value {
        let wanted = language.statements().filter(|statement| statement.is_axiom == is_axiom);
        wanted.map(|s| json!({"name": *s.name, "equation": s.equation.to_string()})).collect()
    };
    let mut object = json!({
        "name": language.name(),
        "sorts": Value::from_iter(sorts),
        "operators": Value::from_iter(operators),
        "axioms": statements(true),
        "theorems": statements(false),
    });
    let rules = language.rules();
    if rules.judgements().len() + rules.claims().len() > 0 {
        let judgements = language.relations().map(|(operator, inputs)| {
            let places = places(operator);
            json!({"name": **operator.name(), "inputs": places[..inputs], "outputs": places[inputs..]})
        });
        let claims = rules
            .claims()
            .map(|claim| json!({"name": **claim.name(), "formula": claim.to_string()}));
        object["judgements"] = judgements.collect();
        object["rules"] =
            rules.texts().map(|(name, text)| json!({"name": **name, "formula": text})).collect();
        object["claims"] = claims.collect();
    }
    object
}

fn places(operator: &Operator) -> Vec<String> {
    operator.arity().places().iter().map(ToString::to_string).collect()
}

/// What `soas test --format json` prints, with terms in the declared `notation` or not.
pub fn test_json(tested: &Tested, options: &TestOptions, notation: bool) -> Value {
    json!({
        "seed": options.seed,
        "claims": Value::from_iter(tested.claims.iter().map(|tested| claim(tested, notation))),
        "unused_rules": Value::from_iter(tested.unused_rules.iter().map(|name| &**name)),
    })
}

fn claim(tested: &TestedClaim, notation: bool) -> Value {
    let TestedClaim { claim, report } = tested;
    let object = |values: &Values| {
        Value::from_iter(values.texts(notation).map(|(name, text)| (name.to_string(), text)))
    };
    json!({
        "name": **claim.name(),
        "status": tested.status().to_string(),
        "cases": report.cases,
        "counterexample": report.counterexample.as_ref().map(|found| object(&found.values)),
        "undecided": report.undecided,
        "smallest_undecided": report.smallest_undecided.as_ref().map(object),
        "lost_in": report.lost_in.as_deref(),
        "reason": report.why_unknown().or(report.why_vacuous()),
        "exhaustive": report.exhaustive,
        "sampled_literals": report.sampled_literals,
        "sampled_sorts": report.sampled_sorts,
        "timed_out": report.timed_out,
    })
}

/// What `soas-report --format json` prints. `repeat` says how to run a law that fails again.
pub fn report_json(
    reports: &[LawReport],
    options: &ReportOptions,
    repeat: impl Fn(&LawReport, &Law) -> String,
) -> Value {
    let signature = |report: &LawReport| {
        let laws = report.laws.iter().map(|tested| law(tested, || repeat(report, &tested.law)));
        let mut object = json!({
            "name": report.language.name(),
            "file": report.file,
            "laws": Value::from_iter(laws),
        });
        if options.mutants {
            object["mutants"] = report.mutants.iter().map(mutant).collect();
        }
        if options.exhaustive.is_some() {
            object["bounds"] = report.bounds().into();
        }
        object
    };
    let signatures = Value::from_iter(reports.iter().map(signature));
    let mut object = json!({"seed": options.seed, "signatures": signatures});
    if let Some(size) = options.exhaustive {
        object["exhaustive"] = size.into();
    }
    object
}

fn law(tested: &TestedLaw, repeat: impl FnOnce() -> String) -> Value {
    let TestedLaw { law, outcome } = tested;
    let mut object = json!({
        "id": law.id,
        "status": tested.status().to_string(),
        "cases": outcome.cases,
        "nontrivial": outcome.nontrivial,
        "tests": tested.subject(),
        "section": law.section,
        "statement": law.statement,
        "instances": Value::from_iter(law.instances()),
        "operators": Value::from_iter(outcome.covered.iter().map(|name| &**name)),
    });
    match &outcome.status {
        Status::Vacuous(reason) => object["reason"] = (*reason).into(),
        Status::Unknown(reason) => object["reason"] = reason.as_str().into(),
        Status::Fail(failure) => {
            object["counterexample"] = counterexample(failure);
            object["repeat"] = repeat().into();
        }
        _ => {}
    }
    object
}

fn mutant(mutant: &MutantResult) -> Value {
    let mut object = json!({
        "name": mutant.name,
        "status": mutant.status().to_string(),
        "killed_by": Value::from_iter(mutant.killers.iter().map(|(id, _)| &**id)),
        "cases": Value::from_iter(mutant.killers.iter().map(|(_, cases)| *cases)),
        "fault": mutant.fault,
    });
    if let Some(reason) = mutant.not_applicable {
        object["reason"] = reason.into();
    }
    if let Some((law, failure)) = &mutant.witness {
        object["counterexample"] = counterexample(failure);
        object["counterexample"]["law"] = law.id.clone().into();
    }
    object
}

fn counterexample(failure: &Failure) -> Value {
    let parts = failure.notes.iter().map(|(name, text)| json!({"name": name, "text": text}));
    json!({"instance": failure.instance, "nodes": failure.size, "parts": Value::from_iter(parts)})
}
