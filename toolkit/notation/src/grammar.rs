//! All the notations of one language, filed by their words. The reader follows these trees, and the
//! printer asks them what it may write.
//!
//! With `if_then_`, `if_then_else_`, `⟨_⟩` and `_+_`, each word leads to a [`Branch`]:
//!
//! ```text
//! opening     if ── then ── else     `then` has if_then_ as open, and `else` has if_then_else_
//!             ⟨ ── ⟩                 `⟩` has ⟨_⟩ as closed
//!             ( ── )                 plain brackets, which are always there
//! following   +                      `+` has _+_ as open
//! ```

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Fixity, Name, Notation, Style, is_name_character};

/// What stands in one place of an operator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hole {
    /// Whether it may bind variables.
    pub binds: bool,
    /// Whether it is any number of arguments, between commas.
    pub is_list: bool,
}

/// An operator, as far as notation has to do with it.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its name.
    pub name: Name,
    /// Its notation.
    pub notation: Option<Notation>,
    /// Its places.
    pub holes: Vec<Hole>,
    /// Whether it is a judgement, which may have `⊢` and `▷` among its words.
    pub is_judgement: bool,
}

/// The names of the sorts that have literals.
#[derive(Debug, Default)]
pub struct LiteralSorts {
    /// Those of integers.
    pub integers: Vec<Name>,
    /// Those of strings.
    pub strings: Vec<Name>,
}

/// The notations that start alike, up to some word. A number is that of an [`Entry`].
#[derive(Debug, Default)]
pub struct Branch {
    /// Those that end with the word.
    pub closed: Vec<usize>,
    /// Those that end with one more argument.
    pub open: Vec<usize>,
    /// Those that have one more argument and then another word, by that word.
    pub next: BTreeMap<Name, Branch>,
    /// Those that are just the word, with their arguments side by side after it.
    pub bare: Vec<usize>,
    /// What that next argument may be, in any of them.
    pub hole: Hole,
    pub(crate) fixities: Vec<Fixity>,
}

impl Branch {
    /// Whether some notation has an argument between its words, or at its end, after this word.
    pub fn goes_on(&self) -> bool {
        !self.open.is_empty() || !self.next.is_empty()
    }

    /// The different fixities of the notations that pass through here and have one.
    pub fn fixities(&self) -> &[Fixity] {
        &self.fixities
    }

    fn note_fixity(&mut self, fixity: Option<Fixity>) {
        if let Some(fixity) = fixity
            && !self.fixities.contains(&fixity)
        {
            self.fixities.push(fixity);
        }
    }
}

/// The notations of a language, and the names that they must be told from.
#[derive(Debug, Default)]
pub struct Grammar {
    pub(crate) entries: Vec<Entry>,
    /// Plain brackets, and the notations that start with a word.
    pub(crate) opening: FxHashMap<Name, Branch>,
    /// Those that start with an argument, by the word after it. That of `__` is empty.
    pub(crate) following: FxHashMap<Name, Branch>,
    /// Those that cannot be typed, by their first word.
    unfit: FxHashMap<Name, usize>,
    pub(crate) names: FxHashSet<Name>,
    /// Each word, with whether a binder may have it as its name: only a constant's may be hidden.
    words: FxHashMap<Name, bool>,
    /// The words that need no space before them, by their first character.
    symbols: FxHashMap<char, Vec<Name>>,
    /// Those of them that belong to an operator that binds.
    binding_symbols: Vec<Name>,
    longest: usize,
    literals: LiteralSorts,
    pub(crate) styles: FxHashMap<Name, Style>,
}

