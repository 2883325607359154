//! The commands about a whole file.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use soas::Language;

use crate::arguments::Format;
use crate::shell::{self, Answer, Result};

pub fn check(out: &mut dyn Write, files: &[PathBuf]) -> Result<Answer> {
    let mut unreadable = None;
    for file in files {
        match shell::open(file) {
            Ok(language) => {
                language.warnings().iter().for_each(shell::tell);
                let axioms = language.statements().filter(|statement| statement.is_axiom).count();
                let counts = [
                    count(language.sorts().count(), "sort"),
                    count(language.operators().count(), "operator"),
                    count(axioms, "axiom"),
                    count(language.statements().count() - axioms, "theorem"),
                ];
                writeln!(out, "{}: {}", language.name(), counts.join(", "))?;
                out.flush()?;
            }
            // Each file gets its say; the last error is left for the caller to show.
            Err(error) => unreadable.replace(error).iter().for_each(shell::tell),
        }
    }
    unreadable.map_or(Ok(Answer::Yes), |error| Err(error.into()))
}

fn count(number: usize, noun: &str) -> String {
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
    let sorts = language.sorts().map(|(name, derived)| json!({"name": **name, "derived": derived}));
    let operators = language.operators().map(|(operator, derived)| {
        let arguments = operator.arguments().iter().map(|place| place.binders.binding(&place.sort));
        let (name, sort) = (&**operator.name(), operator.sort().to_string());
        json!({"name": name, "derived": derived, "arguments": Value::from_iter(arguments), "sort": sort})
    });
    json!({
        "name": language.name(),
        "sorts": Value::from_iter(sorts),
        "operators": Value::from_iter(operators),
        "axioms": statements(true),
        "theorems": statements(false),
    })
}
