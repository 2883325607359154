//! The flags and values that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

/// Put before a term that starts with `-`, so that clap takes it for no flag. No real argument has it.
pub const NO_FLAG: &str = "\0";

pub fn text(word: &str) -> Result<String, std::convert::Infallible> {
    Ok(word.strip_prefix(NO_FLAG).unwrap_or(word).into())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if (0.0..=1e9).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a number of seconds, from 0 to a thousand million"),
    }
}

/// Checks the name early, so that no work is wasted.
pub fn graph_path(text: &str) -> Result<PathBuf, &'static str> {
    let known = [".dot", ".svg"].iter().any(|ending| text.to_lowercase().ends_with(ending));
    if known { Ok(text.into()) } else { Err("the name must end in .dot or .svg") }
}

#[derive(Args)]
pub struct Graph {
    /// Draw the derivation into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graph_path)]
    pub graph: Option<PathBuf>,
    /// Draw every rule of the kernel, in place of the written steps
    #[arg(long, requires = "graph")]
    pub kernel: bool,
}

#[derive(Args)]
pub struct Input {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// '[METAVARIABLES |>] [VARIABLES |-] term', or - for standard input
    #[arg(value_parser = text)]
    pub term: String,
}

#[derive(Args, Clone, Copy)]
pub struct Style {
    /// Print in the declared notation
    #[arg(long)]
    pub notation: bool,
}

#[derive(Args)]
pub struct Bounds {
    /// Stop after this many steps [default: 100000000]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Stop after this long [default: 10, or no limit with --fuel]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}
