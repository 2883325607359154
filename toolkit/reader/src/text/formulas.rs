//! Cutting `rules` and `claim` blocks into entries.
//!
//! The strict forms are `(name) P => J`, and premises above `--- (name)` between blank lines. People also
//! draw rules in other ways, such as these two:
//!
//! ```text
//! of(f, arrow(a, b))    of(e, a)                  value(v)
//! ══════════════════════════════ [t-app]   (beta) ─────────────
//! of(app(f, e), b)                                step(…)
//! ```
//!
//! Such text can mean something in the strict forms, where `--- [t-app]` is a comment. So a paragraph
//! is read in the loose [`Manner`] only if the strict one fails.

use super::cursor::{Cursor, shorten};
use super::layout::{EntrySoFar, entries, equation_name};
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;

const FORMS: &str = "a rule is `(name) premise, … => conclusion`; or its premises, \
                     then `--- (name)`, then its conclusion";

/// What a line under the premises may be drawn with.
const STROKES: [char; 9] = ['-', '=', '_', '─', '━', '═', '—', '―', '‾'];

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Strict,
    Loose,
}

/// A rule or a claim.
pub struct FormulaEntry<'a> {
    pub name: Cursor<'a>,
    /// If it has a line of dashes, each premise above that.
    pub above: Option<Vec<Cursor<'a>>>,
    /// The conclusion below that line, or else all that follows the name.
    pub text: Cursor<'a>,
    /// A line of dashes among its premises, which is a comment but may be the bar of another rule.
    pub stray_bar: Option<Cursor<'a>>,
}

/// The lines between two blank ones in a `rules` block, or all those of a `claim` block.
pub struct Paragraph<'a> {
    lines: Vec<Cursor<'a>>,
    may_have_bars: bool,
    block: Cursor<'a>,
}

/// A line between premises and a conclusion.
struct Bar<'a> {
    /// Its position in the paragraph.
    line: usize,
    name: Cursor<'a>,
    /// What follows on that line, with any comment.
    rest: Cursor<'a>,
}

impl<'a> Paragraph<'a> {
    pub fn of_rules(body: Cursor<'a>) -> Vec<Paragraph<'a>> {
        let lines = Vec::from_iter(body.all_lines());
        let paragraphs = lines.split(|line| line.with_comments().is_empty());
        paragraphs
            .map(|lines| Paragraph { lines: lines.to_vec(), may_have_bars: true, block: body })
            .collect()
    }

    pub fn of_claims(body: Cursor<'a>) -> Paragraph<'a> {
        Paragraph { lines: body.lines().collect(), may_have_bars: false, block: body }
    }

    /// An empty stretch of its block.
    pub fn start(&self) -> Cursor<'a> {
        self.block.until(self.block)
    }

    pub fn entries(&self, manner: Manner) -> Result<Vec<FormulaEntry<'a>>> {
        if !self.may_have_bars {
            return named(&self.lines, manner);
        }
        let bars = self.lines.iter().enumerate().filter_map(|(at, &line)| bar(at, line, manner));
        let bars = Vec::from_iter(bars);
        let Some(first) = bars.first() else {
            return named(&self.lines, manner).map_err(|error| self.blame_a_bar(error).help(FORMS));
        };
        if manner == Manner::Strict
            && let Some(second) = bars.get(1)
        {
            return Err(second.name.expected("a blank line between two rules").help(FORMS));
        }
        let mut rules = vec![];
        let mut above = entries(code(&self.lines[..first.line]), continues(manner));
        for (position, bar) in bars.iter().enumerate() {
            if manner == Manner::Loose {
                let whole = above.iter().take_while(|&&entry| is_whole_rule(entry)).count();
                for entry in above.drain(..whole) {
                    rules.push(whole_rule(entry, manner)?);
                }
            }
            if !bar.rest.sees("--") {
                bar.rest.finish("the end of the line").map_err(|error| error.help(FORMS))?;
            }
            let end = bars.get(position + 1).map_or(self.lines.len(), |next| next.line);
            let below = code(&self.lines[bar.line + 1..end]);
            let mut below = entries(below, continues(manner));
            // The conclusion ends where the next rule starts.
            let conclusion_length = match manner {
                Manner::Strict => below.len(),
                Manner::Loose if end < self.lines.len() => below.len().min(1),
                Manner::Loose => {
                    let next = below.iter().skip(1).position(|&entry| is_whole_rule(entry));
                    next.map_or(below.len(), |next| next + 1)
                }
            };
            let rest = below.split_off(conclusion_length);
            let (Some(first), Some(last)) = (below.first(), below.last()) else {
                let expected = "a conclusion on the next line".into();
                let problem = Problem::Expected { expected, found: "none".into() };
                return Err(bar.name.error(problem).help(FORMS));
            };
            let premises = std::mem::replace(&mut above, rest);
            let start = if position == 0 { 0 } else { bars[position - 1].line + 1 };
            rules.push(FormulaEntry {
                stray_bar: stray_bar(&self.lines[start..bar.line], &premises),
                name: bar.name,
                above: Some(premises),
                text: first.through(*last),
            });
        }
        rules.extend(named(&above, manner).map_err(|error| error.help(FORMS))?);
        Ok(rules)
    }

