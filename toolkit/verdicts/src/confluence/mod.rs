//! Whether any two reducts of a term have a common reduct.
//!
//! A yes rests on a theorem whose conditions are checked here (`criteria`), for the rules or for
//! others with the same reductions (`redundant`). A no is a term with two reducts that cannot meet (`apart`).

mod apart;
mod automata;
mod criteria;
mod labelling;
mod redundant;

use soas_equational::Lemma;
use soas_meter::{Budget, Effort};
use soas_patterns::rules::{Gap, Imported, Pair, Rules, leaves_no_choice};
use soas_rewrite::Rewriter;

use crate::Verdict;

pub(crate) use apart::counterexample;

/// Whether the rules of `rewriter` are confluent, on all terms, with or without metavariables.
pub fn confluence(rewriter: &Rewriter, budget: &Budget) -> Verdict {
    Verdict::of(
        budget,
        |effort| argument(rewriter, effort),
        |effort| counterexample(rewriter, effort),
    )
}

/// The work that one criterion may take in each round.
const ROUNDS: [u64; 3] = [20_000, 200_000, 20_000_000];

/// Why the rules are confluent, or else what stands in the way.
pub fn argument(rewriter: &Rewriter, effort: &Effort) -> Result<String, String> {
    let imported = Imported::new(rewriter);
    if let Some(gap) = imported.gaps.first() {
        let is_plain = |rule: &Lemma| rule.schema().is_none() || leaves_no_choice(rule);
        return match gap {
            Gap::Modulo => Err(format!("{gap}, which no criterion here allows for")),
            _ if rewriter.is_orthogonal() && rewriter.rules().all(is_plain) => {
                Ok(criteria::ORTHOGONAL.into())
            }
            _ => Err(format!("{gap}, so the rules must be orthogonal, which was not shown")),
        };
    }
    let alphabet = &imported.alphabet;
    let rules = &imported.rules;
    let pairs = rules
        .critical_pairs(effort)
        .map_err(|_| "there are too many critical pairs, or too large")?;
    let all_meet =
        effort.within(ROUNDS[0], |effort| pairs.iter().all(|pair| meets(rules, pair, effort)));
    let mut variants = None;
    for work in ROUNDS {
        if let Some(reason) = criteria::apply(Some(alphabet), rules, &pairs, work, effort) {
            return Ok(reason);
        }
        for variant in variants.get_or_insert_with(|| redundant::variants(rules, &pairs, effort)) {
            let pairs = effort.within(work, |effort| variant.critical_pairs(effort));
            if let Ok(pairs) = pairs
                && let Some(reason) = criteria::apply(None, variant, &pairs, work / 4, effort)
            {
                return Ok(format!(
                    "with some rules added or dropped that follow from the others, {reason}"
                ));
            }
        }
    }
    Err(match (all_meet, rules.is_left_linear()) {
        (false, _) => "not every critical pair was seen to meet",
        (true, true) => "each critical pair meets, but neither termination nor another criterion was shown",
        (true, false) => "each critical pair meets, but a left side repeats a metavariable and termination was not shown",
    }
    .into())
}

/// Whether the two ends of `pair` are found to have a common reduct.
fn meets(rules: &Rules, pair: &Pair, effort: &Effort) -> bool {
    rules.join(&pair.outer.to, &pair.inner.to, criteria::JOIN, effort).is_some()
}

/// Two steps from one term, by rules that overlap there.
#[derive(Debug)]
pub struct CriticalPair {
    /// The step at the root, and the other.
    pub steps: [Lemma; 2],
    /// Whether their ends were found to have a common reduct.
    pub meets: bool,
}

/// The critical pairs of the rules, if the rules are finitely many and the budget suffices.
pub fn critical_pairs(rewriter: &Rewriter, budget: &Budget) -> Option<Vec<CriticalPair>> {
    budget.run(|effort| {
        let imported = Imported::new(rewriter);
        if !imported.gaps.is_empty() {
            return None;
        }
        let pairs = imported.rules.critical_pairs(effort).ok()?;
        let mut shown = vec![];
        for pair in pairs.iter().filter(|pair| !pair.is_mirrored()) {
            effort.spend(10 * pair.peak.size).ok()?;
            let outer = imported.replay(&pair.peak, std::slice::from_ref(&pair.outer));
            let inner = imported.replay(&pair.peak, std::slice::from_ref(&pair.inner));
            let meets = meets(&imported.rules, pair, effort);
            shown.push(CriticalPair { steps: [outer?, inner?], meets });
        }
        Some(shown)
    })
}
