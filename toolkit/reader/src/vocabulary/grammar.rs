//! The words that the declared sorts are written with.

use rustc_hash::FxHashMap;
use soas_families::{Name, SortConstructor};
use soas_notation::is_name_character;

use crate::text::cursor::Cursor;

/// The tokens that end a sort, and so cannot be part of a sort's name.
pub const RESERVED: [&str; 6] = ["->", "→", "|>", "▷", "|-", "⊢"];

/// The words of the declared sorts.
#[derive(Default)]
pub struct SortGrammar {
    /// The constructors that start with a word, by that word.
    pub opening: FxHashMap<Name, SortConstructor>,
    /// Those that start with an argument, by the word after it.
    pub following: FxHashMap<Name, SortConstructor>,
    /// The mixfix words that need no space around them, longest first.
    pub symbols: Vec<Name>,
}

/// The parts of its name between underscores if it is mixfix, and otherwise its whole name.
pub fn words(constructor: &SortConstructor) -> Vec<&str> {
    let mixfix = constructor.notation().is_mixfix(constructor.arity());
    if mixfix { constructor.name().split('_').collect() } else { vec![constructor.name()] }
}

impl SortGrammar {
    /// Adds a constructor, or returns the one that it could not be told from.
    pub fn add(&mut self, constructor: &SortConstructor) -> Option<SortConstructor> {
        let words = words(constructor);
        let (table, first) = match words[..] {
            ["", word, ..] => (&mut self.following, word),
            _ => (&mut self.opening, words[0]),
        };
        if let Some(other) = table.get(first) {
            return Some(other.clone());
        }
        table.insert(first.into(), constructor.clone());
        if words.len() > 1 {
            let symbolic =
                words.iter().filter(|word| word.starts_with(|c: char| !c.is_alphanumeric()));
            self.symbols.extend(symbolic.map(|&word| word.into()));
            self.symbols.sort_by_key(|word| std::cmp::Reverse(word.len()));
        }
        None
    }

    /// Whether `name` could not be a sort variable.
    pub fn declares(&self, name: &str) -> bool {
        self.opening.contains_key(name) || self.following.contains_key(name)
    }

    /// Takes the next word of a sort. If `_⊕_` is declared, `a⊕b` is three words.
    pub fn word<'a>(&self, text: &mut Cursor<'a>) -> Cursor<'a> {
        let rest = text.rest();
        let mut ahead = *text;
        let whole = ahead.take_while(|c| !c.is_whitespace() && !"(),.".contains(c)).text();
        let symbol =
            |at: usize| self.symbols.iter().find(|symbol| rest[at..].starts_with(&***symbol));
        let reserved = |at: usize| RESERVED.iter().any(|token| rest[at..].starts_with(token));
        if self.declares(whole) {
            return text.take(whole.len());
        }
        if let Some(symbol) = symbol(0)
            && !reserved(0)
        {
            return text.take(symbol.len());
        }
        let ends = |&(at, c): &(usize, char)| {
            !is_name_character(c) || reserved(at) || symbol(at).is_some()
        };
        text.take(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at))
    }
}
