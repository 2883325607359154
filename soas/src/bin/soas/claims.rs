//! `soas test`.

use std::io::Write;

use soas::rules::Report;
use soas::workbench::{self, Answer, TestOptions, TestStatus, Tested, TestedClaim};
use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Padding};

use crate::arguments::{Test, TestFormat};
use crate::flags::Style;
use crate::shell::{self, Result};
use crate::words::{self, count};

pub fn test(out: &mut dyn Write, arguments: &Test) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
    shell::tell_all(language.warnings());
    let mut options = TestOptions::default();
    options.claims = arguments.claims.clone();
    options.seed = arguments.seed;
    options.cases = arguments.cases;
    options.timeout = arguments.timeout;
    let tested = workbench::test(&language, &options)?;
    if tested.claims.is_empty() {
        words::note(format!("{} has no claim", language.name()));
    }
    match arguments.format {
        TestFormat::Table if tested.claims.is_empty() => {}
        TestFormat::Table => {
            table(out, &tested.claims)?;
            for claim in &tested.claims {
                explain(out, claim, arguments.style)?;
            }
            unused_rules(out, &tested)?;
        }
        TestFormat::Json => {
            let json = workbench::test_json(&tested, &options, arguments.style.notation);
            writeln!(out, "{json:#}")?
        }
    }
    out.flush()?;
    for warning in &tested.warnings {
        words::warn(warning.problem());
    }
    words::note_all(&tested.notes);
    Ok(tested.answer())
}

fn table(out: &mut dyn Write, claims: &[TestedClaim]) -> Result<()> {
    let mut rows = Builder::new();
    rows.push_record(["claim", "status", "cases", "all up to size"]);
    for tested in claims {
        rows.push_record([
            tested.claim.name().to_string(),
            tested.status().to_string(),
            tested.report.cases.to_string(),
            exhaustive_size(&tested.report),
        ]);
    }
    let mut rows = rows.build();
    rows.with(tabled::settings::Style::empty()).with(Padding::new(2, 0, 0, 0));
    rows.modify(Columns::first(), Padding::zero()).modify(Columns::new(2..), Alignment::right());
    Ok(writeln!(out, "{rows}")?)
}

fn exhaustive_size(report: &Report) -> String {
    let sampled = match (report.sampled_literals, report.sampled_sorts) {
        _ if report.exhaustive == 0 => "",
        (false, false) => "",
        (true, false) => ", literals sampled",
        (false, true) => ", sorts sampled",
        (true, true) => ", literals and sorts sampled",
    };
    format!("{}{sampled}", report.exhaustive)
}

/// Says why a claim does not pass, or what leaves it in doubt.
fn explain(out: &mut dyn Write, tested: &TestedClaim, style: Style) -> Result<()> {
    let TestedClaim { claim, report, .. } = tested;
    let text = |part: &dyn std::fmt::Display| {
        let text = if style.notation { format!("{part:#}") } else { part.to_string() };
        text.replace('\n', "\n  ")
    };
    let name = claim.name();
    if let Some(found) = &report.counterexample {
        writeln!(out, "\n{name} is false: {claim}\n  {}", text(found))?;
        return Ok(());
    }
    if let Some(reason) = report.why_unknown() {
        writeln!(out, "\n{name} is unknown: {reason}.")?;
    } else if let Some(reason) = report.why_vacuous() {
        writeln!(out, "\n{name} was not tested: {reason}.")?;
    } else if report.timed_out {
        writeln!(out, "\n{name} ran out of time after {}.", count(report.cases, "case"))?;
    }
    if let Some(case) = report.undecided_text(style.notation) {
        if report.passed() {
            let cases = count(report.undecided, "undecided case");
            writeln!(out, "\n{name} passes, but is not known to hold in {cases}. In one of those")?;
        }
        writeln!(out, "  {}", text(&case))?;
    }
    Ok(())
}

fn unused_rules(out: &mut dyn Write, tested: &Tested) -> Result<()> {
    // A claim that fails or is unknown has had few cases, so then it says little that a rule was not used.
    if tested.claims.iter().any(|c| matches!(c.status(), TestStatus::Fail | TestStatus::Unknown)) {
        return Ok(());
    }
    match &tested.unused_rules[..] {
        [] => writeln!(out, "\nEvery rule was used.")?,
        unused => writeln!(out, "\nNo case used: {}", unused.join(", "))?,
    }
    Ok(())
}
