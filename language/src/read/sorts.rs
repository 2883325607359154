//! Reading sorts, in the mixfix notation that their constructors declare.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use soas_families::name::is_name_character;
use soas_families::notation::{Associativity, Fixity};
use soas_families::{Context, Name, Sort, SortConstructor, deep};
use soas_signatures::Argument;

use crate::diagnostic::{Diagnostic, Problem, Result};
use crate::file::module::Sorts;
use crate::text::cursor::Cursor;

/// The tokens that end a sort, and so cannot be part of a sort's name.
pub const RESERVED: [&str; 6] = ["->", "→", "|>", "▷", "|-", "⊢"];

/// The words of the declared sorts.
#[derive(Default)]
pub struct Grammar {
    /// The constructors that start with a word, by that word.
    opening: FxHashMap<Name, SortConstructor>,
    /// Those that start with an argument, by the word after it.
    following: FxHashMap<Name, SortConstructor>,
    /// The mixfix words that need no space around them, longest first.
    symbols: Vec<Name>,
}

fn words(constructor: &SortConstructor) -> Vec<&str> {
    let mixfix = constructor.notation().is_mixfix(constructor.arity());
    if mixfix { constructor.name().split('_').collect() } else { vec![constructor.name()] }
}

impl Grammar {
    /// Adds a constructor, or returns the one that it could not be told from.
    pub fn add(&mut self, constructor: &SortConstructor) -> Option<SortConstructor> {
        let words = words(constructor);
        if words.len() > 1 {
            let symbolic =
                words.iter().filter(|word| word.starts_with(|c: char| !c.is_alphanumeric()));
            self.symbols.extend(symbolic.map(|&word| word.into()));
            self.symbols.sort_by_key(|word| std::cmp::Reverse(word.len()));
        }
        match words[..] {
            ["", word, ..] => self.following.insert(word.into(), constructor.clone()),
            _ => self.opening.insert(words[0].into(), constructor.clone()),
        }
    }

    /// Whether `name` could not be a sort variable.
    pub fn declares(&self, name: &str) -> bool {
        self.opening.contains_key(name) || self.following.contains_key(name)
    }

    fn word<'a>(&self, text: &mut Cursor<'a>) -> Cursor<'a> {
        let (rest, whole) = (
            text.rest(),
            { *text }.take_while(|c| !c.is_whitespace() && !"(),.".contains(c)).text(),
        );
        let symbol =
            |at: usize| self.symbols.iter().find(|symbol| rest[at..].starts_with(&***symbol));
        let reserved = |at: usize| RESERVED.iter().any(|token| rest[at..].starts_with(token));
        if self.declares(whole) {
            return text.take(whole.len());
        }
        if let Some(symbol) = symbol(0).filter(|_| !reserved(0)) {
            return text.take(symbol.len());
        }
        let ends = |&(at, c): &(usize, char)| {
            !is_name_character(c) || reserved(at) || symbol(at).is_some()
        };
        text.take(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at))
    }
}

/// Reads sorts, and notes the sort variables that look like mistakes.
pub struct SortReader<'s> {
    pub sorts: &'s Sorts,
    suspects: RefCell<indexmap::IndexMap<Name, Diagnostic>>,
}

impl<'s> SortReader<'s> {
    pub fn new(sorts: &'s Sorts) -> Self {
        SortReader { sorts, suspects: RefCell::default() }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.suspects.take().into_values().collect()
    }

    /// A sort, with definitions expanded.
    pub fn sort(&self, text: &mut Cursor) -> Result<Sort> {
        let start = *text;
        let written = self.written(text)?;
        self.sorts.expand(&written, &start.until(*text).place())
    }

    /// A sort as it is written.
    pub fn written(&self, text: &mut Cursor) -> Result<Sort> {
        self.operand_of(text, None, None)
    }

    /// `β`, `α.β` or `(α, γ).β`.
    pub fn argument(&self, text: &mut Cursor) -> Result<Argument> {
        let mut list = *text;
        let mut binders = vec![];
        if list.eat("(") {
            binders.push(self.sort(&mut list)?);
            while list.eat(",") {
                binders.push(self.sort(&mut list)?);
            }
        }
        if binders.len() > 1 {
            list.expect(")")?;
            list.expect(".")?;
            *text = list;
        } else {
            let sort = self.sort(text)?;
            if !text.eat(".") {
                return Ok(Argument { binders: Context::EMPTY, sort });
            }
            binders = vec![sort];
        }
        let names = ["x", "y", "z"].into_iter().cycle();
        Ok(Argument { binders: names.zip(binders).collect(), sort: self.sort(text)? })
    }

