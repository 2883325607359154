//! `soas normalize`.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::time::{Duration, Instant};

use soas::language::Problem;
use soas::language::limits::{INTEGER_DIGITS, STRING_BYTES};
use soas::proof::proof_blocks;
use soas::rewrite::{Limits, Rewriter, Stopped};
use soas::{Diagnostic, Judgement, Language, Lemma, Source, Term};
use soas_rewrite::{AMPLE_MEMORY, Unfinished};

use crate::arguments::Normalize;
use crate::chosen_rules::rewriter;
use crate::shell::{self, Answer, Result};
use crate::{terms, workers};

/// A result of up to this many nodes is put into words by the thread that found it.
const SMALL: usize = 1 << 16;

/// First-order rules take about as long for this many steps as the default time allows.
const FUEL: u64 = 1_000_000_000;

/// What is the same for all the terms.
struct Task {
    arguments: Normalize,
    language: Language,
    rewriter: Rewriter,
    limits: Limits,
}

/// What has become of one term.
enum Outcome {
    Printed(String),
    Normal(Judgement, Term),
    Unfinished(Judgement, Unfinished),
    /// With the time that is left for drawing it.
    Traced(Judgement, std::result::Result<Lemma, Unfinished>, Option<Duration>),
}

type Line = Box<dyn Fn() -> std::result::Result<Judgement, Diagnostic> + Send + Sync>;

pub fn normalize(out: &mut dyn Write, arguments: Normalize) -> Result<Answer> {
    let language = terms::open_quietly(&arguments.file)?;
    // The threads may outlive this call, so what they use is never freed.
    let source: &Source = Box::leak(source(&arguments)?.into());
    let (rewriter, limits) = (rewriter(&language, arguments.rules.as_deref())?, limits(&arguments));
    let task @ Task { arguments, language, .. }: &Task =
        Box::leak(Task { arguments, language, rewriter, limits }.into());
    let lines: Vec<Line> = match arguments.terms {
        Some(_) => language.lines(source).map(|line| Box::new(line) as Line).collect(),
        None => vec![Box::new(|| language.judgement(source))],
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if lines.len() > 1 {
        // More threads than cores would use up one another's time.
        arguments.threads.map_or(usize::MAX, usize::from).min(cores()).min(lines.len())
    } else {
        1
    };
    // The threads share the memory, and a term that needs more than its share is done again here.
    let mut share = limits;
    share.memory = (limits.memory / threads).max(AMPLE_MEMORY).min(limits.memory);
    let work = Box::leak(Box::new(move |(number, line): (usize, Line)| {
        (line().map(|input| task.reduce(number, input, &share)), terms::take_note())
    }));
    let is_large =
        |(outcome, _): &(std::result::Result<_, _>, _)| !matches!(outcome, Ok(Outcome::Printed(_)));
    for (number, (outcome, note)) in
        (1..).zip(workers::in_order((1..).zip(lines).collect(), threads, work, is_large))
    {
        note.inspect(|note| shell::pass_on(note));
        let outcome = match outcome? {
            Outcome::Unfinished(input, Unfinished { limit: Stopped::Memory, .. })
            | Outcome::Traced(input, Err(Unfinished { limit: Stopped::Memory, .. }), _)
                if share != limits =>
            {
                task.reduce(number, input, &limits)
            }
            outcome => outcome,
        };
        if let Some((problem, help)) = task.show(out, outcome)? {
            let which = arguments.terms.as_ref().map(|_| format!("term {number}: "));
            out.flush()?;
            shell::tell(&shell::refusal(which.unwrap_or_default() + &problem).help(help));
            return Ok(Answer::Unknown);
        }
    }
    Ok(Answer::Yes)
}

fn source(arguments: &Normalize) -> Result<Source> {
    let Some(path) = arguments.terms.as_ref().filter(|path| path.as_os_str() != "-") else {
        return terms::source("<term>", arguments.term.as_deref().unwrap_or("-"));
    };
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| {
        Diagnostic::from(Problem::Unreadable { path: name.clone(), reason: error.to_string() })
    })?;
    Ok(Source::read(&name, file)?)
}

impl Task {
    fn reduce(&self, number: usize, input: Judgement, limits: &Limits) -> Outcome {
        let Task { arguments, language, rewriter, .. } = self;
        if arguments.trace || arguments.graph.graph.is_some() {
            let suffix = arguments.terms.as_ref().map(|_| format!("-{number}")).unwrap_or_default();
            let name = crate::prove::unused_name(language, &format!("normal-form{suffix}"));
            let (theory, start) = (language.theory(), Instant::now());
            let trace =
                rewriter.try_trace(theory, &name, &input.metavariables, &input.term, limits);
            return Outcome::Traced(
                input,
                trace,
                limits.time.map(|time| time.saturating_sub(start.elapsed())),
            );
        }
        match rewriter.try_normalize(&input.term, limits) {
            Ok(normal) if normal.size() <= SMALL => Outcome::Printed(
                input.printer([&normal]).mixfix(arguments.style.notation).print(&normal),
            ),
            Ok(normal) => Outcome::Normal(input, normal),
            Err(unfinished) => Outcome::Unfinished(input, unfinished),
        }
    }

