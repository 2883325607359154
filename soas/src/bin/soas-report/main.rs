//! The `soas-report` command: runs the laws and tabulates them.

mod json;
mod mutants;
mod run;
#[path = "../../shell.rs"]
mod shell;
mod tables;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, ValueEnum};
use shell::Answer;

/// Test the laws of second-order abstract syntax on syntax files, and tabulate the results.
///
/// Exit status: 0 if no law fails, 1 if one does or a seeded fault survives, 2 on bad input, 3 if a claim is unknown.
#[derive(Parser)]
#[command(
    name = "soas-report",
    version,
    after_help = "Example:\n  soas-report stlc --law monoid --cases 1000"
)]
struct Arguments {
    /// Syntax files, or names of bundled examples. With none, summarise all bundled examples
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// The seed, which fixes every case
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The number of cases for each law
    #[arg(long, value_name = "N", default_value = "200")]
    cases: NonZeroUsize,
    /// Run only the laws whose ids start with this; if there are none, the group of this name
    #[arg(long, value_name = "PREFIX")]
    law: Option<String>,
    /// Check every case of up to SIZE nodes, in place of random ones
    #[arg(long, value_name = "SIZE", conflicts_with = "cases", value_parser = clap::value_parser!(u8).range(1..=32))]
    exhaustive: Option<u8>,
    /// Also run the laws on implementations with seeded faults, and show which laws catch each
    #[arg(long)]
    mutants: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print shell completions
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Tables for a terminal
    Table,
    /// Markdown
    Markdown,
    /// One JSON object
    Json,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    shell::run(|out| {
        if let Some(shell) = arguments.completions {
            return shell::completions(out, shell, Arguments::command());
        }
        let reports = run::run(&arguments)?;
        match arguments.format {
            Format::Json => writeln!(out, "{:#}", json::json(&arguments, &reports))?,
            _ => tables::write(out, &arguments, &reports)?,
        }
        Ok(reports.iter().map(run::Report::answer).max().unwrap_or(Answer::Yes))
    })
}
