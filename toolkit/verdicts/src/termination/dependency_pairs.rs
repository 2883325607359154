//! Dependency pairs (Arts and Giesl), for first-order rules.
//!
//! A pair says that a left side calls a part of its right side. An endless reduction makes an
//! endless chain of calls, which stays in one cycle of the graph of pairs that can follow each other.
//!
//! `add(s(x), y) → s(add(x, y))` has the one pair `add#(s(x), y) → add#(x, y)`. That can follow itself,
//! but not for ever, as its first argument shrinks.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;
use soas_meter::Effort;
use soas_patterns::rules::{Rule, Rules};
use soas_patterns::{Expr, ExprHead, might_unify};

use super::first_order::{Methods, Order};
use super::size_change::{Call, Change, ends};

/// The graph has an edge for each two pairs, at worst.
const MOST_PAIRS: usize = 3_000;

/// What shows that no chain is endless. The solver may take so much `work` for each ordering.
pub fn terminate(rules: &[Rule], work: u64, effort: &Effort) -> Option<Methods> {
    let defined = FxHashSet::from_iter(rules.iter().map(|rule| rule.left.head));
    let mut pairs = vec![];
    for Rule { left, right } in rules {
        if effort.spend(right.size).is_err() || pairs.len() > MOST_PAIRS {
            return None;
        }
        right.each(|part, _| {
            // The chain starts at a term whose arguments terminate.
            let is_old = || left.arguments.iter().any(|argument| argument.any(&|old| old == part));
            if defined.contains(&part.head) && !is_old() {
                pairs.push(Rule { left: marked(left), right: marked(part) });
            }
        });
    }
    let all = Rules::from_iter(rules.iter().cloned());
    let mut methods = Methods::from(["dependency pairs"]);
    let mut agenda = cycles(&all, &pairs, effort)?;
    while let Some(mut cycle) = agenda.pop() {
        if effort.within(work, |effort| ends(cycle.iter().map(call).collect(), effort)) {
            methods.insert("size-change");
            continue;
        }
        let usable = usable(rules, &cycle);
        // The first ordering that is found takes the pairs that shrink out of the cycle.
        let order = [1, 2, 3].map(Order::Matrices).into_iter().find(|order| {
            effort.within(work, |effort| order.remove(&mut cycle, &usable, false, effort))
        })?;
        methods.insert(order.name());
        agenda.extend(cycles(&all, &cycle, effort)?);
    }
    Some(methods)
}

/// `call` with a root of its own, which no rule rewrites.
fn marked(call: &Expr) -> Expr {
    let ExprHead::Symbol(symbol) = call.head else { return call.clone() };
    Expr::new(
        ExprHead::Symbol(symbol ^ (1 << (usize::BITS - 1))),
        call.sort,
        call.arguments.clone(),
    )
}

/// The strongly connected parts of the graph of `pairs` that have an edge.
fn cycles(rules: &Rules, pairs: &[Rule], effort: &Effort) -> Option<Vec<Vec<Rule>>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes = Vec::from_iter(pairs.iter().map(|_| graph.add_node(())));
    for (pair, &from) in pairs.iter().zip(&nodes) {
        effort.spend(1 + (pairs.len() + pair.right.size * rules.all.len()) / 16).ok()?;
        let cap = rules.cap(&pair.right, &ExprHead::Variable);
        for (next, &to) in pairs.iter().zip(&nodes) {
            if might_unify(&cap, &next.left) {
                graph.add_edge(from, to, ());
            }
        }
    }
    let mut cycles = vec![];
    for part in tarjan_scc(&graph) {
        if part.len() > 1 || graph.contains_edge(part[0], part[0]) {
            cycles.push(part.iter().map(|node| pairs[node.index()].clone()).collect());
        }
    }
    Some(cycles)
}

/// How the arguments of a pair change, in the subterm order.
fn call(pair: &Rule) -> Call {
    Call::new(&pair.left, &pair.right, |old, new| {
        if old == new {
            Some(Change::Same)
        } else if old.any(&|part| part == new) {
            Some(Change::Smaller)
        } else {
            None
        }
    })
}

/// The rules for the symbols on the right of `pairs`, and for those on the right of these.
fn usable(rules: &[Rule], pairs: &[Rule]) -> Vec<Rule> {
    let mut usable = vec![];
    let mut seen = FxHashSet::default();
    let mut agenda = Vec::from_iter(pairs.iter().map(|pair| &pair.right));
    while let Some(term) = agenda.pop() {
        agenda.extend(&term.arguments);
        if seen.insert(term.head) {
            for rule in rules.iter().filter(|rule| rule.left.head == term.head) {
                agenda.push(&rule.right);
                usable.push(rule.clone());
            }
        }
    }
    usable
}
