//! The `soas` command.

#![allow(clippy::disallowed_methods, reason = "a program is what reads, writes and waits")]

mod arguments;
mod claims;
mod consistency;
mod files;
mod flags;
mod generate;
mod graphs;
mod judgements;
mod new;
mod normalize;
mod prove;
#[path = "../../shell.rs"]
mod shell;
mod terms;
mod verdicts;
mod words;
mod workers;
mod writing;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::CommandFactory;
use soas::workbench;

fn main() -> ExitCode {
    let Arguments { command } = Arguments::read();
    shell::run(|out| match command {
        Command::Check(arguments) => files::check(out, &arguments),
        Command::Show { file, format } => files::show(out, &file, format),
        Command::Sort { input, graph } => terms::sort(out, &input, graph.as_deref()),
        Command::Normalize(arguments) => normalize::normalize(out, arguments),
        Command::Generate(arguments) => generate::generate(out, &arguments),
        Command::New { file, from } => new::new(out, &file, &from),
        Command::Completions { shell } => shell::completions(out, shell, Arguments::command()),
        Command::Prove(arguments) => prove::prove(out, &arguments),
        Command::Derive(arguments) => judgements::derive(out, &arguments),
        Command::Run(arguments) => judgements::run(out, &arguments),
        Command::Test(arguments) => claims::test(out, &arguments),
        Command::Subst { input, assignments, style } => {
            terms::substitute(out, workbench::substitute, &input, &assignments, style)
        }
        Command::Msubst { input, assignments, style } => {
            terms::substitute(out, workbench::metasubstitute, &input, &assignments, style)
        }
    })
}
