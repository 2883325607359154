//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{ArgGroup, Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::flags::{Bounds, Graph, Input, NO_FLAG, Style, graph_path, seconds, text};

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

impl Arguments {
    /// The command line, where a term may start with `-`, unless it looks like the flag `-h`.
    ///
    /// clap's `allow_hyphen_values` would also take a mistyped `--flag` for a term.
    pub fn read() -> Arguments {
        let mut words = Vec::from_iter(std::env::args_os());
        let root = Arguments::command();
        let is_term =
            |argument: &clap::Arg| ["term", "goal", "query"].contains(&argument.get_id().as_str());
        if let Some(command) = words.get(1).and_then(|name| root.find_subcommand(name))
            && command.get_arguments().any(is_term)
        {
            mark_terms(command, &mut words[2..]);
        }
        Arguments::parse_from(words)
    }
}

/// Puts [`NO_FLAG`] before each of the `words` after the file that starts with `-` and is no flag.
fn mark_terms(command: &clap::Command, words: &mut [OsString]) {
    let mut is_value = false;
    let mut has_file = false;
    for word in words {
        let text = word.to_string_lossy().into_owned();
        if is_value {
            is_value = false;
        } else if let Some(long) = text.strip_prefix("--") {
            let flag = command.get_arguments().find(|flag| flag.get_long() == Some(long));
            is_value = flag.is_some_and(|flag| flag.get_action().takes_values());
        } else if !has_file {
            has_file = true;
        } else if text.starts_with('-') && !matches!(text.as_bytes(), [_, b'a'..=b'z']) {
            *word = OsString::from_iter([NO_FLAG.as_ref(), word.as_os_str()]);
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Read syntax files, and check their sorts and proofs
    #[command(
        after_help = "Example:\n  soas check partial-differentiation\n  soas check --consistency ring\n  soas check --confluence --termination stlc"
    )]
    Check(Check),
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
        #[arg(long, value_name = "OUT", value_parser = graph_path)]
        graph: Option<PathBuf>,
    },
    /// Substitute terms for variables, all at once
    #[command(after_help = "Example:\n  soas subst utlc 'x y |- lam(y. app(x, y))' 'x := y'")]
    Subst {
        #[command(flatten)]
        input: Input,
        /// 'x := t', where t is read in TERM's contexts
        #[arg(value_name = "ASSIGNMENT", value_parser = text)]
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
        #[arg(value_name = "ASSIGNMENT", value_parser = text)]
        assignments: Vec<String>,
        #[command(flatten)]
        style: Style,
    },
    /// Rewrite a term to its normal form, with the axioms read from left to right
    #[command(
        after_help = "Example:\n  soas normalize computational 'plus(su(ze), su(ze))' --trace"
    )]
    Normalize(Normalize),
    /// Find a proof of an equation, or refute it
    #[command(after_help = "Example:\n  soas prove group 'a |> inv(inv(a)) = a'")]
    Prove(Prove),
    /// Find a derivation of a judgement, and fill in its outputs
    #[command(
        after_help = "Example:\n  soas derive fsub 'of(tlam(top, a. lam(a, x. x)), t)' --tree"
    )]
    Derive(Derive),
    /// Follow a judgement from a term, step after step, as far as it goes
    #[command(
        after_help = "Example:\n  soas run call-by-value step 'app(lam(x. x), lam(y. y))' --trace"
    )]
    Run(Run),
    /// Test a file's claims on cases that are made from its rules
    #[command(after_help = "Example:\n  soas test call-by-value progress")]
    Test(Test),
    /// Write a Rust package or Agda modules for a language
    #[command(
        after_help = "Example:\n  soas generate rust stlc -o stlc\n  soas generate agda stlc -o agda"
    )]
    Generate(Generate),
    /// Start a syntax file from a bundled example
    #[command(after_help = "Example:\n  soas new mine.soas --from lambda-mu")]
    New {
        /// The file to create
        file: PathBuf,
        /// The example to start from
        #[arg(long, value_name = "EXAMPLE", default_value = "stlc", value_parser = PossibleValuesParser::new(soas::examples::names()))]
        from: String,
    },
    /// Print shell completions
    #[command(after_help = "Example:\n  soas completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Generate {
    /// The language to write in
    pub target: Target,
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Where the Rust package finds the soas crate [default: the sources that this program was built from]
    #[arg(long, value_name = "PATH|GIT-URL")]
    pub library: Option<String>,
    /// Replace files that soas did not generate
    #[arg(long)]
    pub force: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    /// A Cargo package
    Rust,
    /// Three modules and their library
    Agda,
}

