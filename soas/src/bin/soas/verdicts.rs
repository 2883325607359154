//! `soas check --confluence` and `--termination`.

use std::io::Write;
use std::time::{Duration, Instant};

use soas::rewrite::{Rewriter, Verdict, confluence, termination};
use soas::search::Budget;
use soas::{Language, Lemma, Printer};
use soas_verdicts::{CriticalPair, critical_pairs};

use crate::arguments::Check;
use crate::chosen_rules;
use crate::files::count;
use crate::shell::{Answer, Result};

/// The most critical pairs that are written out.
const SHOWN: usize = 20;

pub fn check(out: &mut dyn Write, language: &Language, arguments: &Check) -> Result<Answer> {
    if !arguments.confluence && !arguments.termination {
        return Ok(Answer::Yes);
    }
    out.flush()?;
    let rewriter = chosen_rules::rewriter(language, arguments.rules.as_deref())?;
    let (mut answer, mut listed, timeout) = (Answer::Yes, String::new(), arguments.timeout);
    let axioms = language.statements().filter(|statement| statement.is_axiom);
    let is_used = |name: &str| {
        rewriter.matches_modulo(name) || rewriter.rules().any(|rule| **rule.name() == *name)
    };
    let unused = Vec::from_iter(axioms.map(|axiom| &*axiom.name).filter(|name| !is_used(name)));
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
    if arguments.confluence {
        let start = Instant::now();
        listed = pairs(&rewriter, timeout / 8);
        let verdict = confluence(&rewriter, &Budget::Time(timeout.saturating_sub(start.elapsed())));
        answer =
            show(out, "confluence", &verdict, (start.elapsed() >= timeout).then_some(timeout))?;
        out.flush()?;
    }
    if arguments.termination {
        let start = Instant::now();
        let verdict = termination(&rewriter, &Budget::Time(timeout));
        answer = answer.max(show(
            out,
            "termination",
            &verdict,
            (start.elapsed() >= timeout).then_some(timeout),
        )?);
    }
    write!(out, "{listed}")?;
    out.flush()?;
    Ok(answer)
}

/// `reached` is the time limit, if the search ran into it.
fn show(
    out: &mut dyn Write,
    question: &str,
    verdict: &Verdict,
    reached: Option<Duration>,
) -> Result<Answer> {
    match verdict {
        Verdict::Yes { reason, .. } => {
            writeln!(out, "  {question}: yes; {reason}")?;
            Ok(Answer::Yes)
        }
        Verdict::No { reason, reductions, .. } => {
            writeln!(out, "  {question}: NO; {reason}\n\n{}", written(reductions))?;
            let declared = reductions.iter().flat_map(|lemma| lemma.equation().metavariables());
            if let Some(m) = { declared }.find(|m| !m.parameters().is_empty()) {
                let name = m.name();
                writeln!(
                    out,
                    "    -- `{name}` is held fixed, so terms without metavariables may behave better\n"
                )?;
            }
            Ok(Answer::No)
        }
        Verdict::Unknown { reason, .. } => {
            let limit =
                reached.map(|limit| format!(" in {limit:?} (--timeout)")).unwrap_or_default();
            writeln!(
                out,
                "  {question}: unknown; {reason}, and no counterexample was found{limit}"
            )?;
            Ok(Answer::Unknown)
        }
        _ => Ok(Answer::Unknown),
    }
}

/// The critical pairs as text, with those that may not meet first.
fn pairs(rewriter: &Rewriter, time: Duration) -> String {
    let Some(mut pairs) =
        critical_pairs(rewriter, &Budget::Time(time)).filter(|all| !all.is_empty())
    else {
        return String::new();
    };
    pairs.sort_by_key(|pair| pair.meets);
    let mut text = format!("  {}:\n\n", count(pairs.len(), "critical pair"));
    for CriticalPair { steps, meets } in pairs.iter().take(SHOWN) {
        let [a, b] = steps.each_ref().map(|step| step.equation().right());
        let remark = match meets {
            true if a == b => "the two are the same",
            true => "the two meet",
            false => "the two were not seen to meet",
        };
        text += &format!("{}    -- {remark}\n\n", written(steps));
    }
    if pairs.len() > SHOWN {
        text += &format!("    and {} more; --rules chooses fewer rules\n", pairs.len() - SHOWN);
    }
    text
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
