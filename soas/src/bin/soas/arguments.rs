//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::graphs;

/// Substitution, rewriting, proofs and generated code for any language with binders.
///
/// FILE is a syntax file or the name of a bundled example. Exit status: 0 yes, 1 no, 2 bad input,
/// 3 undecided. To test the laws on a file, use soas-report.
#[derive(Parser)]
#[command(
    name = "soas",
    version,
    after_help = "Example:\n  soas sort stlc 'lam(f. lam(x. app(f, x)))'"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Read syntax files, and check their sorts and proofs
    #[command(after_help = "Example:\n  soas check stlc partial-differentiation")]
    Check {
        /// Syntax files, or names of bundled examples
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print a file with its imports and properties expanded
    #[command(after_help = "Example:\n  soas show ring")]
    Show {
        /// A syntax file, or the name of a bundled example
        file: PathBuf,
        /// How to print it
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Print the most general sort of a term
    #[command(after_help = "Example:\n  soas sort stlc 'lam(f. lam(x. app(f, x)))'")]
    Sort {
        #[command(flatten)]
        input: Input,
        /// Draw the typing derivation into a .dot or .svg file
        #[arg(long, value_name = "OUT", value_parser = graphs::path)]
        graph: Option<PathBuf>,
    },
    /// Substitute terms for variables, all at once
    #[command(after_help = "Example:\n  soas subst utlc 'x y |- lam(y. app(x, y))' 'x := y'")]
    Subst {
        #[command(flatten)]
        input: Input,
        /// 'x := t', where t is read in TERM's contexts
        #[arg(value_name = "ASSIGNMENT")]
        assignments: Vec<String>,
        #[command(flatten)]
        style: Style,
    },
    /// Substitute terms for metavariables, all at once
    #[command(
        after_help = "Example:\n  soas msubst utlc 'm : *.* |> z |- lam(y. m[y])' 'm := x. app(x, z)'"
    )]
    Msubst {
        #[command(flatten)]
        input: Input,
        /// 'm := x y. t', where t may use its parameters and TERM's contexts
        #[arg(value_name = "ASSIGNMENT")]
        assignments: Vec<String>,
        #[command(flatten)]
        style: Style,
    },
    /// Prove an equation
    Prove {
        /// A syntax file, or the name of a bundled example
        file: PathBuf,
        /// The name of an equation
        goal: String,
        #[command(flatten)]
        graph: Graph,
    },
}

#[derive(Args)]
pub struct Graph {
    /// Draw the derivation into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graphs::path)]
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
    pub term: String,
}

#[derive(Args, Clone, Copy)]
pub struct Style {
    /// Print the declared mixfix symbols, which cannot be read back
    #[arg(long)]
    pub notation: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// A syntax file
    Text,
    /// One JSON object
    Json,
}
