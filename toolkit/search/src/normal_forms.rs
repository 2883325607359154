//! Refuting an equation by its normal forms, where the axioms are confluent.

use soas_equational::{Equation, Lemma, Theory};
use soas_initial::Term;
use soas_meter::Effort;
use soas_patterns::rules::leaves_no_choice;
use soas_rewrite::{Limits, Rewriter};
use soas_verdicts::confluence;

/// The two sides of an equation have different normal forms, by rules that give equal terms the same one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NormalForms {
    /// Those of the left side and of the right.
    pub terms: [Term; 2],
    /// Why equal terms have the same.
    pub reason: String,
    /// The rules, unless they are the axioms.
    pub rules: Vec<Equation>,
}

/// The normal forms of the sides of `goal`, if they differ and the axioms are confluent as rules.
pub fn by_confluence(theory: &Theory, goal: &Equation, effort: &Effort) -> Option<NormalForms> {
    effort.spend(201 + 20 * theory.axioms().len()).ok()?;
    let axioms = Lemma::axioms(theory).ok()?;
    if theory.is_partial() || goal.is_schema() || !axioms.iter().all(leaves_no_choice) {
        return None;
    }
    let rewriter = Rewriter::new(axioms);
    if !rewriter.left_out().is_empty() {
        return None;
    }
    let normal_form = |side: &Term| {
        let mut limits = Limits::steps(100_000);
        limits.memory = 64 << 20;
        limits.time = effort.time_left();
        let normal = rewriter.normalize(side, &limits).ok()?;
        if normal.size() > 100_000 {
            return None;
        }
        // With no fuel, this succeeds only if the kernel finds no step either.
        limits.fuel = 0;
        rewriter.trace(theory, "", goal.metavariables(), &normal, &limits).ok()?;
        Some(normal)
    };
    let left = normal_form(goal.left())?;
    let right = normal_form(goal.right())?;
    if left == right {
        return None;
    }
    let argument = confluence::argument(&rewriter, effort).ok()?;
    let reason = format!("the axioms are confluent, since {argument}");
    Some(NormalForms { terms: [left, right], reason, rules: vec![] })
}
