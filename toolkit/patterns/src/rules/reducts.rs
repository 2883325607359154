//! A part of the graph of the terms that one term reduces to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use soas_meter::Effort;

use super::Rules;
use crate::LARGEST_TERM;
use crate::{Expr, ExprPath};

/// One use of a rule.
#[derive(Clone)]
pub struct Step {
    /// The number of the rule.
    pub rule: usize,
    /// Where the redex is.
    pub path: ExprPath,
    /// The whole term afterwards.
    pub to: Expr,
}

/// A term with more redexes than this has only this many looked at.
const MOST_STEPS: usize = 64;
/// Once the terms have this many nodes in all, no more are looked into.
const MOST_NODES: usize = 2_000_000;

impl Rules {
    /// The steps from `term`, leftmost-outermost first, and whether those are all.
    pub fn steps(&self, term: &Expr, effort: &Effort) -> (Vec<Step>, bool) {
        if term.size > LARGEST_TERM || effort.spend(1 + term.size / 8).is_err() {
            return (vec![], false);
        }
        let mut steps = vec![];
        let mut is_all = true;
        term.each(|part, path| {
            for (rule, images) in self.matching(part) {
                if steps.len() < MOST_STEPS
                    && let Some(result) = self.all[rule].result(&images)
                {
                    _ = effort.spend(1 + (path.len() + self.all[rule].right.size) / 6);
                    steps.push(Step { rule, path: path.clone(), to: term.replaced(path, result) });
                } else {
                    is_all = false;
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
        for count in [4, most / 8, most] {
            if !(4..=most).contains(&count) {
                continue;
            }
            let left = Reducts::of(self, a, count, effort);
            let right = Reducts::of(self, b, count, effort);
            let common = left.nodes.iter().filter_map(|node| Some((node, right.get(&node.term)?)));
            let nearest = common.min_by_key(|(a, b)| (a.distance + b.distance, a.term.size));
            if let Some((node, _)) = nearest {
                return Some(node.term.clone());
            }
        }
        None
    }
}

/// A reduct, and its edges in the graph.
pub struct Node {
    /// No other node has the same.
    pub term: Expr,
    /// The node before, by its number, and the step from there.
    pub(super) from: Option<(usize, Step)>,
    /// The length of the reduction that first reached it, which need not be the shortest.
    pub distance: usize,
    /// The steps from it, each with the number of its end.
    pub next: Vec<(usize, Step)>,
    /// Whether those are all that it has.
    pub is_complete: bool,
    is_expanded: bool,
}

/// Some of the reducts of a term, with the steps between them.
pub struct Reducts {
    /// By number. The first is the term itself.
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
        while let Some(Reverse((_, number))) = frontier.pop()
            && reducts.nodes.len() < most
        {
            let known = reducts.nodes.len();
            reducts.expand(rules, number, usize::MAX, effort);
            for (number, node) in reducts.nodes.iter().enumerate().skip(known) {
                frontier.push(Reverse((node.term.size + 3 * node.distance, number)));
            }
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

    /// The node of `term`, if it was reached.
    pub fn get(&self, term: &Expr) -> Option<&Node> {
        self.numbers.get(term).map(|&number| &self.nodes[number])
    }

    /// The steps from the first node to the one with this `number`.
    pub fn steps_to(&self, number: usize) -> Vec<Step> {
        let mut steps = vec![];
        let mut here = number;
        while let Some((before, step)) = &self.nodes[here].from {
            steps.push(step.clone());
            here = *before;
        }
        steps.reverse();
        steps
    }

    /// The number of the node of `term`, which is made if it is new.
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
        let was_expanded = std::mem::replace(&mut self.nodes[number].is_expanded, true);
        if was_expanded || self.size > MOST_NODES {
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
