//! Decreasing diagrams, with a rank for each rule as the label of its steps.
//!
//! Linear first-order rules are confluent if each critical pair, made by rules of ranks a and b,
//! closes like this from the side of a, and likewise from the other: by steps below a, at most one
//! that is not above b, and then steps below a or b.
//!
//! So if a has rank 2 and b rank 1, the side of a may close by steps of ranks 1, 1, 0, but by none of rank 2.

use batsat::Lit;
use rustc_hash::FxHashMap;
use soas_meter::Effort;
use soas_patterns::Expr;
use soas_patterns::rules::{Pair, Rules};

use crate::circuit::{Circuit, Number};

/// Bounds on the reductions from one side: their length, and how many.
const LONGEST: usize = 5;
const MOST: usize = 500;

/// Whether some ranks serve for all the `pairs`.
pub fn exists(rules: &Rules, pairs: &[&Pair], effort: &Effort) -> bool {
    let mut circuit = Circuit::new(effort);
    let ranks = Vec::from_iter(rules.all.iter().map(|_| circuit.number(3)));
    for pair in pairs.iter().filter(|pair| !pair.is_mirrored()) {
        let sides = [&pair.outer, &pair.inner];
        let ends = sides.map(|side| reductions(rules, &side.to, effort));
        let mut diagrams = vec![];
        for end in ends[0].keys().filter(|end| ends[1].contains_key(end)) {
            let halves = [0, 1].map(|side| {
                let peak = [sides[side].rule, sides[1 - side].rule];
                let mut ways = vec![];
                for steps in &ends[side][end] {
                    ways.push(decreases(&mut circuit, &ranks, peak, steps));
                }
                circuit.any(ways)
            });
            diagrams.push(circuit.all(halves));
        }
        circuit.require_any(diagrams);
    }
    circuit.solve(&[])
}

/// For each term that is near `start`, the rules of some ways there.
fn reductions(rules: &Rules, start: &Expr, effort: &Effort) -> FxHashMap<Expr, Vec<Vec<usize>>> {
    let mut found = vec![(start.clone(), vec![])];
    let mut done = 0;
    while let Some((term, used)) = found.get(done)
        && found.len() < MOST
        && used.len() < LONGEST
    {
        let (steps, _) = rules.steps(term, effort);
        let used = used.clone();
        for step in steps {
            found.push((step.to, [&used[..], &[step.rule]].concat()));
        }
        done += 1;
    }
    let mut ends = FxHashMap::<_, Vec<_>>::default();
    for (end, used) in found {
        ends.entry(end).or_default().push(used);
    }
    ends
}

/// The condition that steps by these rules close the side of rule `a`, in a peak of `a` and `b`.
fn decreases(circuit: &mut Circuit, ranks: &[Number], [a, b]: [usize; 2], steps: &[usize]) -> Lit {
    // Whether the steps so far can all be in the first part, and whether they have the shape at all.
    let mut is_early = circuit.constant(true);
    let mut fits = circuit.constant(true);
    for &rule in steps {
        let below_a = circuit.exceeds(&ranks[a], &ranks[rule]);
        let below_b = circuit.exceeds(&ranks[b], &ranks[rule]);
        let not_above_b = if rule == b {
            circuit.constant(true)
        } else {
            !circuit.exceeds(&ranks[rule], &ranks[b])
        };
        let below_either = circuit.any([below_a, below_b]);
        let ways = [circuit.all([is_early, not_above_b]), circuit.all([fits, below_either])];
        is_early = circuit.all([is_early, below_a]);
        fits = circuit.any(ways);
    }
    fits
}
