//! Looking for a term with two reducts that can be shown to have no reduct in common.
//!
//! With `a → b`, `a → c` and `c → c`, the term `a` reduces to `b` and to `c`. Only `b` is normal, but
//! all the reducts of both are known, and they have none in common. Where there are infinitely many,
//! it looks for a part that no rule can rewrite, and then for two tree automata.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use soas_equational::{Equation, Lemma};
use soas_meter::Effort;
use soas_patterns::rules::{Imported, Reducts, Rules, Starts, binds};
use soas_patterns::{Expr, ExprHead, might_unify};
use soas_rewrite::{Limits, Rewriter};

use super::automata::Automaton;
use crate::verdict::Witness;

const NORMAL_FORMS: &str = "this term has two normal forms";

/// One go through the terms to start from.
struct Pass {
    /// How many reducts of each are looked at, and how many of those get an automaton.
    reducts: usize,
    automata: usize,
    work: u64,
}

const PASSES: [Pass; 6] = [
    Pass { reducts: 16, automata: 0, work: 30_000 },
    Pass { reducts: 16, automata: 4, work: 100_000 },
    Pass { reducts: 200, automata: 0, work: 200_000 },
    Pass { reducts: 32, automata: 0, work: 500_000 },
    Pass { reducts: 64, automata: 12, work: 2_000_000 },
    Pass { reducts: 1_000, automata: 0, work: u64::MAX },
];

/// Two reductions from one term that cannot meet, if they are found.
pub fn counterexample(rewriter: &Rewriter, effort: &Effort) -> Option<Witness> {
    let imported = Imported::new(rewriter);
    let mut peaks = vec![];
    _ = imported.rules.each_pair(effort, |pair| {
        if !pair.is_trivial() {
            peaks.push(pair.peak);
        }
    });
    for pass in &PASSES {
        let found = effort.within(pass.work, |effort| {
            Starts::new(&imported, &peaks, effort)
                .find_map(|start| fork_from(rewriter, &imported, &start, pass, effort))
        });
        if found.is_some() {
            return found;
        }
    }
    None
}

/// Two reductions from `start` that cannot meet.
fn fork_from(
    rewriter: &Rewriter,
    imported: &Imported,
    start: &Expr,
    pass: &Pass,
    effort: &Effort,
) -> Option<Witness> {
    let reducts = Reducts::of(&imported.rules, start, pass.reducts, effort);
    let replay = |end| imported.replay(start, &reducts.steps_to(end));
    if !imported.gaps.is_empty() {
        let near = (1..reducts.nodes.len()).take(pass.reducts / 4);
        return by_the_rewriter(rewriter, near.filter_map(replay), effort);
    }
    let (reason, [a, b]) = apart(&imported.rules, &reducts, pass.automata, effort)?;
    Some((reason.into(), vec![replay(a)?, replay(b)?]))
}

