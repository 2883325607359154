//! Seeing that a term comes back to itself.

use rustc_hash::FxHashMap;

use super::evaluate::Until;
use super::heap::{Ref, Tag};
use super::{Machine, Result};

/// One node of a term that is spelt out from left to right.
#[derive(PartialEq)]
enum Letter {
    Node {
        class: u32,
        is_pending: bool,
    },
    /// A variable that the term binds, by how many were bound to the left of it.
    Bound(usize),
    Free(Ref),
}

impl Machine<'_> {
    /// Takes rounds on `term`, and spells it out after each, until that has used up the `letters`. If it
    /// comes back to its first spelling, more rounds would only repeat these, and this returns their rules.
    pub fn find_cycle(&mut self, term: Ref, mut letters: u64) -> Result<Option<Vec<usize>>> {
        let Some(start) = self.spell(term, &mut letters)? else { return Ok(None) };
        let mut rules = vec![];
        while self.is_pending(term)? {
            rules.extend(self.round(term)?);
            match self.spell(term, &mut letters)? {
                Some(now) if now == start && !rules.is_empty() => return Ok(Some(rules)),
                Some(_) => {}
                None => break,
            }
        }
        Ok(None)
    }

    fn is_pending(&mut self, term: Ref) -> Result<bool> {
        self.force(term, Until::Visible).map(|node| self.heap.tag(node) == Tag::Pending)
    }

    /// `term` as it stands, unless that takes more than the `letters` that are left.
    fn spell(&mut self, term: Ref, letters: &mut u64) -> Result<Option<Vec<Letter>>> {
        let mut word = vec![];
        let mut bound = FxHashMap::default();
        let mut count = 0;
        let mut agenda = vec![term];
        while let Some(argument) = agenda.pop() {
            let Some(fewer) = letters.checked_sub(1) else { return Ok(None) };
            *letters = fewer;
            let object = self.inspect(argument, Until::Visible)?;
            agenda.extend(self.heap.parts(object).into_iter().rev());
            if self.heap.tag(object) == Tag::Binder {
                bound.extend(self.heap.variables(object).iter().copied().zip(count..));
                count += self.heap.variables(object).len();
                continue;
            }
            word.push(match self.heap.symbol(object) {
                Some(symbol) => Letter::Node {
                    class: self.facts(symbol).class,
                    is_pending: self.heap.tag(object) == Tag::Pending,
                },
                None => match bound.get(&object) {
                    Some(&number) => Letter::Bound(number),
                    None => Letter::Free(object),
                },
            });
        }
        Ok(Some(word))
    }
}
