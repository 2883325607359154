//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use soas::testing::Law;
use soas::workbench::{LawReport, ReportOptions};

/// Test the laws of second-order abstract syntax on syntax files, and tabulate the results.
///
/// Exit status: 0 if no law fails, 1 if one does or a seeded fault survives, 2 on bad input, 3 if a claim is unknown.
#[derive(Parser)]
#[command(
    name = "soas-report",
    version,
    after_help = "Example:\n  soas-report stlc --law monoid --cases 1000"
)]
pub struct Arguments {
    /// Syntax files, or names of bundled examples. With none, summarise all bundled examples
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value = "table")]
    pub format: Format,
    /// The seed, which fixes every case
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The number of cases for each law
    #[arg(long, value_name = "N", default_value = "200")]
    pub cases: NonZeroUsize,
    /// Run only the laws whose ids start with this; if there are none, the group of this name
    #[arg(long, value_name = "PREFIX")]
    pub law: Option<String>,
    /// Check every case of up to SIZE nodes, in place of random ones
    #[arg(long, value_name = "SIZE", conflicts_with = "cases", value_parser = clap::value_parser!(u8).range(1..=32))]
    pub exhaustive: Option<u8>,
    /// Also run the laws on implementations with seeded faults, and show which laws catch each
    #[arg(long)]
    pub mutants: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print shell completions
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Tables for a terminal
    Table,
    /// Markdown
    Markdown,
    /// One JSON object
    Json,
}

impl Arguments {
    pub fn options(&self) -> ReportOptions {
        let mut options = ReportOptions::default();
        options.seed = self.seed;
        options.cases = self.cases.get();
        options.prefix = self.law.clone().unwrap_or_default();
        options.exhaustive = self.exhaustive.map(usize::from);
        options.mutants = self.mutants;
        options
    }

    /// The command that runs `law` again on the same cases.
    pub fn repeat(&self, report: &LawReport, law: &Law) -> String {
        let cases = match self.exhaustive {
            Some(size) => format!("--exhaustive {size}"),
            None => format!("--seed {} --cases {}", self.seed, self.cases),
        };
        let quoted =
            |text: &str| shlex::try_quote(text).map_or(text.into(), |quoted| quoted.into_owned());
        format!("soas-report {} --law {} {cases}", quoted(&report.file), quoted(&law.id))
    }
}