    /// If a line was meant for the bar of a rule but has no name, the fault is there.
    fn blame_a_bar(&self, error: Diagnostic) -> Diagnostic {
        let mut lines = self.lines.iter().map(|line| line.with_comments());
        let Some(line) = lines.find(|&line| starts_with_strokes(line)) else { return error };
        let found = format!("`{}`", shorten(line.text()));
        let error =
            line.error(Problem::Expected { expected: "`---` and then `(name)`".into(), found });
        error.help("a bar needs a name, and a name has no spaces")
    }
}

/// A line of dashes among these `lines` that has code above it, and one of the `premises` below.
fn stray_bar<'a>(lines: &[Cursor<'a>], premises: &[Cursor]) -> Option<Cursor<'a>> {
    let last = premises.last()?.offset();
    let after_code = lines.iter().skip_while(|line| line.is_empty());
    let mut comments = after_code.filter(|line| line.is_empty()).map(|line| line.with_comments());
    comments.find(|line| line.sees("----") && line.offset() < last)
}

/// The `lines` that are more than a comment.
fn code<'a>(lines: &[Cursor<'a>]) -> Vec<Cursor<'a>> {
    lines.iter().copied().filter(|line| !line.is_empty()).collect()
}

fn is_unfinished(before: &EntrySoFar, _: Cursor) -> bool {
    before.open_brackets > 0
        || [",", "=", "=>", " or"].iter().any(|end| before.last_line.ends_with(end))
}

/// Whether a line goes on with the premise or the rule before it.
fn continues(manner: Manner) -> fn(&EntrySoFar, Cursor) -> bool {
    match manner {
        Manner::Strict => is_unfinished,
        Manner::Loose => |before, line| {
            is_unfinished(before, line)
                || before.last_line.ends_with(['⇒', '⟹'])
                || ["=>", "⇒", "⟹"].iter().any(|arrow| line.sees(arrow))
        },
    }
}

/// Takes `(name)`, or loosely `[name]`, and returns the name.
fn take_name<'a>(text: &mut Cursor<'a>, manner: Manner) -> Option<Cursor<'a>> {
    let mut inside = *text;
    if manner == Manner::Strict || !inside.eat("[") {
        return equation_name(text);
    }
    let name = inside.take_while(|c| !c.is_whitespace() && !"[]()".contains(c));
    if name.is_empty() || !inside.eat("]") {
        return None;
    }
    *text = inside;
    Some(name)
}

/// Whether `entry` is `(name) …`, and so no premise. `(ok(e))...` and `(a) = b` are premises.
fn is_whole_rule(mut entry: Cursor) -> bool {
    take_name(&mut entry, Manner::Loose).is_some()
        && entry.raw().starts_with(char::is_whitespace)
        && !entry.is_empty()
        && !["...", ",", "=", "/=", "≠", "!="].iter().any(|sign| entry.sees(sign))
}

