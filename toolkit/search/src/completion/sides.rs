//! The search from both sides of the goal. Unlike completion it also takes steps that make a term
//! larger, so it finds the short proofs that go uphill.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::system::{Chain, Link, System, Use};
use crate::patterns::{Expr, ExprHead, PatternIndex};
use crate::{Effort, Ending, LARGEST_TERM};

/// With this many nodes among the terms reached, no more are expanded.
const MOST_NODES: usize = 4_000_000;
/// How many terms are expanded for each equation that completion finds.
const TURNS: usize = 8;

struct Reached {
    term: Expr,
    /// Which side of the goal it comes from.
    side: usize,
    /// The term before, by its number, and the step from there.
    from: Option<(usize, Link)>,
    steps: usize,
}

pub struct Sides {
    reached: Vec<Reached>,
    numbers: FxHashMap<Expr, usize>,
    nodes: usize,
    /// The terms still to expand, the small and near ones first.
    frontier: BinaryHeap<Reverse<(usize, usize)>>,
    /// The given equations, in both directions.
    given: PatternIndex<Use>,
}

impl Sides {
    pub fn new(goal: [Expr; 2], system: &System) -> Sides {
        let mut given = PatternIndex::default();
        for (equation, known) in system.equations.iter().enumerate() {
            // A bare variable would match everywhere; completion takes care of those equations.
            let sources = (0..2).filter(|&from| {
                known.sides[from].is_pattern()
                    && !matches!(known.sides[from].head, ExprHead::Variable(_))
            });
            sources.for_each(|from| given.items(&known.sides[from]).push(Use { equation, from }));
        }
        let numbers = goal.iter().cloned().zip(0..).collect();
        let reached = goal
            .into_iter()
            .zip(0..)
            .map(|(term, side)| Reached { term, side, from: None, steps: 0 })
            .collect();
        Sides {
            reached,
            numbers,
            nodes: 0,
            frontier: [Reverse((0, 0)), Reverse((0, 1))].into(),
            given,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.frontier.is_empty() || self.nodes > MOST_NODES
    }

    /// Takes a turn, and returns a chain from the left side to the right if they have met.
    pub fn step(
        &mut self,
        system: &System,
        system_changed: bool,
        effort: &Effort,
    ) -> Result<Option<Chain>, Ending> {
        if system_changed {
            let [left, right] = [0, 1].map(|side| system.reduction(&self.reached[side].term));
            effort.spend(left.start.size + right.start.size)?;
            let bridge = if left.end() == right.end() {
                Some(Chain::at(left.end()))
            } else {
                system.bridge(left.end(), right.end())
            };
            if let Some(bridge) = bridge {
                return Ok(Some(left.then(bridge).then(right.reversed())));
            }
            if let Some(met) = self.follow(0, left.links).or_else(|| self.follow(1, right.links)) {
                return Ok(Some(met));
            }
        }
        for _ in 0..TURNS {
            let Some(Reverse((_, number))) =
                self.frontier.pop().filter(|_| self.nodes <= MOST_NODES)
            else {
                break;
            };
            let (term, mut links) = (self.reached[number].term.clone(), vec![]);
            term.each(|part, path| {
                self.given.find::<()>(part, |by| {
                    links.extend(system.apply(by, part).map(|result| Link {
                        by,
                        path: path.clone(),
                        to: term.replaced(path, result),
                    }));
                    None
                });
            });
            effort.spend(term.size.saturating_mul(2 + links.len()) / 2)?;
            let met = links.into_iter().find_map(|link| self.follow(number, vec![link]));
            if let Some(met) = met.or_else(|| self.follow(number, system.reduction(&term).links)) {
                return Ok(Some(met));
            }
        }
        Ok(None)
    }

    /// Records the terms along `links` from the term numbered `here`, up to one that the other side has reached.
    fn follow(&mut self, mut here: usize, links: Vec<Link>) -> Option<Chain> {
        for link in links.into_iter().take_while(|link| link.to.size <= LARGEST_TERM) {
            let (side, steps) = (self.reached[here].side, self.reached[here].steps + 1);
            match self.numbers.get(&link.to) {
                Some(&known) if self.reached[known].side == side => here = known,
                Some(&other) => {
                    let mut chain = self.chain(here);
                    chain.links.push(link);
                    let whole = chain.then(self.chain(other).reversed());
                    return Some(if side == 0 { whole } else { whole.reversed() });
                }
                None => {
                    self.nodes += link.to.size.min(link.path.len() + 8);
                    self.numbers.insert(link.to.clone(), self.reached.len());
                    self.frontier.push(Reverse((link.to.size + steps, self.reached.len())));
                    self.reached.push(Reached {
                        term: link.to.clone(),
                        side,
                        from: Some((here, link)),
                        steps,
                    });
                    here = self.reached.len() - 1;
                }
            }
        }
        None
    }

    /// From a side of the goal to the term with this `number`.
    fn chain(&self, number: usize) -> Chain {
        let back = std::iter::successors(self.reached[number].from.as_ref(), |(before, _)| {
            self.reached[*before].from.as_ref()
        });
        let mut links: Vec<_> = back.map(|(_, link)| link.clone()).collect();
        links.reverse();
        Chain { start: self.reached[self.reached[number].side].term.clone(), links }
    }
}
