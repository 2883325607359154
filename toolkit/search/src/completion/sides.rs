//! The search from both sides of the goal. Unlike completion it also takes steps that make a term
//! larger, so it finds the short proofs that go uphill.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::{Expr, PatternIndex, flexible_matches};

use super::system::{Chain, Link, System, Use};
use crate::Ending;

/// With this many nodes among the terms reached, no more are expanded.
const MOST_NODES: usize = 4_000_000;
/// How many terms are expanded for each equation that completion finds.
const TURNS: usize = 8;
/// The work for sides that are no patterns in that time, and the largest term that they are tried on.
const FLEXIBLE_WORK: isize = 1_000;
const LARGEST_FLEXIBLE: usize = 100;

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
    /// Their sides that are no patterns.
    flexible: Vec<Use>,
    /// The reduced terms that those have yet to be tried on, and all that have been there.
    reduced: BinaryHeap<Reverse<(usize, usize)>>,
    was_reduced: FxHashSet<usize>,
    /// How often the system has changed, and the work that is owed to the flexible sides.
    changes: usize,
    credit: isize,
}

impl Sides {
    pub fn new(goal: [Expr; 2], system: &System) -> Sides {
        let (mut given, mut flexible) = (PatternIndex::default(), vec![]);
        for (equation, known) in system.equations.iter().enumerate() {
            // A bare variable would match everywhere; completion takes care of those equations.
            let sources = (0..2)
                .filter(|&from| known.sides[from].is_pattern() && !known.sides[from].is_variable());
            sources.for_each(|from| given.items(&known.sides[from]).push(Use { equation, from }));
            // To undo a step such as β gains nothing, as the result is reduced at once.
            let is_of_use = |&from: &usize| {
                let [side, other] = [from, 1 - from].map(|side| &known.sides[side]);
                !(side.is_pattern() || side.is_variable() && other.is_pattern())
            };
            flexible.extend((0..2).filter(is_of_use).map(|from| Use { equation, from }));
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
            flexible,
            reduced: BinaryHeap::new(),
            was_reduced: FxHashSet::default(),
            changes: 0,
            credit: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.frontier.is_empty() && self.reduced.is_empty() || self.nodes > MOST_NODES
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
            let ends = [&left.start, left.end(), &right.start, right.end()].map(Expr::clone);
            if let Some(met) = self.follow(0, left.links).or_else(|| self.follow(1, right.links)) {
                return Ok(Some(met));
            }
            // What a flexible step gave may reduce further by now, so from time to time they start again.
            self.changes += 1;
            if self.changes.is_power_of_two() {
                self.reduced.clear();
                self.was_reduced.clear();
            }
            ends.iter().for_each(|end| self.add_reduced(end));
        }
        self.credit = self.credit.min(0) + FLEXIBLE_WORK;
        while self.credit > 0
            && self.nodes <= MOST_NODES
            && let Some(Reverse((_, number))) = self.reduced.pop()
        {
            if let Some(met) = self.take_flexible_steps(number, system, effort)? {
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
                    links.extend(system.apply_within(by, part, &term.bound_above(path)).map(
                        |result| Link { by, path: path.clone(), to: term.replaced(path, result) },
                    ));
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

    fn add_reduced(&mut self, term: &Expr) {
        if let Some(&number) = self.numbers.get(term)
            && !self.flexible.is_empty()
            && term.size <= LARGEST_FLEXIBLE
            && self.was_reduced.insert(number)
        {
            self.reduced.push(Reverse((term.size, number)));
        }
    }

    /// Takes each step from a term by a side that is no pattern, and reduces the result.
    fn take_flexible_steps(
        &mut self,
        number: usize,
        system: &System,
        effort: &Effort,
    ) -> Result<Option<Chain>, Ending> {
        let (term, mut links, mut work) = (self.reached[number].term.clone(), vec![], 0);
        term.each(|part, path| {
            for &by in &self.flexible {
                let equation = &system.equations[by.equation];
                let found = flexible_matches(&equation.sides[by.from], equation.variables(), part);
                work += 1 + found.len() * part.size;
                let results = found
                    .iter()
                    .filter_map(|found| system.filled(&equation.sides[1 - by.from], found));
                links.extend(results.map(|result| Link {
                    by,
                    path: path.clone(),
                    to: term.replaced(path, result),
                }));
            }
        });
        for link in links.into_iter().filter(|link| link.to.size <= LARGEST_TERM) {
            let rest = system.reduction(&link.to);
            let cost = link.to.size * (2 + rest.links.len()) / 4;
            effort.spend(cost)?;
            work += cost;
            let end = rest.end().clone();
            if let Some(met) = self.follow(number, [vec![link], rest.links].concat()) {
                return Ok(Some(met));
            }
            self.add_reduced(&end);
        }
        self.credit = self.credit.saturating_sub_unsigned(work);
        effort.spend(term.size * self.flexible.len())?;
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
