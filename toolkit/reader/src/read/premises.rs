//! Parsing the parts of a rule, a claim or a query, into phrases whose operators are [`Connective`]s.
//!
//! A premise may have fresh variables and hypotheses. Among others it then goes in brackets, which
//! it does not need on a line of its own:
//!
//! ```text
//! written                               the phrase
//! not value(e)                          Not(value(e))
//! a /= b                                Differ(a, b)
//! (x. of(x, a) => of(e[x], b))          Fresh(x. Assume(of(x, a), of(e[x], b)))
//! ```
//!
//! `line` reads binders and hypotheses, `list` the commas, `enclosed` the brackets, and `simple` one
//! judgement or comparison.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};
use soas_rules::formula::Connective;

use super::ambiguity::abridged;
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

    /// The loose forms of `sign` that count here. One that the language declares keeps that meaning.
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
        let body = if self.eat_sign(text, &IMPLIES) { Some(self.simple(text)?) } else { None };
        self.terms.count_bound(binders.clone(), -1);
        let (premise, dots) = match (body, &parts[..]) {
            (None, _) if binders.is_empty() => return Ok(parts),
            (None, &[(only, _)]) => match &self.terms.phrases.nodes[only] {
                Phrase { form: Form::Repeated, parts, head } => (parts[0], Some(*head)),
                _ => (only, None),
            },
            (None, _) => return Err(text.expected("`=>` after these hypotheses")),
            (Some(body), _) => {
                for &part in &parts {
                    self.check_judgement(part, "a judgement as a hypothesis")?;
                }
                parts.push((body, start));
                let assumed =
                    self.join(Connective::Assume, start, parts.iter().map(|part| part.0).collect());
                (assumed, text.sees("...").then(|| text.take(3)))
            }
        };
        if self.is_compound(premise) && body.is_none() {
            return Err(parts[0].1.expected("a judgement after these binders, with no brackets"));
        }
        let mut premise = self.under(binders, premise);
        if let Some(dots) = dots {
            premise = self.terms.phrases.add(dots, Form::Repeated, smallvec![premise]);
        }
        Ok(vec![(premise, start.until(*text))])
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
    fn under(&mut self, binders: Range<usize>, mut premise: PhraseId) -> PhraseId {
        for position in binders {
            let binder = &mut self.terms.phrases.binders[position];
            binder.follows_a_dot = false;
            let name = binder.name;
            let bound = self.terms.phrases.add(
                name,
                Form::Bound(position..position + 1),
                smallvec![premise],
            );
            premise = self.join(Connective::Fresh, name, smallvec![bound]);
        }
        premise
    }

    fn with_dots(&mut self, premise: PhraseId, text: &mut Cursor<'a>) -> PhraseId {
        if !text.sees("...") {
            return premise;
        }
        self.terms.phrases.add(text.take(3), Form::Repeated, smallvec![premise])
    }

    /// A premise in brackets, or a simple one. The bracket could also start a term.
    fn enclosed(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        let mut ahead = *text;
        let bound = self.terms.bound.clone();
        let count = self.count;
        let is_nested = self.endings.contains(&")");
        if is_nested || !ahead.eat("(") {
            return self.simple(text);
        }
        let outer = std::mem::replace(&mut self.endings, &[",", "=>", "=", ")"]);
        let inside = self.rest_of_brackets(&mut ahead);
        self.endings = outer;
        self.terms.bound = bound;
        self.terms.doubts = None;
        let Err(first) = inside else {
            *text = ahead;
            return inside;
        };
        // The reading that came further is likelier to be what was meant.
        self.count = count;
        self.simple(text)
            .map_err(|second| if text.offset() > ahead.offset() { second } else { first })
    }

    /// One premise with no dots after it, and then the closing bracket.
    fn rest_of_brackets(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        match self.line(text)?[..] {
            [(only, _)] if !matches!(self.terms.phrases.nodes[only].form, Form::Repeated) => {
                text.expect(")")?;
                Ok(only)
            }
            _ => Err(text.expected("`=>` after these hypotheses")),
        }
    }

    /// A judgement, `not J`, `a = b` or `a /= b`.
    fn simple(&mut self, text: &mut Cursor<'a>) -> Result<PhraseId> {
        let start = *text;
        let reader = self.terms.reader;
        self.count += 1;
        if self.count > PREMISES {
            let problem = Problem::Limit { limit: PREMISES, unit: "premises" };
            return Err(start.peek_name().error(problem));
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
        if self.terms.sees_binders(start)? {
            let error = start.peek_name().error(Problem::MisplacedBinders);
            return Err(error
                .help("on one line, a premise with binders goes in brackets: `(x. H => J)`")
                .help("\"for all\" and \"there is\" are not written"));
        }
        let left = self.term(text)?;
        let connective = if self.eat_sign(text, &DIFFERS) {
            Connective::Differ
        } else if !text.sees("=>") && text.eat("=") {
            Connective::Equal
        } else {
            let judgement = self.judgement(left, start.until(*text));
            // In `e : t`, it is the colon that is not known.
            let is_bare = matches!(self.terms.phrases.nodes[left].form, Form::Name);
            let has_ended = text.is_empty() || self.endings.iter().any(|ending| text.sees(ending));
            if judgement.is_err() && is_bare && !has_ended {
                return Err(self.unknown_word(*text));
            }
            return judgement;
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
        let mut ahead = *text;
        let mut before_sign = ahead.before(&signs).unwrap_or(*text);
        self.terms.doubts = None;
        let term = self.terms.term(&mut before_sign, &Surroundings::awaiting(self.endings));
        *text = before_sign.through(*text);
        term
    }

    /// `term`, which is written as `text`, if it is a judgement.
    fn judgement(&self, term: PhraseId, text: Cursor<'a>) -> Result<PhraseId> {
        let Phrase { head, form, .. } = &self.terms.phrases.nodes[term];
        let operators = self.terms.reader.operators;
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
    let found = format!("`{}`", abridged(text.as_written()));
    text.error(Problem::Expected { expected: expected.into(), found })
}
