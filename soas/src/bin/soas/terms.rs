//! The commands about one term.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use soas::language::Problem;
use soas::proof::Derivation;
use soas::{Diagnostic, Judgement, Language, Mismatch, Printer, Source, Term};

use crate::arguments::{Input, Style};
use crate::graphs;
use crate::shell::{self, Answer, Result};

/// A shared term or sort can be exponentially larger in print than in memory.
pub const PRINTED_NODES: usize = 500_000_000;

thread_local! {
    /// The note on the term that this thread has last read, if it waits for its turn.
    static NOTE: Cell<Option<String>> = const { Cell::new(None) };
}

/// The language in `file`, for terms that are typed by hand: they need not declare their free variables.
pub fn open(file: &Path) -> Result<Language> {
    Ok(shell::open(file)?
        .with_undeclared_variables(|names, warnings| shell::pass_on(&remarks(names, warnings))))
}

/// The same, where what there is to say of a term waits for [`take_note`].
pub fn open_quietly(file: &Path) -> Result<Language> {
    Ok(shell::open(file)?
        .with_undeclared_variables(|names, warnings| NOTE.set(Some(remarks(names, warnings)))))
}

pub fn take_note() -> Option<String> {
    NOTE.take()
}

fn remarks(names: &[&str], warnings: &[Diagnostic]) -> String {
    let mut lines = Vec::from_iter(warnings.iter().map(|warning| warning.render(true)));
    if !names.is_empty() {
        lines.push(format!("note: {}", undeclared(names)));
    }
    lines.join("\n")
}

fn undeclared(names: &[&str]) -> String {
    const SHOWN: usize = 20;
    let more = names.len().checked_sub(SHOWN).filter(|&more| more > 0);
    let more = more.map(|more| format!(" and {more} more")).unwrap_or_default();
    let what =
        if names.len() == 1 { "is read as a free variable" } else { "are read as free variables" };
    format!("`{}`{more} {what}", names[..names.len().min(SHOWN)].join("`, `"))
}

/// `text`, or standard input if that is `-`.
pub fn source(name: &str, text: &str) -> Result<Source> {
    Ok(if text == "-" {
        Source::read("<standard input>", io::stdin())?
    } else {
        Source::new(name, text)
    })
}

fn assignments(texts: &[String]) -> Result<Vec<Source>> {
    texts
        .iter()
        .enumerate()
        .map(|(i, text)| source(&format!("<assignment {}>", i + 1), text))
        .collect()
}

pub fn printable(size: usize) -> Result<()> {
    let problem = Problem::Limit { limit: PRINTED_NODES, unit: "nodes in a printed result" };
    if size > PRINTED_NODES { Err(Diagnostic::from(problem).into()) } else { Ok(()) }
}

/// Prints `result` so that it reads back in the contexts of `input`.
pub fn print(
    out: &mut dyn Write,
    input: &Judgement,
    result: &Term,
    style: Style,
) -> Result<Answer> {
    printable(result.size())?;
    // Formatting into `out` streams the text, which may be far larger than the term is in memory.
    let printer = RefCell::new(input.printer([result]).mixfix(style.notation));
    writeln!(out, "{}", Printed(printer, result))?;
    Ok(Answer::Yes)
}

struct Printed<'a>(RefCell<Printer>, &'a Term);

impl fmt::Display for Printed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.borrow_mut().write(f, self.1)
    }
}

fn fitted(result: std::result::Result<Term, Mismatch>) -> Result<Term> {
    Ok(result.map_err(shell::refusal)?)
}

pub fn sort(out: &mut dyn Write, input: &Input, graph: Option<&Path>) -> Result<Answer> {
    let term = open(&input.file)?.judgement(&source("<term>", &input.term)?)?.term;
    printable(term.sort().size())?;
    if let Some(path) = graph {
        let term = term.clone();
        graphs::write(path, None, move || Derivation::of_sorts(&term))?;
    }
    writeln!(out, "{}", term.sort())?;
    Ok(Answer::Yes)
}

pub fn substitute(
    out: &mut dyn Write,
    input: &Input,
    texts: &[String],
    style: Style,
) -> Result<Answer> {
    let language = open(&input.file)?;
    let (judgement, sigma) =
        language.substitution(&source("<term>", &input.term)?, &assignments(texts)?)?;
    print(out, &judgement, &fitted(judgement.term.replace(&sigma))?, style)
}

pub fn metasubstitute(
    out: &mut dyn Write,
    input: &Input,
    texts: &[String],
    style: Style,
) -> Result<Answer> {
    let language = open(&input.file)?;
    let (judgement, zeta) =
        language.metasubstitution(&source("<term>", &input.term)?, &assignments(texts)?)?;
    print(out, &judgement, &fitted(judgement.term.metasubstitute(&zeta))?, style)
}
