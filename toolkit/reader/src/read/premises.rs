//! Parsing the parts of a rule, a claim or a query, into phrases whose operators are [`Connective`]s.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};
use soas_rules::formula::Connective;

use super::mixfix::Surroundings;
use super::phrase::{Form, Phrase, PhraseId};
use super::prefix::Parser;
use crate::diagnostic::Result;
use crate::limits::PREMISES;
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::text::formulas::Manner;

/// The ways to write one sign.
pub struct Sign {
    strict: &'static [&'static str],
    loose: &'static [&'static str],
}

pub const IMPLIES: Sign = Sign { strict: &["=>"], loose: &["⇒", "⟹"] };
const DIFFERS: Sign = Sign { strict: &["/=", "≠"], loose: &["!="] };

/// A premise or a conclusion, and all of its text.
pub type Part<'a> = (PhraseId, Cursor<'a>);

pub struct PremiseParser<'r, 'a> {
    pub terms: Parser<'r, 'a>,
    pub manner: Manner,
    /// The words that end a term.
    pub endings: &'static [&'static str],
    /// How many judgements and comparisons it has read.
    pub count: usize,
}

impl<'a> PremiseParser<'_, 'a> {
    pub fn join(
        &mut self,
        connective: Connective,
        at: Cursor<'a>,
        parts: SmallVec<[PhraseId; 2]>,
    ) -> PhraseId {
        self.terms.phrases.add(at, Form::Connective(connective), parts)
    }

    /// Those of its loose forms that count here. One that the language declares is left to that.
    fn loose_forms(&self, sign: &Sign) -> impl Iterator<Item = &'static str> {
        let grammar = &self.terms.reader.operators.grammar;
        let forms = if self.manner == Manner::Loose { sign.loose } else { &[] };
        forms.iter().copied().filter(|form| !grammar.declares(form))
    }

    pub fn eat_sign(&self, text: &mut Cursor, sign: &Sign) -> bool {
        sign.strict.iter().copied().chain(self.loose_forms(sign)).any(|form| text.eat(form))
    }

    /// `P, Q`, among others on a line.
    pub fn list(&mut self, text: &mut Cursor<'a>) -> Result<Vec<Part<'a>>> {
        let mut parts = vec![];
        while parts.is_empty() || text.eat(",") {
            let start = *text;
            let premise = self.enclosed(text)?;
            parts.push((self.with_dots(premise, text), start.until(*text)));
        }
        Ok(parts)
    }

    /// A line of its own: one premise, whose binders and hypotheses need no brackets, or several with neither.
    pub fn line(&mut self, text: &mut Cursor<'a>) -> Result<Vec<Part<'a>>> {
        let start = *text;
        let binders = self.terms.binders(text)?;
        self.terms.count_bound(binders.clone(), 1);
        let mut parts = self.list(text)?;
        let body = self.eat_sign(text, &IMPLIES).then(|| self.simple(text)).transpose()?;
        self.terms.count_bound(binders.clone(), -1);
        let (premise, has_dots) = match (body, &parts[..]) {
            (None, _) if binders.is_empty() => return Ok(parts),
            (None, &[(only, _)]) => match &self.terms.phrases.nodes[only] {
                Phrase { form: Form::Repeated, parts, head } => (parts[0], Some(*head)),
                _ => (only, None),
            },
            (None, _) => return Err(text.expected("`=>` after these hypotheses")),
            (Some(body), _) => {
                parts.iter().try_for_each(|&part| {
                    self.check_judgement(part, "a judgement as a hypothesis")
                })?;
                parts.push((body, start));
                let assumed =
                    self.join(Connective::Assume, start, parts.iter().map(|part| part.0).collect());
                (assumed, text.sees("...").then(|| text.take(3)))
            }
        };
        if self.is_compound(premise) && body.is_none() {
            return Err(parts[0].1.expected("a judgement after these binders, with no brackets"));
        }
        let premise = self.under(binders, premise);
        let repeated =
            has_dots.map(|dots| self.terms.phrases.add(dots, Form::Repeated, smallvec![premise]));
        Ok(vec![(repeated.unwrap_or(premise), start.until(*text))])
    }

    fn is_compound(&self, premise: PhraseId) -> bool {
        matches!(
            self.terms.phrases.nodes[premise].form,
            Form::Connective(Connective::Fresh | Connective::Assume)
        )
    }

    /// Refuses `part` unless it is one judgement, perhaps with dots.
    pub fn check_judgement(&self, (part, text): Part<'a>, expected: &str) -> Result<()> {
        let phrases = &self.terms.phrases;
        match phrases.nodes[phrases.argument(part).body].form {
            Form::Connective(_) => Err(whole(text, expected)),
            _ => Ok(()),
        }
    }

    /// `premise` under fresh variables. The leftmost is the innermost, as in a term.
    fn under(&mut self, binders: Range<usize>, premise: PhraseId) -> PhraseId {
        binders.fold(premise, |body, position| {
            let binder = &mut self.terms.phrases.binders[position];
            binder.follows_a_dot = false;
            let name = binder.name;
            let bound =
                self.terms.phrases.add(name, Form::Bound(position..position + 1), smallvec![body]);
            self.join(Connective::Fresh, name, smallvec![bound])
        })
    }

    fn with_dots(&mut self, premise: PhraseId, text: &mut Cursor<'a>) -> PhraseId {
        match text.sees("...") {
            true => self.terms.phrases.add(text.take(3), Form::Repeated, smallvec![premise]),
            false => premise,
        }
    }

    /// A premise in brackets, or a simple one. The bracket could also start a term.
    fn enclosed(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        let (mut ahead, bound, count) = (*text, self.terms.bound.clone(), self.count);
        let is_nested = self.endings.contains(&")");
        if is_nested || !ahead.eat("(") {
            return self.simple(text);
        }
        let outer = std::mem::replace(&mut self.endings, &[",", "=>", "=", ")"]);
        let inside = self.line(&mut ahead).and_then(|parts| match parts[..] {
            [(only, _)] if !matches!(self.terms.phrases.nodes[only].form, Form::Repeated) => {
                ahead.expect(")").map(|()| only)
            }
            _ => Err(ahead.expected("`=>` after these hypotheses")),
        });
        (self.endings, self.terms.bound, self.terms.doubts) = (outer, bound, None);
        let Err(first) = inside else {
            *text = ahead;
            return inside;
        };
        // The reading that came further is likelier to be what was meant.
        self.count = count;
        self.simple(text)
            .map_err(|second| if text.offset() > ahead.offset() { second } else { first })
    }

    /// A judgement, `not J`, `a = b` or `a /= b`.
    fn simple(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        let (start, reader) = (*text, self.terms.reader);
        self.count += 1;
        if self.count > PREMISES {
            return Err({ start }
                .name()
                .error(Problem::Limit { limit: PREMISES, unit: "premises" }));
        }
        let mut negated = *text;
        if negated.eat_keyword("not") {
            let inner = self
                .term(&mut negated)
                .and_then(|inner| self.judgement(inner, start.until(negated)));
            // `not` may be an operator too.
            if inner.is_ok() || !reader.operators.grammar.declares("not") {
                *text = negated;
                return Ok(self.join(Connective::Not, start.until(negated), smallvec![inner?]));
            }
        }
        let known = self.terms.phrases.binders.len();
        let has_binders = !self.terms.binders(&mut { start })?.is_empty();
        self.terms.phrases.binders.truncate(known);
        if has_binders {
            let error = { start }.name().error(Problem::MisplacedBinders);
            return Err(error
                .help("on one line, a premise with binders goes in brackets: `(x. H => J)`")
                .help("\"for all\" and \"there is\" are not written"));
        }
        let left = self.term(text)?;
        let connective = match self.eat_sign(text, &DIFFERS) {
            true => Connective::Differ,
            false if !text.sees("=>") && text.eat("=") => Connective::Equal,
            false => {
                let judgement = self.judgement(left, start.until(*text));
                // In `e : t`, it is the colon that is not known.
                let is_bare = matches!(self.terms.phrases.nodes[left].form, Form::Name);
                let has_ended =
                    text.is_empty() || self.endings.iter().any(|ending| text.sees(ending));
                return judgement.map_err(|error| {
                    if is_bare && !has_ended { self.unknown_word(*text) } else { error }
                });
            }
        };
        let right = self.term(text)?;
        Ok(self.join(connective, start.until(*text), smallvec![left, right]))
    }

    fn unknown_word(&self, text: Cursor) -> crate::Diagnostic {
        let judgements = self.terms.reader.operators.values().filter(|item| item.inputs.is_some());
        let patterns =
            Vec::from_iter(judgements.filter_map(|item| Some(&*item.operator.notation()?.pattern)));
        let error = text.expected("`=`, `/=` or the notation of a judgement");
        if patterns.is_empty() {
            error
        } else {
            error.help(format!("those are `{}`", patterns.join("`, `")))
        }
    }

    /// A term or a judgement. A sign such as `≠` could be part of a name, so the text is cut short before it.
    fn term(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        let grammar = &self.terms.reader.operators.grammar;
        let mut signs = DIFFERS.strict.to_vec();
        signs.retain(|sign| !grammar.declares(sign));
        signs.extend(self.loose_forms(&DIFFERS).chain(self.loose_forms(&IMPLIES)));
        let mut own = { *text }.before(&signs).unwrap_or(*text);
        self.terms.doubts = None;
        let term = self.terms.term(&mut own, &Surroundings::awaiting(self.endings));
        *text = own.through(*text);
        term
    }

    /// `term`, which is written as `text`, if it is a judgement.
    fn judgement(&self, term: PhraseId, text: Cursor<'a>) -> Result<PhraseId> {
        let (Phrase { head, form, .. }, operators) =
            (&self.terms.phrases.nodes[term], self.terms.reader.operators);
        let items = match form {
            Form::Notation(mixfix) => {
                Vec::from_iter(mixfix.operators.iter().map(|&number| &operators[number]))
            }
            _ => Vec::from_iter(operators.get(head.raw())),
        };
        if items.iter().any(|item| item.inputs.is_some()) {
            return Ok(term);
        }
        let known =
            operators.iter().filter(|(_, item)| item.inputs.is_some()).map(|(name, _)| &**name);
        Err(match form {
            Form::Round | Form::Name if items.is_empty() => head.unknown("judgement", known),
            _ => whole(text, "a judgement or a comparison")
                .help("judgements are declared in a `judgement` block; to test a computed value, write `… = 1`"),
        })
    }
}

/// An error at all of `text`.
pub fn whole(text: Cursor, expected: &str) -> crate::Diagnostic {
    let found = format!("`{}`", super::mixfix::abridged(text.as_written()));
    text.error(Problem::Expected { expected: expected.into(), found })
}
