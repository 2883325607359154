//! Decreasing diagrams, with a rank for each rule as the label of its steps.
//!
//! Linear first-order rules are confluent if each critical pair, made by rules of ranks a and b,
//! closes like this from the side of a, and likewise from the other: by steps below a, at most one
//! that is not above b, and then steps below a or b.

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
                let ways = ends[side][end]
                    .iter()
                    .map(|steps| decreases(&mut circuit, &ranks, peak, steps));
                let ways = Vec::from_iter(ways);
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
    let (mut found, mut done) = (vec![(start.clone(), vec![])], 0);
    while let Some((term, used)) =
        found.get(done).filter(|(_, used)| found.len() < MOST && used.len() < LONGEST).cloned()
    {
        let (steps, _) = rules.steps(&term, effort);
        found.extend(steps.into_iter().map(|step| (step.to, [&used[..], &[step.rule]].concat())));
        done += 1;
    }
    let mut ends = FxHashMap::<_, Vec<_>>::default();
    found.into_iter().for_each(|(end, used)| ends.entry(end).or_default().push(used));
    ends
}

fn decreases(
    circuit: &mut Circuit,
    ranks: &[Number],
    [own, other]: [usize; 2],
    steps: &[usize],
) -> Lit {
    // Whether the steps so far can all be in the first part, and whether they have the shape at all.
    let (mut is_early, mut fits) = (circuit.constant(true), circuit.constant(true));
    for &rule in steps {
        let [below_own, below_other] =
            [own, other].map(|peak| circuit.exceeds(&ranks[peak], &ranks[rule]));
        let not_above = if rule == other {
            circuit.constant(true)
        } else {
            !circuit.exceeds(&ranks[rule], &ranks[other])
        };
        let below = circuit.any([below_own, below_other]);
        let ways = [circuit.all([is_early, not_above]), circuit.all([fits, below])];
        (is_early, fits) = (circuit.all([is_early, below_own]), circuit.any(ways));
    }
    fits
}