/// Why two nodes of `reducts` cannot meet, and their numbers.
fn apart(
    rules: &Rules,
    reducts: &Reducts,
    automata: usize,
    effort: &Effort,
) -> Option<(&'static str, [usize; 2])> {
    let nodes = &reducts.nodes;
    let mut normal =
        (0..nodes.len()).filter(|&node| nodes[node].is_complete && nodes[node].next.is_empty());
    if let Some(a) = normal.next()
        && let Some(b) = normal.next()
    {
        return Some((NORMAL_FORMS, [a, b]));
    }
    effort.spend(nodes.len() * nodes.len() / 32).ok()?;
    let reach = reachable(reducts);
    // The pairs of these nodes that have no known reduct in common.
    let unjoined = |among: Vec<usize>| {
        let reach = &reach;
        (0..among.len())
            .flat_map(move |b| Vec::from_iter(among[..b].iter().map(|&a| [a, among[b]])))
            .filter(move |&[a, b]| reach[a].is_disjoint(&reach[b]))
    };
    let all = || 0..nodes.len();
    // If all the nodes meet, there is nothing to tell apart.
    unjoined(all().collect()).next()?;

    let finite = all().filter(|&node| reach[node].ones().all(|below| nodes[below].is_complete));
    if let Some(pair) = unjoined(finite.collect()).next() {
        return Some((
            "these two reducts have finitely many reducts each, and none in common",
            pair,
        ));
    }

    let work = nodes.iter().map(|node| node.term.size * (4 + rules.all.len()) / 32).sum();
    effort.spend(work).ok()?;
    let constant = |variable| ExprHead::Symbol(usize::MAX - variable);
    let is_small = |&node: &usize| nodes[node].term.size <= soas_patterns::LARGEST_TERM;
    let small = Vec::from_iter(all().filter(is_small));
    let mut caps = vec![None; nodes.len()];
    for &node in &small {
        caps[node] = Some(rules.cap(&nodes[node].term, &constant));
    }
    let clash = |&[a, b]: &[usize; 2]| match (&caps[a], &caps[b]) {
        (Some(a), Some(b)) => !might_unify(a, b),
        _ => false,
    };
    if let Some(pair) = unjoined(small.clone()).find(clash) {
        return Some(("these two reducts differ at a place that no rule can ever rewrite", pair));
    }

    if automata == 0 || !rules.is_first_order() || binds(&nodes[0].term) {
        return None;
    }
    let mut chosen = Vec::from_iter(small.into_iter().skip(1));
    chosen.sort_by_key(|&node| nodes[node].term.size + nodes[node].distance);
    chosen.truncate(automata);
    let pairs = Vec::from_iter(unjoined(chosen));
    let pair = apart_by_automata(rules, reducts, &pairs, effort)?;
    Some((
        "for each of these two reducts a tree automaton accepts all that it reduces to, and no term is accepted by both",
        pair,
    ))
}

/// The first of these `pairs` of nodes whose automata accept no term in common. Coarse automata are tried first.
fn apart_by_automata(
    rules: &Rules,
    reducts: &Reducts,
    pairs: &[[usize; 2]],
    effort: &Effort,
) -> Option<[usize; 2]> {
    for exact in [0, 24] {
        let mut made = FxHashMap::<&Expr, Option<Automaton>>::default();
        for &pair in pairs {
            let terms = pair.map(|node| &reducts.nodes[node].term);
            for term in terms {
                let make = |effort: &Effort| Automaton::of_reducts(rules, term, exact, effort);
                made.entry(term).or_insert_with(|| effort.within(10_000, make));
            }
            if let [Some(a), Some(b)] = terms.map(|term| &made[term])
                && a.is_disjoint(b, effort)
            {
                return Some(pair);
            }
        }
    }
    None
}

/// For each node, those that it is known to reduce to.
fn reachable(reducts: &Reducts) -> Vec<FixedBitSet> {
    let from = |start: usize| {
        let mut seen = FixedBitSet::with_capacity(reducts.nodes.len());
        let mut agenda = vec![start];
        while let Some(node) = agenda.pop() {
            if !seen.put(node) {
                agenda.extend(reducts.nodes[node].next.iter().map(|(next, _)| next));
            }
        }
        seen
    };
    (0..reducts.nodes.len()).map(from).collect()
}

/// Where the patterns are not all the rules, only the rewriter can say that a term is normal.
/// This takes each of the `reductions` on to a normal form, and looks for two that differ.
fn by_the_rewriter(
    rewriter: &Rewriter,
    reductions: impl Iterator<Item = Lemma>,
    effort: &Effort,
) -> Option<Witness> {
    let mut limits = Limits::steps(50);
    limits.memory = 4 << 20;
    let mut first: Option<Lemma> = None;
    for reduction in reductions {
        let theory = reduction.theorem().theory();
        let so_far = reduction.equation();
        effort.spend(100 * so_far.right().size()).ok()?;
        limits.time = effort.time_left();
        let Ok(rest) = rewriter.trace(theory, "", so_far.metavariables(), so_far.right(), &limits)
        else {
            continue;
        };
        let start = so_far.left().clone();
        let end = rest.equation().right().clone();
        let steps = [reduction.steps()?, rest.steps()?].concat();
        let whole = Equation::new(so_far.metavariables().to_vec(), start, end.clone()).ok()?;
        let whole = Lemma::from_steps(theory, reduction.name(), &whole, steps).ok()?;
        let first = first.get_or_insert_with(|| whole.clone());
        if !rewriter.rearranging().equates(first.equation().right(), &end) {
            return Some((NORMAL_FORMS.into(), vec![first.clone(), whole]));
        }
    }
    None
}