    /// Prints what there is to print. If that is no normal form, says why, and what to do.
    fn show(&self, out: &mut dyn Write, outcome: Outcome) -> Result<Option<(String, String)>> {
        let Task { arguments, language, limits, .. } = self;
        match outcome {
            Outcome::Printed(text) => writeln!(out, "{text}")?,
            Outcome::Normal(_, normal) if normal.size() > terms::PRINTED_NODES => {
                let problem = format!(
                    "the normal form is over the limit of {} nodes in a printed result",
                    terms::PRINTED_NODES
                );
                return Ok(Some((
                    problem,
                    "it fits in memory only because its parts are shared".into(),
                )));
            }
            Outcome::Normal(input, normal) => {
                _ = terms::print(out, &input, &normal, arguments.style)?
            }
            Outcome::Unfinished(_, unfinished) => {
                return Ok(Some(explain(&unfinished, arguments, limits)));
            }
            Outcome::Traced(input, trace, time) => {
                match show_trace(out, arguments, language, trace, time)? {
                    Ok(_) if arguments.trace => {}
                    Ok(normal) => return self.show(out, Outcome::Normal(input, normal)),
                    Err(unfinished) => {
                        return self.show(out, Outcome::Unfinished(input, unfinished));
                    }
                }
            }
        }
        Ok(None)
    }
}

/// Draws a finished trace and prints any, as was asked, and returns where it ends.
fn show_trace(
    out: &mut dyn Write,
    arguments: &Normalize,
    language: &Language,
    trace: std::result::Result<Lemma, Unfinished>,
    time: Option<Duration>,
) -> Result<std::result::Result<Term, Unfinished>> {
    match &trace {
        Ok(lemma) => {
            arguments.graph.draw(lemma, time)?;
            if arguments.trace {
                write!(out, "{}", proof_blocks(language, lemma))?;
            }
        }
        Err(Unfinished { steps, limit, .. }) => {
            arguments.graph.skip();
            if let Some(lemma) = steps.as_ref().filter(|_| arguments.trace) {
                show_unfinished(out, language, lemma, *limit == Stopped::Fuel)?;
            }
        }
    }
    Ok(trace.map(|lemma| lemma.equation().right().clone()))
}

/// Prints the steps so far if they are few or `were_counted`, and otherwise the term that they reach.
fn show_unfinished(
    out: &mut dyn Write,
    language: &Language,
    lemma: &Lemma,
    were_counted: bool,
) -> Result<()> {
    const NODES: usize = 20_000;
    let (steps, reached) = (lemma.steps().unwrap_or_default(), lemma.equation().right());
    if steps.is_empty() {
        return Ok(());
    }
    if were_counted || steps.iter().map(|step| step.term.size()).sum::<usize>() <= NODES {
        writeln!(out, "-- Unfinished: the last term is no normal form.")?;
        return Ok(write!(out, "{}", proof_blocks(language, lemma))?);
    }
    writeln!(
        out,
        "-- Unfinished after {} steps; --fuel N prints the first N. They reach:",
        steps.len()
    )?;
    match reached.size() {
        ..=NODES => Ok(writeln!(out, "-- {}", lemma.equation().printer().print(reached))?),
        size => Ok(writeln!(out, "-- a term of {size} nodes")?),
    }
}

/// Why there is no normal form, and what to do.
fn explain(unfinished: &Unfinished, arguments: &Normalize, limits: &Limits) -> (String, String) {
    let Unfinished { limit, cycle, .. } = unfinished;
    let (amount, flag) = match limit {
        Stopped::Literal => {
            let help = format!(
                "an integer has at most {INTEGER_DIGITS} digits, and a string {STRING_BYTES} bytes"
            );
            return (limit.to_string(), help);
        }
        Stopped::Fuel => (format!("{} steps", limits.fuel), "--fuel"),
        Stopped::Memory => (format!("{} MiB", arguments.memory), "--memory"),
        _ => (format!("{:?}", limits.time.unwrap_or(Duration::ZERO)), "--timeout"),
    };
    let mut rules: Vec<_> = cycle.iter().map(|name| format!("`{name}`")).collect();
    let mut seen = HashSet::new();
    rules.retain(|name| seen.insert(name.clone()));
    let how = match &rules[..] {
        [] => {
            let help = format!("it may have none; to go on longer, raise {flag}");
            return (format!("{limit} of {amount}"), help);
        }
        [first, second] if cycle.len() == 2 => format!("as {first} and {second} undo each other"),
        _ => format!("by {}", rules.join(", ")),
    };
    let help = match unfinished.steps {
        Some(_) => "without --trace or --graph the order of steps is another, which may end",
        None => "--rules chooses which rules to use",
    };
    match arguments.fuel {
        Some(fuel) => (
            format!(
                "no normal form within the fuel of {fuel} steps: the term comes back to itself, {how}"
            ),
            format!("more --fuel would not help; {help}"),
        ),
        None => (
            format!("no normal form is reached: the term comes back to itself, {how}"),
            help.into(),
        ),
    }
}

fn limits(arguments: &Normalize) -> Limits {
    let mut limits = Limits::steps(arguments.fuel.unwrap_or(FUEL));
    limits.memory = (arguments.memory as usize).saturating_mul(1 << 20);
    limits.time = arguments.timeout.or(Limits::default().time.filter(|_| arguments.fuel.is_none()));
    limits
}
