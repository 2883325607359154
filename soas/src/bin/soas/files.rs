//! The commands about a whole file.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use soas::proof::Standing;
use soas::{Language, LiteralKind};

use crate::arguments::{Check, Format};
use crate::shell::{self, Answer, Result};

pub fn check(out: &mut dyn Write, arguments: &Check) -> Result<Answer> {
    let (mut answer, mut unreadable) = (Answer::Yes, None);
    for file in &arguments.files {
        match shell::open(file) {
            Ok(language) => {
                answer = answer.max(check_proofs(out, &language)?);
                answer = answer.max(crate::verdicts::check(out, &language, arguments)?);
                if arguments.consistency {
                    answer =
                        answer.max(crate::consistency::check(out, &language, arguments.timeout)?);
                }
            }
            // Each file gets its say; the last error is left for the caller to show.
            Err(error) => unreadable.replace(error).iter().for_each(shell::tell),
        }
        out.flush()?;
    }
    unreadable.map_or(Ok(answer), |error| Err(error.into()))
}

fn check_proofs(out: &mut dyn Write, language: &Language) -> Result<Answer> {
    language.warnings().iter().for_each(shell::tell);
    let (mut proved, mut open, mut wrong) = (0, vec![], vec![]);
    for statement in language.statements().filter(|statement| !statement.is_axiom) {
        match language.proofs().get(&statement.name) {
            Some(Standing::Holds(_)) => proved += 1,
            Some(Standing::Wrong(error)) => {
                shell::tell(error);
                wrong.push(statement.name.to_string());
            }
            Some(Standing::Waiting(undefined)) => {
                open.push(format!("{} (until `{undefined}` is defined)", statement.name))
            }
            _ => open.push(statement.name.to_string()),
        }
    }
    let mut counts = vec![
        count(language.sorts().count(), "sort"),
        count(language.operators().count(), "operator"),
        count(language.statements().filter(|statement| statement.is_axiom).count(), "axiom"),
        count(proved, "theorem") + " proved",
    ];
    let rules = language.rules();
    if rules.judgements().len() + rules.claims().len() > 0 {
        let own = [
            (rules.judgements().len(), "judgement"),
            (rules.names().len(), "rule"),
            (rules.claims().len(), "claim"),
        ];
        counts.extend(own.map(|(number, noun)| count(number, noun)));
    }
    writeln!(out, "{}: {}", language.name(), counts.join(", "))?;
    for (what, names) in
        [("open", &open), ("wrong", &wrong)].into_iter().filter(|(_, names)| !names.is_empty())
    {
        writeln!(out, "  {what}: {}", names.join(", "))?;
    }
    Ok(if wrong.is_empty() { Answer::Yes } else { Answer::No })
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn show(out: &mut dyn Write, file: &Path, format: Format) -> Result<Answer> {
    let language = shell::open(file)?;
    language.warnings().iter().for_each(shell::tell);
    match format {
        Format::Text => write!(out, "{language}")?,
        Format::Json => writeln!(out, "{:#}", describe(&language))?,
    }
    Ok(Answer::Yes)
}

fn describe(language: &Language) -> Value {
    let statements = |is_axiom| -> Value {
        let wanted = language.statements().filter(|statement| statement.is_axiom == is_axiom);
        wanted.map(|statement| json!({"name": *statement.name, "equation": statement.equation.to_string()})).collect()
    };
    let sorts = language.sorts().map(|(sort, derived)| {
        let mut described = json!({"name": **sort.name(), "derived": derived});
        if let Some(kind) = sort.literals() {
            described["literals"] =
                if kind == LiteralKind::Strings { "strings" } else { "integers" }.into();
        }
        described
    });
    let operators = language.operators().map(|(operator, derived)| {
        let arity = operator.arity();
        let arguments = arity.places().iter().map(ToString::to_string);
        let (name, sort) = (&**operator.name(), operator.sort().to_string());
        json!({"name": name, "derived": derived, "arguments": Value::from_iter(arguments), "sort": sort})
    });
    let judgements = language.relations().map(|(operator, inputs)| {
        let places = Vec::from_iter(operator.arity().places().iter().map(ToString::to_string));
        json!({"name": **operator.name(), "inputs": places[..inputs], "outputs": places[inputs..]})
    });
    let rules = language.rules();
    let claims =
        rules.claims().map(|claim| json!({"name": **claim.name(), "formula": claim.to_string()}));
    let mut described = json!({
        "name": language.name(),
        "sorts": Value::from_iter(sorts),
        "operators": Value::from_iter(operators),
        "axioms": statements(true),
        "theorems": statements(false),
    });
    if rules.judgements().len() + rules.claims().len() > 0 {
        described["judgements"] = judgements.collect();
        described["rules"] =
            rules.texts().map(|(name, text)| json!({"name": **name, "formula": text})).collect();
        described["claims"] = claims.collect();
    }
    described
}
