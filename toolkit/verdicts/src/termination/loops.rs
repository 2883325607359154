//! Looking for a term that reduces to one with an instance of it inside.

use soas_meter::Effort;
use soas_patterns::rules::{Imported, Reducts, Starts, Step};
use soas_patterns::{Assignment, Expr, ExprPath};
use soas_rewrite::Rewriter;

use crate::verdict::Witness;

/// How many reducts of each term are looked at in each pass, and the work of that pass.
const PASSES: [(usize, u64); 3] = [(12, 100_000), (200, 300_000), (40, u64::MAX)];

pub fn counterexample(rewriter: &Rewriter, effort: &Effort) -> Option<Witness> {
    // Rearranging is no step.
    let imported = Imported::new(rewriter).only(|lemma| !rewriter.matches_modulo(lemma.name()));
    PASSES.into_iter().find_map(|(most, work)| {
        effort.within(work, |effort| {
            Starts::new(&imported, &[], effort).find_map(|start| {
                let reducts = Reducts::of(&imported.rules, &start, most, effort);
                reducts.nodes.iter().enumerate().find_map(|(number, node)| {
                    node.next.iter().find_map(|(_, last)| {
                        let steps = [reducts.steps_to(number), vec![last.clone()]].concat();
                        effort.spend(steps.len() * (1 + last.to.size / 16)).ok()?;
                        let terms = [&start].into_iter().chain(steps.iter().map(|step| &step.to));
                        terms.take(steps.len()).enumerate().find_map(|(from, term)| {
                            let reason = repeats(term, &steps[from..])?;
                            Some((reason.into(), vec![imported.replay(term, &steps[from..])?]))
                        })
                    })
                })
            })
        })
    })
}

/// Why the `steps` from `term` can be taken again and again, if they can.
fn repeats(term: &Expr, steps: &[Step]) -> Option<&'static str> {
    let end = &steps.last().filter(|last| last.to.size <= 4 * soas_patterns::LARGEST_TERM)?.to;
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
    term.is_pattern().then_some(())?;
    end.find(&mut ExprPath::new(), &mut |part, path| {
        is_instance(part, path)
            .then_some("this term reduces to one that contains an instance of it")
    })
}
