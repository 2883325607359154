//! Reading `42`, `-7` and `"a\n"`, and finding their sorts.

use std::borrow::Cow;

use soas_families::{LiteralKind, Sort};
use soas_inference::{OpenSort, Postponed};
use soas_signatures::Literal;
use soas_signatures::literal::{INTEGER_DIGITS, STRING_BYTES, parse_integer};

use super::Reader;
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::{Cursor, shorten};

/// A literal that could be of several sorts, and waits for inference to say which.
pub struct Unsorted<'a> {
    text: Cursor<'a>,
    value: Literal,
    sort: OpenSort,
    node: Postponed,
}

/// The kind of literal that `name` looks like.
pub fn kind(name: &str) -> Option<LiteralKind> {
    let digits = name.strip_prefix('-').unwrap_or(name);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(LiteralKind::Integers);
    }
    name.starts_with('"').then_some(LiteralKind::Strings)
}

impl<'a> Reader<'a> {
    pub fn has_integers(&self) -> bool {
        self.operators.literals_of(LiteralKind::Integers).next().is_some()
    }

    /// Refuses a `name` that starts a string with no end.
    pub fn check_closed(&self, name: Cursor) -> Result<()> {
        let is_open = name.sees("\"") && name.has_strings() && name.string_length().is_none();
        if is_open && self.operator(name.raw()).is_none() && self.variable(name.raw()).is_none() {
            return Err(name
                .error(Problem::UnclosedString)
                .help("a line break in a string is written `\\n`"));
        }
        Ok(())
    }

    /// Takes `text` as the next node if it is a literal of this language, and returns whether it is.
    pub fn literal(
        &mut self,
        text: Cursor<'a>,
        written: Option<&Sort>,
        expected: OpenSort,
    ) -> Result<bool> {
        let operators = self.operators;
        let Some(kind) = kind(text.raw()) else { return Ok(false) };
        let mut sorts = operators
            .literals_of(kind)
            .filter(|first| written.is_none_or(|sort| sort == first.sort()));
        let Some(first) = sorts.next() else { return Ok(false) };
        let value = if kind == LiteralKind::Strings { string(text)? } else { integer(text)? };
        if sorts.next().is_some() {
            let node = self.inference.postpone();
            self.unsorted.push(Unsorted { text, value, sort: expected, node });
        } else if let Some(constant) = first.with_literal(value) {
            self.inference
                .operator(Cow::Owned(constant), &[], expected)
                .map_err(|error| text.error(error))?;
        }
        Ok(true)
    }

    /// Gives each literal that was waiting the sort of its place.
    pub fn settle_literals(&mut self) -> Result<()> {
        for Unsorted { text, value, sort, node } in std::mem::take(&mut self.unsorted) {
            let sorts = Vec::from_iter(self.operators.literals_of(value.kind()));
            let Some(wanted) = self.inference.head(sort) else {
                let [first, second] = [0, 1]
                    .map(|i| format!("({} : {})", shorten(text.as_written()), sorts[i].sort()));
                return Err(text
                    .error(Problem::Ambiguous { first, second })
                    .help("write one of those"));
            };
            let first =
                sorts.iter().find(|first| first.sort().name() == wanted).unwrap_or(&sorts[0]);
            if let Some(constant) = first.with_literal(value) {
                self.inference.choose(node, constant, sort).map_err(|error| text.error(error))?;
            }
        }
        Ok(())
    }
}

fn integer(text: Cursor) -> Result<Literal> {
    let too_long =
        || text.error(Problem::Limit { limit: INTEGER_DIGITS, unit: "digits in an integer" });
    parse_integer(text.raw()).map(Literal::Integer).ok_or_else(too_long)
}

fn string(text: Cursor) -> Result<Literal> {
    let written = text.as_written();
    let length = text.string_length().ok_or_else(|| text.error(Problem::UnclosedString))?;
    if length < written.len() {
        return Err(text.part(length..written.len()).expected("a space after the string"));
    }
    let mut string = String::new();
    let mut rest = &written[1..length - 1];
    while let Some((before, escape)) = rest.split_once('\\') {
        string += before;
        let Some((c, after)) = unescaped(escape) else {
            let start = length - 2 - escape.len();
            let width = escape.chars().next().map_or(0, char::len_utf8);
            let place = text.part(start..start + 1 + width);
            let help =
                r#"the escapes are \", \\, \n, \r, \t, \0 and \u{…}, with a hexadecimal code"#;
            return Err(place
                .error(Problem::Escape { escape: written[start..][..1 + width].into() })
                .help(help));
        };
        string.push(c);
        rest = after;
    }
    string += rest;
    if string.len() > STRING_BYTES {
        return Err(text.error(Problem::Limit { limit: STRING_BYTES, unit: "bytes in a string" }));
    }
    Ok(Literal::String(string))
}

/// The character that the text after a backslash stands for, and what follows.
fn unescaped(text: &str) -> Option<(char, &str)> {
    if let Some(rest) = text.strip_prefix("u{") {
        let (digits, after) = rest.split_once('}')?;
        // `from_str_radix` would accept a sign.
        if digits.starts_with('+') {
            return None;
        }
        let code = u32::from_str_radix(digits, 16).ok()?;
        return Some((char::from_u32(code)?, after));
    }
    let mut chars = text.chars();
    let meant = match chars.next()? {
        c @ ('"' | '\\' | '\'') => c,
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        _ => return None,
    };
    Some((meant, chars.as_str()))
}
