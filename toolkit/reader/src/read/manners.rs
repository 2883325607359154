//! Reading a rule, a claim or a query in the strict manner, and failing that in the loose one.
//!
//! The loose manner takes `⇒` for `=>` and `!=` for `/=`, and premises side by side. It comes second
//! because `n!=m` or a wide space may mean something else in a language's own notation.

use super::sorts::SortReader;
use super::{Formula, Reader, Shape};
use crate::Place;
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::text::formulas::{FormulaEntry, Manner, Paragraph};
use crate::vocabulary::Operators;

pub struct FormulaReader<'a> {
    pub sorts: &'a SortReader<'a>,
    pub operators: &'a Operators,
    pub shape: Shape<'a>,
}

/// One entry of a paragraph, and what it was read as.
pub struct Read<'a> {
    pub name: Cursor<'a>,
    pub text: Cursor<'a>,
    pub formula: Result<Formula>,
}

/// Where the first error is, if there is one.
fn first_error(entries: &[Read]) -> Option<usize> {
    entries.iter().find_map(|entry| entry.formula.as_ref().err()).map(offset)
}

fn offset(error: &Diagnostic) -> usize {
    error.place().map_or(0, Place::offset)
}

/// Of the errors of two readings of one formula, that of the one which came further.
fn further(first: Diagnostic, second: Diagnostic) -> Diagnostic {
    let progress = |error: &Diagnostic| {
        let is_parsed = !matches!(error.problem(), Problem::Expected { .. });
        (is_parsed, offset(error))
    };
    if progress(&second) > progress(&first) { second } else { first }
}

impl<'a> FormulaReader<'a> {
    /// Each formula of `paragraph`, or why it is none.
    pub fn paragraph(&self, paragraph: &Paragraph<'a>) -> Vec<Read<'a>> {
        let mark = self.sorts.mark();
        let strict = self.in_manner(paragraph, Manner::Strict);
        let Some(in_strict) = first_error(&strict) else { return strict };
        self.sorts.forget(mark);
        let loose = self.in_manner(paragraph, Manner::Loose);
        // If only the loose manner can cut it up, that is how it was meant.
        let was_cut = paragraph.entries(Manner::Strict).is_ok();
        match first_error(&loose) {
            Some(in_loose) if was_cut && in_strict > in_loose => strict,
            _ => loose,
        }
    }

    fn in_manner(&self, paragraph: &Paragraph<'a>, manner: Manner) -> Vec<Read<'a>> {
        let entries = match paragraph.entries(manner) {
            Ok(entries) => entries,
            Err(error) => {
                // What is wrong is no word of it.
                let nothing = paragraph.start();
                return vec![Read { name: nothing, text: nothing, formula: Err(error) }];
            }
        };
        let mut all = vec![];
        for entry in entries {
            let mut formula = self.entry(&entry);
            if let (Ok(formula), Some(line)) = (&mut formula, entry.stray_bar) {
                let problem = Problem::StrayBar { rule: entry.name.text().into() };
                let help = "if it is the bar of another rule, give it a name with no spaces";
                formula.warnings.push(line.error(problem).warning().help(help));
            }
            let first = entry.above.iter().flatten().next().unwrap_or(&entry.text);
            all.push(Read { name: entry.name, text: first.through(entry.text), formula });
        }
        all
    }

    fn entry(&self, entry: &FormulaEntry<'a>) -> Result<Formula> {
        let mut error = match self.formula(entry.above.as_deref(), entry.text) {
            Ok(formula) => return Ok(formula),
            Err(error) => error,
        };
        let mut count = entry.above.as_ref().map_or(0, Vec::len);
        // Two spaces may only be there to line things up, so wider gaps are tried first.
        for spaces in [4, 3, 2] {
            let Some(above) = entry.side_by_side(spaces).filter(|own| own.len() > count) else {
                continue;
            };
            count = above.len();
            match self.formula(Some(&above), entry.text) {
                Ok(formula) => return Ok(formula),
                Err(other) => error = further(error, other),
            }
        }
        Err(entry.advice().into_iter().fold(error, Diagnostic::help))
    }

    /// The formula that is all of `text`, or whose conclusion that is if some lines stand `above` it.
    pub fn formula(&self, above: Option<&[Cursor<'a>]>, text: Cursor<'a>) -> Result<Formula> {
        let mark = self.sorts.mark();
        let read = |manner| {
            self.sorts.forget(mark);
            Reader::attempt(self.sorts, self.operators, false, |mut reader| {
                reader.formula(self.shape, manner, above, text)
            })
        };
        read(Manner::Strict)
            .or_else(|strict| read(Manner::Loose).map_err(|loose| further(strict, loose)))
    }
}
