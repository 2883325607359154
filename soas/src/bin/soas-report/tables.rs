//! The report as tables, for a terminal or in Markdown.

use std::io::{Result, Write};

use soas::testing::Status;
use soas::workbench::{LawReport, MutantStatus, TestStatus, TestedLaw};
use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use crate::arguments::{Arguments, Format};

/// Writes blocks of text in one of the two formats.
struct Page<'a> {
    out: &'a mut dyn Write,
    markdown: bool,
}

impl Page<'_> {
    fn escaped(&self, text: &str) -> String {
        let mut escaped = String::new();
        for c in text.chars() {
            if self.markdown && "\\`*_[]<>|#&~$!".contains(c) {
                escaped.push('\\');
            }
            escaped.push(c);
        }
        escaped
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
        for line in text.lines() {
            writeln!(self.out, "{indent}{line}")?;
        }
        Ok(())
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
        for line in table.to_string().lines() {
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

pub fn write(out: &mut dyn Write, arguments: &Arguments, reports: &[LawReport]) -> Result<()> {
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
            page.paragraph(&format!(
                "Bounds for {}: {}.",
                report.language.name(),
                report.bounds()
            ))?;
        }
        for tested in &report.laws {
            explanation(page, arguments, report, tested)?;
        }
        if arguments.mutants && !arguments.files.is_empty() {
            mutants(page, report)?;
        }
    }
    totals(page, reports)?;
    if arguments.mutants { mutant_summary(page, reports) } else { Ok(()) }
}

fn header(titles: &[&str]) -> Vec<String> {
    titles.iter().map(ToString::to_string).collect()
}

fn totals(page: &mut Page, reports: &[LawReport]) -> Result<()> {
    let count = |status| {
        reports.iter().flat_map(|report| &report.laws).filter(|law| law.status() == status).count()
    };
    let unknown = match count(TestStatus::Unknown) {
        0 => String::new(),
        count => format!(", {count} unknown"),
    };
    page.paragraph(&format!(
        "{} pass, {} fail, {} vacuous{unknown}.",
        count(TestStatus::Pass),
        count(TestStatus::Fail),
        count(TestStatus::Vacuous)
    ))
}

fn mutant_summary(page: &mut Page, reports: &[LawReport]) -> Result<()> {
    let mut rows = vec![header(&["signature", "faults killed", "not applicable", "survivors"])];
    for report in reports {
        let with = |status| report.mutants.iter().filter(move |mutant| mutant.status() == status);
        let survivors = Vec::from_iter(with(MutantStatus::Survived).map(|mutant| mutant.name));
        rows.push(vec![
            report.language.name().into(),
            with(MutantStatus::Killed).count().to_string(),
            with(MutantStatus::NotApplicable).count().to_string(),
            if survivors.is_empty() { "none".into() } else { survivors.join(", ") },
        ]);
    }
    page.table(rows, 1..3)
}

fn mutants(page: &mut Page, report: &LawReport) -> Result<()> {
    page.heading(&format!("Seeded faults in {}", report.language.name()))?;
    let mut rows = vec![header(&["fault", "status", "laws", "cases", "first killed by"])];
    for mutant in &report.mutants {
        let first = mutant.killers.first();
        rows.push(vec![
            mutant.name.into(),
            mutant.status().to_string(),
            mutant.killers.len().to_string(),
            first.map(|(_, cases)| cases.to_string()).unwrap_or_default(),
            first.map(|(id, _)| id.clone()).unwrap_or_default(),
        ]);
    }
    page.table(rows, 2..4)?;
    for mutant in &report.mutants {
        let about = format!("{}: {}.", mutant.name, mutant.fault);
        match (mutant.not_applicable, &mutant.witness) {
            (Some(reason), _) => page.paragraph(&format!("{about} Not applicable: {reason}."))?,
            (None, None) => {
                page.paragraph(&format!("{about} It survived; more --cases may catch it."))?
            }
            (None, Some((law, failure))) => {
                let killers: Vec<_> =
                    mutant.killers.iter().map(|(id, cases)| format!("{id} ({cases})")).collect();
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

fn summary(page: &mut Page, reports: &[LawReport]) -> Result<()> {
    let mut groups = vec![];
    for tested in reports.iter().flat_map(|report| &report.laws) {
        if !groups.contains(&tested.law.group) {
            groups.push(tested.law.group);
        }
    }
    let titles = [&["signature"], &groups[..], &["cases", "non-trivial"]].concat();
    let mut rows = vec![header(&titles)];
    for report in reports {
        let outcomes = || report.laws.iter().map(|tested| &tested.outcome);
        let mut row = vec![report.language.name().to_string()];
        row.extend(groups.iter().map(|group| passed_in(report, group)));
        row.push(outcomes().map(|outcome| outcome.cases).sum::<usize>().to_string());
        row.push(outcomes().map(|outcome| outcome.nontrivial).sum::<usize>().to_string());
        rows.push(row);
    }
    page.table(rows, 1..titles.len())
}

/// How many of the laws in `group` pass, as in `FAIL 3/4`.
fn passed_in(report: &LawReport, group: &str) -> String {
    let laws = report.laws.iter().filter(|tested| tested.law.group == group);
    let statuses: Vec<_> = laws.map(TestedLaw::status).collect();
    if statuses.is_empty() {
        return "-".into();
    }
    let passed = statuses.iter().filter(|status| **status == TestStatus::Pass).count();
    let mark = if statuses.contains(&TestStatus::Fail) { "FAIL " } else { "" };
    format!("{mark}{passed}/{}", statuses.len())
}

fn details(page: &mut Page, report: &LawReport) -> Result<()> {
    let operators = report.language.signature().operators().len();
    let mut rows =
        vec![header(&["law", "section", "status", "cases", "non-trivial", "operators", "tests"])];
    for tested in &report.laws {
        let TestedLaw { law, outcome, .. } = tested;
        // A claim counts rules, which `soas test` names.
        let covered = if law.group == "claims" {
            "-".into()
        } else {
            format!("{}/{operators}", outcome.covered.len())
        };
        rows.push(vec![
            law.id.clone(),
            law.section.into(),
            tested.status().to_string(),
            outcome.cases.to_string(),
            outcome.nontrivial.to_string(),
            covered,
            tested.subject().into(),
        ]);
    }
    page.table(rows, 3..6)
}

/// Says why a law did not pass.
fn explanation(
    page: &mut Page,
    arguments: &Arguments,
    report: &LawReport,
    TestedLaw { law, outcome, .. }: &TestedLaw,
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
            page.verbatim(&format!("{failure}To repeat: {}", arguments.repeat(report, law)))
        }
        _ => Ok(()),
    }
}
