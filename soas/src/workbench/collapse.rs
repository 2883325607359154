//! Warning that a proof may hold only because everything does.

use std::time::Duration;

use soas_equational::derived::inhabitant;

use super::remark;
use crate::search::{Budget, Consistency, consistency};
use crate::{Context, Diagnostic, Language, Lemma, Sort};

/// The work for the question even after the quickest proof, in units of about a microsecond.
const LEAST_WORK: u128 = 50_000;

/// A warning, if the axioms that `proof` rests on make all the terms of some sort equal.
/// It tries for about as long as the proof `took`, and for no more than is `left`.
pub fn warning(
    language: &Language,
    proof: &Lemma,
    took: Duration,
    left: Duration,
) -> Option<Diagnostic> {
    let mut axioms = proof.dependencies();
    axioms.retain(|lemma| lemma.steps().is_none());
    // What one axiom does alone is taken as meant.
    if axioms.len() < 2 && !axioms.iter().any(|axiom| axiom.equation().is_schema()) {
        return None;
    }
    let mentioned = [proof].into_iter().chain(&axioms).flat_map(|lemma| lemma.equation().sorts());
    let mentioned = Sort::parts(&Vec::from_iter(mentioned));
    let bases = mentioned.iter().filter(|s| s.constructor().is_some() && s.arguments().is_empty());
    // One sort variable stands for them all.
    let variable = mentioned.iter().find(|s| s.constructor().is_none());
    let sorts: Vec<_> = bases.chain(variable).collect();
    let work = (LEAST_WORK + took.as_micros()).min(left.as_micros());
    let budget = Budget::Work(work.try_into().unwrap_or(u64::MAX)).share(sorts.len().div_ceil(4));
    // The search takes polymorphic axioms only at the sorts that its goal mentions.
    let mut compound = proof.equation().sorts();
    compound.retain(|sort| {
        !sort.arguments().is_empty()
            && inhabitant(language.theory(), &[], &Context::EMPTY, sort).is_some()
    });
    for sort in sorts {
        let verdict = consistency(language.theory(), &axioms, "collapse", sort, &compound, &budget);
        if let Consistency::Collapses { blame, .. } = verdict {
            let blame = blame.join(", ");
            return Some(remark(format!(
                "the theory collapses: any two terms of sort {sort} are equal, by {blame}; \
                 `soas check --consistency` shows how"
            )));
        }
    }
    None
}
