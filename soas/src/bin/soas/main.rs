//! The `soas` command.

mod arguments;
mod files;
mod graphs;
mod normalize;
mod prove;
#[path = "../../shell.rs"]
mod shell;
mod terms;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;

fn main() -> ExitCode {
    let Arguments { command } = Arguments::parse();
    shell::run(|out| match command {
        Command::Check { files } => files::check(out, &files),
        Command::Show { file, format } => files::show(out, &file, format),
        Command::Sort { input, graph } => terms::sort(out, &input, graph.as_deref()),
        Command::Normalize(arguments) => normalize::normalize(out, &arguments),
        Command::Prove { file, goal, graph } => prove::prove(out, &file, &goal, &graph),
        Command::Subst { input, assignments, style } => {
            terms::substitute(out, &input, &assignments, style)
        }
        Command::Msubst { input, assignments, style } => {
            terms::metasubstitute(out, &input, &assignments, style)
        }
    })
}
