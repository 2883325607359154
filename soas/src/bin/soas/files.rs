//! The commands about a whole file.

use std::io::Write;
use std::path::Path;

use soas::Language;
use soas::workbench::{self, Answer, CheckOptions};

use crate::arguments::{Check, Format};
use crate::shell::{self, Result};
use crate::words::count;
use crate::{consistency, verdicts};

pub fn check(out: &mut dyn Write, arguments: &Check) -> Result<Answer> {
    let mut options = CheckOptions::default();
    options.timeout = arguments.timeout;
    let mut answer = Answer::Yes;
    let mut unreadable = None;
    for file in &arguments.files {
        match shell::open(file) {
            Ok(language) => {
                answer = answer.max(check_proofs(out, &language)?);
                if arguments.confluence || arguments.termination {
                    answer = answer.max(verdicts::check(out, &language, arguments, &options)?);
                }
                if arguments.consistency {
                    answer = answer.max(consistency::check(out, &language, &options)?);
                }
            }
            // Each file gets its say; the last error is left for the caller to show.
            Err(error) => {
                if let Some(earlier) = unreadable.replace(error) {
                    shell::tell(&earlier);
                }
            }
        }
        out.flush()?;
    }
    match unreadable {
        Some(error) => Err(error.into()),
        None => Ok(answer),
    }
}

fn check_proofs(out: &mut dyn Write, language: &Language) -> Result<Answer> {
    shell::tell_all(language.warnings());
    let checked = workbench::check(language);
    for (_, mistake) in &checked.wrong {
        shell::tell(mistake);
    }
    let mut counts = vec![
        count(language.sorts().count(), "sort"),
        count(language.operators().count(), "operator"),
        count(language.statements().filter(|statement| statement.is_axiom).count(), "axiom"),
        count(checked.proved.len(), "theorem") + " proved",
    ];
    let rules = language.rules();
    if rules.judgements().len() + rules.claims().len() > 0 {
        counts.push(count(rules.judgements().len(), "judgement"));
        counts.push(count(rules.names().len(), "rule"));
        counts.push(count(rules.claims().len(), "claim"));
    }
    writeln!(out, "{}: {}", language.name(), counts.join(", "))?;
    if !checked.open.is_empty() {
        let open = checked.open.iter().map(|(name, undefined)| match undefined {
            Some(undefined) => format!("{name} (until `{undefined}` is defined)"),
            None => name.to_string(),
        });
        writeln!(out, "  open: {}", Vec::from_iter(open).join(", "))?;
    }
    if !checked.wrong.is_empty() {
        let wrong = checked.wrong.iter().map(|(name, _)| &**name);
        writeln!(out, "  wrong: {}", Vec::from_iter(wrong).join(", "))?;
    }
    Ok(checked.answer())
}

pub fn show(out: &mut dyn Write, file: &Path, format: Format) -> Result<Answer> {
    let language = shell::open(file)?;
    shell::tell_all(language.warnings());
    match format {
        Format::Text => write!(out, "{language}")?,
        Format::Json => writeln!(out, "{:#}", workbench::language_json(&language))?,
    }
    Ok(Answer::Yes)
}