/// Whether `c` needs a space between itself and another such character.
pub fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl Entry {
    /// Whether `words`, which start as plain brackets do, can be told from those.
    fn can_share_brackets(&self, words: &[&str]) -> bool {
        words.iter().position(|word| *word == ")") == Some(words.len() - 1)
            && (words.len() > 2 || self.holes[0].is_list)
    }

    /// Its words, with an empty one at an end that has an argument; `None` if they cannot be typed.
    pub(crate) fn words(&self) -> Option<Vec<&str>> {
        let pattern = &*self.notation.as_ref()?.pattern;
        let words: Vec<_> = pattern.split('_').collect();
        let first = usize::from(words[0].is_empty());
        let is_readable = |(i, word): (usize, &&str)| {
            let ends_something =
                word.starts_with([')', ']']) || word.len() > 1 && word.starts_with(',');
            let is_reserved = [".", "|>", "|-"].iter().any(|token| word.contains(token))
                || word.contains(['▷', '⊢']) && !self.is_judgement
                || word.len() > 1 && word.contains(['(', ')']);
            !(is_reserved || i == first && ends_something || i == 0 && *word == ",")
        };
        let has_room = |(hole, around): (&Hole, &[&str])| {
            let is_enclosed = !around[0].is_empty() && !around[1].is_empty();
            !hole.is_list || is_enclosed && around[1] != ","
        };
        let fits = match words.len() - 1 {
            0 => self.holes.iter().all(|hole| !hole.is_list),
            places => {
                places == self.holes.len()
                    && (pattern == "__" || pattern != "_" && !pattern.contains("__"))
                    && (words[0] != "(" || self.can_share_brackets(&words))
                    && self.holes.iter().zip(words.windows(2)).all(has_room)
            }
        };
        if fits && is_balanced(&words) && words.iter().enumerate().all(is_readable) {
            Some(words)
        } else {
            None
        }
    }
}

/// Whether the round brackets among `words` pair up.
fn is_balanced(words: &[&str]) -> bool {
    let mut depth = 0;
    for &word in words {
        match word {
            "(" => depth += 1,
            ")" if depth == 0 => return false,
            ")" => depth -= 1,
            _ => {}
        }
    }
    depth == 0
}

impl Grammar {
    /// The grammar of these operators and literals.
    pub fn new(entries: Vec<Entry>, literals: LiteralSorts) -> Grammar {
        let mut grammar = Grammar { literals, longest: 1, ..Grammar::default() };
        let brackets = grammar.opening.entry("(".into()).or_default();
        brackets.hole.binds = true;
        brackets.next.insert(")".into(), Branch::default());
        grammar.words.extend([("(".into(), false), (")".into(), false)]);
        // Those that give way to other notations come after them.
        let rank = |entry: &Entry| match entry.words().as_deref() {
            Some([_]) if !entry.holes.is_empty() => 2,
            Some(["(", ..]) => 1,
            _ => 0,
        };
        let mut order = Vec::from_iter(0..entries.len());
        order.sort_by_key(|&number| rank(&entries[number]));
        for number in order {
            grammar.add(number, &entries[number], &entries);
        }
        grammar.entries = entries;
        grammar.styles = crate::style::styles(&grammar);
        grammar
    }

    fn add(&mut self, number: usize, entry: &Entry, all: &[Entry]) {
        self.longest = self.longest.max(entry.name.len());
        self.names.insert(entry.name.clone());
        let Some(notation) = &entry.notation else { return };
        match entry.words() {
            Some(words) if !self.gives_way(entry, &words, all) => {
                self.add_notation(number, entry, notation, &words)
            }
            _ => self.add_unfit(number, notation),
        }
    }

    /// Whether `entry` loses its `words` to a notation that is there already.
    fn gives_way(&self, entry: &Entry, words: &[&str], all: &[Entry]) -> bool {
        match *words {
            [symbol] if !entry.holes.is_empty() => {
                let Some(branch) = self.opening.get(symbol) else { return false };
                let has_other_arity =
                    |&number: &usize| all[number].holes.len() != entry.holes.len();
                branch.goes_on() || branch.closed.iter().chain(&branch.bare).any(has_other_arity)
            }
            // With `_,_` declared, `(a, b)` is that in plain brackets.
            ["(", second, ..] => {
                let may_follow = |word| self.following.contains_key(word);
                may_follow(second) || entry.holes[0].is_list && may_follow(",")
            }
            _ => false,
        }
    }

    /// Notes the first word of a notation that cannot be typed.
    fn add_unfit(&mut self, number: usize, notation: &Notation) {
        let Some(first) = notation.pattern.split('_').find(|word| !word.is_empty()) else { return };
        // A word with punctuation in it could be met where it was not meant.
        if first == "[" || !first.contains(['(', ')', '[', ']', ',', '.']) {
            self.longest = self.longest.max(first.len());
            self.unfit.insert(first.into(), number);
        }
    }

