//! `soas normalize`.

use std::fs::File;
use std::io::Write;

use soas::language::Problem;
use soas::proof::proof_blocks;
use soas::rewrite::Stopped;
use soas::workbench::{Answer, NormalizeOptions, Normalized, Normalizer};
use soas::{Diagnostic, Language, Lemma, ParsedTerm, Source};

use crate::arguments::Normalize;
use crate::shell::{self, Result};
use crate::{terms, words, workers};

/// A result of up to this many nodes is put into words by the thread that found it.
const SMALL: usize = 1 << 16;

/// What is the same for all the terms.
struct Task {
    arguments: Normalize,
    language: Language,
    normalizer: Normalizer,
}

/// What a thread has made of one term.
enum Outcome {
    Printed(String),
    Normalized(ParsedTerm, Normalized),
    NeedsAllMemory(ParsedTerm),
    Unreadable(Diagnostic),
}

/// Reads one term, in whichever thread is to rewrite it.
type Line = Box<dyn Fn() -> std::result::Result<ParsedTerm, Diagnostic> + Send + Sync>;

pub fn normalize(out: &mut dyn Write, arguments: Normalize) -> Result<Answer> {
    let language = terms::open_quietly(&arguments.file)?;
    // The threads may outlive this call, so what they use is never freed.
    let source: &Source = Box::leak(source(&arguments)?.into());
    let normalizer = Normalizer::new(&language, &options(&arguments))?;
    words::note_all(normalizer.notes());
    let task: &Task = Box::leak(Task { arguments, language, normalizer }.into());
    let lines: Vec<Line> = match task.arguments.terms {
        Some(_) => task.language.lines(source).map(|line| Box::new(line) as Line).collect(),
        None => vec![Box::new(|| task.language.judgement(source))],
    };
    let threads = threads(&task.arguments, lines.len());
    let work = Box::leak(Box::new(move |(number, line): (usize, Line)| {
        let outcome = task.reduce(threads, number, line);
        (outcome, terms::take_note())
    }));
    let is_large = |(outcome, _): &(Outcome, _)| !matches!(outcome, Outcome::Printed(_));
    let outcomes = workers::in_order((1..).zip(lines).collect(), threads, work, is_large);
    for (number, (outcome, note)) in (1..).zip(outcomes) {
        if let Some(note) = note {
            shell::pass_on(&note);
        }
        let answer = match outcome {
            Outcome::Printed(text) => {
                writeln!(out, "{text}")?;
                Answer::Yes
            }
            Outcome::Normalized(input, normalized) => task.show(out, &input, &normalized)?,
            Outcome::NeedsAllMemory(input) => {
                let normalized = task.normalizer.normalize(&input, task.label(number));
                task.show(out, &input, &normalized)?
            }
            Outcome::Unreadable(error) => return Err(error.into()),
        };
        if answer != Answer::Yes {
            return Ok(answer);
        }
    }
    Ok(Answer::Yes)
}

fn options(arguments: &Normalize) -> NormalizeOptions {
    let mut options = NormalizeOptions::default();
    options.rules = arguments.rules.clone();
    options.fuel = arguments.fuel;
    options.memory = arguments.memory;
    options.timeout = arguments.timeout;
    options.trace = arguments.trace || arguments.graph.graph.is_some();
    options
}

fn threads(arguments: &Normalize, terms: usize) -> usize {
    if terms <= 1 {
        return 1;
    }
    // More threads than cores would use up one another's time.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    arguments.threads.map_or(usize::MAX, usize::from).min(cores).min(terms)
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
    /// The number that a term is known by, unless it was given alone.
    fn label(&self, number: usize) -> Option<usize> {
        if self.arguments.terms.is_some() { Some(number) } else { None }
    }

    fn reduce(&self, threads: usize, number: usize, line: Line) -> Outcome {
        let input = match line() {
            Ok(input) => input,
            Err(error) => return Outcome::Unreadable(error),
        };
        match self.normalizer.normalize_among(threads, &input, self.label(number)) {
            Some(Normalized { normal: Ok(normal), trace: None, .. }) if normal.size() <= SMALL => {
                let notation = self.arguments.style.notation;
                Outcome::Printed(input.printer([&normal]).mixfix(notation).print(&normal))
            }
            Some(normalized) => Outcome::Normalized(input, normalized),
            None => Outcome::NeedsAllMemory(input),
        }
    }

    /// Draws and prints what was asked for. If there is no normal form, says why.
    fn show(
        &self,
        out: &mut dyn Write,
        input: &ParsedTerm,
        normalized: &Normalized,
    ) -> Result<Answer> {
        let Task { arguments, language, .. } = self;
        if let Some(limit) = normalized.stopped {
            arguments.graph.skip();
            if arguments.trace
                && let Some(lemma) = &normalized.trace
            {
                show_unfinished(out, language, lemma, limit == Stopped::Fuel)?;
            }
        } else if let Some(lemma) = &normalized.trace {
            arguments.graph.draw(lemma, normalized.time_left)?;
            if arguments.trace {
                write!(out, "{}", proof_blocks(language, lemma))?;
                return Ok(Answer::Yes);
            }
        }
        match &normalized.normal {
            Ok(normal) => terms::print(out, input, normal, arguments.style)?,
            Err(why) => {
                out.flush()?;
                shell::tell(why);
            }
        }
        Ok(normalized.answer())
    }
}

/// Prints the steps so far if they are few or `were_counted`, and otherwise the term that they reach.
fn show_unfinished(
    out: &mut dyn Write,
    language: &Language,
    lemma: &Lemma,
    were_counted: bool,
) -> Result<()> {
    const NODES: usize = 20_000;
    let steps = lemma.steps().unwrap_or_default();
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
    let reached = lemma.equation().right();
    match reached.size() {
        ..=NODES => Ok(writeln!(out, "-- {}", lemma.equation().printer().print(reached))?),
        size => Ok(writeln!(out, "-- a term of {size} nodes")?),
    }
}
