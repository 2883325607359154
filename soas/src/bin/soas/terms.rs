//! The commands about one term.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use soas::proof::Drawing;
use soas::workbench::{self, Answer, Substituted};
use soas::{Diagnostic, Language, ParsedTerm, Printer, Source, Term};

use crate::flags::{Input, Style};
use crate::graphs;
use crate::shell::{self, Result};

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
    if let Some(note) = workbench::undeclared_note(names) {
        lines.push(format!("note: {}", note.problem()));
    }
    lines.join("\n")
}

/// `text`, or standard input if that is `-`.
pub fn source(name: &str, text: &str) -> Result<Source> {
    Ok(if text == "-" {
        Source::read("<standard input>", io::stdin())?
    } else {
        Source::new(name, text)
    })
}

/// Prints `result` so that it reads back in the contexts of `input`.
pub fn print(out: &mut dyn Write, input: &ParsedTerm, result: &Term, style: Style) -> Result<()> {
    workbench::printable(result.size())?;
    // Formatting into `out` streams the text, which may be far larger than the term is in memory.
    let printer = RefCell::new(input.printer([result]).mixfix(style.notation));
    Ok(writeln!(out, "{}", Printed(printer, result))?)
}

struct Printed<'a>(RefCell<Printer>, &'a Term);

impl fmt::Display for Printed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.borrow_mut().write(f, self.1)
    }
}

pub fn sort(out: &mut dyn Write, input: &Input, graph: Option<&Path>) -> Result<Answer> {
    let term = open(&input.file)?.judgement(&source("<term>", &input.term)?)?.term;
    workbench::printable(term.sort().size())?;
    if let Some(path) = graph {
        let term = term.clone();
        graphs::write(path, None, move || Drawing::of_sorts(&term))?;
    }
    writeln!(out, "{}", term.sort())?;
    Ok(Answer::Yes)
}

/// `operation` substitutes for variables or for metavariables.
pub fn substitute(
    out: &mut dyn Write,
    operation: fn(&Language, &Source, &[Source]) -> std::result::Result<Substituted, Diagnostic>,
    input: &Input,
    texts: &[String],
    style: Style,
) -> Result<Answer> {
    let language = open(&input.file)?;
    let term = source("<term>", &input.term)?;
    let mut assignments = vec![];
    for (number, text) in (1..).zip(texts) {
        assignments.push(source(&format!("<assignment {number}>"), text)?);
    }
    let substituted = operation(&language, &term, &assignments)?;
    print(out, &substituted.input, &substituted.result, style)?;
    Ok(Answer::Yes)
}
