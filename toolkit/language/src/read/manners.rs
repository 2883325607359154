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
    /// Each formula of `paragraph`, with its name.
    pub fn paragraph(&self, paragraph: &Paragraph<'a>) -> Result<Vec<(Cursor<'a>, Formula)>> {
        let read = |manner| {
            let mut formulas = vec![];
            for entry in paragraph.entries(manner)? {
                let mut formula = self.entry(&entry)?;
                if let Some(line) = entry.stray_bar {
                    let problem = Problem::StrayBar { rule: entry.name.text().into() };
                    let help = "if it is the bar of another rule, give it a name with no spaces";
                    formula.warnings.push(line.error(problem).warning().help(help));
                }
                formulas.push((entry.name, formula));
            }
            Ok(formulas)
        };
        let mark = self.sorts.mark();
        let strict: Diagnostic = match read(Manner::Strict) {
            Ok(formulas) => return Ok(formulas),
            Err(error) => error,
        };
        self.sorts.forget(mark);
        // If only the loose manner can cut it up, that is how it was meant.
        let was_cut = paragraph.entries(Manner::Strict).is_ok();
        read(Manner::Loose).map_err(|loose| {
            if was_cut && offset(&strict) > offset(&loose) { strict } else { loose }
        })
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
