//! A position in a stretch of text.
//!
//! There is no separate lexer, because what makes a word depends on the place: sorts have mixfix
//! symbols, paths have dots, and the width of a space can matter.

use soas_notation::{Name, is_name_character};

use super::clean::string_length;
use super::source::{Place, Source};
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;

/// The text from a position to the end of an entry. Looking at it skips white space first.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    source: &'a Source,
    /// The source's code, up to the end of this stretch.
    code: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source) -> Self {
        Cursor { source, code: source.code(), at: 0 }
    }

    /// What is left, white space included.
    #[inline]
    pub fn raw(&self) -> &'a str {
        &self.code[self.at..]
    }

    /// What is left, from the next thing that is not white space.
    #[inline]
    pub fn rest(&self) -> &'a str {
        let raw = self.raw();
        match raw.as_bytes() {
            [first, ..] if first.is_ascii_graphic() => raw,
            [b' ', second, ..] if second.is_ascii_graphic() => &raw[1..],
            _ => raw.trim_start(),
        }
    }

    /// What is left, trimmed at both ends.
    pub fn text(&self) -> &'a str {
        self.rest().trim_end()
    }

    pub fn is_empty(&self) -> bool {
        self.rest().is_empty()
    }

    /// Where the next thing starts.
    #[inline]
    pub fn offset(&self) -> usize {
        self.code.len() - self.rest().len()
    }

    /// Whether two spaces, a tab or a line break come next.
    pub fn at_gap(&self) -> bool {
        let space = &self.code[self.at..self.offset()];
        space.chars().count() > 1 || space.contains(['\t', '\n'])
    }

    /// Takes the next `length` bytes, as a stretch of their own.
    #[inline]
    pub fn take(&mut self, length: usize) -> Cursor<'a> {
        let start = self.offset();
        self.at = start + length;
        Cursor { code: &self.code[..self.at], at: start, ..*self }
    }

    /// These bytes of what comes next.
    pub fn part(&self, bytes: std::ops::Range<usize>) -> Cursor<'a> {
        Cursor {
            code: &self.code[..self.offset() + bytes.end],
            at: self.offset() + bytes.start,
            ..*self
        }
    }

    /// Takes characters as long as they pass `test`.
    #[inline]
    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> Cursor<'a> {
        let rest = self.rest();
        self.take(rest.find(|c| !test(c)).unwrap_or(rest.len()))
    }

    /// Takes a name, which is empty if none comes next.
    #[inline]
    pub fn name(&mut self) -> Cursor<'a> {
        // Most of most names is ASCII letters and digits, which need no decoding.
        let rest = self.rest();
        let plain = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let more = match rest.as_bytes().get(plain) {
            None | Some(b'(' | b')' | b',' | b'.' | b' ') => 0,
            Some(_) => rest[plain..].find(|c| !is_name_character(c)).unwrap_or(rest.len() - plain),
        };
        let start = self.code.len() - rest.len();
        self.at = start + plain + more;
        Cursor { code: &self.code[..self.at], at: start, ..*self }
    }

    /// The [`name`](Self::name) that comes next, without taking it.
    #[inline]
    pub(crate) fn peek_name(mut self) -> Cursor<'a> {
        self.name()
    }

    /// Whether a double quote starts a string here.
    pub fn has_strings(&self) -> bool {
        self.source.has_strings()
    }

    /// The bytes of the string that comes next, if one does and is closed.
    #[inline]
    pub fn string_length(&self) -> Option<usize> {
        if self.sees("\"") && self.has_strings() { string_length(self.as_written()) } else { None }
    }

    /// [`text`](Self::text), with its strings and comments.
    pub fn as_written(&self) -> &'a str {
        &self.source.text()[self.offset()..][..self.text().len()]
    }

    /// The comment that starts right here with no space on either side of its dashes, as in `5--3`.
    pub fn comment_like_a_subtraction(&self) -> Option<Cursor<'a>> {
        let after = self.source.text()[self.at..].strip_prefix("--")?;
        let code = &self.source.code()[..self.at + 2];
        after.starts_with(|c: char| c.is_ascii_digit()).then_some(Cursor { code, ..*self })
    }

    /// Takes `...` if that comes next, and returns the name of a length that follows with no space.
    pub fn dots(&mut self) -> Option<Name> {
        if !self.eat("...") {
            return None;
        }
        let is_named = self.raw().starts_with(char::is_alphabetic);
        let length = if is_named { self.take_while(char::is_alphanumeric).raw() } else { "" };
        Some(length.into())
    }

    /// Takes a dot that is not the start of `...`.
    #[inline]
    pub fn eat_dot(&mut self) -> bool {
        self.sees(".") && !self.sees("...") && self.eat(".")
    }

    /// Takes everything up to white space.
    pub fn word(&mut self) -> Cursor<'a> {
        self.take_while(|c| !c.is_whitespace())
    }

    /// Takes what comes before the first of `separators`, and skips that.
    pub fn before(&mut self, separators: &[&str]) -> Option<Cursor<'a>> {
        // On a long term without them, `contains` is several times as fast as `find`.
        let present = separators.iter().filter(|s| self.rest().contains(**s));
        let (start, separator) = present.filter_map(|s| Some((self.rest().find(s)?, s))).min()?;
        let taken = self.take(start);
        self.at += separator.len();
        Some(taken)
    }

    /// Splits at each `separator`.
    pub fn split(mut self, separators: &[&str]) -> Vec<Cursor<'a>> {
        let mut pieces: Vec<_> = std::iter::from_fn(|| self.before(separators)).collect();
        pieces.push(self);
        pieces
    }

    /// The lines that are not blank, each from its margin.
    pub fn lines(self) -> impl Iterator<Item = Cursor<'a>> {
        self.all_lines().filter(|line| !line.is_empty())
    }

    /// The same stretch, in which comments are text.
    pub fn with_comments(self) -> Cursor<'a> {
        Cursor { code: &self.source.text()[..self.code.len()], ..self }
    }

    /// Every line, from its margin.
    pub fn all_lines(self) -> impl Iterator<Item = Cursor<'a>> {
        let mut start = self.at;
        self.raw().split('\n').map(move |line| {
            let at = start;
            start += line.len() + 1;
            Cursor { code: &self.code[..at + line.len()], at, ..self }
        })
    }

    /// This stretch, extended to the end of a `later` one.
    pub fn through(self, later: Cursor<'a>) -> Cursor<'a> {
        Cursor { code: later.code, ..self }
    }

    /// This stretch, ending where `later` now stands.
    pub fn until(self, later: Cursor<'a>) -> Cursor<'a> {
        Cursor { code: &self.source.code()[..later.at.max(self.at)], ..self }
    }

    /// Drops `suffix` from the end, if it is there.
    pub fn strip_suffix(&mut self, suffix: &str) -> bool {
        match self.code.trim_end().strip_suffix(suffix) {
            Some(code) if code.len() >= self.at => {
                self.code = code;
                true
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub fn sees(&self, token: &str) -> bool {
        let rest = self.rest();
        // Most tokens are one byte, for which this saves a call.
        match token.as_bytes() {
            [byte] => rest.as_bytes().first() == Some(byte),
            _ => rest.starts_with(token),
        }
    }

    /// Skips `token` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let is_next = self.sees(token);
        if is_next {
            self.at = self.offset() + token.len();
        }
        is_next
    }

    /// Skips `keyword` if it comes next as a whole name.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.peek_name().text() == keyword && self.eat(keyword)
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(format!("`{token}`"))) }
    }

    /// An error unless nothing is left; `expected` is what could have come instead.
    pub fn finish(&self, expected: &str) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// The place of all that is left; just after the text before, if that is nothing.
    pub fn place(&self) -> Place {
        let start = if self.is_empty() { self.code.trim_end().len() } else { self.offset() };
        self.source.place(start..start + self.text().len())
    }

    /// `problem`, at all that is left.
    pub fn error(&self, problem: impl Into<Problem>) -> Diagnostic {
        Diagnostic::from(problem.into()).at(&self.place(), "")
    }

    /// `self` is a `kind` that is not among the `known`.
    pub fn unknown<'k>(
        &self,
        kind: &'static str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Diagnostic {
        self.error(Problem::Unknown { kind, name: shorten(self.text()) })
            .suggest(self.text(), known)
    }

    /// An error at the next word.
    pub fn expected(&self, expected: impl Into<String>) -> Diagnostic {
        let mut next = self.peek_name();
        if let Some(length) = self.string_length() {
            next = self.part(0..length);
        } else if next.is_empty() {
            let width = self.rest().chars().next().map_or(0, char::len_utf8);
            next = self.part(0..width);
        }
        let found = if next.is_empty() {
            "nothing more".into()
        } else {
            format!("`{}`", shorten(next.as_written()))
        };
        let error = next.error(Problem::Expected { expected: expected.into(), found });
        match next.rest().chars().next() {
            Some('"') if self.has_strings() => error,
            Some('“' | '”' | '"') => error.help(
                "these are double quotes; an operator in a property goes in single ones: 'add'",
            ),
            Some('–' | '—' | '−') => {
                error.help("this is a typographic dash; write `-`, or `--` to start a comment")
            }
            _ => error,
        }
    }
}

pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
