//! Cutting `rules` and `claim` blocks into entries.

use super::cursor::{Cursor, shorten};
use super::layout::{EntrySoFar, entries, equation_name};
use crate::diagnostic::Result;
use crate::problem::Problem;

const FORMS: &str = "a rule is `(name) premise, … => conclusion`; or, between blank lines, \
                     its premises, then `--- (name)`, then its conclusion";

/// A rule or a claim.
pub struct FormulaEntry<'a> {
    pub name: Cursor<'a>,
    /// If it has a line of dashes, each premise above that.
    pub above: Option<Vec<Cursor<'a>>>,
    /// The conclusion below that line, or else all that follows the name.
    pub text: Cursor<'a>,
}

fn is_unfinished(before: &EntrySoFar, _: Cursor) -> bool {
    before.open_brackets > 0
        || [",", "=", "=>", " or"].iter().any(|end| before.last_line.ends_with(end))
}

fn starts_with_name(mut line: Cursor) -> bool {
    equation_name(&mut line).is_some()
}

/// Entries that each start with `(name)`.
pub fn named<'a>(lines: impl IntoIterator<Item = Cursor<'a>>) -> Result<Vec<FormulaEntry<'a>>> {
    let continues = |before: &EntrySoFar, line: Cursor| {
        !starts_with_name(line) || before.open_brackets == 0 && is_unfinished(before, line)
    };
    let entry = |mut text| {
        let name = equation_name(&mut text).ok_or_else(|| text.expected("`(name)`"))?;
        Ok(FormulaEntry { name, above: None, text })
    };
    entries(lines, continues).into_iter().map(entry).collect()
}

/// The name on a line of dashes, and what follows it. With no name, such a line only adorns the file.
fn bar(line: Cursor<'_>) -> Option<(Cursor<'_>, Cursor<'_>)> {
    let mut text = line.with_comments();
    (text.take_while(|c| c == '-').raw().len() >= 3).then_some(())?;
    Some((equation_name(&mut text)?, text))
}

pub fn rules(body: Cursor<'_>) -> Result<Vec<FormulaEntry<'_>>> {
    let (lines, mut rules) = (Vec::from_iter(body.all_lines()), vec![]);
    for paragraph in lines.split(|line| line.with_comments().is_empty()) {
        let code = |lines: &[_]| {
            Vec::from_iter(lines.iter().copied().filter(|line| !Cursor::is_empty(line)))
        };
        let mut bars =
            paragraph.iter().enumerate().filter_map(|(at, &line)| Some((at, bar(line)?)));
        let Some((at, (name, after))) = bars.next() else {
            // If a line was meant for the dashes of a rule, the fault is there.
            let is_ruled =
                |line: &Cursor| ["---", "───", "———"].iter().any(|start| line.sees(start));
            let ruled = paragraph.iter().map(|line| line.with_comments()).find(is_ruled);
            let at_line = |line: Cursor| {
                line.error(Problem::Expected {
                    expected: "`---` and then `(name)`".into(),
                    found: format!("`{}`", shorten(line.text())),
                })
            };
            rules.extend(
                named(code(paragraph)).map_err(|error| ruled.map_or(error, at_line).help(FORMS))?,
            );
            continue;
        };
        if !after.sees("--") {
            after.finish("the end of the line").map_err(|error| error.help(FORMS))?;
        }
        let below = code(&paragraph[at + 1..]);
        if let Some((_, (second, _))) = bars.next() {
            return Err(second.expected("a blank line between two rules").help(FORMS));
        }
        let (Some(first), Some(last)) = (below.first(), below.last()) else {
            return Err(name
                .error(Problem::Expected {
                    expected: "a conclusion on the next line".into(),
                    found: "none".into(),
                })
                .help(FORMS));
        };
        let above = Some(entries(code(&paragraph[..at]), is_unfinished));
        rules.push(FormulaEntry { name, above, text: first.through(*last) });
    }
    Ok(rules)
}

impl<'a> FormulaEntry<'a> {
    /// If it has a line of dashes, advice for a line around that which looks like a rule of its own.
    pub fn advice(&self) -> Option<&'static str> {
        let mut lines = self.above.as_ref()?.iter().copied().chain(self.text.lines());
        lines.any(starts_with_name).then_some(FORMS)
    }
}
