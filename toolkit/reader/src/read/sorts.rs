//! Reading sorts, in the mixfix notation that their constructors declare.

use std::cell::RefCell;

use soas_families::{Dots, Name, Sort, SortConstructor, deep};
use soas_notation::{Associativity, Fixity};
use soas_signatures::Argument;

use crate::diagnostic::{Diagnostic, Result};
use crate::mentions::{Target, Uses};
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::vocabulary::Sorts;
use crate::vocabulary::grammar::words;

/// Reads sorts. It keeps the warnings on them and on the terms that are read with it, one for each name.
pub struct SortReader<'s> {
    pub sorts: &'s Sorts,
    suspects: RefCell<indexmap::IndexMap<Name, Diagnostic>>,
    /// In a file, where the names that it and those terms have are noted.
    pub uses: Option<&'s Uses>,
}

/// How many warnings and uses of names there were.
#[derive(Clone, Copy)]
pub struct Mark {
    warnings: usize,
    uses: usize,
}

/// A sort, with the name of a length if it is a list.
type Binder = (Sort, Option<Name>);

/// Whether `text` starts with brackets around an argument that binds, as in `(α.β)...`.
fn is_bracketed_argument(text: Cursor) -> bool {
    if !text.sees("(") {
        return false;
    }
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    let Some((inside, after)) = text.rest().split_once(closes) else {
        return false;
    };
    after.trim_start().starts_with("...") && inside.replace("...", "").contains('.')
}

impl<'s> SortReader<'s> {
    pub fn new(sorts: &'s Sorts) -> Self {
        SortReader { sorts, suspects: RefCell::default(), uses: None }
    }

    pub fn noting(sorts: &'s Sorts, uses: &'s Uses) -> Self {
        SortReader { uses: Some(uses), ..SortReader::new(sorts) }
    }

    /// Notes what `word` means, if the text is that of a file.
    #[inline]
    pub fn note(&self, word: Cursor, target: impl FnOnce() -> Target) {
        if let Some(uses) = self.uses
            && !word.is_empty()
        {
            uses.note(word.place(), target());
        }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.suspects.take().into_values().collect()
    }

    /// The warnings, without those on undeclared sorts, which matter only in a file.
    pub fn warnings_on_notation(&self) -> Vec<Diagnostic> {
        let mut warnings = self.warnings();
        warnings.retain(|warning| !matches!(warning.problem(), Problem::UndeclaredSort { .. }));
        warnings
    }

    pub fn warn(&self, about: Name, warning: impl FnOnce() -> Diagnostic) {
        self.suspects.borrow_mut().entry(about).or_insert_with(warning);
    }

    /// What to go back to with [`forget`](Self::forget).
    pub fn mark(&self) -> Mark {
        Mark { warnings: self.suspects.borrow().len(), uses: self.uses.map_or(0, Uses::count) }
    }

    /// Drops the warnings and the uses since `mark`, as that text is to be read in another way.
    pub fn forget(&self, mark: Mark) {
        self.suspects.borrow_mut().truncate(mark.warnings);
        if let Some(uses) = self.uses {
            uses.truncate(mark.uses);
        }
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

    /// `β`, `α.β` or `(α, γ).β`, with `...` after any binder or the whole, as in `((α...n).β)...n`.
    pub fn argument(&self, text: &mut Cursor) -> Result<(Argument, Dots)> {
        let is_bracketed = is_bracketed_argument(*text) && text.eat("(");
        let (binders, sort) = self.binders_and_sort(text)?;
        if is_bracketed {
            text.expect(")")?;
        }
        let (sorts, lists): (Vec<_>, Vec<_>) = binders.into_iter().unzip();
        let names = ["x", "y", "z"].into_iter().cycle();
        Ok((Argument { binders: names.zip(sorts).collect(), sort }, Dots::new(text.dots(), lists)))
    }

    fn binders_and_sort(&self, text: &mut Cursor) -> Result<(Vec<Binder>, Sort)> {
        let mut list = *text;
        let mut binders = vec![];
        while list.eat(if binders.is_empty() { "(" } else { "," }) {
            binders.push((self.sort(&mut list)?, list.dots()));
        }
        if binders.len() > 1 || binders.iter().any(|(_, dots)| dots.is_some()) {
            list.expect(")")?;
            list.expect(".")?;
            *text = list;
        } else {
            let sort = self.sort(text)?;
            let mut ahead = *text;
            let dots = ahead.dots();
            if !ahead.eat_dot() {
                return Ok((vec![], sort));
            }
            *text = ahead;
            binders = vec![(sort, dots)];
        }
        Ok((binders, self.sort(text)?))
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
            if starts_another || closing == Some(word.text()) {
                return Ok(left);
            }
            let Some(next) = self.sorts.grammar.following.get(word.text()) else {
                return Ok(left);
            };
            if let Some((earlier, first)) = pending
                && let Some(second) = next.notation().binding(next.arity())
            {
                let both = |side| first.associativity == side && second.associativity == side;
                if first.level > second.level
                    || first.level == second.level && both(Associativity::Left)
                {
                    return Ok(left);
                }
                if first.level == second.level && !both(Associativity::Right) {
                    let [first, second] = [earlier, next].map(|sort| sort.name().to_string());
                    return Err(word
                        .error(Problem::Ungrouped { first, second })
                        .help("add brackets, or declare fixities such as `| r30`"));
                }
            }
            *text = after;
            self.note(word, || Target::Sort(next.name().clone()));
            left = self.mixfix(text, next, vec![left], closing)?;
        }
    }

    /// A sort that starts with a word or a bracket. Only if `applied` may it juxtapose arguments.
    fn head(&self, text: &mut Cursor, applied: bool, closing: Option<&str>) -> Result<Sort> {
        if text.eat("(") {
            let inner = self.operand_of(text, None, None)?;
            text.expect(")")?;
            return Ok(inner);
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
        self.note(word, || Target::Sort(constructor.name().clone()));
        if constructor.notation().is_mixfix(constructor.arity()) {
            return self.mixfix(text, constructor, vec![], closing);
        }
        let mut arguments = vec![];
        while arguments.len() < constructor.arity() {
            let mut ahead = *text;
            let more = text.sees("(") || !self.sorts.grammar.word(&mut ahead).is_empty();
            if !applied || !more || text.at_gap() {
                let problem = Problem::Arguments {
                    name: word.text().into(),
                    expected: constructor.arity(),
                    found: arguments.len(),
                };
                return Err(word.error(problem));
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
            if word.is_empty() {
                // No word closes this place, so the fixity says how far it reaches.
                let fixity = constructor.notation().binding(constructor.arity());
                let pending = fixity.map(|fixity| (constructor, fixity));
                arguments.push(deep(|| self.operand_of(text, pending, closing))?);
            } else {
                arguments.push(deep(|| self.operand_of(text, None, Some(*word)))?);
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
