//! The text of a box, cut and broken into lines that fit.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::Vertex;

/// The columns in a line.
const LINE_WIDTH: usize = 64;
/// A text of up to this many characters is shown whole.
const WHOLE: usize = 6 * LINE_WIDTH;
/// What is kept of a longer text, in characters: its start, the parts before and from the start of
/// the first redex, and its end.
const START: usize = 40;
const BEFORE: usize = 24;
const FROM: usize = 96;
const END: usize = 16;
/// Leaving out fewer characters than this would not be worth saying so.
const SHORTEST_GAP: usize = 24;

#[derive(Clone, Copy)]
pub struct Glyph {
    character: char,
    is_marked: bool,
    /// Whether it is between double quotes, where a space is part of a value.
    is_in_string: bool,
}

impl Glyph {
    fn width(self) -> usize {
        self.character.width().unwrap_or(1)
    }
}

pub struct LabelLine {
    glyphs: Vec<Glyph>,
    pub is_title: bool,
}

impl LabelLine {
    pub fn columns(&self) -> usize {
        self.glyphs.iter().map(|glyph| glyph.width()).sum()
    }

    /// Its text in pieces, each with whether it is part of a redex.
    pub fn runs(&self) -> impl Iterator<Item = (String, bool)> {
        let runs = self.glyphs.chunk_by(|a, b| a.is_marked == b.is_marked);
        runs.map(|run| (run.iter().map(|glyph| glyph.character).collect(), run[0].is_marked))
    }
}

impl Vertex {
    /// The title, and then the text.
    pub(super) fn lines(&self) -> Vec<LabelLine> {
        let part = |text, marks, is_title| {
            broken(&cut(text, marks)).into_iter().map(move |glyphs| LabelLine { glyphs, is_title })
        };
        part(&self.title, &[], true).chain(part(&self.text, &self.redexes, false)).collect()
    }
}

/// As much of the start of `text` as fits in a line.
pub fn one_line(text: &str) -> String {
    let more = if text.chars().nth(LINE_WIDTH).is_some() { "…" } else { "" };
    text.chars().take(LINE_WIDTH).map(visible).collect::<String>() + more
}

/// Control characters, which neither format can hold, become `�`.
pub fn visible(c: char) -> char {
    if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '�' } else { c }
}

/// `text`, with a count in place of each long stretch that is far from its ends and from the first mark.
fn cut(text: &str, marks: &[Range<usize>]) -> Vec<Glyph> {
    let mut all = vec![];
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (at, character) in text.char_indices() {
        if character == '"' && !is_escaped {
            is_in_string = !is_in_string;
        }
        is_escaped = is_in_string && character == '\\' && !is_escaped;
        let is_marked = marks.iter().any(|mark| mark.contains(&at));
        all.push(Glyph { character: visible(character), is_marked, is_in_string });
    }
    if all.len() <= WHOLE {
        return all;
    }
    let focus = all.iter().position(|glyph| glyph.is_marked).unwrap_or(START);
    let windows = [
        0..START,
        focus.saturating_sub(BEFORE)..focus + FROM,
        all.len().saturating_sub(END)..all.len(),
    ];
    let (mut kept, mut done) = (vec![], 0);
    for Range { start, end } in windows {
        if start >= done + SHORTEST_GAP {
            let gap = format!(" …{}\u{a0}characters… ", start - done);
            kept.extend(gap.chars().map(|character| Glyph {
                character,
                is_marked: false,
                is_in_string: false,
            }));
            done = start;
        }
        let end = end.clamp(done, all.len());
        kept.extend(&all[done..end]);
        done = end;
    }
    kept
}

/// Breaks at a space if that fills half the line, or else after a bracket, or else anywhere. A space of
/// a string is kept, and away from the ends of a line, where nobody could see it.
fn broken(mut glyphs: &[Glyph]) -> Vec<Vec<Glyph>> {
    let mut lines = vec![];
    while !glyphs.is_empty() {
        let mut columns = 0;
        let overflow = glyphs.iter().position(|glyph| {
            columns += glyph.width();
            columns > LINE_WIDTH
        });
        let Some(overflow) = overflow else {
            lines.push(glyphs.to_vec());
            break;
        };
        let last_break = |test: &dyn Fn(Glyph, Glyph) -> bool| {
            (overflow.div_ceil(2) + 1..=overflow).rfind(|&at| test(glyphs[at - 1], glyphs[at]))
        };
        let is_gap = |glyph: Glyph| glyph.character == ' ' && !glyph.is_in_string;
        let length = last_break(&|before, _| is_gap(before))
            .or_else(|| {
                last_break(&|before, _| "()[]".contains(before.character) && !before.is_in_string)
            })
            .or_else(|| {
                last_break(&|before, after| before.character != ' ' && after.character != ' ')
            })
            .unwrap_or(overflow);
        let (line, rest) = glyphs.split_at(length);
        lines.push(line[..length - usize::from(is_gap(line[length - 1]))].to_vec());
        glyphs = rest;
    }
    lines
}
