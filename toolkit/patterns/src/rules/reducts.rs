//! A part of the graph of the terms that one term reduces to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use soas_meter::Effort;

use super::Rules;
use crate::LARGEST_TERM;
use crate::{Expr, ExprPath};

/// A rule by its number, where it is used, and the whole term after that.
#[derive(Clone)]
pub struct Step {
    pub rule: usize,
    pub path: ExprPath,
    pub to: Expr,
}

/// A term with more redexes than this has only the first looked at.
const MOST_STEPS: usize = 64;
/// Once the terms have this many nodes in all, no more are looked into.
const MOST_NODES: usize = 2_000_000;

impl Rules {
    /// The steps from `term`, leftmost-outermost first, and whether those are all.
    pub fn steps(&self, term: &Expr, effort: &Effort) -> (Vec<Step>, bool) {
        let (mut steps, mut is_all) = (vec![], true);
        if term.size > LARGEST_TERM || effort.spend(1 + term.size / 8).is_err() {
            return (steps, false);
        }
        term.each(|part, path| {
            for (rule, images) in self.matching(part) {
                let result = (steps.len() < MOST_STEPS).then(|| self.all[rule].result(&images));
                match result.flatten() {
                    Some(result) => {
                        _ = effort.spend(1 + (path.len() + self.all[rule].right.size) / 6);
                        steps.push(Step {
                            rule,
                            path: path.clone(),
                            to: term.replaced(path, result),
                        });
                    }
                    None => is_all = false,
                }
            }
        });
        (steps, is_all)
    }

    /// A common reduct of the two, if there is one among about `most` of each.
    pub fn join(&self, a: &Expr, b: &Expr, most: usize, effort: &Effort) -> Option<Expr> {
        if a == b {
            return Some(a.clone());
        }
        // Most pairs meet at once, if at all.
        let sizes = [4, most / 8, most].into_iter().filter(|&size| (4..=most).contains(&size));
        { sizes }.find_map(|most| {
            let [left, right] = [a, b].map(|term| Reducts::of(self, term, most, effort));
            let common = left.nodes.iter().filter_map(|node| Some((node, right.get(&node.term)?)));
            let nearest = common.min_by_key(|(a, b)| (a.distance + b.distance, a.term.size));
            nearest.map(|(node, _)| node.term.clone())
        })
    }
}

pub struct Node {
    pub term: Expr,
    /// The node before, by its number, and the step from there.
    pub from: Option<(usize, Step)>,
    pub distance: usize,
    /// The steps from it, each with the number of its end.
    pub next: Vec<(usize, Step)>,
    /// Whether those are all that it has.
    pub is_complete: bool,
    is_expanded: bool,
}

/// The first node is the term itself.
pub struct Reducts {
    pub nodes: Vec<Node>,
    numbers: FxHashMap<Expr, usize>,
    size: usize,
}

impl Reducts {
    /// About `most` of the small and near reducts, and as many along leftmost-outermost reduction.
    pub fn of(rules: &Rules, term: &Expr, most: usize, effort: &Effort) -> Reducts {
        let mut reducts = Reducts { nodes: vec![], numbers: FxHashMap::default(), size: 0 };
        reducts.add(term, None);
        let mut frontier = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((_, number))) = frontier.pop().filter(|_| reducts.nodes.len() < most)
        {
            let known = reducts.nodes.len();
            reducts.expand(rules, number, usize::MAX, effort);
            let new = reducts.nodes.iter().enumerate().skip(known);
            frontier.extend(
                new.map(|(number, node)| Reverse((node.term.size + 3 * node.distance, number))),
            );
        }
        let firsts = Vec::from_iter(reducts.nodes[0].next.iter().take(3).map(|(first, _)| *first));
        for mut here in firsts {
            for _ in 0..most / 2 {
                reducts.expand(rules, here, 1, effort);
                let Some(&(next, _)) = reducts.nodes[here].next.first() else { break };
                here = next;
            }
        }
        reducts
    }

    pub fn get(&self, term: &Expr) -> Option<&Node> {
        self.numbers.get(term).map(|&number| &self.nodes[number])
    }

    /// The steps from the first node to the one with this `number`.
    pub fn steps_to(&self, number: usize) -> Vec<Step> {
        let first = self.nodes[number].from.as_ref();
        let back = std::iter::successors(first, |(before, _)| self.nodes[*before].from.as_ref());
        let mut steps = Vec::from_iter(back.map(|(_, step)| step.clone()));
        steps.reverse();
        steps
    }

    fn add(&mut self, term: &Expr, from: Option<(usize, Step)>) -> usize {
        *self.numbers.entry(term.clone()).or_insert_with(|| {
            let distance = from.as_ref().map_or(0, |(before, _)| self.nodes[*before].distance + 1);
            self.size += term.size;
            let term = term.clone();
            self.nodes.push(Node {
                term,
                from,
                distance,
                next: vec![],
                is_complete: false,
                is_expanded: false,
            });
            self.nodes.len() - 1
        })
    }

    /// Follows the first `count` steps from a node, unless it has had its turn.
    fn expand(&mut self, rules: &Rules, number: usize, count: usize, effort: &Effort) {
        if std::mem::replace(&mut self.nodes[number].is_expanded, true) || self.size > MOST_NODES {
            return;
        }
        let (steps, is_all) = rules.steps(&self.nodes[number].term, effort);
        self.nodes[number].is_complete = is_all && steps.len() <= count;
        for step in steps.into_iter().take(count) {
            let end = self.add(&step.to, Some((number, step.clone())));
            self.nodes[number].next.push((end, step));
        }
    }
}