    /// Follows `words` through the branches, making those that are missing, and files `number` at the last.
    fn add_notation(&mut self, number: usize, entry: &Entry, notation: &Notation, words: &[&str]) {
        for word in words {
            if !word.is_empty() {
                self.add_word(word, entry);
            }
        }
        let first = usize::from(words[0].is_empty());
        let table = if first == 0 { &mut self.opening } else { &mut self.following };
        let mut branch = table.entry(words[first].into()).or_default();
        let fixity = notation.binding(entry.holes.len());
        for (word, hole) in words[first + 1..].iter().zip(&entry.holes[first..]) {
            branch.note_fixity(fixity);
            branch.hole.binds |= hole.binds;
            branch.hole.is_list |= hole.is_list;
            if word.is_empty() {
                branch.open.push(number);
                return;
            }
            branch = branch.next.entry((*word).into()).or_default();
        }
        branch.note_fixity(fixity);
        let is_bare = words.len() == 1 && !entry.holes.is_empty();
        if is_bare {
            branch.bare.push(number);
        } else {
            branch.closed.push(number);
        }
    }

    fn add_word(&mut self, word: &str, entry: &Entry) {
        self.longest = self.longest.max(word.len());
        let is_new = !self.words.contains_key(word);
        *self.words.entry(word.into()).or_insert(true) &= entry.holes.is_empty();
        let Some(first) = word.chars().next() else { return };
        if is_plain(first) {
            return;
        }
        let symbols = self.symbols.entry(first).or_default();
        if is_new {
            symbols.push(word.into());
        }
        if entry.holes.iter().any(|hole| hole.binds) {
            self.binding_symbols.push(word.into());
        }
    }

    /// The operator with this number.
    pub fn entry(&self, number: usize) -> &Entry {
        &self.entries[number]
    }

    /// The notations that start with `word`.
    pub fn opening(&self, word: &str) -> Option<&Branch> {
        self.opening.get(word)
    }

    /// The notations that start with an argument and then `word`.
    pub fn following(&self, word: &str) -> Option<&Branch> {
        self.following.get(word)
    }

    /// Whether `word` can come straight after a whole term, and make a longer one.
    pub fn continues_with(&self, word: &str) -> bool {
        self.following.contains_key(word) || self.juxtaposes()
    }

    /// Whether it has the notation `__`.
    pub fn juxtaposes(&self) -> bool {
        self.following.contains_key("")
    }

    /// An operator whose notation has `word` first, and cannot be typed.
    pub fn unfit(&self, word: &str) -> Option<&Entry> {
        self.unfit.get(word).map(|&number| &self.entries[number])
    }

    /// Whether some notation that can be typed has `word`.
    pub fn is_word(&self, word: &str) -> bool {
        self.words.contains_key(word)
    }

    /// Whether `name` is an operator's, or a word.
    pub fn declares(&self, name: &str) -> bool {
        self.names.contains(name) || self.is_word(name)
    }

    /// The bytes in the longest name or word.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Whether `text` starts with a word that needs no space before it.
    pub fn starts_with_symbol(&self, text: &str) -> bool {
        let symbols = text.chars().next().and_then(|first| self.symbols.get(&first));
        symbols.is_some_and(|symbols| symbols.iter().any(|symbol| text.starts_with(&**symbol)))
    }

    /// Whether `name` can be a binder among notation. In `ƛx. t` and `a + ƛ x. t`, only `x` is one.
    pub fn may_bind(&self, name: &str) -> bool {
        !self.starts_with_long_run(name)
            && self.words.get(name).is_none_or(|&may_be_hidden| may_be_hidden)
            && !self.binding_symbols.iter().any(|symbol| name.contains(&**symbol))
    }

    /// Whether `text` starts with a symbol and goes on for long without a break, as `⟨⟨⟨…` does. That is
    /// no binder, or else looking for one at each symbol would take quadratic time.
    pub fn starts_with_long_run(&self, text: &str) -> bool {
        const LONG: usize = 64;
        self.starts_with_symbol(text)
            && text.chars().take(LONG).take_while(|&c| is_name_character(c)).count() == LONG
    }

    /// Whether a variable may stand just before a bracket that is not its own.
    pub fn puts_brackets_after_names(&self) -> bool {
        self.continues_with("(") || self.continues_with("[")
    }

    /// Whether an operator is called `name`.
    pub fn is_operator(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether a literal of `sort` must say so where nothing else does.
    pub fn needs_sort(&self, sort: &Name) -> bool {
        [&self.literals.integers, &self.literals.strings]
            .iter()
            .any(|sorts| sorts.len() > 1 && sorts.contains(sort))
    }

    /// Whether `name` has a quote that would start a string.
    pub fn takes_for_a_string(&self, name: &str) -> bool {
        !self.literals.strings.is_empty() && name.contains('"')
    }

    /// How to print the operator `name`, so that it reads back.
    pub fn style(&self, name: &str) -> Style {
        self.styles.get(name).copied().unwrap_or(Style::Prefix)
    }
}
