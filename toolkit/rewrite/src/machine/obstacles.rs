//! Reducing what keeps a rule from matching.
//!
//! Which obstacle must go is undecidable, even for orthogonal rules. So the machine is mostly
//! *greedy*: it works on the leftmost-outermost one, which may have no end. Between stretches of that
//! it takes a *round*, which looks at the term afresh from the top.
//!
//! If the rules do not overlap, a round is fair: it gives a step to every obstacle. No rule can match
//! until one of its obstacles is rewritten, so any way to a normal form must take one of these steps; and
//! with orthogonal rules the other steps lose nothing. If rules overlap, the order of steps may decide
//! the result, and a round is one greedy step.
//!
//! Take rules for `f(a, true, false)`, `f(false, a, true)` and `f(true, false, a)`. No argument is needed
//! by all three. In `f(loop, not(false), false)`, the greedy steps all go to `loop`; but a round also
//! rewrites `not(false)`, and then the first rule matches.

use rustc_hash::FxHashSet;

use super::evaluate::{Selected, Until};
use super::heap::{Ref, Refs, Tag};
use super::left_sides::Attempt;
use super::{Machine, Result};
use crate::{Class, HeadRules};

impl Machine<'_> {
    /// Tries the rules on `symbol` and the arguments at `base`, where they fit no tree.
    #[inline(never)]
    pub fn select_greedily(&mut self, symbol: u32, base: usize) -> Result<Selected> {
        let head = self.facts(symbol).head;
        if let HeadRules { only_computes: true, rules, .. } = &self.rewriter.heads[head as usize] {
            return self.select_computing(rules[0], base);
        }
        let arguments = Refs::from_slice(&self.stack[base..]);
        let mut batch = 1usize;
        while !self.is_paused {
            let obstacles = match self.attempt(symbol, &arguments)? {
                Attempt::Blocked(obstacles) => obstacles,
                Attempt::Fired(code, environment) => {
                    self.stack.truncate(base);
                    return Ok(Selected::Fired(code, environment));
                }
            };
            if let Some(&(_, leftmost)) = obstacles.heads.iter().min_by_key(|(place, _)| place) {
                self.advance(leftmost, Until::WantedBy(head))?;
            } else if !obstacles.anywhere.is_empty() {
                // To try the rules on a long sum after each operand would take quadratic time.
                for &obstacle in obstacles.anywhere.iter().take(batch) {
                    if !self.is_paused && self.heap.tag(obstacle) == Tag::Pending {
                        self.advance(obstacle, Until::WantedBy(head))?;
                    }
                }
                batch = batch.saturating_mul(4);
            } else if !obstacles.holes.is_empty() {
                self.fits(&obstacles.holes, Until::Stable, &mut vec![])?;
            } else if !obstacles.within_suspects.is_empty() {
                self.unfinished(obstacles.within_suspects, Until::Stable)?;
            } else {
                return Ok(Selected::Never);
            }
        }
        Ok(Selected::Undecided)
    }

    /// Takes greedy steps towards a stable head, up to the one numbered `pause_at`. Says whether it got there.
    pub fn stretch(&mut self, term: Ref, pause_at: u64) -> Result<bool> {
        self.pause_at = pause_at;
        self.force(term, Until::Stable)?;
        Ok(!std::mem::take(&mut self.is_paused))
    }

    /// Takes a round towards a stable head, and returns the rule of each step.
    pub fn round(&mut self, term: Ref) -> Result<Vec<usize>> {
        let mut rules = vec![];
        let before = self.meter.steps;
        if self.rewriter.class == Class::Disjoint {
            let node = self.force(term, Until::Visible)?;
            self.take_turn(node, &mut FxHashSet::default(), &mut rules)?;
        } else {
            self.stretch(term, before + 1)?;
            if self.meter.steps > before {
                rules.push(self.last_rule);
            }
        }
        Ok(rules)
    }

    /// Rewrites `node` once, or finds that it is stable, or gives each of its obstacles a turn.
    fn take_turn(
        &mut self,
        node: Ref,
        done: &mut FxHashSet<Ref>,
        rules: &mut Vec<usize>,
    ) -> Result<()> {
        if self.heap.tag(node) != Tag::Pending || !done.insert(node) {
            return Ok(());
        }
        match self.attempt(self.heap.word(node), &Refs::from_slice(self.heap.fields(node)))? {
            Attempt::Fired(code, environment) => {
                let result = self.heap.suspend(code, environment);
                self.heap.redirect(node, result);
                rules.push(self.last_rule);
            }
            Attempt::Blocked(obstacles) => {
                if obstacles.all().next().is_none() {
                    self.heap.retag(node, Tag::Stable);
                }
                // Inner ones first: an outer step may copy them, and the copies must have had their turn.
                for obstacle in obstacles.all().rev() {
                    self.descend(|this| this.take_turn(obstacle, done, rules))?;
                }
            }
        }
        Ok(())
    }
}
