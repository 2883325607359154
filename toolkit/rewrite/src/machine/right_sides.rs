//! The code of each rule's right side, compiled when it is first needed, at the sorts where it is needed.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::Sort;
use soas_initial::tree::Symbol;

use super::code::Label;
use super::heap::Ref;
use super::{Machine, Result};
use crate::Rewriter;
use crate::limits::NODE_BYTES;
use crate::rules::RewriteRule;
use soas_families::Unifier;

/// The symbols that the nodes of a left side met, from left to right.
pub(super) type MatchedSymbols = SmallVec<[u32; 4]>;

pub(super) struct RightSides {
    /// For each rule that has no sort variable.
    monomorphic: Vec<Option<Label>>,
    /// For any other rule at the sorts of certain symbols; `None` where it does not apply.
    specialised: FxHashMap<(usize, MatchedSymbols), Option<Label>>,
    /// The nodes compiled for rules with lists. They count as memory, since such a rule has no last member.
    nodes: usize,
    /// The code that gives the one value of its environment.
    identity: Option<Label>,
}

impl RightSides {
    pub fn new(rewriter: &Rewriter) -> RightSides {
        let monomorphic = vec![None; rewriter.rules.len()];
        RightSides { monomorphic, specialised: FxHashMap::default(), nodes: 0, identity: None }
    }

    /// A number for a member of a rule with lists.
    pub fn new_number(&mut self) -> usize {
        self.monomorphic.push(None);
        self.monomorphic.len() - 1
    }

    pub fn bytes(&self) -> usize {
        (self.specialised.len() * 4 + self.nodes) * NODE_BYTES + size_of_val(&self.monomorphic[..])
    }
}

impl Machine<'_> {
    /// The code of a rule's right side, where its left side matched `root` and the `inner` symbols; `None` if their
    /// sorts forbid it. A `member` of a rule with lists has a `number` of its own.
    #[inline]
    pub fn right_side(
        &mut self,
        number: usize,
        member: Option<&RewriteRule>,
        root: u32,
        inner: impl FnOnce(&Self) -> MatchedSymbols,
    ) -> Result<Option<Label>> {
        match self.right_sides.monomorphic[number] {
            None => self.specialise(number, member, root, inner(self)),
            known => Ok(known),
        }
    }

    /// The code and the environment of a right side that is just `object`.
    pub fn as_right_side(&mut self, object: Ref) -> (Label, Ref) {
        let code = *self.right_sides.identity.get_or_insert_with(|| self.program.identity());
        (code, self.heap.frame([object].into_iter()))
    }

    fn specialise(
        &mut self,
        number: usize,
        member: Option<&RewriteRule>,
        root: u32,
        mut symbols: MatchedSymbols,
    ) -> Result<Option<Label>> {
        let rule = member.unwrap_or_else(|| &self.rewriter.rules[number]);
        symbols.insert(0, root);
        for symbol in &mut symbols {
            *symbol = self.facts(*symbol).class;
        }
        let key = (number, symbols);
        if let Some(&known) = self.right_sides.specialised.get(&key) {
            return Ok(known);
        }
        let code = self.compile_at(rule, &key.1);
        if rule.is_polymorphic {
            self.right_sides.specialised.insert(key, code);
            // Sorts may grow at each step, and then this is where the time goes.
            self.check()?;
        } else {
            self.right_sides.monomorphic[number] = code;
        }
        Ok(code)
    }

    fn compile_at(&mut self, rule: &RewriteRule, symbols: &[u32]) -> Option<Label> {
        let mut sorts = Unifier::default();
        for (node, &symbol) in rule.left.all().zip(symbols) {
            let Symbol::Operation(found) = self.program.symbol(symbol) else {
                return None;
            };
            if !node.operation.matches(found, &mut sorts) {
                return None;
            }
        }
        // A sort that only the right side has can be any; the kernel-checked engine makes the same choice.
        let any = self.program.symbol(symbols[0]).sort();
        let settled = |variable: &Sort| (variable.clone(), sorts.settle(variable, any));
        let equation = rule.equation.instantiate(&mut rule.sorts.iter().map(settled).collect());
        // The order of the metavariables is that of `kept`.
        let side = if self.shows_matches { equation.left() } else { equation.right() };
        let holes = side.metavariables().into_iter().rev().zip(0..).collect();
        if rule.has_lists() {
            self.right_sides.nodes += side.size();
        }
        Some(self.program.right_side(self.rewriter, side, &holes))
    }
}
