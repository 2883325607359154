//! From [`Phrases`] to terms: looking up the names, and telling sort inference each node.

use std::borrow::Cow;

use indexmap::IndexSet;
use smallvec::SmallVec;
use soas_families::{Dots, Index, Name, deep};
use soas_inference::{Arity, OpenSort};
use soas_signatures::Operator;

use super::phrase::{Argument, Binder, Form, Phrase, PhraseId, Phrases};
use super::{Pending, Reader, formulas};
use crate::diagnostic::{Diagnostic, Result};
use crate::mentions::Target;
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::vocabulary::OperatorItem;

type Names = SmallVec<[Name; 1]>;

impl<'a> Reader<'a> {
    /// A term of the given sort. Among notation it ends at any of the `endings`.
    pub fn term(
        &mut self,
        text: &mut Cursor<'a>,
        sort: OpenSort,
        endings: &[&'a str],
    ) -> Result<Pending<'a>> {
        let draft = self.inference.draft(sort);
        let start = *text;
        let (phrases, root) = self.parse(text, endings)?;
        self.inference.reserve(phrases.nodes.len());
        self.subterm(&phrases, root, sort)?;
        Ok(Pending { draft, text: start.until(*text) })
    }

    /// `x y. t`, to be put for the metavariable `name` of this arity.
    pub fn abstraction(
        &mut self,
        text: &mut Cursor<'a>,
        name: &str,
        arity: &Arity,
        endings: &[&'a str],
    ) -> Result<Pending<'a>> {
        let mut draft = self.inference.draft(arity.sort);
        let start = *text;
        let (phrases, root) = self.parse(text, endings)?;
        let argument = phrases.argument(root);
        if argument.is_dotted() {
            return Err(argument.start.error(Problem::MisplacedDots { place: "here" }));
        }
        let names = self.argument(&phrases, &argument, name, &arity.parameters, arity.sort)?;
        draft.binders = names.into_iter().zip(arity.parameters.iter().copied()).collect();
        Ok(Pending { draft, text: start.until(*text) })
    }

    /// An [`abstraction`](Self::abstraction) of any sorts, which may also mention the binders in the terms
    /// read since `since`. Those stand between its own binders and the context; their number comes with it.
    pub fn hint(
        &mut self,
        text: &mut Cursor<'a>,
        name: &str,
        parameters: usize,
        since: &Pending,
    ) -> Result<(Pending<'a>, usize)> {
        let bound = self.inference.binders_from(&since.draft);
        let names: IndexSet<Name> =
            bound.filter(|name| self.variable(name).is_none()).cloned().collect();
        let sorts = Vec::from_iter(names.iter().map(|_| self.inference.open()));
        self.push_all(names.iter().map(|name| &**name), &sorts);
        let parameters = (0..parameters).map(|_| self.inference.open()).collect();
        let arity = Arity { parameters, sort: self.inference.open(), dots: Dots::NONE };
        let mut term = self.abstraction(text, name, &arity, &["=", ","])?;
        self.pop(names.len());
        term.draft.binders.extend(names.iter().cloned().zip(sorts));
        Ok((term, names.len()))
    }

