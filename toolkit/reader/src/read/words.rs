//! Cutting notation into words. Symbols need no spaces, so `a+b` is three words unless it is a declared name.

use soas_notation::grammar::is_plain;
use soas_notation::{Grammar, is_name_character};

use super::prefix::Parser;
use crate::text::cursor::Cursor;

impl<'a> Parser<'_, 'a> {
    /// Whether `name` is a variable or a metavariable here. That hides a word or a constant.
    pub fn is_local(&self, name: &str) -> bool {
        self.is_variable(name) || self.reader.inference.metavariables().contains_key(name)
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.bound.get(name).is_some_and(|&count| count > 0) || self.reader.variable(name).is_some()
    }

    /// Takes the longest name, word or literal that comes next; failing that, the characters up to a symbol.
    pub fn word(&self, grammar: &Grammar, text: &mut Cursor<'a>) -> Cursor<'a> {
        let rest = text.rest();
        let is_boundary = |end: usize| {
            let (word, after) = rest.split_at(end);
            !after.starts_with(is_name_character)
                || grammar.starts_with_symbol(after)
                || !word.ends_with(is_name_character)
                || !word.ends_with(is_plain) && grammar.is_word(word)
        };
        // Looking no further than the longest name keeps `a+a+a+…` linear.
        let within =
            rest.char_indices().take_while(|&(at, c)| at < self.longest && !c.is_whitespace());
        let ends = within.map(|(at, c)| at + c.len_utf8()).filter(|&end| is_boundary(end));
        let is_known = |word: &str| {
            grammar.declares(word) || self.is_local(word) || grammar.unfit(word).is_some()
        };
        let declared = ends.filter(|&end| is_known(&rest[..end])).last();
        let integer = || {
            let sign = usize::from(rest.starts_with('-') && self.reader.has_integers());
            let digits = rest[sign..].bytes().take_while(u8::is_ascii_digit).count();
            let end = sign + digits;
            if digits > 0 && is_boundary(end) { Some(end) } else { None }
        };
        let unknown = || {
            let ends = |&(at, c): &(usize, char)| {
                !is_name_character(c) || at > 0 && grammar.starts_with_symbol(&rest[at..])
            };
            rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)
        };
        let length = declared.max(text.string_length().or_else(integer)).unwrap_or_else(unknown);
        text.take(length)
    }

    /// The [`word`](Self::word) that comes next, without taking it.
    #[inline]
    pub fn peek_word(&self, grammar: &Grammar, mut text: Cursor<'a>) -> Cursor<'a> {
        self.word(grammar, &mut text)
    }

    /// Takes the word after a whole term. There `-1` starts with `-`, if that is a word.
    pub fn following_word(&self, grammar: &Grammar, text: &mut Cursor<'a>) -> Cursor<'a> {
        let start = *text;
        let word = self.word(grammar, text);
        let is_declared = grammar.declares(word.raw()) || self.is_local(word.raw());
        if word.sees("-") && !is_declared && grammar.is_word("-") {
            *text = start;
            return text.take(1);
        }
        word
    }
}
