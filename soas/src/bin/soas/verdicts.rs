//! `soas check --confluence` and `--termination`.

use std::io::Write;

use soas::rewrite::Verdict;
use soas::workbench::{self, Answer, CheckOptions, CriticalPair, RulesCheck};
use soas::{Language, Lemma, Printer};

use crate::arguments::Check;
use crate::shell::Result;
use crate::words::{self, count};

/// The most critical pairs that are written out.
const SHOWN: usize = 20;

pub fn check(
    out: &mut dyn Write,
    language: &Language,
    arguments: &Check,
    options: &CheckOptions,
) -> Result<Answer> {
    out.flush()?;
    let rules = workbench::choose_rules(language, arguments.rules.as_deref())?;
    words::note_all(&rules.notes);
    let unused = rules.unused_axioms(language);
    if !unused.is_empty() && arguments.rules.is_none() {
        writeln!(out, "  as rules, without {}:", unused.join(", "))?;
    }
    if language.rules().names().len() > 0 {
        let none = if language.theory().axioms().is_empty() { ", and there is none" } else { "" };
        writeln!(
            out,
            "  only axioms are looked at{none}; this says nothing of the `rules` that `soas run` follows"
        )?;
    }
    let mut answer = Answer::Yes;
    let mut pairs = vec![];
    if arguments.confluence {
        let confluence = workbench::check_confluence(&rules.rewriter, options);
        show(out, "confluence", &confluence, options)?;
        out.flush()?;
        answer = confluence.answer();
        pairs = confluence.critical_pairs;
    }
    if arguments.termination {
        let termination = workbench::check_termination(&rules.rewriter, options);
        show(out, "termination", &termination, options)?;
        answer = answer.max(termination.answer());
    }
    show_pairs(out, &pairs)?;
    out.flush()?;
    Ok(answer)
}

fn show(
    out: &mut dyn Write,
    question: &str,
    check: &RulesCheck,
    options: &CheckOptions,
) -> Result<()> {
    match &check.verdict {
        Verdict::Yes { reason, .. } => writeln!(out, "  {question}: yes; {reason}")?,
        Verdict::No { reason, reductions, .. } => {
            writeln!(out, "  {question}: NO; {reason}\n\n{}", written(reductions))?;
            let mut declared = reductions.iter().flat_map(|lemma| lemma.equation().metavariables());
            if let Some(m) = declared.find(|m| !m.parameters().is_empty()) {
                let name = m.name();
                writeln!(
                    out,
                    "    -- `{name}` is held fixed, so terms without metavariables may behave better\n"
                )?;
            }
        }
        Verdict::Unknown { reason, .. } => {
            write!(out, "  {question}: unknown; {reason}, and no counterexample was found")?;
            if check.timed_out {
                write!(out, " in {:?} (--timeout)", options.timeout)?;
            }
            writeln!(out)?;
        }
        _ => {}
    }
    Ok(())
}

fn show_pairs(out: &mut dyn Write, pairs: &[CriticalPair]) -> Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {}:\n", count(pairs.len(), "critical pair"))?;
    for pair in pairs.iter().take(SHOWN) {
        let [first, second] = pair.steps.each_ref().map(|step| step.equation().right());
        let remark = if !pair.meets {
            "the two were not seen to meet"
        } else if first == second {
            "the two are the same"
        } else {
            "the two meet"
        };
        writeln!(out, "{}    -- {remark}\n", written(&pair.steps))?;
    }
    if pairs.len() > SHOWN {
        writeln!(out, "    and {} more; --rules chooses fewer rules", pairs.len() - SHOWN)?;
    }
    Ok(())
}

/// Reductions from one term. Each after the first starts again from there, with `or`.
fn written(reductions: &[Lemma]) -> String {
    let Some(first) = reductions.first().map(Lemma::equation) else { return String::new() };
    let steps = || reductions.iter().map(|reduction| reduction.steps().unwrap_or_default());
    let terms = [first.left()].into_iter().chain(steps().flatten().map(|step| &step.term));
    let mut printer = Printer::new(first.metavariables(), first.context(), terms);
    let mut text = format!("    {}{}\n", printer.contexts(), printer.print(first.left()));
    for (number, steps) in steps().enumerate() {
        for (position, step) in steps.iter().enumerate() {
            let lead = if number > 0 && position == 0 { "or" } else { "" };
            let rules = Vec::from_iter(step.by.iter().map(|rule| &**rule.name())).join(", ");
            text += &format!("    {lead:2} → {}  by {rules}\n", printer.print(&step.term));
        }
    }
    text
}
