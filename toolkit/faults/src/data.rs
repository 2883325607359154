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
    for (place, span) in arity.places().iter().zip(arity.spans(operation.lengths())) {
        if span.contains(&position) {
            return Some((place, position - span.start));
        }
    }
    None
}

/// `t` with another value, if it is a literal for which `change` gives one.
fn changed(t: &Unchecked, change: impl FnOnce(&Literal) -> Option<Literal>) -> Option<Unchecked> {
    let Unchecked::Node(node) = t else { return None };
    let operator = operation(node)?.operator();
    let value = change(operator.literal()?)?;
    let other = operator.with_literal(value)?;
    Some(Unchecked::node(Symbol::Operation(other.generic()), vec![]))
}

pub struct ListTailSkipped;
impl Textbook for ListTailSkipped {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        match (t, substitute(self, t, sigma, delta)) {
            (Unchecked::Node(old), Unchecked::Node(new)) => {
                let argument = |position: usize| match place(old, position) {
                    Some((_, offset)) if offset > 0 => old.arguments[position].clone(),
                    _ => new.arguments[position].clone(),
                };
                self.rebuild(old, (0..old.arguments.len()).map(argument).collect())
            }
            (_, right) => right,
        }
    }
}

pub struct BinderListCountsOnce;
impl Textbook for BinderListCountsOnce {
    fn binders(&self, node: &UncheckedNode, position: usize) -> Context {
        let all = node.binders(position);
        let Some((place, _)) = place(node, position) else { return all };
        all.skip(all.len().saturating_sub(place.binders.len())).clone()
    }
}

pub struct EmptyBinderListBinds;
impl Textbook for EmptyBinderListBinds {
    fn binders(&self, node: &UncheckedNode, position: usize) -> Context {
        let all = node.binders(position);
        match place(node, position) {
            Some((place, _)) if all.len() < place.binders.len() => place.argument.binders.clone(),
            _ => all,
        }
    }
}

pub struct IntegerShifted;
impl Textbook for IntegerShifted {
    fn is_below(&self, _: &Unchecked, _: usize) -> bool {
        false
    }

    fn shift(&self, t: &Unchecked, gamma: &Context, cutoff: usize, theta: &Context) -> Unchecked {
        let as_index = |value: &Literal| {
            let n = value.as_integer()?;
            if *n >= BigInt::from(cutoff) { Some((n + theta.len()).into()) } else { None }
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
        let in_a_word = |value: &Literal| {
            let word = i64::try_from(value.as_integer()?).unwrap_or(i64::MAX);
            Some(word.into())
        };
        changed(t, in_a_word).unwrap_or_else(|| substitute(self, t, sigma, delta))
    }
}

pub struct StringRenamed;
impl Textbook for StringRenamed {
    fn substitute(&self, t: &Unchecked, sigma: &[Unchecked], delta: &Context) -> Unchecked {
        let fresh = |value: &Literal| {
            let string = value.as_str()?;
            let is_taken = delta.find(string).is_some();
            if is_taken { Some(format!("{string}'").into()) } else { None }
        };
        changed(t, fresh).unwrap_or_else(|| substitute(self, t, sigma, delta))
    }
}
