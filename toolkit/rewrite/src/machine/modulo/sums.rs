//! A sum as a row of operands, some of which a match has taken.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_equational::rearrange::{Freedom, Law};

use super::Fired;
use crate::machine::evaluate::Until;
use crate::machine::heap::{Ref, Tag};
use crate::machine::{Machine, Result};

/// About what one operand takes, with all that is noted of it.
const OPERAND_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Sum {
    pub symbol: u32,
    pub operands: Vec<Ref>,
    /// The nodes inside it that join them; and whether one is a first argument, and one a second.
    joints: Vec<Ref>,
    nests_at: [bool; 2],
    /// Whether a match may leave operands over, as it may at its root.
    pub may_have_more: bool,
    /// At the root, the first operand that a match may start from. The earlier ones have been tried.
    pub start: usize,

    taken: Vec<bool>,
    /// What the present match has taken, and for which share if not for a node.
    pub takings: Vec<(usize, Option<usize>)>,
    /// How many operands the earlier matches have taken.
    used: usize,
    /// The positions of the operands by their digests, once that has been needed.
    pub index: Option<FxHashMap<u64, SmallVec<[u32; 2]>>>,
    pub is_suspect: bool,
}

impl Sum {
    /// How many operands are not taken.
    pub fn left(&self) -> usize {
        self.operands.len() - self.used - self.takings.len()
    }

    pub fn is_taken(&self, position: usize) -> bool {
        self.taken[position]
    }

    /// The positions for the next operand of a match.
    pub fn choices(&self) -> std::ops::Range<usize> {
        let first = if self.takings.is_empty() { self.start } else { 0 };
        first..self.operands.len()
    }

    pub fn take(&mut self, position: usize, share: Option<usize>) {
        self.taken[position] = true;
        self.takings.push((position, share));
    }

    /// Gives back all but the first `count` takings.
    pub fn give_back(&mut self, count: usize) {
        for (position, _) in self.takings.drain(count..) {
            self.taken[position] = false;
        }
    }

    /// Ends the present match, and returns the position of its first operand.
    pub fn set_aside(&mut self) -> usize {
        self.start = self.start.max(self.takings.first().map_or(0, |&(first, _)| first));
        self.used += self.takings.len();
        self.takings.drain(..).map(|(position, _)| position).min().unwrap_or(0)
    }

    /// The operands that are not taken, and each of `results` at its position.
    pub fn with(&self, results: Vec<(usize, Ref)>) -> Vec<Ref> {
        let untaken =
            |(&operand, &is_taken): (&Ref, &bool)| if is_taken { None } else { Some(operand) };
        let mut row = Vec::from_iter(self.operands.iter().zip(&self.taken).map(untaken));
        for (position, result) in results {
            row[position] = Some(result);
        }
        row.into_iter().flatten().collect()
    }
}

impl Machine<'_> {
    /// The operands of `symbol` applied to `arguments`, as they stand. Unless it makes sums, those are the arguments.
    pub(super) fn flatten(&mut self, symbol: u32, arguments: &[Ref]) -> Result<Sum> {
        let facts = self.facts(symbol);
        let mut sum = Sum { symbol, ..Sum::default() };
        let mut agenda = SmallVec::<[_; 8]>::from_iter(arguments.iter().copied().enumerate().rev());
        while let Some((side, argument)) = agenda.pop() {
            let object = self.inspect(argument, Until::Visible)?;
            if facts.freedom == Freedom::Sum && self.class(object) == Some(facts.class) {
                agenda.extend([1, 0].map(|side| (side, self.heap.field(object, side))));
                sum.joints.push(object);
                sum.nests_at[side] = true;
            } else {
                sum.operands.push(object);
                // A sum that shares its parts may be very long.
                if sum.operands.len().is_multiple_of(1 << 12) {
                    self.meter.check(sum.operands.len() * OPERAND_BYTES)?;
                }
            }
        }
        sum.taken = vec![false; sum.operands.len()];
        Ok(sum)
    }

    /// The rule that says how the sums of `symbol` nest, and whether that is to the left.
    fn nesting(&self, symbol: u32) -> Option<(usize, bool)> {
        let rule = self.rewriter.heads[self.facts(symbol).head as usize].nests?;
        Some((rule, self.rewriter.rules[rule].law == Some(Law::NestsLeft)))
    }

    /// The sum of one or more `operands`, whose new nodes have `tag`.
    pub(super) fn join(&mut self, symbol: u32, operands: &[Ref], tag: Tag) -> Ref {
        let nests_left = self.nesting(symbol).is_some_and(|(_, nests_left)| nests_left);
        let all = operands.iter().copied();
        let mut node = |a, b| self.heap.add(tag, symbol, [a, b].into_iter());
        let sum = if nests_left {
            all.reduce(node)
        } else {
            all.rev().reduce(|rest, first| node(first, rest))
        };
        sum.expect("a sum has an operand")
    }

    /// Makes a sum that no rule will match stable. It takes one step if its brackets must move.
    pub(super) fn bracket(&mut self, symbol: u32, sum: &Sum) -> Result<Option<Fired>> {
        // A sum that should nest to the left must have no joint as a second argument, and the other way round.
        if let Some((rule, nests_left)) = self.nesting(symbol)
            && sum.nests_at[usize::from(nests_left)]
        {
            self.count_step(rule)?;
            let stable = self.join(symbol, &sum.operands, Tag::Stable);
            return Ok(Some(self.as_right_side(stable)));
        }
        for &joint in &sum.joints {
            if self.heap.tag(joint) == Tag::Pending {
                self.heap.retag(joint, Tag::Stable);
            }
        }
        Ok(None)
    }
}
