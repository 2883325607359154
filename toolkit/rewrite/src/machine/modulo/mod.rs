//! Rewriting modulo commutativity and associativity.
//!
//! The graph keeps its binary nodes, and a sum is laid flat when a rule is tried on it. A rule for a
//! sum may match some of its operands only. Its result then stands where the first of those stood,
//! and the others keep their order. So once a sum is stable, each sum inside it is too.
//! With the rule `a + neg(a) = zero`, the sum `(x + y) + neg(x)` is laid flat as `x, y, neg(x)`. The match
//! takes the first operand and the last, and leaves `zero + y`.
//!
//! | file | holds |
//! |---|---|
//! | `sums` | laying a sum flat, and joining operands |
//! | `equality` | comparing terms whose operands may come in any order |
//! | `search` | finding a place for each node of a left side, with backtracking |
//! | `shares` | then sharing out the operands that are left among its metavariables |

mod equality;
mod search;
mod shares;
mod sums;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use soas_equational::rearrange::Freedom;
use soas_equational::schema::{Computes, Lists};
use soas_initial::Term;
use soas_initial::tree::Symbol;

pub(super) use equality::Digests;
use sums::Sum;

use super::code::Label;
use super::evaluate::Until;
use super::heap::{Ref, Refs, Tag};
use super::left_sides::{Obstacles, Redex};
use super::{Machine, Result};
use crate::rules::Family;
use crate::{Limits, Rewriter};

/// Objects in the order in which they were met, each once.
pub(super) type Met = IndexSet<Ref, FxBuildHasher>;

/// What the rules of one node have seen of it modulo C and AC.
#[derive(Default)]
struct Seen {
    /// Its operands, if it is a sum and has been laid flat.
    root: Option<Sum>,
    /// The pending nodes where a left side has a node or a variable.
    heads: Met,
    /// The terms that were not equal to another, or had a forbidden variable.
    suspects: Met,
}

/// A right side and its environment.
type Fired = (Label, Ref);

/// A rearrangement of `term` that has an instance of the left side of a `rule`, at its root or in the sum there.
pub fn rearranged(
    rewriter: &Rewriter,
    rule: usize,
    term: &Term,
    limits: &Limits,
) -> Result<Option<Term>> {
    let mut one_step = *limits;
    one_step.fuel = 1;
    let mut machine = Machine::new(rewriter, &one_step);
    machine.shows_matches = true;
    let root = machine.load(term);
    let root = machine.force(root, Until::Visible)?;
    let symbol = machine.heap.word(root);
    let arguments = Refs::from_slice(machine.heap.fields(root));
    let redex = Redex { symbol, arguments: &arguments };
    let Some((code, environment)) = machine.attempt_modulo(rule, redex, &mut Seen::default())?
    else {
        return Ok(None);
    };
    let result = machine.heap.suspend(code, environment);
    machine.read_back(result, term.context()).map(Some)
}

