//! What a completion that has ended shows.
//!
//! Completion takes short cuts, so its result is checked afresh. If every overlap of the active
//! equations meets, ordered rewriting with them gives each closed term one normal form. Those make
//! a model, and the axioms hold in it if their sides meet too.

use soas_equational::Equation;
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::rules::{Rule, binds};
use soas_patterns::{Expr, ExprPath, Overlap, TooLarge};

use super::export::variables_of;
use super::symbols::Symbols;
use super::system::{KnownEquation, System};
use crate::normal_forms::NormalForms;
use crate::problem::ProofProblem;

/// The normal forms of the sides of `goal`, if they differ and `system` passes those checks.
pub fn refutation(
    problem: &ProofProblem,
    symbols: &mut Symbols,
    system: &System,
    goal: &[Expr; 2],
    effort: &Effort,
) -> Option<NormalForms> {
    let active = Vec::from_iter(system.equations.iter().filter(|equation| equation.is_active));
    let mut steps = vec![];
    for equation in &active {
        for from in equation.sources() {
            steps.push([&equation.sides[from], &equation.sides[1 - from]]);
        }
    }
    // A step must leave nothing to choose.
    let is_plain =
        |[from, to]: &[&Expr; 2]| Rule::new(from, to).is_some() && !binds(from) && !binds(to);
    if problem.theory.is_partial() || goal.iter().any(binds) || !steps.iter().all(is_plain) {
        return None;
    }
    for (_, axiom) in problem.theory.axioms() {
        if !axiom_holds(axiom, symbols, system, effort) {
            return None;
        }
    }
    for &step in &steps {
        effort.spend(step[0].size * steps.len() / 8).ok()?;
        if !overlaps_meet(step, &steps, system, effort) {
            return None;
        }
    }
    let normal_form = |side: &Expr| {
        let end = system.normal(side);
        if end.size > LARGEST_TERM || !system.reduction(&end).links.is_empty() {
            return None;
        }
        symbols.export(&end, problem.goal.context(), &[])
    };
    let left = normal_form(&goal[0])?;
    let right = normal_form(&goal[1])?;
    if left == right {
        return None;
    }
    let mut rules = vec![];
    for equation in active {
        rules.push(as_rule(problem, symbols, equation)?);
    }
    let reason =
        "completion ends, with rules whose critical pairs all meet (Knuth and Bendix)".into();
    Some(NormalForms { terms: [left, right], reason, rules })
}

/// Whether the normal forms of `a` and `b` are at most one step apart.
fn meet(a: &Expr, b: &Expr, system: &System, effort: &Effort) -> bool {
    if a.size.max(b.size) > LARGEST_TERM || effort.spend(a.size + b.size).is_err() {
        return false;
    }
    let a = system.normal(a);
    let b = system.normal(b);
    a == b || system.bridge(&a, &b).is_some()
}

/// Whether `axiom` is a single equation without binders, whose sides meet.
fn axiom_holds(axiom: &Equation, symbols: &mut Symbols, system: &System, effort: &Effort) -> bool {
    let Ok(axiom) = axiom.closed() else { return false };
    if axiom.is_schema() || !axiom.sort_variables().is_empty() {
        return false;
    }
    if axiom.left().size().max(axiom.right().size()) > LARGEST_TERM {
        return false;
    }
    let left = symbols.import(axiom.left(), Some(axiom.metavariables()));
    let right = symbols.import(axiom.right(), Some(axiom.metavariables()));
    !binds(&left) && !binds(&right) && meet(&left, &right, system, effort)
}

/// Whether the critical pairs meet, wherever one of `steps` applies inside `from`.
fn overlaps_meet(
    [from, to]: [&Expr; 2],
    steps: &[[&Expr; 2]],
    system: &System,
    effort: &Effort,
) -> bool {
    let meets = |path: &ExprPath, inner| match Overlap::at(from, from.variables, path, inner) {
        Ok(None) => true,
        Ok(Some(Overlap { unifier, peak, reduct })) => {
            let Ok(other) = unifier.apply_small(to) else { return false };
            // A step that goes uphill is never taken.
            other.is_greater_than(&peak)
                || reduct.is_greater_than(&peak)
                || meet(&other, &reduct, system, effort)
        }
        Err(TooLarge) => false,
    };
    let failure = from.find(&mut ExprPath::new(), &mut |_, path| {
        steps.iter().find(|inner| !meets(path, **inner))
    });
    failure.is_none()
}

/// `equation` as terms, with a side that it rewrites on the left.
fn as_rule(
    problem: &ProofProblem,
    symbols: &Symbols,
    equation: &KnownEquation,
) -> Option<Equation> {
    let from = equation.sources().next()?;
    let variables = variables_of(problem, symbols, equation.sides.each_ref());
    let left = symbols.export(&equation.sides[from], problem.goal.context(), &variables)?;
    let right = symbols.export(&equation.sides[1 - from], problem.goal.context(), &variables)?;
    Equation::new(vec![], left, right).ok()
}
