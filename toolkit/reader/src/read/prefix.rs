//! From text to [`Phrases`], in prefix form: `x`, `m[t, u]`, `op(t, x y. u)`. `mixfix` adds notation.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use soas_families::{Sort, deep};
use soas_notation::{Grammar, is_name_character};

use super::Reader;
use super::ambiguity::Doubts;
use super::mixfix::Surroundings;
use super::phrase::{Binder, Form, PhraseId, Phrases};
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

pub struct Parser<'r, 'a> {
    pub reader: &'r Reader<'a>,
    pub phrases: Phrases<'a>,
    /// `None` if only prefix form is read.
    pub grammar: Option<&'a Grammar>,
    /// Among notation, what a word is depends on scope. This is how often each name is bound around here.
    pub bound: FxHashMap<&'a str, usize>,
    /// The bytes in the longest name or word that is declared.
    pub longest: usize,
    pub doubts: Doubts<'a>,
}

impl<'a> Reader<'a> {
    pub fn parser(&self, text: &str) -> Parser<'_, 'a> {
        let grammar = self.reads_notation.then_some(&*self.operators.grammar);
        let longest = grammar.map_or(0, |grammar| {
            self.local_names().map(str::len).fold(grammar.longest(), usize::max)
        });
        let phrases = Phrases::for_text(text);
        Parser {
            reader: self,
            phrases,
            grammar,
            bound: FxHashMap::default(),
            longest,
            doubts: None,
        }
    }

    /// Parses a term, with any binders before it. Among notation it ends at any of the `endings`.
    pub fn parse(
        &self,
        text: &mut Cursor<'a>,
        endings: &[&'a str],
    ) -> Result<(Phrases<'a>, PhraseId)> {
        let mut parser = self.parser(text.raw());
        let root = parser.argument(text, &Surroundings::awaiting(endings))?;
        if let Some(dashes) = text.comment_like_a_subtraction()
            && self.has_integers()
        {
            let help =
                "write `- -1` to subtract a negative number, or put a space before the comment";
            return Err(dashes.error(Problem::CommentInTerm).help(help));
        }
        Ok((parser.phrases, root))
    }
}

impl<'a> Parser<'_, 'a> {
    /// A term, with any binders before it.
    #[inline]
    pub fn argument(
        &mut self,
        text: &mut Cursor<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        let start = *text;
        if self.grammar.is_none()
            && let Some(simple) = self.simple_argument(text)?
        {
            return Ok(simple);
        }
        let binders = self.binders(text)?;
        if binders.is_empty() {
            return self.term(text, around);
        }
        let written = start.until(*text);
        self.count_bound(binders.clone(), 1);
        let body = self.term(text, around)?;
        self.count_bound(binders.clone(), -1);
        Ok(self.phrases.add(written, Form::Bound(binders), smallvec![body]))
    }

    /// `name`, `name(…)` or either after `x. `, which nearly all arguments are. This reads each name
    /// once, where looking ahead for binders would read it twice.
    #[inline]
    fn simple_argument(&mut self, text: &mut Cursor<'a>) -> Result<Option<PhraseId>> {
        let mut ahead = *text;
        let mut binder = None;
        let mut name = ahead.name();
        if ahead.raw().starts_with(". ") && !name.raw().is_empty() {
            ahead.eat(".");
            binder = Some((
                Binder { name, is_list: false, sort: None, follows_a_dot: false },
                text.until(ahead),
            ));
            name = ahead.name();
        }
        let next = ahead.raw().bytes().next();
        if !matches!(next, Some(b'(' | b')' | b','))
            || name.raw().bytes().next().is_none_or(|first| first == b'"')
        {
            return Ok(None);
        }
        *text = ahead;
        let body = self.applied(text, name, next == Some(b'('), false)?;
        let Some((binder, written)) = binder else { return Ok(Some(body)) };
        self.phrases.binders.push(binder);
        let end = self.phrases.binders.len();
        Ok(Some(self.phrases.add(written, Form::Bound(end - 1..end), smallvec![body])))
    }

    /// An [`argument`](Self::argument) in a list, with any `...` after it.
    #[inline]
    pub fn item(
        &mut self,
        text: &mut Cursor<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        let argument = self.argument(text, around)?;
        if !text.sees(".") || !text.sees("...") {
            return Ok(argument);
        }
        Ok(self.phrases.add(text.take(3), Form::Repeated, smallvec![argument]))
    }

    /// A term with no binders before it.
    pub fn term(
        &mut self,
        text: &mut Cursor<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        if let Some(grammar) = self.grammar {
            return deep(|| self.operand(grammar, text, around));
        }
        if text.sees("(") {
            if let Some(literal) = self.ascribed(text) {
                return Ok(literal);
            }
            text.eat("(");
            let inner = deep(|| self.term(text, around))?;
            text.expect(")")?;
            return Ok(inner);
        }
        let name = self.name(text)?;
        self.applied(text, name, text.sees("("), text.sees("["))
    }

