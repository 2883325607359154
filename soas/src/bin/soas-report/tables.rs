//! The report as tables, for a terminal or in Markdown.

use std::io::{Result, Write};

use soas::testing::Status;
use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use crate::run::{Report, Row};
use crate::{Arguments, Format};

/// Writes blocks of text in one of the two formats.
struct Page<'a> {
    out: &'a mut dyn Write,
    markdown: bool,
}

impl Page<'_> {
    fn escaped(&self, text: &str) -> String {
        let special = |c: char| self.markdown && "\\`*_[]<>|#&~$!".contains(c);
        text.chars().flat_map(|c| special(c).then_some('\\').into_iter().chain([c])).collect()
    }

    fn heading(&mut self, text: &str) -> Result<()> {
        writeln!(self.out, "\n{}{}", if self.markdown { "## " } else { "" }, self.escaped(text))
    }

    fn paragraph(&mut self, text: &str) -> Result<()> {
        writeln!(self.out, "\n{}", self.escaped(text))
    }

    fn verbatim(&mut self, text: &str) -> Result<()> {
        // Indented code has no closing fence that a name could imitate.
        let (gap, indent) = if self.markdown { ("\n", "    ") } else { ("", "") };
        write!(self.out, "{gap}")?;
        text.lines().try_for_each(|line| writeln!(self.out, "{indent}{line}"))
    }

    /// The first row is the header. The columns in `numbers` are aligned right.
    fn table(&mut self, rows: Vec<Vec<String>>, numbers: std::ops::Range<usize>) -> Result<()> {
        let rows = rows.iter().map(|row| row.iter().map(|cell| self.escaped(cell)));
        let mut table = Builder::from_iter(rows).build();
        table.modify(Columns::new(numbers), Alignment::right());
        if self.markdown {
            table.with(Style::markdown())
        } else {
            table.with(Style::psql().remove_vertical())
        };
        writeln!(self.out)?;
        table.to_string().lines().try_for_each(|line| writeln!(self.out, "{}", line.trim_end()))
    }
}

pub fn write(out: &mut dyn Write, arguments: &Arguments, reports: &[Report]) -> Result<()> {
    match arguments.exhaustive {
        Some(size) => writeln!(out, "Laws that pass on every case of up to {size} nodes")?,
        None => writeln!(
            out,
            "Laws that pass, at {} cases a law with seed {}",
            arguments.cases, arguments.seed
        )?,
    }
    let page = &mut Page { out, markdown: arguments.format == Format::Markdown };
    summary(page, reports)?;
    for report in reports {
        if !arguments.files.is_empty() {
            page.heading(report.language.name())?;
            details(page, report)?;
        }
        if arguments.exhaustive.is_some() {
            page.paragraph(&format!("Bounds for {}: {}.", report.language.name(), bounds(report)))?;
        }
        report.rows.iter().try_for_each(|row| explanation(page, arguments, report, row))?;
        if arguments.mutants && !arguments.files.is_empty() {
            mutants(page, report)?;
        }
    }
    let count = |status| {
        reports.iter().flat_map(|report| &report.rows).filter(|row| row.status() == status).count()
    };
    let unknown = match count("unknown") {
        0 => String::new(),
        count => format!(", {count} unknown"),
    };
    page.paragraph(&format!(
        "{} pass, {} fail, {} vacuous{unknown}.",
        count("pass"),
        count("fail"),
        count("vacuous")
    ))?;
    if arguments.mutants { mutant_summary(page, reports) } else { Ok(()) }
}

fn mutant_summary(page: &mut Page, reports: &[Report]) -> Result<()> {
    let mut rows = vec![
        ["signature", "faults killed", "not applicable", "survivors"].map(String::from).to_vec(),
    ];
    rows.extend(reports.iter().map(|report| {
        let with = |status| {
            Vec::from_iter(
                report.mutants.iter().filter(|v| v.status() == status).map(|v| v.mutant.name),
            )
        };
        let survivors =
            if with("survived").is_empty() { "none".into() } else { with("survived").join(", ") };
        vec![
            report.language.name().into(),
            with("killed").len().to_string(),
            with("not-applicable").len().to_string(),
            survivors,
        ]
    }));
    page.table(rows, 1..3)
}

