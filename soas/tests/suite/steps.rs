//! One step of rewriting, with nothing but the kernel.

use soas_equational::Lemma;
use soas_equational::matching::Direction;
use soas_initial::Term;

/// Every term that the kernel derives from `term` in one step.
pub fn steps(rules: &[&Lemma], term: &Term) -> Vec<Term> {
    let members = rules.iter().flat_map(|&rule| match rule.schema() {
        Some(schema) => schema
            .attempts([Some(term), None])
            .flatten()
            .filter_map(|m| rule.member(&m).ok())
            .collect(),
        None => vec![rule.clone()],
    });
    let declared = term.metavariables();
    let here = members.filter_map(|rule| rule.apply(Direction::Forward, &declared, term, None));
    let mut all: Vec<_> = here.map(|theorem| theorem.equation().right().clone()).collect();
    for (position, argument) in term.arguments().enumerate() {
        for reduct in steps(rules, &argument) {
            let mut arguments: Vec<_> = term.arguments().collect();
            arguments[position] = reduct;
            all.push(term.with_arguments(arguments).expect("a step keeps the sort"));
        }
    }
    all
}