    /// The leftmost name is the innermost variable.
    fn push_all<'n>(
        &mut self,
        names: impl DoubleEndedIterator<Item = &'n str> + ExactSizeIterator,
        sorts: &[OpenSort],
    ) -> Names {
        let mut pushed: Names =
            names.zip(sorts).rev().map(|(name, &sort)| self.push(name, sort)).collect();
        pushed.reverse();
        pushed
    }

    /// An argument of `owner` that binds variables of the sorts `bound`. Returns their names.
    #[inline]
    fn argument(
        &mut self,
        phrases: &Phrases<'a>,
        argument: &Argument<'_, 'a>,
        owner: &str,
        bound: &[OpenSort],
        sort: OpenSort,
    ) -> Result<Names> {
        let Argument { binders, body, start, .. } = argument;
        if binders.len() != bound.len() {
            let problem = Problem::Binders {
                name: owner.into(),
                expected: bound.len(),
                found: binders.len(),
            };
            return Err(start
                .error(problem)
                .help("binders are written before a dot, as in `x y. t`"));
        }
        if argument.is_dotted() {
            self.dots(argument, sort)?;
        }
        if binders.is_empty() {
            self.subterm(phrases, *body, sort)?;
            return Ok(Names::new());
        }
        for (binder, &expected) in binders.iter().zip(bound) {
            if let Some(written) = &binder.sort {
                let agreed = self.inference.ascribe(binder.name.raw(), written, expected);
                agreed.map_err(|error| binder.name.error(error))?;
            }
        }
        let names = self.push_all(binders.iter().map(|binder| binder.name.raw()), bound);
        if self.is_noting() {
            for (index, binder) in binders.iter().enumerate() {
                self.note_binder(binder.name, Index(index));
            }
        }
        self.subterm(phrases, *body, sort)?;
        self.pop(names.len());
        Ok(names)
    }

    /// The next node is the wrapper that records the dots of `argument`.
    fn dots(&mut self, argument: &Argument<'_, 'a>, sort: OpenSort) -> Result<()> {
        let at = argument.dots.unwrap_or(argument.start);
        self.check_lists_allowed(at)?;
        self.note_place(at);
        let wrapper = Cow::Owned(Operator::of_dots(&argument.all_dots()));
        self.inference.operator(wrapper, &[], sort).map_err(|error| at.error(error))?;
        Ok(())
    }

    pub(super) fn subterm(
        &mut self,
        phrases: &Phrases<'a>,
        id: PhraseId,
        expected: OpenSort,
    ) -> Result<()> {
        let phrase @ Phrase { head, form, .. } = &phrases.nodes[id];
        let name = head.raw();
        self.note_place(*head);
        let item = match form {
            Form::Name => {
                if let Some((index, _)) = self.variable(name) {
                    if self.is_noting() {
                        self.note_variable(*head, index);
                    }
                    return self
                        .inference
                        .variable(index, expected)
                        .map_err(|error| head.error(error));
                }
                if self.inference.metavariables().contains_key(name) {
                    return self.metavariable_applied(phrases, phrase, expected);
                }
                let Some(item) = self.operator(name) else {
                    return self.undeclared(*head, expected);
                };
                item
            }
            Form::Round => self.operator(name).ok_or_else(|| self.unknown_operator(*head))?,
            Form::Index(index) => {
                return self
                    .inference
                    .variable(*index, expected)
                    .map_err(|error| head.error(error));
            }
            Form::Connective(connective) => formulas::item(*connective),
            Form::Square | Form::Wildcard(_) => {
                return deep(|| self.metavariable_applied(phrases, phrase, expected));
            }
            Form::Notation(mixfix) => {
                self.overload(phrases, (phrase, mixfix), self.inference.head(expected))?
            }
            Form::Ascribed(sort) => {
                let is_literal = self.literal(*head, Some(sort), expected)?;
                return if is_literal {
                    Ok(())
                } else {
                    Err(head.expected(format!("a literal of sort {sort}")))
                };
            }
            Form::Bound(_) => return Err(head.error(Problem::MisplacedBinders)),
            Form::Repeated => return Err(head.error(Problem::MisplacedDots { place: "here" })),
        };
        if self.is_noting() && !matches!(form, Form::Connective(_)) {
            self.sorts.note(*head, || Target::Operator(item.operator.name().clone()));
        }
        deep(|| self.operator_applied(phrases, phrase, item, expected))
    }

    pub fn operator(&self, name: &str) -> Option<&'a OperatorItem> {
        match self.placeholders {
            [] => self.operators.get(name),
            placeholders => placeholders.get(name.parse::<usize>().ok()?).copied(),
        }
    }

    fn metavariable_applied(
        &mut self,
        phrases: &Phrases<'a>,
        phrase: &Phrase<'a>,
        expected: OpenSort,
    ) -> Result<()> {
        let name = phrase.head;
        let (position, Arity { parameters, .. }) = match phrase.form {
            Form::Wildcard(position) => {
                (position, self.inference.metavariables()[position].clone())
            }
            _ => self.metavariable(name)?,
        };
        if self.is_noting() && !matches!(phrase.form, Form::Wildcard(_)) {
            self.note_metavariable(name);
        }
        self.inference.metavariable(position, expected).map_err(|error| name.error(error))?;
        counted(name, name.raw(), parameters.len(), phrase.parts.len())?;
        for (&part, sort) in phrase.parts.iter().zip(parameters) {
            self.argument(phrases, &phrases.argument(part), name.raw(), &[], sort)?;
        }
        Ok(())
    }

    fn operator_applied(
        &mut self,
        phrases: &Phrases<'a>,
        phrase: &Phrase<'a>,
        item: &'a OperatorItem,
        expected: OpenSort,
    ) -> Result<()> {
        let head = phrase.head;
        let count = phrase.parts.len();
        let operator = match item.operator.lists() {
            None => Cow::Borrowed(&item.operator),
            Some(_) => Cow::Owned(at_written_lengths(phrases, phrase, item)?),
        };
        let name = operator.name();
        let places = operator.arguments();
        self.met_a_definition |= item.definition.is_some();
        let application = self.inference.operator(operator.clone(), &[], expected);
        let application = application.map_err(|error| head.error(error))?;
        if count != places.len() {
            counted(head, name, item.declared().len(), count)?;
        }
        for (&part, place) in phrase.parts.iter().zip(places) {
            let sort = self.inference.instance(&application, &place.sort);
            if place.binders.is_empty()
                && !matches!(phrases.nodes[part].form, Form::Bound(_) | Form::Repeated)
            {
                self.subterm(phrases, part, sort)?;
                continue;
            }
            let argument = phrases.argument(part);
            let bound: SmallVec<[_; 2]> = place
                .binders
                .sorts()
                .map(|sort| self.inference.instance(&application, sort))
                .collect();
            let names = if item.acts_on(place) && argument.binders.is_empty() {
                self.acted_on(phrases, &argument, (head, name), &bound, sort)?
            } else {
                self.argument(phrases, &argument, name, &bound, sort)?
            };
            self.inference.name_binders(&application, names);
        }
        if count == places.len() {
            return Ok(());
        }
        // The variables that it acts on are its last arguments, and need not be written.
        let levels = self.innermost((head, name), item.acts.len())?;
        for (level, place) in levels.into_iter().zip(&places[count..]) {
            let index = Index(self.inference.variables().len() - 1 - level);
            let expected = self.inference.instance(&application, &place.sort);
            self.note_place(head);
            self.inference.variable(index, expected).map_err(|error| head.error(error))?;
        }
        Ok(())
    }

    /// An argument that binds copies of the innermost variables, which take their places.
    fn acted_on(
        &mut self,
        phrases: &Phrases<'a>,
        argument: &Argument<'_, 'a>,
        (at, owner): (Cursor, &str),
        bound: &[OpenSort],
        sort: OpenSort,
    ) -> Result<Names> {
        let levels = self.innermost((at, owner), bound.len())?;
        let hidden = self.hidden.len();
        let names =
            Vec::from_iter(levels.iter().map(|&level| self.inference.variables()[level].0.clone()));
        self.hidden.extend(levels);
        let names = self.push_all(names.iter().map(|name| &**name), bound);
        self.argument(phrases, argument, owner, &[], sort)?;
        self.pop(names.len());
        self.hidden.truncate(hidden);
        Ok(names)
    }

    /// The levels of the `count` innermost variables, for the operator `name` to act on.
    fn innermost(&self, (at, name): (Cursor, &str), count: usize) -> Result<Vec<usize>> {
        let all = (0..self.inference.variables().len()).rev();
        let levels: Vec<_> = all.filter(|level| !self.hidden.contains(level)).take(count).collect();
        if levels.len() < count {
            let problem = Problem::TooFewVariables { name: name.into(), needed: count };
            return Err(at.error(problem).help("declare variables before `|-`"));
        }
        Ok(levels)
    }
}