#[derive(Args)]
pub struct Prove {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// The name of an equation; '[METAVARIABLES |>] [VARIABLES |-] term = term'; or - for standard
    /// input. With none, try every open equation
    #[arg(value_name = "NAME|EQUATION", value_parser = text)]
    pub goal: Option<String>,
    /// Give up after this long in all
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    #[command(flatten)]
    pub graph: Graph,
}

#[derive(Args)]
pub struct Normalize {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// '[METAVARIABLES |>] [VARIABLES |-] term', or - for standard input
    #[arg(required_unless_present = "terms", conflicts_with = "terms", value_parser = text)]
    pub term: Option<String>,
    /// Read the terms from a file, one a line, or from standard input if PATH is -
    #[arg(long, value_name = "PATH", conflicts_with = "graph")]
    pub terms: Option<PathBuf>,
    /// Use at most this many threads for --terms [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Use only these axioms or proved theorems; name commutativity and associativity to match modulo them [default: every axiom]
    #[arg(long, value_name = "NAME,…", allow_hyphen_values = true)]
    pub rules: Option<Vec<String>>,
    /// Stop after this many steps on a term [default: 1000000000]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Stop when a term needs more memory than this
    #[arg(long, value_name = "MIB", default_value_t = 768, value_parser = clap::value_parser!(u32).range(1..=8192))]
    pub memory: u32,
    /// Stop after this long on a term [default: 10, or no limit with --fuel]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Print the steps, as a proof that the kernel has checked
    #[arg(long, conflicts_with = "notation")]
    pub trace: bool,
    #[command(flatten)]
    pub graph: Graph,
    #[command(flatten)]
    pub style: Style,
}

#[derive(Args)]
pub struct Derive {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// '[VARIABLES |-] judgement', whose outputs may be names; or - for standard input
    #[arg(value_parser = text)]
    pub query: String,
    /// Print every answer, not just the first
    #[arg(long)]
    pub all: bool,
    /// Print the whole derivation
    #[arg(long)]
    pub tree: bool,
    /// Draw the derivation into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graph_path)]
    pub graph: Option<PathBuf>,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub style: Style,
}

#[derive(Args)]
pub struct Run {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// A judgement whose one output has the sort of an input
    #[arg(value_parser = text)]
    pub judgement: String,
    /// '[VARIABLES |-] term', or - for standard input; one for each input. The last of that sort takes the steps
    #[arg(value_name = "TERM", value_parser = text, required = true)]
    pub terms: Vec<String>,
    /// Print every term on the way, with the rules that led to it
    #[arg(long)]
    pub trace: bool,
    /// Draw every reduct into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graph_path)]
    pub graph: Option<PathBuf>,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub style: Style,
}

#[derive(Args)]
pub struct Test {
    /// A syntax file, or the name of a bundled example
    pub file: PathBuf,
    /// The claims to test [default: all]
    #[arg(value_name = "CLAIM")]
    pub claims: Vec<String>,
    /// With --cases, this fixes every case
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The different cases to try for each claim [default: 3000, and then 10000 if no claim fails]
    #[arg(long, value_name = "N")]
    pub cases: Option<NonZeroUsize>,
    /// Stop after this long on a claim [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    pub format: TestFormat,
    #[command(flatten)]
    pub style: Style,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TestFormat {
    /// For people
    Table,
    /// One JSON object
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// A syntax file
    Text,
    /// One JSON object
    Json,
}

#[derive(Args)]
#[command(group = ArgGroup::new("question").multiple(true))]
#[command(group = ArgGroup::new("about-rules").multiple(true))]
pub struct Check {
    /// Syntax files, or names of bundled examples
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Also ask, for each base sort, whether the axioms make all its terms equal
    #[arg(long, group = "question")]
    pub consistency: bool,
    /// Also ask whether the rules of `normalize` are confluent, and show their critical pairs
    #[arg(long, groups = ["question", "about-rules"])]
    pub confluence: bool,
    /// Also ask whether every reduction by those rules ends
    #[arg(long, groups = ["question", "about-rules"])]
    pub termination: bool,
    /// Ask those two about these axioms or proved theorems alone
    #[arg(long, value_name = "NAME,…", allow_hyphen_values = true, requires = "about-rules")]
    pub rules: Option<Vec<String>>,
    /// Give up on each question after this long for each file
    #[arg(long, value_name = "SECONDS", default_value = "9", value_parser = seconds, requires = "question")]
    pub timeout: Duration,
}
