//! The search from both sides of the goal. Unlike completion it also takes steps that make a term
//! larger, so it finds the short proofs that go uphill.
//!
//! With the axioms `a = f(b)` and `f(b) = c`, and the goal `a = c`, the left side reaches the larger
//! `f(b)`, and so does the right. Each term remembers the step that reached it, so where the two
//! meet, the proof is read off: `a = f(b) = c`.
//!
//! A side of an axiom that is no pattern, such as `m[t]`, is called *flexible*. It matches in many
//! ways, so it is tried only on small reduced terms, and with a ration of work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::{Expr, PatternIndex, flexible_matches};

use super::chain::{Chain, Link, Use};
use super::system::System;
use crate::ending::Ending;

/// With this many nodes among the terms reached, no more are expanded.
const MOST_NODES: usize = 4_000_000;
/// How many terms are expanded for each equation that completion finds.
const TURNS: usize = 8;
/// The work that flexible sides get in that time.
const FLEXIBLE_WORK: isize = 1_000;
/// The largest term that they are tried on.
const LARGEST_FLEXIBLE: usize = 100;

struct Reached {
    term: Expr,
    /// Which side of the goal it comes from.
    side: usize,
    /// The term before, by its number, and the step from there.
    from: Option<(usize, Link)>,
    steps: usize,
}

/// A reached term in a queue, where the cheapest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    cost: usize,
    number: usize,
}

pub struct Sides {
    reached: Vec<Reached>,
    /// The position of each term in `reached`.
    numbers: FxHashMap<Expr, usize>,
    nodes: usize,
    /// The terms still to expand, the small and near ones first.
    frontier: BinaryHeap<Reverse<Queued>>,
    /// The given equations, in both directions.
    given: PatternIndex<Use>,
    /// Their sides that are no patterns.
    flexible: Vec<Use>,
    /// The reduced terms that those have yet to be tried on.
    reduced: BinaryHeap<Reverse<Queued>>,
    /// The terms that are in that queue, or have been.
    was_reduced: FxHashSet<usize>,
    /// How often the system has changed.
    changes: usize,
    /// The work that is owed to the flexible sides.
    credit: isize,
}