fn whole_rule(mut text: Cursor<'_>, manner: Manner) -> Result<FormulaEntry<'_>> {
    let name = take_name(&mut text, manner).ok_or_else(|| text.expected("`(name)`"))?;
    Ok(FormulaEntry { name, above: None, text, stray_bar: None })
}

/// Entries that each start with a name.
fn named<'a>(lines: &[Cursor<'a>], manner: Manner) -> Result<Vec<FormulaEntry<'a>>> {
    fn goes_on(before: &EntrySoFar, mut line: Cursor, manner: Manner) -> bool {
        take_name(&mut line, manner).is_none()
            || before.open_brackets == 0 && is_unfinished(before, line)
    }
    let texts = match manner {
        Manner::Strict => {
            entries(code(lines), |before, line| goes_on(before, line, Manner::Strict))
        }
        Manner::Loose => entries(code(lines), |before, line| goes_on(before, line, Manner::Loose)),
    };
    texts.into_iter().map(|text| whole_rule(text, manner)).collect()
}

/// Takes three or more strokes, if those come next.
fn take_strokes(text: &mut Cursor) -> bool {
    text.take_while(|c| STROKES.contains(&c)).raw().chars().count() >= 3
}

fn starts_with_strokes(mut text: Cursor) -> bool {
    take_strokes(&mut text)
}

/// `text`, which is at position `line`, if it is a bar. With no name, a line of dashes only adorns the file.
fn bar(line: usize, text: Cursor<'_>, manner: Manner) -> Option<Bar<'_>> {
    let mut rest = text.with_comments();
    if manner == Manner::Strict {
        if rest.take_while(|c| c == '-').raw().len() < 3 {
            return None;
        }
        return Some(Bar { line, name: equation_name(&mut rest)?, rest });
    }
    let is_name = |word: Cursor| {
        word.raw().starts_with(char::is_alphabetic) && !word.raw().contains(['(', ')'])
    };
    let mut after_word = rest;
    let word = after_word.word();
    if is_name(word) && take_strokes(&mut after_word) && after_word.is_empty() {
        return Some(Bar { line, name: word, rest: after_word });
    }
    let on_the_left = take_name(&mut rest, manner);
    if !take_strokes(&mut rest) {
        return None;
    }
    let in_brackets = on_the_left.or_else(|| take_name(&mut rest, manner));
    let name = in_brackets.unwrap_or_else(|| rest.word());
    if in_brackets.is_none() && !(is_name(name) && rest.is_empty()) {
        return None;
    }
    Some(Bar { line, name, rest })
}

impl<'a> FormulaEntry<'a> {
    /// Its premises, with each line cut wherever a tab or at least this many `spaces` separate two.
    pub fn side_by_side(&self, spaces: usize) -> Option<Vec<Cursor<'a>>> {
        const JOINERS: [&str; 8] = [",", "=", "=>", "⇒", "⟹", "/=", "!=", "≠"];
        let mut pieces = vec![];
        for &line in self.above.as_ref()? {
            let mut rest = line;
            let mut piece = rest.word();
            while !rest.is_empty() {
                let gap = &rest.raw()[..rest.raw().len() - rest.rest().len()];
                let is_wide = gap.chars().count() >= spaces || gap.contains('\t');
                let count = |brackets: [char; 2]| piece.raw().matches(brackets).count();
                let is_cut = is_wide
                    && count(['(', '[']) == count([')', ']'])
                    && !JOINERS.iter().any(|sign| piece.raw().ends_with(sign) || rest.sees(sign))
                    && (!piece.raw().ends_with('.') || piece.raw().ends_with("..."));
                let word = rest.word();
                if is_cut {
                    pieces.push(piece);
                    piece = word;
                } else {
                    piece = piece.through(word);
                }
            }
            pieces.push(piece);
        }
        Some(pieces)
    }

    /// If it has a line of dashes, advice for a line around that which looks like a rule of its own.
    pub fn advice(&self) -> Option<&'static str> {
        let mut lines = self.above.as_ref()?.iter().copied().chain(self.text.lines());
        if lines.any(is_whole_rule) { Some(FORMS) } else { None }
    }
}
