//! Looking for a term with two reducts that can be shown to have no reduct in common.

use fixedbitset::FixedBitSet;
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

pub fn counterexample(rewriter: &Rewriter, effort: &Effort) -> Option<Witness> {
    let (imported, mut peaks) = (Imported::new(rewriter), vec![]);
    _ = imported
        .rules
        .each_pair(effort, |pair| peaks.extend((!pair.is_trivial()).then_some(pair.peak)));
    PASSES.iter().find_map(|pass| {
        effort.within(pass.work, |effort| {
            Starts::new(&imported, &peaks, effort).find_map(|start| {
                let reducts = Reducts::of(&imported.rules, &start, pass.reducts, effort);
                let replay = |end| imported.replay(&start, &reducts.steps_to(end));
                if !imported.gaps.is_empty() {
                    let near = (1..reducts.nodes.len()).take(pass.reducts / 4);
                    return by_the_rewriter(rewriter, near.filter_map(replay), effort);
                }
                let (reason, [a, b]) = apart(&imported.rules, &reducts, pass.automata, effort)?;
                Some((reason.into(), vec![replay(a)?, replay(b)?]))
            })
        })
    })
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
    if let Some((a, b)) = normal.next().zip(normal.next()) {
        return Some((NORMAL_FORMS, [a, b]));
    }
    effort.spend(nodes.len() * nodes.len() / 32).ok()?;
    let reach = reachable(reducts);
    let unjoined = |among: Vec<usize>| {
        let reach = &reach;
        (0..among.len())
            .flat_map(move |b| Vec::from_iter(among[..b].iter().map(|&a| [a, among[b]])))
            .filter(move |&[a, b]| reach[a].is_disjoint(&reach[b]))
    };
    let all = || 0..nodes.len();
    unjoined(all().collect()).next()?;

    let finite = all().filter(|&node| reach[node].ones().all(|below| nodes[below].is_complete));
    if let Some(pair) = unjoined(finite.collect()).next() {
        return Some((
            "these two reducts have finitely many reducts each, and none in common",
            pair,
        ));
    }

    effort
        .spend(nodes.iter().map(|node| node.term.size * (4 + rules.all.len()) / 32).sum())
        .ok()?;
    let constant = |variable| ExprHead::Symbol(usize::MAX - variable);
    let small =
        Vec::from_iter(all().filter(|&node| nodes[node].term.size <= soas_patterns::LARGEST_TERM));
    let caps = Vec::from_iter(all().map(|node| {
        small.binary_search(&node).ok().map(|_| rules.cap(&nodes[node].term, &constant))
    }));
    let clash = |pair: &[usize; 2]| matches!(pair.map(|node| &caps[node]), [Some(a), Some(b)] if !might_unify(a, b));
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
    let pair = [0, 24].into_iter().find_map(|exact| {
        let mut made = rustc_hash::FxHashMap::<&Expr, Option<Automaton>>::default();
        pairs.iter().find(|pair| {
            let terms = pair.map(|node| &nodes[node].term);
            for term in terms {
                made.entry(term).or_insert_with(|| {
                    effort
                        .within(10_000, |effort| Automaton::of_reducts(rules, term, exact, effort))
                });
            }
            matches!(terms.map(|term| &made[term]), [Some(a), Some(b)] if a.is_disjoint(b, effort))
        })
    })?;
    Some((
        "for each of these two reducts a tree automaton accepts all that it reduces to, and no term is accepted by both",
        *pair,
    ))
}

/// For each node, those that it is known to reduce to.
fn reachable(reducts: &Reducts) -> Vec<FixedBitSet> {
    let from = |start: usize| {
        let (mut seen, mut agenda) = (FixedBitSet::with_capacity(reducts.nodes.len()), vec![start]);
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
        let (theory, so_far) = (reduction.theorem().theory(), reduction.equation());
        effort.spend(100 * so_far.right().size()).ok()?;
        limits.time = effort.time_left();
        let Ok(rest) = rewriter.trace(theory, "", so_far.metavariables(), so_far.right(), &limits)
        else {
            continue;
        };
        let (start, end) = (so_far.left().clone(), rest.equation().right().clone());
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