fn mutants(page: &mut Page, report: &Report) -> Result<()> {
    page.heading(&format!("Seeded faults in {}", report.language.name()))?;
    let mut rows =
        vec![["fault", "status", "laws", "cases", "first killed by"].map(String::from).to_vec()];
    rows.extend(report.mutants.iter().map(|verdict| {
        let first = verdict
            .killers
            .first()
            .map_or((String::new(), String::new()), |(id, cases)| (cases.to_string(), id.clone()));
        vec![
            verdict.mutant.name.into(),
            verdict.status().into(),
            verdict.killers.len().to_string(),
            first.0,
            first.1,
        ]
    }));
    page.table(rows, 2..4)?;
    for verdict in &report.mutants {
        let about = format!("{}: {}.", verdict.mutant.name, verdict.mutant.fault);
        match (verdict.not_applicable, &verdict.witness) {
            (Some(reason), _) => page.paragraph(&format!("{about} Not applicable: {reason}."))?,
            (None, None) => {
                page.paragraph(&format!("{about} It survived; more --cases may catch it."))?
            }
            (None, Some((law, failure))) => {
                let killers: Vec<_> =
                    verdict.killers.iter().map(|(id, cases)| format!("{id} ({cases})")).collect();
                page.paragraph(&format!(
                    "{about} Killed, after so many cases, by {}.",
                    killers.join(", ")
                ))?;
                page.verbatim(&format!("{}: {}\n{failure}", law.id, law.statement))?;
            }
        }
    }
    Ok(())
}

fn summary(page: &mut Page, reports: &[Report]) -> Result<()> {
    let mut groups = vec![];
    for row in reports.iter().flat_map(|report| &report.rows) {
        groups.extend((!groups.contains(&row.law.group)).then_some(row.law.group));
    }
    let header = ["signature"]
        .iter()
        .chain(&groups)
        .chain(&["cases", "non-trivial"])
        .map(|title| title.to_string());
    let mut rows = vec![header.collect()];
    for report in reports {
        let cell = |group: &&str| {
            let statuses: Vec<_> =
                report.rows.iter().filter(|row| row.law.group == *group).map(Row::status).collect();
            let passed = statuses.iter().filter(|status| **status == "pass").count();
            let mark = if statuses.contains(&"fail") { "FAIL " } else { "" };
            if statuses.is_empty() {
                "-".into()
            } else {
                format!("{mark}{passed}/{}", statuses.len())
            }
        };
        let total =
            |count: fn(&Row) -> usize| report.rows.iter().map(count).sum::<usize>().to_string();
        let totals = [total(|row| row.outcome.cases), total(|row| row.outcome.nontrivial)];
        rows.push(
            [report.language.name().into()]
                .into_iter()
                .chain(groups.iter().map(cell))
                .chain(totals)
                .collect(),
        );
    }
    page.table(rows, 1..groups.len() + 3)
}

fn details(page: &mut Page, report: &Report) -> Result<()> {
    let operators = report.language.signature().operators().len();
    let mut rows = vec![
        ["law", "section", "status", "cases", "non-trivial", "operators", "tests"]
            .map(String::from)
            .to_vec(),
    ];
    rows.extend(report.rows.iter().map(|row @ Row { law, outcome }| {
        let counts = [
            outcome.cases.to_string(),
            outcome.nontrivial.to_string(),
            // A claim counts rules, which `soas test` names.
            if law.group == "claims" {
                "-".into()
            } else {
                format!("{}/{operators}", outcome.covered.len())
            },
        ];
        [&*law.id, law.section, row.status()]
            .map(String::from)
            .into_iter()
            .chain(counts)
            .chain([row.subject().into()])
            .collect()
    }));
    page.table(rows, 3..6)
}

/// Says why a law did not pass.
fn explanation(
    page: &mut Page,
    arguments: &Arguments,
    report: &Report,
    Row { law, outcome }: &Row,
) -> Result<()> {
    let name = report.language.name();
    match &outcome.status {
        Status::Vacuous(reason) => {
            page.paragraph(&format!("{name}: {} is vacuous: {reason}.", law.id))
        }
        Status::Unknown(text) => {
            let (reason, case) = text.split_once('\n').unwrap_or((text, ""));
            page.paragraph(&format!("{name}: {} is unknown: {reason}.", law.id))?;
            if case.is_empty() { Ok(()) } else { page.verbatim(case) }
        }
        Status::Fail(failure) => {
            page.paragraph(&format!(
                "{name}: {} fails on {}: {}",
                law.id, failure.instance, law.statement
            ))?;
            page.verbatim(&format!("{failure}To repeat: {}", report.repeat(arguments, law)))
        }
        _ => Ok(()),
    }
}

/// What limits the enumerated cases, besides their size.
pub fn bounds(report: &Report) -> String {
    let sorts: Vec<_> =
        report.language.signature().exhaustive_sorts().iter().map(ToString::to_string).collect();
    let members = match report.language.signature().is_infinite() {
        true => "lists of up to 2 elements, two literals of each sort, ",
        false => "",
    };
    format!(
        "contexts of up to {} variables, one metavariable of each arity with up to 2 parameters, {members}and sorts chosen from {}",
        soas_families::testing::EXHAUSTIVE_CONTEXT,
        sorts.join(", ")
    )
}
