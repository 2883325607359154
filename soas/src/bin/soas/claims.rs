//! `soas test`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use soas::language::Problem;
use soas::rules::{Claim, DeadEnd, Report, Rules, Values};
use soas::testing::Settings;
use soas::{Diagnostic, Language, Name};
use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Padding};

use crate::arguments::{Style, seconds};
use crate::files::count;
use crate::judgements::note_ignored_axioms;
use crate::shell::{self, Answer, Result};

#[derive(Args)]
pub struct Test {
    /// A syntax file, or the name of a bundled example
    file: PathBuf,
    /// The claims to test [default: all]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,
    /// With --cases, this fixes every case
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The different cases to try for each claim [default: 3000, and then 10000 if no claim fails]
    #[arg(long, value_name = "N")]
    cases: Option<NonZeroUsize>,
    /// Stop after this long on a claim [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    style: Style,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For people
    Table,
    /// One JSON object
    Json,
}

pub fn test(out: &mut dyn Write, arguments: &Test) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
    language.warnings().iter().for_each(shell::tell);
    let rules = language.rules();
    let claims = chosen(rules, &arguments.claims)?.into_iter();
    let claims = Vec::from_iter(
        claims.map(|claim| arguments.timeout.into_iter().fold(claim, Claim::within)),
    );
    let reports = match arguments.cases {
        Some(cases) => claims
            .iter()
            .map(|claim| claim.test(&Settings::new(arguments.seed, cases.get())))
            .collect(),
        None => Claim::test_in_rounds(&claims, arguments.seed, true),
    };
    let results = Vec::from_iter(reports.into_iter().zip(claims));
    if results.is_empty() {
        shell::say("note", format!("{} has no claim", language.name()));
    }
    let is_unused =
        |rule: &&Name| results.iter().all(|(report, _)| !report.rules_used.contains(rule));
    let unused = Vec::from_iter(rules.names().filter(is_unused).map(|name| &**name));
    match arguments.format {
        Format::Table if results.is_empty() => {}
        Format::Table => table(out, &results, &unused, arguments.style)?,
        Format::Json => {
            let claims = Value::from_iter(
                results.iter().map(|(report, claim)| describe(claim, report, arguments.style)),
            );
            writeln!(
                out,
                "{:#}",
                json!({"seed": arguments.seed, "claims": claims, "unused_rules": unused})
            )?
        }
    }
    out.flush()?;
    remark_on_failures(&language, &results);
    Ok(results.iter().map(|(report, _)| verdict(report).1).max().unwrap_or(Answer::Yes))
}

/// Says what may have made a claim fail, or have no case, that its author did not expect.
fn remark_on_failures(language: &Language, results: &[(Report, Claim)]) {
    let mut terms = vec![];
    for (report, claim) in results {
        let Some(found) = &report.counterexample else { continue };
        terms.extend(found.dead_ends.iter().flat_map(DeadEnd::terms));
        for name in claim.late_inputs() {
            let message = format!(
                "in {}, `{name}` means \"for all\"; only what an output or a match of `=` gives means \"there is\"",
                claim.name()
            );
            shell::say("warning", message);
        }
    }
    if results.iter().any(|(report, _)| matches!(verdict(report).0, "fail" | "vacuous")) {
        note_ignored_axioms(language, terms);
    }
}

fn chosen(rules: &Rules, names: &[String]) -> Result<Vec<Claim>> {
    let all = Vec::from_iter(rules.claims());
    let find = |name: &String| {
        let unknown = Diagnostic::from(Problem::Unknown { kind: "claim", name: name.clone() });
        Ok(rules
            .claim(name)
            .ok_or_else(|| unknown.suggest(name, all.iter().map(|claim| &**claim.name())))?)
    };
    if names.is_empty() { Ok(all) } else { names.iter().map(find).collect() }
}

fn verdict(report: &Report) -> (&'static str, Answer) {
    match report.counterexample {
        Some(_) => ("fail", Answer::No),
        None if report.passed() => ("pass", Answer::Yes),
        None if report.why_unknown().is_some() => ("unknown", Answer::Unknown),
        None => ("vacuous", Answer::Unknown),
    }
}

fn describe(claim: &Claim, report: &Report, style: Style) -> Value {
    let object = |values: &Values| {
        Value::from_iter(values.texts(style.notation).map(|(name, text)| (name.to_string(), text)))
    };
    json!({
        "name": **claim.name(),
        "status": verdict(report).0,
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

fn table(
    out: &mut dyn Write,
    results: &[(Report, Claim)],
    unused: &[&str],
    style: Style,
) -> Result<()> {
    let mut rows = Builder::new();
    rows.push_record(["claim", "status", "cases", "all up to size"]);
    for (report, claim) in results {
        let sampled = match (report.sampled_literals, report.sampled_sorts) {
            _ if report.exhaustive == 0 => "",
            (false, false) => "",
            (true, false) => ", literals sampled",
            (false, true) => ", sorts sampled",
            (true, true) => ", literals and sorts sampled",
        };
        let size = format!("{}{sampled}", report.exhaustive);
        rows.push_record([claim.name(), verdict(report).0, &report.cases.to_string(), &size]);
    }
    let mut rows = rows.build();
    rows.with(tabled::settings::Style::empty()).with(Padding::new(2, 0, 0, 0));
    rows.modify(Columns::first(), Padding::zero()).modify(Columns::new(2..), Alignment::right());
    writeln!(out, "{rows}")?;
    let text = |part: &dyn std::fmt::Display| {
        let text = if style.notation { format!("{part:#}") } else { part.to_string() };
        text.replace('\n', "\n  ")
    };
    for (report, claim) in results {
        let name = claim.name();
        if let Some(found) = &report.counterexample {
            writeln!(out, "\n{name} is false: {claim}\n  {}", text(found))?;
            continue;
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
                writeln!(
                    out,
                    "\n{name} passes, but is not known to hold in {cases}. In one of those"
                )?;
            }
            writeln!(out, "  {}", text(&case))?;
        }
    }
    // A claim that fails or is unknown has had few cases, so then it says little that a rule was not used.
    if results.iter().all(|(report, _)| matches!(verdict(report).0, "pass" | "vacuous")) {
        match unused {
            [] => writeln!(out, "\nEvery rule was used.")?,
            _ => writeln!(out, "\nNo case used: {}", unused.join(", "))?,
        }
    }
    Ok(())
}
