//! Running every law of every language, on all cores.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use soas::examples;
use soas::testing::Law;
use soas::workbench::{LawPlan, LawReport};

use crate::arguments::Arguments;
use crate::shell::{self, Result};

pub fn run(arguments: &Arguments) -> Result<Vec<LawReport>> {
    let mut reports = empty_reports(&arguments.files)?;
    let threads = arguments.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(shell::refusal)?;
    let all: Vec<_> =
        reports.par_iter().map(|report| soas::testing::laws(&report.language)).collect();
    let plan = LawPlan::new(&all, &arguments.options())?;
    let chosen: Vec<_> = all.into_iter().map(|laws| plan.choose(laws)).collect();

    let pieces: usize = chosen.iter().map(|laws| laws.len() + plan.mutants()).sum();
    // indicatif draws only on a terminal.
    let progress = ProgressBar::new(pieces as u64);
    progress.set_style(
        ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").map_err(shell::refusal)?,
    );
    let work = reports.par_iter_mut().zip(chosen).with_max_len(1);
    work.for_each(|(report, laws)| fill(report, laws, &plan, &progress));
    progress.finish_and_clear();
    Ok(reports)
}

/// One for each of `files`, or else for each bundled example.
fn empty_reports(files: &[PathBuf]) -> Result<Vec<LawReport>> {
    let mut reports = vec![];
    if files.is_empty() {
        for name in examples::names() {
            reports.push(LawReport::new(name.into(), examples::load(name)?));
        }
    }
    for file in files {
        let language = shell::open(file)?;
        shell::tell_all(language.warnings());
        reports.push(LawReport::new(file.display().to_string(), language));
    }
    Ok(reports)
}

fn fill(report: &mut LawReport, laws: Vec<Law>, plan: &LawPlan, progress: &ProgressBar) {
    let language = &report.language;
    let done = |what: &str| {
        progress.set_message(format!("{} {what}", language.name()));
        progress.inc(1);
    };
    let run_law = |law| {
        let tested = plan.run(law);
        done(&tested.law.id);
        tested
    };
    let run_mutant = |number| {
        let mutant =
            plan.run_mutant(language, number, |laws, run| laws.par_iter().map(run).collect());
        done(mutant.name);
        mutant
    };
    report.laws = laws.into_par_iter().with_max_len(1).map(run_law).collect();
    report.mutants = (0..plan.mutants()).into_par_iter().map(run_mutant).collect();
}