/// The operator of `item` at the lengths that its written arguments have.
fn at_written_lengths(phrases: &Phrases, phrase: &Phrase, item: &OperatorItem) -> Result<Operator> {
    let operator = &item.operator;
    let found = phrase.parts.len();
    let unfit = || -> Diagnostic {
        let problem = Problem::Lengths { name: operator.name().to_string(), found };
        phrase.head.error(problem).help(format!(
            "it is declared as `{} : {}`{}",
            operator.name(),
            item.arity_text(),
            if operator.binds() { "; spaces separate binders, as in `x y. t`" } else { "" }
        ))
    };
    let arity = operator.lists().ok_or_else(unfit)?;
    let binds_lists = arity.places().iter().flat_map(|place| &place.binders).any(Option::is_some);
    let mut bound = vec![];
    for Argument { binders, .. } in phrase.parts.iter().map(|&part| phrases.argument(part)) {
        // Any number of binders would fit, so in `fun(λ x. t)` only this shows that `λ` is not one.
        let is_word = |binder: &&&Binder| {
            operator.grammar().is_some_and(|grammar| !grammar.may_bind(binder.name.raw()))
        };
        if let Some(word) = binders.iter().find(is_word) {
            return Err(word.name.expected("a binder"));
        }
        // The same goes for a mistyped word, as in `λ x. lamda y. t`.
        let late = binders.iter().find(|binder| binder.follows_a_dot);
        if let Some(late) = late
            && binds_lists
        {
            let help = "a list of binders has one dot, as in `x y. t`";
            return Err(late.name.expected("a term").help(help));
        }
        bound.push(binders.len());
    }
    let lengths = arity.lengths_for(&bound).ok_or_else(unfit)?;
    let spans = arity.spans(&lengths);
    let fits = match &phrase.form {
        Form::Notation(mixfix) => {
            mixfix.places.iter().map(|(_, count)| *count).eq(spans.iter().map(|span| span.len()))
        }
        _ => spans.last().is_some_and(|last| last.end == found),
    };
    if !fits {
        return Err(unfit());
    }
    operator.at_lengths(&lengths).map_err(|mismatch| phrase.head.error(Problem::Mismatch(mismatch)))
}

fn counted(at: Cursor, name: &str, expected: usize, found: usize) -> Result<()> {
    if expected == found {
        Ok(())
    } else {
        Err(at.error(Problem::Arguments { name: name.into(), expected, found }))
    }
}
