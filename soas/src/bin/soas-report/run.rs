//! Running every law of every language, on all cores.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use soas::testing::{Law, Outcome, Settings, Status};
use soas::{Language, examples};

use crate::Arguments;
use crate::mutants::MutantResult;
use crate::shell::{self, Answer, Result};

/// The results for one language.
pub struct Report {
    /// How the command line names it.
    pub file: String,
    pub language: Language,
    pub rows: Vec<Row>,
    /// Empty unless they were asked for.
    pub mutants: Vec<MutantResult>,
}

pub struct Row {
    pub law: Law,
    pub outcome: Outcome,
}

impl Row {
    /// What a failure would be a fault of.
    pub fn subject(&self) -> &'static str {
        if self.law.is_of_framework { "framework" } else { "signature" }
    }

    pub fn status(&self) -> &'static str {
        match self.outcome.status {
            Status::Pass => "pass",
            Status::Fail(_) => "fail",
            Status::Vacuous(_) => "vacuous",
            Status::Unknown(_) => "unknown",
            _ => "not-applicable",
        }
    }
}

impl Report {
    pub fn answer(&self) -> Answer {
        let has = |status| self.rows.iter().any(|row| row.status() == status);
        if has("fail") || self.mutants.iter().any(|mutant| mutant.status() == "survived") {
            Answer::No
        } else if has("unknown") {
            Answer::Unknown
        } else {
            Answer::Yes
        }
    }

    /// The command that runs `law` again on the same cases.
    pub fn repeat(&self, arguments: &Arguments, law: &Law) -> String {
        let cases = match arguments.exhaustive {
            Some(size) => format!("--exhaustive {size}"),
            None => format!("--seed {} --cases {}", arguments.seed, arguments.cases),
        };
        let quoted =
            |text: &str| shlex::try_quote(text).map_or(text.into(), |quoted| quoted.into_owned());
        format!("soas-report {} --law {} {cases}", quoted(&self.file), quoted(&law.id))
    }
}

fn languages(files: &[PathBuf]) -> Result<Vec<(String, Language)>> {
    if files.is_empty() {
        return examples::names().map(|name| Ok((name.into(), examples::load(name)?))).collect();
    }
    let open = |file: &PathBuf| {
        let language = shell::open(file)?;
        language.warnings().iter().for_each(shell::tell);
        Ok((file.display().to_string(), language))
    };
    files.iter().map(open).collect()
}

pub fn run(arguments: &Arguments) -> Result<Vec<Report>> {
    let languages = languages(&arguments.files)?;
    let prefix = arguments.law.as_deref().unwrap_or_default();
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from));
    threads.build_global().map_err(shell::refusal)?;
    let all: Vec<_> =
        languages.par_iter().map(|(_, language)| soas::testing::laws(language)).collect();
    let by_id = all.iter().flatten().any(|law| law.id.starts_with(prefix));
    let is_chosen =
        |law: &&Law| if by_id { law.id.starts_with(prefix) } else { law.group == prefix };
    let chosen = |laws: &[Law]| Vec::from_iter(laws.iter().filter(is_chosen).cloned());
    let laws: Vec<_> = all.iter().map(|laws| chosen(laws)).collect();
    if laws.iter().all(Vec::is_empty) {
        let ids = all
            .iter()
            .flatten()
            .flat_map(|law| [&*law.id, law.id.split('.').next().unwrap_or_default()]);
        return Err(shell::refusal(format!("no law's id starts with `{prefix}`"))
            .suggest(prefix, ids)
            .into());
    }

    let mutants = if arguments.mutants { soas_faults::all() } else { vec![] };
    // indicatif draws only on a terminal.
    let progress =
        ProgressBar::new(laws.iter().map(|laws| laws.len() + mutants.len()).sum::<usize>() as u64);
    progress.set_style(
        ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").map_err(shell::refusal)?,
    );
    let run = |law: &Law, shrink: bool| {
        let mut settings = Settings::new(arguments.seed, arguments.cases.get());
        settings.shrink = shrink;
        arguments.exhaustive.map_or_else(|| law.run(&settings), |size| law.exhaust(size.into()))
    };
    let report = |((file, language), laws): ((String, Language), Vec<Law>)| {
        let done = |what: &str| {
            progress.set_message(format!("{} {what}", language.name()));
            progress.inc(1);
        };
        let rows =
            laws.into_par_iter().with_max_len(1).map(|law| Row { outcome: run(&law, true), law });
        let rows = rows.inspect(|row| done(&row.law.id)).collect();
        let signature = language.signature();
        let verdicts = mutants.par_iter().map(|mutant| {
            MutantResult::new(mutant, signature, chosen(&mutant.laws(&language)), &run)
        });
        let mutants = verdicts.inspect(|verdict| done(verdict.mutant.name)).collect();
        Report { file, language, rows, mutants }
    };
    let reports = languages.into_par_iter().zip(laws).with_max_len(1).map(report).collect();
    progress.finish_and_clear();
    Ok(reports)
}
