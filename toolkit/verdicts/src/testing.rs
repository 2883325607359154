//! Each half of a verdict alone, so that a test can set them against each other.

use soas_equational::Lemma;
use soas_meter::Budget;
use soas_rewrite::Rewriter;

use crate::{confluence, termination};

/// Why the rules are confluent, and why they terminate, where that is found.
pub fn arguments(rewriter: &Rewriter, budget: &Budget) -> [Option<String>; 2] {
    [confluence::argument, termination::argument]
        .map(|search| budget.run(|effort| search(rewriter, effort).ok()))
}

/// What is found against confluence, and against termination.
pub fn counterexamples(rewriter: &Rewriter, budget: &Budget) -> [Option<(String, Vec<Lemma>)>; 2] {
    [confluence::counterexample, termination::counterexample]
        .map(|search| budget.run(|effort| search(rewriter, effort)))
}