impl Sides {
    pub fn new(goal: [Expr; 2], system: &System) -> Sides {
        let mut given = PatternIndex::default();
        let mut flexible = vec![];
        for (equation, known) in system.equations.iter().enumerate() {
            for from in 0..2 {
                let side = &known.sides[from];
                let other = &known.sides[1 - from];
                if side.is_pattern() {
                    // A bare variable would match everywhere; completion takes care of those equations.
                    if !side.is_variable() {
                        given.items(side).push(Use { equation, from });
                    }
                } else {
                    // To undo a step such as β gains nothing, as the result is reduced at once.
                    let undoes_a_step = side.is_variable() && other.is_pattern();
                    if !undoes_a_step {
                        flexible.push(Use { equation, from });
                    }
                }
            }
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
            frontier: [0, 1].map(|number| Reverse(Queued { cost: 0, number })).into(),
            given,
            flexible,
            reduced: BinaryHeap::new(),
            was_reduced: FxHashSet::default(),
            changes: 0,
            credit: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        (self.frontier.is_empty() && self.reduced.is_empty()) || self.nodes > MOST_NODES
    }

    /// Takes a turn, and returns a chain from the left side to the right if they have met.
    pub fn step(
        &mut self,
        system: &System,
        system_changed: bool,
        effort: &Effort,
    ) -> Result<Option<Chain>, Ending> {
        if system_changed && let Some(met) = self.reduce_goal(system, effort)? {
            return Ok(Some(met));
        }
        self.credit = self.credit.min(0) + FLEXIBLE_WORK;
        while self.credit > 0
            && self.nodes <= MOST_NODES
            && let Some(Reverse(Queued { number, .. })) = self.reduced.pop()
        {
            if let Some(met) = self.take_flexible_steps(number, system, effort)? {
                return Ok(Some(met));
            }
        }
        for _ in 0..TURNS {
            let Some(Reverse(Queued { number, .. })) = self.frontier.pop() else { break };
            if self.nodes > MOST_NODES {
                break;
            }
            if let Some(met) = self.expand(number, system, effort)? {
                return Ok(Some(met));
            }
        }
        Ok(None)
    }

    /// Reduces both sides of the goal by the equations that are active now.
    fn reduce_goal(&mut self, system: &System, effort: &Effort) -> Result<Option<Chain>, Ending> {
        let left = system.reduction(&self.reached[0].term);
        let right = system.reduction(&self.reached[1].term);
        effort.spend(left.start.size + right.start.size)?;
        if left.end() == right.end() {
            return Ok(Some(left.then(right.reversed())));
        }
        if let Some(bridge) = system.bridge(left.end(), right.end()) {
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
        for end in &ends {
            self.add_reduced(end);
        }
        Ok(None)
    }

    /// Takes each step from a term by a side that is a pattern, and also reduces the term.
    fn expand(
        &mut self,
        number: usize,
        system: &System,
        effort: &Effort,
    ) -> Result<Option<Chain>, Ending> {
        let term = self.reached[number].term.clone();
        let mut links = vec![];
        term.each(|part, path| {
            self.given.find::<()>(part, |by| {
                if let Some(result) = system.apply_within(by, part, &term.bound_above(path)) {
                    links.push(Link { by, path: path.clone(), to: term.replaced(path, result) });
                }
                // Go on to the other candidates.
                None
            });
        });
        effort.spend(term.size.saturating_mul(2 + links.len()) / 2)?;
        for link in links {
            if let Some(met) = self.follow(number, vec![link]) {
                return Ok(Some(met));
            }
        }
        Ok(self.follow(number, system.reduction(&term).links))
    }

    /// Queues `term` for the flexible sides, if it has been reached and is small and new to them.
    fn add_reduced(&mut self, term: &Expr) {
        if let Some(&number) = self.numbers.get(term)
            && !self.flexible.is_empty()
            && term.size <= LARGEST_FLEXIBLE
            && self.was_reduced.insert(number)
        {
            self.reduced.push(Reverse(Queued { cost: term.size, number }));
        }
    }

    /// Takes each step from a term by a side that is no pattern, and reduces the result.
    fn take_flexible_steps(
        &mut self,
        number: usize,
        system: &System,
        effort: &Effort,
    ) -> Result<Option<Chain>, Ending> {
        let term = self.reached[number].term.clone();
        let mut links = vec![];
        let mut work = 0;
        term.each(|part, path| {
            for &by in &self.flexible {
                let equation = &system.equations[by.equation];
                let found = flexible_matches(&equation.sides[by.from], equation.variables(), part);
                work += 1 + found.len() * part.size;
                for assignment in &found {
                    if let Some(result) = system.filled(&equation.sides[1 - by.from], assignment) {
                        links.push(Link {
                            by,
                            path: path.clone(),
                            to: term.replaced(path, result),
                        });
                    }
                }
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
        for link in links {
            if link.to.size > LARGEST_TERM {
                break;
            }
            let side = self.reached[here].side;
            let steps = self.reached[here].steps + 1;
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
                    let number = self.reached.len();
                    self.numbers.insert(link.to.clone(), number);
                    self.frontier.push(Reverse(Queued { cost: link.to.size + steps, number }));
                    let term = link.to.clone();
                    self.reached.push(Reached { term, side, from: Some((here, link)), steps });
                    here = number;
                }
            }
        }
        None
    }

    /// From a side of the goal to the term with this `number`.
    fn chain(&self, number: usize) -> Chain {
        let mut links = vec![];
        let mut here = number;
        while let Some((before, link)) = &self.reached[here].from {
            links.push(link.clone());
            here = *before;
        }
        links.reverse();
        Chain { start: self.reached[self.reached[number].side].term.clone(), links }
    }
}
