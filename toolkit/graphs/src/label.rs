//! The text of a box, cut and broken into lines that fit.
//!
//! A long text keeps its two ends and what is near its first redex. Of 1,000 characters with a redex
//! that starts at 500, this is left to be broken into lines:
//!
//! ```text
//! [0..40] …436 characters… [476..596] …388 characters… [984..1000]
//! ```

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

    /// Whether it is a space between words, which may be dropped at the end of a line.
    fn is_gap(self) -> bool {
        self.character == ' ' && !self.is_in_string
    }

    fn is_bracket(self) -> bool {
        "()[]".contains(self.character) && !self.is_in_string
    }
}

pub struct LabelLine {
    glyphs: Vec<Glyph>,
    pub is_title: bool,
}

/// A piece of a line that is all in a redex, or all outside.
pub struct Run {
    pub text: String,
    pub is_redex: bool,
}

impl LabelLine {
    pub fn columns(&self) -> usize {
        self.glyphs.iter().map(|glyph| glyph.width()).sum()
    }

    pub fn runs(&self) -> impl Iterator<Item = Run> {
        self.glyphs.chunk_by(|a, b| a.is_marked == b.is_marked).map(|glyphs| Run {
            text: glyphs.iter().map(|glyph| glyph.character).collect(),
            is_redex: glyphs[0].is_marked,
        })
    }
}

impl Vertex {
    /// The title, and then the text.
    pub(super) fn lines(&self) -> Vec<LabelLine> {
        let mut lines = vec![];
        for glyphs in broken(&cut(&self.title, &[])) {
            lines.push(LabelLine { glyphs, is_title: true });
        }
        for glyphs in broken(&cut(&self.text, &self.redexes)) {
            lines.push(LabelLine { glyphs, is_title: false });
        }
        lines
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
    let mut is_in_string = false;
    let mut is_escaped = false;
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
    let mut kept = vec![];
    let mut done = 0;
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

fn broken(mut glyphs: &[Glyph]) -> Vec<Vec<Glyph>> {
    let mut lines = vec![];
    while !glyphs.is_empty() {
        let Some(overflow) = first_overflow(glyphs) else {
            lines.push(glyphs.to_vec());
            break;
        };
        let (line, rest) = glyphs.split_at(break_point(glyphs, overflow));
        let last = line.len() - 1;
        let shown = if line[last].is_gap() { &line[..last] } else { line };
        lines.push(shown.to_vec());
        glyphs = rest;
    }
    lines
}

/// The position of the first glyph that does not fit in a line.
fn first_overflow(glyphs: &[Glyph]) -> Option<usize> {
    let mut columns = 0;
    for (position, glyph) in glyphs.iter().enumerate() {
        columns += glyph.width();
        if columns > LINE_WIDTH {
            return Some(position);
        }
    }
    None
}

/// Where to break, in the second half of a line: after a space, or else after a bracket, or else anywhere.
/// A space of a string is kept away from the ends of a line, where nobody could see it.
fn break_point(glyphs: &[Glyph], overflow: usize) -> usize {
    let candidates = || overflow.div_ceil(2) + 1..=overflow;
    if let Some(at) = candidates().rfind(|&at| glyphs[at - 1].is_gap()) {
        return at;
    }
    if let Some(at) = candidates().rfind(|&at| glyphs[at - 1].is_bracket()) {
        return at;
    }
    let is_beside_a_space =
        |at: usize| glyphs[at - 1].character == ' ' || glyphs[at].character == ' ';
    candidates().rfind(|&at| !is_beside_a_space(at)).unwrap_or(overflow)
}