impl Machine<'_> {
    /// Fires the first of the rules with these `numbers` that matches a rearrangement of `redex`.
    pub(super) fn attempt_all_modulo(
        &mut self,
        numbers: impl Iterator<Item = usize>,
        redex: Redex,
        obstacles: &mut Obstacles,
    ) -> Result<Option<Fired>> {
        let mut seen = Seen::default();
        for number in numbers {
            if let Some(fired) = self.attempt_modulo(number, redex, &mut seen)? {
                return Ok(Some(fired));
            }
        }
        self.settle(redex, seen, obstacles)
    }

    fn attempt_modulo(
        &mut self,
        number: usize,
        redex: Redex,
        seen: &mut Seen,
    ) -> Result<Option<Fired>> {
        let rule = &self.rewriter.rules[number];
        self.lay_flat(redex, seen)?;
        match &rule.family {
            Family::One => self.fire_everywhere(redex, seen, |this, seen| {
                this.search(number, (number, rule), redex, seen)
            }),
            Family::Lists(lists) => self.attempt_members_modulo(number, lists, redex, seen),
            Family::Computes(computes) => self.fire_everywhere(redex, seen, |this, seen| {
                this.compute_any_two(number, computes, redex, seen)
            }),
        }
    }

    fn lay_flat(&mut self, redex: Redex, seen: &mut Seen) -> Result<()> {
        if seen.root.is_none() && self.facts(redex.symbol).freedom == Freedom::Sum {
            let mut sum = self.flatten(redex.symbol, redex.arguments)?;
            sum.may_have_more = true;
            seen.root = Some(sum);
        }
        Ok(())
    }

    /// Takes a `step`. In a sum it goes on to the right, so that many steps share one walk.
    fn fire_everywhere(
        &mut self,
        redex: Redex,
        seen: &mut Seen,
        mut step: impl FnMut(&mut Self, &mut Seen) -> Result<Option<Fired>>,
    ) -> Result<Option<Fired>> {
        let mut results = vec![];
        while let Some((code, environment)) = step(self, seen)? {
            let Some(sum) = &mut seen.root else { return Ok(Some((code, environment))) };
            if sum.left() == 0 && results.is_empty() {
                // The first match has taken the whole sum.
                return Ok(Some((code, environment)));
            }
            results.push((sum.set_aside(), self.heap.suspend(code, environment)));
            if sum.left() == 0 || self.meter.steps >= self.pause_at {
                break;
            }
        }
        let Some(sum) = &seen.root else { return Ok(None) };
        if results.is_empty() {
            return Ok(None);
        }
        let joined =
            self.join(redex.symbol, &sum.with(results), self.facts(redex.symbol).first_tag());
        Ok(Some(self.as_right_side(joined)))
    }

    /// Where operands may be anywhere, the heads do not tell which member to try. So this tries all that are short enough.
    fn attempt_members_modulo(
        &mut self,
        number: usize,
        lists: &Lists,
        redex: Redex,
        seen: &mut Seen,
    ) -> Result<Option<Fired>> {
        let depth = self.rewriter.rules[number].left.inner().map(|node| node.path.len()).max();
        let longest = self.longest_list(redex, depth.unwrap_or(0))?;
        let mut lengths = vec![0; lists.lengths()];
        loop {
            let member = self.member(number, lists, lengths.clone())?;
            let step = |this: &mut Self, seen: &mut Seen| {
                this.search(number, (member.0, &member.1), redex, seen)
            };
            if let Some(fired) = self.fire_everywhere(redex, seen, step)? {
                return Ok(Some(fired));
            }
            let Some(place) = lengths.iter().rposition(|&length| length < longest) else {
                return Ok(None);
            };
            lengths[place] += 1;
            lengths[place + 1..].fill(0);
        }
    }

    /// The longest list of any node up to `depth` below `node`, where a whole sum counts as one node.
    fn longest_list(&mut self, node: Redex, depth: usize) -> Result<usize> {
        let Symbol::Operation(operation) = self.program.symbol(node.symbol) else { return Ok(0) };
        let mut longest = operation.lengths().iter().copied().max().unwrap_or(0);
        if depth == 0 {
            return Ok(longest);
        }
        for part in self.flatten(node.symbol, node.arguments)?.operands {
            let body = if self.heap.tag(part) == Tag::Binder { self.heap.body(part) } else { part };
            let body = self.force(body, Until::Visible)?;
            if let Some(symbol) = self.heap.symbol(body) {
                let inner = Redex { symbol, arguments: &self.heap.parts(body) };
                longest = longest.max(self.descend(|this| this.longest_list(inner, depth - 1))?);
            }
        }
        Ok(longest)
    }

    fn compute_any_two(
        &mut self,
        number: usize,
        computes: &Computes,
        redex: Redex,
        seen: &mut Seen,
    ) -> Result<Option<Fired>> {
        let mut pair = None;
        let sum = match &mut seen.root {
            Some(sum) => sum,
            None => pair.insert(self.flatten(redex.symbol, redex.arguments)?),
        };
        let pending = |&&operand: &&Ref| self.heap.tag(operand) == Tag::Pending;
        seen.heads.extend(sum.operands.iter().take(2).filter(pending));
        let mut literals: Vec<usize> = vec![];
        for second in sum.start..sum.operands.len() {
            if sum.is_taken(second) || self.literal(sum.operands[second]).is_none() {
                continue;
            }
            for positions in literals.iter().flat_map(|&first| [[first, second], [second, first]]) {
                let operands = positions.map(|position| sum.operands[position]);
                if let Some(fired) = self.compute(number, computes, operands)? {
                    for position in positions {
                        sum.take(position, None);
                    }
                    if !self.shows_matches {
                        return Ok(Some(fired));
                    }
                    let shown = self.join(redex.symbol, &operands, Tag::Pending);
                    return Ok(Some(self.as_right_side(shown)));
                }
                self.spend(1)?;
            }
            literals.push(second);
        }
        Ok(None)
    }

    /// After no rule has matched `redex`, adds what is in their way modulo C and AC to the `obstacles`.
    /// If it is a sum that nothing is in the way of, its brackets are put as its law says.
    fn settle(
        &mut self,
        redex: Redex,
        mut seen: Seen,
        obstacles: &mut Obstacles,
    ) -> Result<Option<Fired>> {
        self.lay_flat(redex, &mut seen)?;
        // Any operand may turn into a sum.
        let operands = seen.root.iter().flat_map(|sum| &sum.operands).copied();
        let mut heads =
            Met::from_iter(operands.filter(|&operand| self.heap.tag(operand) == Tag::Pending));
        heads.extend(seen.heads);
        obstacles.anywhere.extend(heads);
        obstacles.within_suspects = self.unfinished(seen.suspects, Until::Visible)?;
        match seen.root {
            Some(sum) if obstacles.all().next().is_none() => self.bracket(redex.symbol, &sum),
            _ => Ok(None),
        }
    }
}
