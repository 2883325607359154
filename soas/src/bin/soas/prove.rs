//! `soas prove`.

use std::io::Write;

use soas::proof::proof_blocks;
use soas::search::{Finding, NormalForms};
use soas::workbench::{self, Answer, Attempt, Goal, ProveOptions, Searched};
use soas::{Diagnostic, Language, Printer};

use crate::arguments::Prove;
use crate::shell::{self, Result};
use crate::{terms, words};

pub fn prove(out: &mut dyn Write, arguments: &Prove) -> Result<Answer> {
    let language = terms::open(&arguments.file)?;
    let mut options = ProveOptions::default();
    options.timeout = arguments.timeout;
    let Some(text) = &arguments.goal else {
        if arguments.graph.graph.is_some() {
            let problem = "--graph draws one proof, so it needs a name or an equation";
            return Err(shell::refusal(problem).into());
        }
        return prove_open(out, &language, &options);
    };
    let goal = if text == "-" && language.statement(text).is_none() {
        Goal::read(&language, &terms::source("<equation>", text)?)?
    } else {
        Goal::parse(&language, text)?
    };
    let attempt = workbench::prove(&language, &goal, &options, warn);
    let Attempt::Searched(searched) = &attempt else {
        show_untried(out, &attempt)?;
        return Ok(attempt.answer());
    };
    match &searched.finding {
        Finding::Proved(lemma) => arguments.graph.draw(lemma, Some(searched.time_left))?,
        _ => arguments.graph.skip(),
    }
    if let Some(why) = &searched.why_unknown {
        // The reason is a message, which must be seen even if the result goes to a file.
        writeln!(out, "unknown: neither a proof nor a counter-model was found")?;
        out.flush()?;
        words::note(why.problem());
    } else {
        show(out, &language, searched, "")?;
    }
    Ok(attempt.answer())
}

/// Tries every open equation. All that is printed can be added to the file.
fn prove_open(out: &mut dyn Write, language: &Language, options: &ProveOptions) -> Result<Answer> {
    let mut is_any_open = false;
    let answer = workbench::prove_open(language, options, warn, |attempt| {
        is_any_open = true;
        let Attempt::Searched(searched) = &attempt else { return show_untried(out, &attempt) };
        if !matches!(searched.finding, Finding::Proved(_)) {
            writeln!(out, "-- {}", searched.name)?;
        }
        show(out, language, searched, "-- ")?;
        Ok(writeln!(out)?)
    })?;
    if !is_any_open {
        words::note("no equation is open");
    }
    Ok(answer)
}

fn warn(warning: Diagnostic) {
    words::warn(warning.problem());
}

fn show_untried(out: &mut dyn Write, attempt: &Attempt) -> Result<()> {
    match attempt {
        Attempt::Wrong(mistake) => shell::tell(mistake),
        Attempt::Waiting { name, undefined, .. } => {
            writeln!(out, "-- {name}: unknown, as `{undefined}` has no definition\n")?
        }
        _ => {}
    }
    Ok(())
}

/// Prints a proof as it is, and anything else with `margin` before each line.
fn show(out: &mut dyn Write, language: &Language, searched: &Searched, margin: &str) -> Result<()> {
    let text = match &searched.finding {
        Finding::Proved(axiom) if axiom.equation().is_schema() => {
            format!("-- `{}` is an axiom: {}", axiom.name(), axiom.equation())
        }
        Finding::Proved(lemma) => return Ok(write!(out, "{}", proof_blocks(language, lemma))?),
        Finding::Refuted(model) => {
            format!("refuted: it fails in this model of the axioms\n\n{model}")
        }
        Finding::Distinct(forms) => distinct(forms),
        _ => words::unknown(searched.why_unknown.as_ref()),
    };
    for line in text.lines() {
        writeln!(out, "{}", format!("{margin}{line}").trim_end())?;
    }
    Ok(())
}

fn distinct(NormalForms { terms, reason, rules, .. }: &NormalForms) -> String {
    let metavariables = Vec::from_iter(terms.iter().flat_map(|term| term.metavariables()));
    let mut printer = Printer::new(&metavariables, terms[0].context(), terms);
    let [left, right] = terms.each_ref().map(|term| printer.print(term));
    let rules: String = rules.iter().map(|rule| format!("\n  {rule}")).collect();
    format!(
        "refuted: its sides have different normal forms\n\n  {left}\n  {right}\n\n\
         Equal terms have the same one: {reason}.\n{rules}"
    )
}
