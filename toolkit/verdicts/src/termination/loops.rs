//! Looking for a term that reduces to one with an instance of it inside.
//!
//! By `f(x) → g(f(s(x)))`, the term `f(x)` reduces to one that has `f(s(x))` inside. That is an
//! instance of `f(x)`, so it takes the same step, and so on for ever.

use soas_meter::Effort;
use soas_patterns::rules::{Imported, Reducts, Starts, Step};
use soas_patterns::{Assignment, Expr, ExprPath};
use soas_rewrite::Rewriter;

use crate::verdict::Witness;

/// How many reducts of each term are looked at in each pass, and the work of that pass.
const PASSES: [(usize, u64); 3] = [(12, 100_000), (200, 300_000), (40, u64::MAX)];

/// A reduction that can be repeated for ever, if one is found.
pub fn counterexample(rewriter: &Rewriter, effort: &Effort) -> Option<Witness> {
    // Rearranging is no step.
    let imported = Imported::new(rewriter).only(|lemma| !rewriter.matches_modulo(lemma.name()));
    for (most, work) in PASSES {
        let found = effort.within(work, |effort| {
            Starts::new(&imported, &[], effort)
                .find_map(|start| loop_from(&imported, &start, most, effort))
        });
        if found.is_some() {
            return found;
        }
    }
    None
}

/// A loop among about `most` reducts of `start`. It may begin at any of them.
fn loop_from(imported: &Imported, start: &Expr, most: usize, effort: &Effort) -> Option<Witness> {
    let reducts = Reducts::of(&imported.rules, start, most, effort);
    for (number, node) in reducts.nodes.iter().enumerate() {
        for (_, last) in &node.next {
            let mut steps = reducts.steps_to(number);
            steps.push(last.clone());
            if effort.spend(steps.len() * (1 + last.to.size / 16)).is_err() {
                continue;
            }
            for from in 0..steps.len() {
                let term = if from == 0 { start } else { &steps[from - 1].to };
                if let Some(reason) = repeats(term, &steps[from..])
                    && let Some(reduction) = imported.replay(term, &steps[from..])
                {
                    return Some((reason.into(), vec![reduction]));
                }
            }
        }
    }
    None
}

/// Why the `steps` from `term` can be taken again and again, if they can.
fn repeats(term: &Expr, steps: &[Step]) -> Option<&'static str> {
    let end = &steps.last()?.to;
    if end.size > 4 * soas_patterns::LARGEST_TERM {
        return None;
    }
    if end == term {
        return Some("this term comes back to itself");
    }
    if end.any(&|part| part == term) {
        return Some("this term reduces to one that contains it");
    }
    // An instance of a metavariable may drop its arguments, with any step or term that is in them.
    let is_kept = |whole: &Expr, path: &[usize]| {
        (0..path.len()).all(|length| !whole.at(&path[..length]).is_variable())
    };
    let is_instance = |part: &Expr, path: &ExprPath| {
        part.head == term.head
            && Assignment::new(term.variables).matches(term, part, 0)
            && is_kept(end, path)
    };
    // In a pattern, the first step is in no such argument.
    if !term.is_pattern() {
        return None;
    }
    end.find(&mut ExprPath::new(), &mut |part, path| {
        is_instance(part, path)
            .then_some("this term reduces to one that contains an instance of it")
    })
}
