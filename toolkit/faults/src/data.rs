//! Wrong ways to treat lists and literals.

use soas_families::Context;
use soas_initial::tree::Symbol;
use soas_signatures::literal::BigInt;
use soas_signatures::{ListPlace, Literal, Operation};
use soas_textbook::textbook::{Textbook, shift, substitute};
use soas_textbook::unchecked::{Unchecked, UncheckedNode};

fn operation(node: &UncheckedNode) -> Option<&Operation> {
    if let Symbol::Operation(operation) = &node.symbol { Some(operation) } else { None }
}

/// The declared place of the argument at `position`, and how far into that place it is.
fn place(node: &UncheckedNode, position: usize) -> Option<(&ListPlace, usize)> {
    let operation = operation(node)?;
    let arity = operation.operator().lists()?;
    let mut spans = arity.places().iter().zip(arity.spans(operation.lengths()));
    spans
        .find(|(_, span)| span.contains(&position))
        .map(|(place, span)| (place, position - span.start))
}

/// `t` with another value, if it is a literal for which `change` gives one.
fn changed(t: &Unchecked, change: impl FnOnce(&Literal) -> Option<Literal>) -> Option<Unchecked> {
    let Unchecked::Node(node) = t else { return None };
    let operator = operation(node)?.operator();
    let other = operator.with_literal(change(operator.literal()?)?)?;
    Some(Unchecked::node(Symbol::Operation(other.generic()), vec![]))
}

pub struct ListTailSkipped;
impl Textbook for ListTailSkipped {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        match (t, substitute(self, t, sigma, delta)) {
            (Unchecked::Node(old), Unchecked::Node(new)) => {
                let is_later =
                    |position| place(old, position).is_some_and(|(_, offset)| offset > 0);
                let argument = |i: usize| if is_later(i) { old } else { &new }.arguments[i].clone();
                self.rebuild(old, (0..old.arguments.len()).map(argument).collect())
            }
            (_, right) => right,
        }
    }
}

pub struct BinderListCountsOnce;
impl Textbook for BinderListCountsOnce {
    fn binders(&self, node: &UncheckedNode, position: usize) -> Context {
        let (all, declared) = (node.binders(position), place(node, position));
        declared.map_or(all.clone(), |(place, _)| {
            all.skip(all.len().saturating_sub(place.binders.len())).clone()
        })
    }
}

pub struct EmptyBinderListBinds;
impl Textbook for EmptyBinderListBinds {
    fn binders(&self, node: &UncheckedNode, position: usize) -> Context {
        let all = node.binders(position);
        let shorter = place(node, position).filter(|(place, _)| all.len() < place.binders.len());
        shorter.map_or(all, |(place, _)| place.argument.binders.clone())
    }
}

pub struct IntegerShifted;
impl Textbook for IntegerShifted {
    fn is_below(&self, _: &Unchecked, _: usize) -> bool {
        false
    }

    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        let as_index = |value: &Literal| {
            value
                .as_integer()
                .filter(|&n| *n >= BigInt::from(cutoff))
                .map(|n| (n + theta.len()).into())
        };
        match t {
            Unchecked::Var(index) if *index < cutoff => t.clone(),
            _ => changed(t, as_index).unwrap_or_else(|| shift(self, t, gamma, cutoff, theta)),
        }
    }
}

pub struct IntegerTruncated;
impl Textbook for IntegerTruncated {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let in_a_word =
            |value: &Literal| Some(i64::try_from(value.as_integer()?).unwrap_or(i64::MAX).into());
        changed(t, in_a_word).unwrap_or_else(|| substitute(self, t, sigma, delta))
    }
}

pub struct StringRenamed;
impl Textbook for StringRenamed {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let is_taken = |string: &str| delta.find(string).is_some();
        let fresh = |value: &Literal| {
            value.as_str().filter(|string| is_taken(string)).map(|s| format!("{s}'").into())
        };
        changed(t, fresh).unwrap_or_else(|| substitute(self, t, sigma, delta))
    }
}
