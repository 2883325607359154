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

pub fn by_confluence(theory: &Theory, goal: &Equation, effort: &Effort) -> Option<NormalForms> {
    effort.spend(201 + 20 * theory.axioms().len()).ok()?;
    let axioms =
        Lemma::axioms(theory).ok().filter(|_| !theory.is_partial() && !goal.is_schema())?;
    let rewriter = axioms.iter().all(leaves_no_choice).then(|| Rewriter::new(axioms))?;
    rewriter.left_out().is_empty().then_some(())?;
    let normal = |side: &Term| {
        let mut limits = Limits::steps(100_000);
        (limits.memory, limits.time) = (64 << 20, effort.time_left());
        let normal =
            rewriter.normalize(side, &limits).ok().filter(|term| term.size() <= 100_000)?;
        // With no fuel, this succeeds only if the kernel finds no step either.
        limits.fuel = 0;
        rewriter.trace(theory, "", goal.metavariables(), &normal, &limits).ok().map(|_| normal)
    };
    let terms = Some([normal(goal.left())?, normal(goal.right())?]).filter(|[a, b]| a != b)?;
    let reason = format!(
        "the axioms are confluent, since {}",
        confluence::argument(&rewriter, effort).ok()?
    );
    Some(NormalForms { terms, reason, rules: vec![] })
}
