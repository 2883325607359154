//! Parsing the declared notation, by precedence climbing along the trees of a [`Grammar`].
//!
//! It never goes back. Where the next word could be taken in two ways, it reads on as far as it takes
//! to show both, and refuses.

use smallvec::SmallVec;
use soas_families::deep;
use soas_notation::Grammar;
use soas_notation::grammar::Branch;

use super::literals;
use super::phrase::{Form, Mixfix, PhraseId};
use super::prefix::Parser;
use super::rivals::Rivals;
use crate::diagnostic::{Diagnostic, Result};
use crate::problem::Problem;
use crate::text::cursor::Cursor;

/// Where two notations want the same word, no fixity decides.
const BRACKETS: &str = "write one of those, with its brackets";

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

/// The last word that was given to one notation though another could have had it. Brackets keep it out.
pub type Doubts<'a> = Option<Box<Doubt<'a>>>;

#[derive(Clone, Copy)]
pub struct Doubt<'a> {
    word: Cursor<'a>,
    /// Where the notation that has it starts, and the argument before the word.
    start: Cursor<'a>,
    before: Cursor<'a>,
    /// Whether that notation could have ended without it.
    was_optional: bool,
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
            let (left_text, mut after) = (start.until(*text), *text);
            let mut word = self.following_word(grammar, &mut after);
            if around.awaited.contains(&word.raw()) && !self.is_local(word.raw())
                || word.raw().starts_with([')', ']'])
            {
                return Ok(left);
            }
            let mut branch = grammar
                .following(word.raw())
                .filter(|_| !word.is_empty() && !self.is_local(word.raw()));
            if branch.is_none() {
                self.check_fit(grammar, word)?;
                (branch, after) =
                    (grammar.following("").filter(|_| self.starts_a_term(grammar, word)), *text);
                word = { *text }.take(0);
            }
            let Some(branch) = branch else { return Ok(left) };
            let is_tighter = match around.owner {
                Some((_, outer)) => self.reader.binds_tighter(branch, outer),
                None => Some(true),
            };
            if is_tighter == Some(false) {
                return Ok(left);
            }
            let (doubt, before_word) =
                (self.doubts.as_deref().copied(), std::mem::replace(text, after));
            let places = smallvec::smallvec![(left_text, 1)];
            let progress =
                Progress { start, first_word: word, parts: smallvec::smallvec![left], places };
            left = self.rest_of(grammar, text, branch, progress, around)?;
            if let (None, Some((owner, _))) = (is_tighter, around.owner) {
                let readings = [owner.until(before_word), start.until(*text)];
                let error = ambiguous(word, owner.until(*text), readings);
                return Err(error.help("add brackets, or declare fixities such as `l20`"));
            }
            if let Some(doubt) = doubt.filter(|doubt| doubt.word.raw() == word.raw()) {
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
        let (name, touches) = (word.raw(), |bracket| text.raw().starts_with(bracket));
        let (is_local, operator) = (self.is_local(name), self.reader.operator(name));
        let takes_arguments = operator.is_some_and(|item| !item.declared().is_empty());
        let is_prefix_form = operator.is_some() && (touches('(') || !takes_arguments);
        if let Some(branch) = grammar.opening(name).filter(|_| !is_local && !is_prefix_form) {
            let (parts, places) = Default::default();
            return self.rest_of(
                grammar,
                text,
                branch,
                Progress { start, first_word: word, parts, places },
                around,
            );
        }
        if !is_local && operator.is_none() {
            self.check_fit(grammar, word)?;
            self.reader.check_closed(word)?;
            if name.is_empty() || grammar.is_word(name) {
                return Err(start.expected("a term"));
            }
        }
        // A bracket that could start another term belongs to a name only if the name wants it.
        let is_its_own = |bracket: &str| {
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
            _ => is_its_own("("),
        };
        let square = match self.reader.inference.metavariables().get(name) {
            Some(arity) => {
                touches('[')
                    || text.sees("[") && !arity.parameters.is_empty() && !self.is_variable(name)
            }
            None => {
                is_its_own("[")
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
        let mut own_doubt = None;
        let mut rivals = Rivals::default();
        loop {
            let before = *text;
            let next = self.word(grammar, &mut { before });
            let could_go_on =
                self.starts_a_term(grammar, next) && !around.awaited.contains(&next.raw());
            if !branch.goes_on() || !branch.closed.is_empty() && !could_go_on {
                rivals.warn(self.reader, &branch.closed, true, progress.start.until(*text));
                return Ok(self.finish(&branch.closed, progress));
            }
            self.place(text, branch, &mut progress, own_doubt.take(), around)?;
            if !branch.closed.is_empty() && grammar.continues_with(next.raw()) {
                let readings = [progress.start.until(before), before.until(*text)];
                return Err(ambiguous(next, progress.start.until(*text), readings).help(BRACKETS));
            }
            let mut after = *text;
            let word = self.following_word(grammar, &mut after);
            let (start, was_optional) = (progress.start, !branch.open.is_empty());
            let Some(further) = branch.next.get(word.raw()) else {
                if !was_optional {
                    return Err(text.expected(awaited_words(branch)));
                }
                // A dangling `else`: an inner notation took the word that this one could have had.
                let is_lost = |doubt: &&Doubt| {
                    doubt.was_optional
                        && doubt.start.offset() >= before.offset()
                        && branch.next.contains_key(doubt.word.raw())
                };
                if let Some(doubt) = self.doubts.as_deref().filter(is_lost) {
                    let readings = [doubt.start.until(*text), doubt.start.through(doubt.before)];
                    return Err(ambiguous(doubt.word, start.until(*text), readings).help(BRACKETS));
                }
                rivals.warn(self.reader, &branch.open, false, start.until(*text));
                return Ok(self.finish(&branch.open, progress));
            };
            if was_optional || grammar.following(word.raw()).is_some() {
                own_doubt = Some(Doubt { word, start, before: before.until(*text), was_optional });
            }
            rivals.take(grammar, branch, word.raw());
            (*text, branch) = (after, further);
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
        let (start, known, is_enclosed) = (*text, progress.parts.len(), branch.open.is_empty());
        let mut awaited = SmallVec::<[&str; 4]>::from_iter(branch.next.keys().map(|word| &**word));
        let is_list = branch.hole.is_list && !awaited.contains(&",");
        let more = if is_enclosed { &[","][..usize::from(is_list)] } else { around.awaited };
        awaited.extend(SmallVec::<[_; 4]>::from_iter(
            more.iter().copied().filter(|word| !awaited.contains(word)),
        ));
        let inside = Surroundings {
            awaited: &awaited,
            owner: (!is_enclosed).then_some((progress.start, branch)),
        };
        let outside = if is_enclosed { self.doubts.take() } else { None };
        self.doubts = doubt.map(Box::new).or(self.doubts.take());
        if branch.hole.is_list {
            let is_empty = self.grammar.is_some_and(|grammar| {
                let word = self.word(grammar, &mut { *text }).raw();
                branch.next.contains_key(word) && !self.is_local(word)
            });
            while !is_empty && (progress.parts.len() == known || is_list && text.eat(",")) {
                progress.parts.push(deep(|| self.item(text, &inside))?);
            }
        } else if branch.hole.binds {
            progress.parts.push(self.argument(text, &inside)?);
        } else {
            progress.parts.push(self.term(text, &inside)?);
        }
        if is_enclosed {
            self.doubts = outside;
        }
        progress.places.push((start.until(*text), progress.parts.len() - known));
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
            let (start, known) = (*text, self.phrases.binders.len());
            let has_binders = hole.binds
                && position + 1 == holes.len()
                && !self.binders(&mut { start })?.is_empty();
            self.phrases.binders.truncate(known);
            progress.parts.push(match has_binders {
                true => self.argument(text, &Surroundings::awaiting(around.awaited))?,
                false => deep(|| self.head(grammar, text, around))?,
            });
            progress.places.push((start.until(*text), 1));
        }
        Ok(self.finish(operators, progress))
    }

    fn finish(&mut self, operators: &'a [usize], progress: Progress<'a>) -> PhraseId {
        let Progress { first_word, parts, places, .. } = progress;
        // Plain brackets have no operator, and come before a list of one.
        if let ([only], true) = (&parts[..], first_word.raw() == "(")
            && !matches!(self.phrases.nodes[*only].form, Form::Repeated)
            && self
                .grammar
                .and_then(|g| g.opening("("))
                .is_some_and(|b| std::ptr::eq(&b.next[")"].closed[..], operators))
        {
            return *only;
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
        let Some(entry) = grammar.unfit(word.raw()).filter(|_| !is_known(word.raw())) else {
            return Ok(());
        };
        let pattern = entry
            .notation
            .as_ref()
            .map(|notation| notation.pattern.to_string())
            .unwrap_or_default();
        let (name, count) = (entry.name.to_string(), entry.holes.len());
        let help = format!(
            "write `{name}(…)`, or give it a notation with {count} of `_`, a word between any two, \
             a word on each side of a list, and no `.`, `|>` or `|-`"
        );
        Err(word.error(Problem::UnfitNotation { name, pattern }).help(help))
    }
}

fn awaited_words(branch: &Branch) -> String {
    let comma = branch.hole.is_list.then_some(",");
    let words = comma.into_iter().chain(branch.next.keys().map(|word| &**word));
    Vec::from_iter(words.map(|word| format!("`{word}`"))).join(" or ")
}

/// The text after `word`, up to where `end` stands.
fn after_word<'a>(mut word: Cursor<'a>, end: Cursor<'a>) -> Cursor<'a> {
    word.take(word.raw().len());
    word.until(end)
}

/// The error for a `whole` phrase, with brackets around each of its parts in turn.
fn ambiguous(at: Cursor, whole: Cursor, parts: [Cursor; 2]) -> Diagnostic {
    let text = whole.as_written();
    let [first, second] = parts.map(|part| {
        let start = part.offset().saturating_sub(whole.offset()).min(text.len());
        let end = (start + part.as_written().len()).min(text.len());
        format!(
            "{}({}){}",
            abridged(&text[..start]),
            abridged(&text[start..end]),
            abridged(&text[end..])
        )
    });
    let place = if at.is_empty() { whole } else { at };
    place.error(Problem::Ambiguous { first, second })
}

/// `text` on one line, without its middle if it is long.
pub fn abridged(text: &str) -> String {
    const KEPT: usize = 30;
    let all = Vec::from_iter(text.chars().map(|c| if c.is_whitespace() { ' ' } else { c }));
    let kept = if all.len() > 3 * KEPT {
        [&all[..KEPT], &['…'], &all[all.len() - KEPT..]].concat()
    } else {
        all
    };
    kept.into_iter().collect()
}