    /// A name or a string. An operator's name may hold characters, such as `=`, that would otherwise end it.
    fn name(&self, text: &mut Cursor<'a>) -> Result<Cursor<'a>> {
        let mut longer = *text;
        let name = text.name();
        if let Some(length) = longer.string_length()
            && length > name.raw().len()
        {
            *text = longer;
            return Ok(text.take(length));
        }
        if text.raw().starts_with(['=', '|']) {
            let name = longer.take_while(|c| is_name_character(c) || c == '=' || c == '|');
            if self.reader.operator(name.raw()).is_some() {
                *text = longer;
                return Ok(name);
            }
        }
        self.reader.check_closed(name)?;
        if name.raw().is_empty() { Err(text.expected("a term")) } else { Ok(name) }
    }

    /// `name`, with the list after it if the caller says that a `round` or a `square` one belongs to it.
    #[inline]
    pub fn applied(
        &mut self,
        text: &mut Cursor<'a>,
        name: Cursor<'a>,
        round: bool,
        square: bool,
    ) -> Result<PhraseId> {
        let (form, parts) = if round {
            (Form::Round, deep(|| self.list(text, ["(", ")"]))?)
        } else if square {
            (Form::Square, deep(|| self.list(text, ["[", "]"]))?)
        } else {
            (Form::Name, SmallVec::new())
        };
        Ok(self.phrases.add(name, form, parts))
    }

    #[inline(always)]
    fn list(
        &mut self,
        text: &mut Cursor<'a>,
        [open, close]: [&'a str; 2],
    ) -> Result<SmallVec<[PhraseId; 2]>> {
        let mut items = SmallVec::new();
        let endings = [",", close];
        if text.eat(open) && text.eat(close) {
            return Ok(items);
        }
        let outside = self.doubts.take();
        loop {
            items.push(self.item(text, &Surroundings::awaiting(&endings))?);
            self.doubts = None;
            if text.eat(close) {
                self.doubts = outside;
                return Ok(items);
            }
            if !text.eat(",") {
                return Err(text.expected(format!("`,` or `{close}`")));
            }
        }
    }

    /// Takes `(42 : Nat)`, if that comes next.
    pub fn ascribed(&mut self, text: &mut Cursor<'a>) -> Option<PhraseId> {
        let literals = &self.reader.operators.literals;
        let mut ahead = *text;
        if literals.is_empty() || !ahead.eat("(") {
            return None;
        }
        if !ahead.rest().starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '"') {
            return None;
        }
        let value = self.name(&mut ahead).ok()?;
        if !ahead.eat(":") {
            return None;
        }
        let sort = self.reader.sorts.sort(&mut ahead).ok()?;
        if !ahead.eat(")") || !literals.iter().any(|first| *first.sort() == sort) {
            return None;
        }
        *text = ahead;
        Some(self.phrases.add(value, Form::Ascribed(sort), SmallVec::new()))
    }

    /// Takes `x y.`, `x... .` or `x : α.`, if such comes next, and returns the positions of those binders.
    pub fn binders(&mut self, text: &mut Cursor<'a>) -> Result<Range<usize>> {
        let first = self.phrases.binders.len();
        let mut ahead = *text;
        // Names are binders only once a dot follows. Those from `taken` on are still waiting for one.
        let mut taken = first;
        let mut unsorted = first;
        let mut mark = None;
        while !self.grammar.is_some_and(|grammar| grammar.starts_with_long_run(ahead.rest())) {
            let name = ahead.name();
            if name.raw().is_empty()
                || self.grammar.is_some_and(|grammar| !grammar.may_bind(name.raw()))
            {
                break;
            }
            let is_list = ahead.sees(".") && ahead.eat("...");
            let follows_a_dot = taken > first;
            self.phrases.binders.push(Binder { name, is_list, sort: None, follows_a_dot });
            if ahead.sees(":") && !ahead.sees(":=") {
                let is_notation =
                    self.grammar.is_some_and(|grammar| grammar.starts_with_symbol(ahead.rest()));
                ahead.eat(":");
                mark.get_or_insert(self.reader.sorts.mark());
                let sort = match self.reader.sorts.sort(&mut ahead) {
                    // Where the colon is a word, any name after it could pass for a sort variable.
                    Ok(sort) if !is_notation || Sort::variables([&sort]).is_empty() => Some(sort),
                    Err(error) if !is_notation => return Err(error),
                    _ => break,
                };
                for binder in &mut self.phrases.binders[unsorted..] {
                    binder.sort = sort.clone();
                }
                unsorted = self.phrases.binders.len();
                ahead.eat(",");
            }
            if ahead.eat_dot() {
                *text = ahead;
                taken = self.phrases.binders.len();
                unsorted = taken;
                mark = None;
            }
        }
        self.phrases.binders.truncate(taken);
        if let Some(mark) = mark {
            self.reader.sorts.forget(mark);
        }
        Ok(first..taken)
    }

    /// Whether [`binders`](Self::binders) come next, without taking them.
    pub fn sees_binders(&mut self, mut text: Cursor<'a>) -> Result<bool> {
        let binders = self.binders(&mut text)?;
        self.phrases.binders.truncate(binders.start);
        Ok(!binders.is_empty())
    }

    #[inline]
    pub fn count_bound(&mut self, binders: Range<usize>, change: isize) {
        if self.grammar.is_some() {
            for name in self.phrases.binders[binders].iter().map(|binder| binder.name.raw()) {
                let count = self.bound.entry(name).or_default();
                *count = count.saturating_add_signed(change);
                self.longest = self.longest.max(name.len());
            }
        }
    }
}
