//! The report as JSON.

use serde_json::{Value, json};
use soas::testing::{Failure, Status};

use crate::Arguments;
use crate::mutants::MutantResult;
use crate::run::{Report, Row};

pub fn json(arguments: &Arguments, reports: &[Report]) -> Value {
    let signature = |report: &Report| {
        let laws = report.rows.iter().map(|row| law(arguments, report, row));
        let mut object = json!({"name": report.language.name(), "file": report.file, "laws": Value::from_iter(laws)});
        if arguments.mutants {
            object["mutants"] = report.mutants.iter().map(mutant).collect();
        }
        if arguments.exhaustive.is_some() {
            object["bounds"] = crate::tables::bounds(report).into();
        }
        object
    };
    let mut object = json!({"seed": arguments.seed, "signatures": Value::from_iter(reports.iter().map(signature))});
    if let Some(size) = arguments.exhaustive {
        object["exhaustive"] = size.into();
    }
    object
}

fn law(arguments: &Arguments, report: &Report, row: &Row) -> Value {
    let Row { law, outcome } = row;
    let mut object = json!({
        "id": law.id,
        "status": row.status(),
        "cases": outcome.cases,
        "nontrivial": outcome.nontrivial,
        "tests": row.subject(),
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
            object["repeat"] = report.repeat(arguments, law).into();
        }
        _ => {}
    }
    object
}

fn mutant(verdict: &MutantResult) -> Value {
    let mut object = json!({
        "name": verdict.mutant.name,
        "status": verdict.status(),
        "killed_by": Value::from_iter(verdict.killers.iter().map(|(id, _)| &**id)),
        "cases": Value::from_iter(verdict.killers.iter().map(|(_, cases)| *cases)),
        "fault": verdict.mutant.fault,
    });
    if let Some(reason) = verdict.not_applicable {
        object["reason"] = reason.into();
    }
    if let Some((law, failure)) = &verdict.witness {
        object["counterexample"] = counterexample(failure);
        object["counterexample"]["law"] = law.id.clone().into();
    }
    object
}

fn counterexample(failure: &Failure) -> Value {
    let parts = failure.notes.iter().map(|(name, text)| json!({"name": name, "text": text}));
    json!({"instance": failure.instance, "nodes": failure.size, "parts": Value::from_iter(parts)})
}