    /// The longest sort that can stand to the right of the operator `pending`. It ends at the word
    /// `closing`, which a mixfix sort around it is waiting for, even if that word could continue it.
    fn operand_of(
        &self,
        text: &mut Cursor,
        pending: Option<(&SortConstructor, Fixity)>,
        closing: Option<&str>,
    ) -> Result<Sort> {
        let mut left = deep(|| self.head(text, true, closing))?;
        loop {
            let mut after = *text;
            let word = self.sorts.grammar.word(&mut after);
            // After a gap, a word that can start a sort starts the next argument.
            let starts_another =
                text.at_gap() && self.sorts.grammar.opening.contains_key(word.text());
            let ends = starts_another || closing == Some(word.text());
            let Some(next) = self.sorts.grammar.following.get(word.text()).filter(|_| !ends) else {
                return Ok(left);
            };
            if let (Some((earlier, first)), Some(second)) =
                (pending, next.notation().binding(next.arity()))
            {
                let both = |side| first.associativity == side && second.associativity == side;
                if first.level > second.level
                    || first.level == second.level && both(Associativity::Left)
                {
                    return Ok(left);
                }
                if first.level == second.level && !both(Associativity::Right) {
                    let message = format!(
                        "`{}` and `{}` do not group with each other",
                        earlier.name(),
                        next.name()
                    );
                    return Err(word
                        .refuse(message)
                        .help("add brackets, or declare fixities such as `| r30`"));
                }
            }
            *text = after;
            left = self.mixfix(text, next, vec![left], closing)?;
        }
    }

    /// A sort that starts with a word or a bracket. Only if `applied` may it juxtapose arguments.
    fn head(&self, text: &mut Cursor, applied: bool, closing: Option<&str>) -> Result<Sort> {
        if text.eat("(") {
            let inner = self.operand_of(text, None, None)?;
            return text.expect(")").map(|()| inner);
        }
        let start = *text;
        let word = self.sorts.grammar.word(text);
        let Some(constructor) = self.sorts.grammar.opening.get(word.text()) else {
            let is_symbol =
                self.sorts.grammar.symbols.iter().any(|symbol| **symbol == *word.text());
            if word.is_empty() || is_symbol || self.sorts.grammar.declares(word.text()) {
                return Err(start.expected("a sort"));
            }
            return Ok(self.variable(word));
        };
        if constructor.notation().is_mixfix(constructor.arity()) {
            return self.mixfix(text, constructor, vec![], closing);
        }
        let mut arguments = vec![];
        while arguments.len() < constructor.arity() {
            let more = text.sees("(") || !self.sorts.grammar.word(&mut { *text }).is_empty();
            if !applied || !more || text.at_gap() {
                let (name, expected, found) =
                    (word.text().into(), constructor.arity(), arguments.len());
                return Err(word.error(Problem::Arguments { name, expected, found }));
            }
            arguments.push(deep(|| self.head(text, false, closing))?);
        }
        Ok(self.sorts.apply(constructor, arguments))
    }

    /// The rest of a mixfix sort, after its first word.
    fn mixfix(
        &self,
        text: &mut Cursor,
        constructor: &SortConstructor,
        mut arguments: Vec<Sort>,
        closing: Option<&str>,
    ) -> Result<Sort> {
        for word in &words(constructor)[arguments.len() + 1..] {
            let fixity =
                constructor.notation().binding(constructor.arity()).filter(|_| word.is_empty());
            let pending = fixity.map(|fixity| (constructor, fixity));
            let closing = if word.is_empty() { closing } else { Some(*word) };
            arguments.push(deep(|| self.operand_of(text, pending, closing))?);
            if !word.is_empty() {
                text.expect(word)?;
            }
        }
        Ok(self.sorts.apply(constructor, arguments))
    }

    fn variable(&self, word: Cursor) -> Sort {
        let name = word.text();
        let is_a_word = name.chars().filter(char::is_ascii_alphabetic).count() > 1;
        if is_a_word || name.starts_with(|c: char| c.is_uppercase() || !c.is_alphabetic()) {
            self.suspects.borrow_mut().entry(name.into()).or_insert_with(|| {
                let warning = word.error(Problem::UndeclaredSort { name: name.into() }).warning();
                warning.suggest(name, self.sorts.grammar.opening.keys().map(|known| &**known))
            });
        }
        Sort::variable(name)
    }
}
