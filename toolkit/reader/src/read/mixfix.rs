//! Parsing the declared notation, by precedence climbing along the trees of a [`Grammar`].
//!
//! Take `_+_` at `l20` and `_*_` at `l30`:
//!
//! ```text
//! a + b * c + d
//! a                 `operand` reads a `head`, and sees a word that can follow a term
//!   + b             `rest_of` reads the last place of `_+_`, with `_+_` as its owner
//!       * c         `*` binds tighter than that owner, so it takes `b`
//!           + d     `+` is no tighter than either owner, so it takes all of `a + b * c`
//! ```
//!
//! The parser never goes back. Where the next word could be taken in two ways, it reads on as far as
//! it takes to show both, and refuses. With both `if_then_` and `if_then_else_`, the inner `if` of
//! `if a then if b then c else d` takes the `else` and leaves a [`Doubt`]. The outer one finds that it
//! could have had the word too, and reports the two readings.

use smallvec::{SmallVec, smallvec};
use soas_families::deep;
use soas_notation::Grammar;
use soas_notation::grammar::Branch;

use super::ambiguity::{BRACKETS, Doubt, after_word, ambiguous};
use super::literals;
use super::phrase::{Form, Mixfix, PhraseId};
use super::prefix::Parser;
use super::rivals::Rivals;
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

/// What stands around the term that is being read.
pub struct Surroundings<'s, 'a> {
    /// The words that end it, even if they could continue it.
    awaited: &'s [&'a str],
    /// If it is the last argument of a notation: where that starts, and the branch that it has come to.
    owner: Option<(Cursor<'a>, &'a Branch)>,
}

impl<'s, 'a> Surroundings<'s, 'a> {
    /// Those of a term that is enclosed.
    pub fn awaiting(awaited: &'s [&'a str]) -> Self {
        Surroundings { awaited, owner: None }
    }
}

