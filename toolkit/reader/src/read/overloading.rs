//! Choosing among operators that have one notation, by the sorts that are known when it is met.
//!
//! If `_+_` is both `add : N N -> N` and `append : L L -> L`, then `a + b` is `add` where an `N` is
//! wanted. Where the sort is still open, the arguments decide, from left to right.

use soas_families::{Name, Sort, deep};

use super::ambiguity::abridged;
use super::phrase::{Form, Mixfix, Phrase, PhraseId, Phrases};
use super::{Reader, literals};
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::vocabulary::OperatorItem;

/// Keeps the `candidates` that pass `test`. If none does, the first stays.
fn narrow(candidates: &mut Vec<&OperatorItem>, test: impl Fn(&OperatorItem) -> bool) {
    if candidates.iter().any(|item| test(item)) {
        candidates.retain(|item| test(item));
    } else {
        candidates.truncate(1);
    }
}

fn could_be(declared: &Sort, found: Option<&Name>) -> bool {
    declared.constructor().is_none() || found.is_none_or(|name| name == declared.name())
}

impl<'a> Reader<'a> {
    /// The operator that `phrase` means, where a sort that starts with `expected` is wanted.
    pub fn overload(
        &self,
        phrases: &Phrases,
        (phrase, mixfix): (&Phrase, &Mixfix),
        expected: Option<&Name>,
    ) -> Result<&'a OperatorItem> {
        let reading = |item: &OperatorItem| {
            let places =
                Vec::from_iter(mixfix.places.iter().map(|(text, _)| abridged(text.as_written())));
            let name = item.operator.name();
            if places.is_empty() {
                name.to_string()
            } else {
                format!("{name}({})", places.join(", "))
            }
        };
        match self.candidates(phrases, (phrase, mixfix), expected)[..] {
            [only] => Ok(only),
            [first, second, ..] => {
                let problem = Problem::Ambiguous { first: reading(first), second: reading(second) };
                Err(phrase.head.error(problem).help("write one of those"))
            }
            // Only brackets have no operator.
            [] => Err(phrase.head.error(Problem::MisplacedDots { place: "in plain brackets" })),
        }
    }

    /// The operators of `mixfix` that the sorts allow. If they allow none, one is left to show why.
    fn candidates(
        &self,
        phrases: &Phrases,
        (phrase, mixfix): (&Phrase, &Mixfix),
        expected: Option<&Name>,
    ) -> Vec<&'a OperatorItem> {
        let mut left =
            Vec::from_iter(mixfix.operators.iter().map(|&number| &self.operators[number]));
        if left.len() > 1 {
            narrow(&mut left, |item| could_be(item.operator.sort(), expected));
        }
        let mut parts = &phrase.parts[..];
        for (place, &(_, count)) in mixfix.places.iter().enumerate() {
            if left.len() <= 1 {
                break;
            }
            let first = parts.split_off(..count).and_then(<[_]>::first);
            let found = first.and_then(|&part| deep(|| self.head_sort(phrases, part)));
            narrow(&mut left, |item| could_be(&item.declared()[place].sort, found.as_ref()));
        }
        left
    }

    /// What the sort of a phrase starts with, if its root shows that.
    fn head_sort(&self, phrases: &Phrases, id: PhraseId) -> Option<Name> {
        let phrase = &phrases.nodes[id];
        let name = phrase.head.raw();
        let result = |item: &OperatorItem| Some(item.operator.sort().constructor()?.name().clone());
        let common = |items: Vec<&OperatorItem>| {
            let first = result(items.first()?)?;
            let all_agree = items.iter().all(|item| result(item).as_ref() == Some(&first));
            all_agree.then_some(first)
        };
        let metavariable = self.inference.metavariables().get(name).map(|arity| arity.sort);
        match &phrase.form {
            Form::Name => {
                if let Some(sort) = self.variable(name).map(|(_, sort)| sort).or(metavariable) {
                    return self.inference.head(sort).cloned();
                }
                if let Some(item) = self.operator(name) {
                    return result(item);
                }
                let sorts = Vec::from_iter(self.operators.literals_of(literals::kind(name)?));
                match sorts[..] {
                    [only] => Some(only.sort().name().clone()),
                    _ => None,
                }
            }
            Form::Round => result(self.operator(name)?),
            Form::Square => self.inference.head(metavariable?).cloned(),
            Form::Ascribed(sort) => Some(sort.name().clone()),
            Form::Bound(_)
            | Form::Repeated
            | Form::Connective(_)
            | Form::Wildcard(_)
            | Form::Index(_) => None,
            Form::Notation(mixfix) => {
                common(mixfix.operators.iter().map(|&number| &self.operators[number]).collect())
                    .or_else(|| common(self.candidates(phrases, (phrase, mixfix), None)))
            }
        }
    }
}
