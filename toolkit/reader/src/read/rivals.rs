//! Notations that want the same argument, or the same words.

use soas_families::Sort;
use soas_notation::grammar::Branch;
use soas_notation::{Associativity, Fixity, Grammar};

use super::Reader;
use crate::problem::Problem;
use crate::text::cursor::Cursor;
use crate::vocabulary::OperatorItem;

/// Whether the two sorts could be the same, by what they start with.
fn could_agree(a: &Sort, b: &Sort) -> bool {
    a.constructor().is_none() || b.constructor().is_none() || a.name() == b.name()
}

/// Whether a term of `inner` could be the last argument of `outer`.
fn could_end(inner: &OperatorItem, outer: &OperatorItem) -> bool {
    outer.declared().last().is_some_and(|place| could_agree(&place.sort, inner.operator.sort()))
}

/// Whether a term of `inner` could be the first argument of `outer`.
fn could_start(inner: &OperatorItem, outer: &OperatorItem) -> bool {
    outer.declared().first().is_some_and(|place| could_agree(&place.sort, inner.operator.sort()))
}

impl Reader<'_> {
    /// In `a ⊕ b ⊗ c`, whether the `later` notation takes `b` from the `earlier`. If their fixities
    /// do not say, their sorts may: where `⊕` and `⊗` are `Item Seq -> Seq`, it must.
    pub(super) fn binds_tighter(&self, later: &Branch, earlier: &Branch) -> Option<bool> {
        if let Some(verdict) = by_fixities(later.fixities(), earlier.fixities()) {
            return Some(verdict);
        }
        let mut could_be_inside = false;
        let mut could_be_outside = false;
        let mut pending = vec![later];
        while let Some(branch) = pending.pop() {
            pending.extend(branch.next.values());
            for &second in branch.open.iter().chain(&branch.closed) {
                for &first in &earlier.open {
                    let first = &self.operators[first];
                    let second = &self.operators[second];
                    could_be_inside |= could_end(second, first);
                    could_be_outside |= could_start(first, second);
                }
            }
        }
        if could_be_inside == could_be_outside { None } else { Some(could_be_inside) }
    }
}

/// Whether `inner` binds tighter than `outer`, if their levels or a shared associativity say.
fn compare(inner: &Fixity, outer: &Fixity) -> Option<bool> {
    if inner.level != outer.level {
        return Some(inner.level > outer.level);
    }
    match (inner.associativity, outer.associativity) {
        (Associativity::Left, Associativity::Left) => Some(false),
        (Associativity::Right, Associativity::Right) => Some(true),
        _ => None,
    }
}

/// What [`compare`] says, if it says the same of every pair.
fn by_fixities(inner: &[Fixity], outer: &[Fixity]) -> Option<bool> {
    let mut verdicts =
        inner.iter().flat_map(|inner| outer.iter().map(move |outer| compare(inner, outer)));
    let first = verdicts.next()??;
    if verdicts.all(|verdict| verdict == Some(first)) { Some(first) } else { None }
}

/// The pairs of notations that together have the words which one has taken so far, as `go_` and `_stop`
/// have those of `go_stop`.
#[derive(Default)]
pub(super) struct Rivals<'a>(Vec<Pair<'a>>);

struct Pair<'a> {
    /// The operators that could have ended, such as `go_`.
    ended: &'a [usize],
    /// How far the notation that would follow them, such as `_stop`, has come.
    other: &'a Branch,
}

impl<'a> Rivals<'a> {
    /// The notation that was at `branch` goes on with `word`.
    pub fn take(&mut self, grammar: &'a Grammar, branch: &'a Branch, word: &str) {
        self.0.retain_mut(|pair| {
            let Some(next) = pair.other.next.get(word) else { return false };
            pair.other = next;
            true
        });
        if !branch.open.is_empty()
            && let Some(other) = grammar.following(word)
        {
            self.0.push(Pair { ended: &branch.open, other });
        }
    }

    /// Warns if a pair could end where `text` does, which is read as one of the `operators`.
    pub fn warn(&self, reader: &Reader, operators: &[usize], is_closed: bool, text: Cursor) {
        for &Pair { ended, other } in &self.0 {
            let seconds = if is_closed { &other.closed } else { &other.open };
            for (&first, &second) in ended.iter().flat_map(|a| seconds.iter().map(move |b| (a, b)))
            {
                let [first, second] = [first, second].map(|number| &reader.operators[number]);
                for chosen in operators.iter().map(|&number| &reader.operators[number]) {
                    let could_replace = |item: &OperatorItem| {
                        could_agree(item.operator.sort(), chosen.operator.sort())
                    };
                    if could_end(second, first) && could_replace(first)
                        || could_start(first, second) && could_replace(second)
                    {
                        return overlap(reader, [chosen, first, second], text);
                    }
                }
            }
        }
    }
}

fn overlap(reader: &Reader, items: [&OperatorItem; 3], text: Cursor) {
    let [name, first, second] = items.map(|item| item.operator.name().to_string());
    // No sort variable has a name with brackets.
    reader.sorts.warn(format!("{name}()").into(), || {
        let help = format!("write `{name}(…)` to mean that, or use brackets to mean the other two");
        text.error(Problem::Overlap { name, first, second }).warning().help(help)
    });
}