/// A use of notation, as far as it has been read.
struct Progress<'a> {
    start: Cursor<'a>,
    first_word: Cursor<'a>,
    parts: SmallVec<[PhraseId; 2]>,
    places: SmallVec<[(Cursor<'a>, usize); 3]>,
}

impl<'a> Parser<'_, 'a> {
    /// The longest term that can stand in these surroundings.
    pub fn operand(
        &mut self,
        grammar: &'a Grammar,
        text: &mut Cursor<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        let start = *text;
        let mut left = self.head(grammar, text, around)?;
        loop {
            let left_text = start.until(*text);
            let mut after = *text;
            let mut word = self.following_word(grammar, &mut after);
            if around.awaited.contains(&word.raw()) && !self.is_local(word.raw())
                || word.raw().starts_with([')', ']'])
            {
                return Ok(left);
            }
            let branch = match grammar.following(word.raw()) {
                Some(branch) if !word.is_empty() && !self.is_local(word.raw()) => branch,
                _ => {
                    self.check_fit(grammar, word)?;
                    // Juxtaposition, as in `f x`, is the notation whose word is empty.
                    let Some(branch) = grammar.following("") else { return Ok(left) };
                    if !self.starts_a_term(grammar, word) {
                        return Ok(left);
                    }
                    after = *text;
                    word = text.part(0..0);
                    branch
                }
            };
            let is_tighter = match around.owner {
                Some((_, outer)) => self.reader.binds_tighter(branch, outer),
                None => Some(true),
            };
            if is_tighter == Some(false) {
                return Ok(left);
            }
            let doubt = self.doubts.as_deref().copied();
            let before_word = *text;
            *text = after;
            let places = smallvec![(left_text, 1)];
            let progress = Progress { start, first_word: word, parts: smallvec![left], places };
            left = self.rest_of(grammar, text, branch, progress, around)?;
            if is_tighter.is_none()
                && let Some((owner, _)) = around.owner
            {
                let readings = [owner.until(before_word), start.until(*text)];
                let error = ambiguous(word, owner.until(*text), readings);
                return Err(error.help("add brackets, or declare fixities such as `l20`"));
            }
            if let Some(doubt) = doubt
                && doubt.word.raw() == word.raw()
            {
                let readings = [doubt.before.until(before_word), after_word(doubt.word, *text)];
                return Err(ambiguous(word, doubt.start.until(*text), readings).help(BRACKETS));
            }
        }
    }

    /// A term that starts with a name, a word or a bracket, and goes as far as its own notation does.
    fn head(
        &mut self,
        grammar: &'a Grammar,
        text: &mut Cursor<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        if let Some(literal) = self.ascribed(text) {
            return Ok(literal);
        }
        let start = *text;
        let word = self.word(grammar, text);
        let name = word.raw();
        let touches = |bracket| text.raw().starts_with(bracket);
        let is_local = self.is_local(name);
        let operator = self.reader.operator(name);
        let takes_arguments = operator.is_some_and(|item| !item.declared().is_empty());
        let is_prefix_form = operator.is_some() && (touches('(') || !takes_arguments);
        if let Some(branch) = grammar.opening(name)
            && !is_local
            && !is_prefix_form
        {
            let progress =
                Progress { start, first_word: word, parts: smallvec![], places: smallvec![] };
            return self.rest_of(grammar, text, branch, progress, around);
        }
        if !is_local && operator.is_none() {
            self.check_fit(grammar, word)?;
            self.reader.check_closed(word)?;
            if name.is_empty() || grammar.is_word(name) {
                return Err(start.expected("a term"));
            }
        }
        // A bracket that could start another term belongs to a name only if the name wants it.
        let belongs_to_name = |bracket: &str| {
            text.sees(bracket)
                && !grammar.continues_with(bracket)
                && text.raw().starts_with(bracket)
        };
        let is_empty = |[open, close]: [&str; 2]| {
            let mut ahead = *text;
            ahead.eat(open) && ahead.eat(close)
        };
        let round = match operator {
            Some(_) if takes_arguments => text.sees("(") && (touches('(') || !is_local),
            Some(_) if is_empty(["(", ")"]) => true,
            _ => belongs_to_name("("),
        };
        let square = match self.reader.inference.metavariables().get(name) {
            Some(arity) => {
                touches('[')
                    || text.sees("[") && !arity.parameters.is_empty() && !self.is_variable(name)
            }
            None => {
                belongs_to_name("[")
                    || !is_local
                        && operator.is_none()
                        && touches('[')
                        && self.reader.declares_by_use
            }
        };
        self.applied(text, word, round, square)
    }

    /// The rest of a notation, after the word that leads to `branch`.
    fn rest_of(
        &mut self,
        grammar: &'a Grammar,
        text: &mut Cursor<'a>,
        mut branch: &'a Branch,
        mut progress: Progress<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        if !branch.bare.is_empty() {
            return self.side_by_side(grammar, text, &branch.bare, progress, around);
        }
        let mut last_doubt = None;
        let mut rivals = Rivals::default();
        loop {
            let before = *text;
            let next = self.peek_word(grammar, before);
            let could_go_on =
                self.starts_a_term(grammar, next) && !around.awaited.contains(&next.raw());
            if !branch.goes_on() || !branch.closed.is_empty() && !could_go_on {
                rivals.warn(self.reader, &branch.closed, true, progress.start.until(*text));
                return Ok(self.finish(&branch.closed, progress));
            }
            self.place(text, branch, &mut progress, last_doubt.take(), around)?;
            if !branch.closed.is_empty() && grammar.continues_with(next.raw()) {
                let readings = [progress.start.until(before), before.until(*text)];
                return Err(ambiguous(next, progress.start.until(*text), readings).help(BRACKETS));
            }
            let mut after = *text;
            let word = self.following_word(grammar, &mut after);
            let start = progress.start;
            let was_optional = !branch.open.is_empty();
            let Some(further) = branch.next.get(word.raw()) else {
                if !was_optional {
                    return Err(text.expected(awaited_words(branch)));
                }
                // A dangling `else`: an inner notation took the word that this one could have had.
                if let Some(doubt) = self.doubts.as_deref()
                    && doubt.was_optional
                    && doubt.start.offset() >= before.offset()
                    && branch.next.contains_key(doubt.word.raw())
                {
                    let readings = [doubt.start.until(*text), doubt.start.through(doubt.before)];
                    return Err(ambiguous(doubt.word, start.until(*text), readings).help(BRACKETS));
                }
                rivals.warn(self.reader, &branch.open, false, start.until(*text));
                return Ok(self.finish(&branch.open, progress));
            };
            if was_optional || grammar.following(word.raw()).is_some() {
                last_doubt = Some(Doubt { word, start, before: before.until(*text), was_optional });
            }
            rivals.take(grammar, branch, word.raw());
            *text = after;
            branch = further;
        }
    }

    /// Reads what stands in the place after the word that leads to `branch`.
    fn place(
        &mut self,
        text: &mut Cursor<'a>,
        branch: &'a Branch,
        progress: &mut Progress<'a>,
        doubt: Option<Doubt<'a>>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<()> {
        let start = *text;
        let parts_before = progress.parts.len();
        let is_enclosed = branch.open.is_empty();
        let mut awaited = SmallVec::<[&str; 4]>::from_iter(branch.next.keys().map(|word| &**word));
        let takes_commas = branch.hole.is_list && !awaited.contains(&",");
        if !is_enclosed {
            let inherited = around.awaited.iter().copied().filter(|word| !awaited.contains(word));
            let inherited = SmallVec::<[_; 4]>::from_iter(inherited);
            awaited.extend(inherited);
        } else if takes_commas {
            awaited.push(",");
        }
        let inside = Surroundings {
            awaited: &awaited,
            owner: (!is_enclosed).then_some((progress.start, branch)),
        };
        let outside = if is_enclosed { self.doubts.take() } else { None };
        if let Some(doubt) = doubt {
            self.doubts = Some(Box::new(doubt));
        }
        if branch.hole.is_list {
            let is_empty = self.grammar.is_some_and(|grammar| {
                let word = self.peek_word(grammar, *text).raw();
                branch.next.contains_key(word) && !self.is_local(word)
            });
            if !is_empty {
                loop {
                    progress.parts.push(deep(|| self.item(text, &inside))?);
                    if !takes_commas || !text.eat(",") {
                        break;
                    }
                }
            }
        } else if branch.hole.binds {
            progress.parts.push(self.argument(text, &inside)?);
        } else {
            progress.parts.push(self.term(text, &inside)?);
        }
        if is_enclosed {
            self.doubts = outside;
        }
        progress.places.push((start.until(*text), progress.parts.len() - parts_before));
        Ok(())
    }

    /// The arguments of a symbol that has no underscores. The last may bind, and then reaches as far as it can.
    fn side_by_side(
        &mut self,
        grammar: &'a Grammar,
        text: &mut Cursor<'a>,
        operators: &'a [usize],
        mut progress: Progress<'a>,
        around: &Surroundings<'_, 'a>,
    ) -> Result<PhraseId> {
        let holes = &grammar.entry(operators[0]).holes;
        for (position, hole) in holes.iter().enumerate() {
            let start = *text;
            let is_last = position + 1 == holes.len();
            let part = if hole.binds && is_last && self.sees_binders(start)? {
                self.argument(text, &Surroundings::awaiting(around.awaited))?
            } else {
                deep(|| self.head(grammar, text, around))?
            };
            progress.parts.push(part);
            progress.places.push((start.until(*text), 1));
        }
        Ok(self.finish(operators, progress))
    }

    fn finish(&mut self, operators: &'a [usize], progress: Progress<'a>) -> PhraseId {
        let Progress { first_word, parts, places, .. } = progress;
        // Plain brackets have no operator, and come before a list of one.
        if let [only] = parts[..]
            && first_word.raw() == "("
            && !matches!(self.phrases.nodes[only].form, Form::Repeated)
            && let Some(grammar) = self.grammar
            && let Some(bracket) = grammar.opening("(")
            && std::ptr::eq(&bracket.next[")"].closed[..], operators)
        {
            return only;
        }
        self.phrases.add(first_word, Form::Notation(Mixfix { operators, places }.into()), parts)
    }

    /// Whether a term can start with `word`, which is empty at punctuation.
    fn starts_a_term(&self, grammar: &Grammar, word: Cursor) -> bool {
        let name = word.raw();
        !name.is_empty()
            && (grammar.opening(name).is_some()
                || !grammar.is_word(name)
                || self.is_local(name)
                || grammar.is_operator(name))
    }

    /// Refuses `word` if it only starts a notation that cannot be typed.
    fn check_fit(&self, grammar: &Grammar, word: Cursor) -> Result<()> {
        let is_literal = |name| {
            literals::kind(name)
                .is_some_and(|kind| self.reader.operators.literals_of(kind).count() > 0)
        };
        let is_known = |name| grammar.declares(name) || self.is_local(name) || is_literal(name);
        let Some(entry) = grammar.unfit(word.raw()) else { return Ok(()) };
        if is_known(word.raw()) {
            return Ok(());
        }
        let pattern = match &entry.notation {
            Some(notation) => notation.pattern.to_string(),
            None => String::new(),
        };
        let name = entry.name.to_string();
        let count = entry.holes.len();
        let help = format!(
            "write `{name}(…)`, or give it a notation with {count} of `_`, a word between any two, \
             a word on each side of a list, and no `.`, `|>` or `|-`"
        );
        Err(word.error(Problem::UnfitNotation { name, pattern }).help(help))
    }
}

fn awaited_words(branch: &Branch) -> String {
    let mut words = Vec::from_iter(branch.next.keys().map(|word| format!("`{word}`")));
    if branch.hole.is_list {
        words.insert(0, "`,`".into());
    }
    words.join(" or ")
}
