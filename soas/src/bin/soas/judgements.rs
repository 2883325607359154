//! `soas derive` and `soas run`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use soas::proof::Derivation;
use soas::rewrite::Limits;
use soas::rules::{Cut, DeadEnd, DerivationTree, Reduction};
use soas::{Diagnostic, Language, Term};

use crate::arguments::{Style, seconds, text};
use crate::shell::{self, Answer, Error, Result};
use crate::{graphs, terms};

#[derive(Args)]
pub struct Derive {
    /// A syntax file, or the name of a bundled example
    file: PathBuf,
    /// '[VARIABLES |-] judgement', whose outputs may be names; or - for standard input
    #[arg(value_parser = text)]
    query: String,
    /// Print every answer, not just the first
    #[arg(long)]
    all: bool,
    /// Print the whole derivation
    #[arg(long)]
    tree: bool,
    /// Draw the derivation into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graphs::path)]
    graph: Option<PathBuf>,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    style: Style,
}

#[derive(Args)]
pub struct Run {
    /// A syntax file, or the name of a bundled example
    file: PathBuf,
    /// A judgement whose one output has the sort of an input
    #[arg(value_parser = text)]
    judgement: String,
    /// '[VARIABLES |-] term', or - for standard input; one for each input. The last of that sort takes the steps
    #[arg(value_name = "TERM", value_parser = text, required = true)]
    terms: Vec<String>,
    /// Print every term on the way, with the rules that led to it
    #[arg(long)]
    trace: bool,
    /// Draw every reduct into a .dot or .svg file
    #[arg(long, value_name = "OUT", value_parser = graphs::path)]
    graph: Option<PathBuf>,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    style: Style,
}

#[derive(Args)]
struct Bounds {
    /// Stop after this many steps [default: 100000000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop after this long [default: 10, or no limit with --fuel]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Bounds {
    fn limits(&self) -> Limits {
        let mut limits = self.fuel.map_or_else(Limits::default, Limits::steps);
        limits.time = self.timeout.or(limits.time);
        limits
    }
}

fn unknown(what: &str, cut: Cut) -> Diagnostic {
    shell::refusal(format!("{what}: {cut}")).help(match cut {
        Cut::Fuel => "it may never end; to go on longer, raise --fuel",
        Cut::Time => "it may never end; to go on longer, raise --timeout",
        Cut::Refused => "please report it, with the file and this command",
        _ => "it may never end",
    })
}

/// Warns one who may expect the axioms about operators in the rules, or in these `terms`, to be used.
pub fn note_ignored_axioms<'t>(language: &Language, terms: impl IntoIterator<Item = &'t Term>) {
    let names = language.operators_with_ignored_axioms(terms);
    if !names.is_empty() {
        let names = names.join("`, `");
        shell::say(
            "note",
            format!(
                "rules match terms as they are written, and do not use the axioms about `{names}`"
            ),
        );
    }
}

pub fn derive(out: &mut dyn Write, arguments: &Derive) -> Result<Answer> {
    let (language, limits) = (shell::open(&arguments.file)?, arguments.bounds.limits());
    let (query, warnings) =
        language.query_from(&terms::source("<query>", &arguments.query)?, &[])?;
    language.warnings().iter().chain(&warnings).for_each(shell::tell);
    let answers = if arguments.all { query.all(&limits) } else { query.first(&limits) };
    let (notation, trees) = (arguments.style.notation, answers.derivations);
    for tree in &trees {
        let shown = tree.lines().take(if arguments.tree { usize::MAX } else { 1 });
        terms::printable(shown.map(|(_, line)| line.formula().size()).sum())?;
        match (arguments.tree, notation) {
            (false, _) => writeln!(out, "{}", tree.conclusion(notation))?,
            (true, false) => writeln!(out, "{tree}")?,
            (true, true) => writeln!(out, "{tree:#}")?,
        }
    }
    let is_derived = !trees.is_empty();
    match &arguments.graph {
        Some(path) if is_derived => {
            graphs::write(path, limits.time, move || Ok(Derivation::of_trees(&trees)))?
        }
        path => graphs::skip(path.as_deref()),
    }
    match (answers.cut, answers.dead_end) {
        (Some(cut), _) if is_derived => {
            Err(Error::Limit(unknown("there may be more answers", cut)))
        }
        (Some(cut), _) => {
            Err(Error::Limit(unknown("it is unknown whether there is a derivation", cut)))
        }
        (None, _) if is_derived => Ok(Answer::Yes),
        (None, dead_end) => {
            writeln!(out, "no derivation")?;
            dead_end.iter().try_for_each(|end| {
                if notation { writeln!(out, "{end:#}") } else { writeln!(out, "{end}") }
            })?;
            out.flush()?;
            note_ignored_axioms(&language, dead_end.iter().flat_map(DeadEnd::terms));
            Ok(Answer::No)
        }
    }
}

pub fn run(out: &mut dyn Write, arguments: &Run) -> Result<Answer> {
    let (language, limits) = (terms::open(&arguments.file)?, arguments.bounds.limits());
    language.warnings().iter().for_each(shell::tell);
    let mut inputs = vec![];
    for text in &arguments.terms {
        inputs.push(language.judgement(&terms::source("<term>", text)?)?);
    }
    let given = Vec::from_iter(inputs.iter().map(|input| input.term.clone()));
    let reduction = language.reduction_with(&arguments.judgement, &given)?;
    let input = &inputs[reduction.moving()];
    let text = |term: &Term| input.printer([term]).mixfix(arguments.style.notation).print(term);
    let run = if arguments.trace {
        let mut written = writeln!(out, "  {}", text(&input.term));
        let run = reduction.trace(&limits, |step: DerivationTree| {
            if let (Ok(()), Some(next)) = (&written, step.arguments().last()) {
                written = writeln!(out, "→ {}  by {}", text(next), step.own_rules());
            }
        });
        written.map(|()| run)?
    } else {
        reduction.run(&limits)
    };
    if !arguments.trace && run.cut.is_none() && run.cycle.is_none() {
        terms::print(out, input, &run.term, arguments.style)?;
    }
    out.flush()?;
    let drawn = arguments
        .graph
        .as_deref()
        .map_or(Ok(Answer::Yes), |path| draw(path, &reduction, &limits))?;
    let steps = |count| crate::files::count(count as usize, "step");
    Err(Error::Limit(match (run.cycle, run.cut) {
        (Some(period), _) => shell::refusal(format!(
            "the run does not end: a term comes back after {}",
            steps(period)
        )),
        (None, Some(cut)) => {
            unknown(&format!("there is no last term after {}", steps(run.steps)), cut)
        }
        (None, None) => return Ok(drawn),
    }))
}

/// Draws all the reducts, or the nearest few if there are too many.
fn draw(path: &Path, reduction: &Reduction, limits: &Limits) -> Result<Answer> {
    const FEW: u64 = 100;
    let mut reducts = reduction.reducts(limits);
    let cut = reducts.cut;
    if reducts.steps.len() as u64 > FEW && cut.is_some_and(|cut| cut != Cut::Fuel) {
        let mut few = *limits;
        few.fuel = FEW;
        reducts = reduction.reducts(&few);
    }
    graphs::write(path, limits.time, move || Ok(Derivation::of_reducts(&reducts)))?;
    let Some(cut) = cut else { return Ok(Answer::Yes) };
    shell::tell(&unknown(&format!("{} has only some of the reducts", path.display()), cut));
    Ok(Answer::Unknown)
}
