//! The `soas-report` command: runs the laws and tabulates them.

#![allow(clippy::disallowed_methods, reason = "a program is what reads, writes and waits")]

mod arguments;
mod run;
#[path = "../../shell.rs"]
mod shell;
mod tables;

use std::process::ExitCode;

use arguments::{Arguments, Format};
use clap::{CommandFactory, Parser};
use soas::workbench::{self, Answer, LawReport};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    shell::run(|out| {
        if let Some(shell) = arguments.completions {
            return shell::completions(out, shell, Arguments::command());
        }
        let reports = run::run(&arguments)?;
        if arguments.format == Format::Json {
            let json = workbench::report_json(&reports, &arguments.options(), |report, law| {
                arguments.repeat(report, law)
            });
            writeln!(out, "{json:#}")?;
        } else {
            tables::write(out, &arguments, &reports)?;
        }
        Ok(reports.iter().map(LawReport::answer).max().unwrap_or(Answer::Yes))
    })
}
