//! What a completion that has ended shows.
//!
//! Completion takes short cuts, so its result is checked afresh. If every overlap of the active
//! equations meets, ordered rewriting with them gives each closed term one normal form. Those make
//! a model, and the axioms hold in it if their sides meet too.

use soas_equational::Equation;
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::rules::binds;
use soas_patterns::{Expr, ExprPath, Overlap, TooLarge};

use super::export::variables_of;
use super::symbols::Symbols;
use super::system::{KnownEquation, System};
use crate::{NormalForms, ProofProblem};

pub fn refutation(
    problem: &ProofProblem,
    symbols: &mut Symbols,
    system: &System,
    goal: &[Expr; 2],
    effort: &Effort,
) -> Option<NormalForms> {
    let active = Vec::from_iter(system.equations.iter().filter(|equation| equation.is_active));
    let steps = Vec::from_iter(
        active
            .iter()
            .flat_map(|own| own.sources().map(|from| [&own.sides[from], &own.sides[1 - from]])),
    );
    // A step must leave nothing to choose.
    let is_plain = |[from, to]: &[&Expr; 2]| {
        soas_patterns::rules::Rule::new(from, to).is_some() && !binds(from) && !binds(to)
    };
    if problem.theory.is_partial() || goal.iter().any(binds) || !steps.iter().all(is_plain) {
        return None;
    }
    let meet = |a: &Expr, b: &Expr| {
        a.size.max(b.size) <= LARGEST_TERM && effort.spend(a.size + b.size).is_ok() && {
            let (a, b) = (system.normal(a), system.normal(b));
            a == b || system.bridge(&a, &b).is_some()
        }
    };
    for (_, axiom) in problem.theory.axioms() {
        let axiom = axiom
            .closed()
            .ok()
            .filter(|_| !axiom.is_schema() && axiom.sort_variables().is_empty())?;
        (axiom.left().size().max(axiom.right().size()) <= LARGEST_TERM).then_some(())?;
        let [a, b] = [axiom.left(), axiom.right()]
            .map(|side| symbols.import(side, Some(axiom.metavariables())));
        (!binds(&a) && !binds(&b) && meet(&a, &b)).then_some(())?;
    }
    for &[from, to] in &steps {
        effort.spend(from.size * steps.len() / 8).ok()?;
        let fails = |path: &ExprPath, inner| match Overlap::at(from, from.variables, path, inner) {
            Ok(None) => false,
            Ok(Some(Overlap { unifier, peak, reduct })) => {
                !unifier.apply_small(to).is_ok_and(|other| {
                    // A step that goes uphill is never taken.
                    other.is_greater_than(&peak)
                        || reduct.is_greater_than(&peak)
                        || meet(&other, &reduct)
                })
            }
            Err(TooLarge) => true,
        };
        let failure = from.find(&mut ExprPath::new(), &mut |_, path| {
            steps.iter().find(|inner| fails(path, **inner))
        });
        failure.is_none().then_some(())?;
    }
    let normal = |side: &Expr| {
        let end = system.normal(side);
        let is_normal = end.size <= LARGEST_TERM && system.reduction(&end).links.is_empty();
        symbols.export(&end, problem.goal.context(), &[]).filter(|_| is_normal)
    };
    let terms = Some([normal(&goal[0])?, normal(&goal[1])?]).filter(|[a, b]| a != b)?;
    let rule = |equation: &&KnownEquation| {
        let first = equation.sources().next()?;
        let variables = variables_of(problem, symbols, [&equation.sides[0], &equation.sides[1]]);
        let [left, right] = [first, 1 - first]
            .map(|side| symbols.export(&equation.sides[side], problem.goal.context(), &variables));
        Equation::new(vec![], left?, right?).ok()
    };
    let reason =
        "completion ends, with rules whose critical pairs all meet (Knuth and Bendix)".into();
    Some(NormalForms { terms, reason, rules: active.iter().map(rule).collect::<Option<_>>()? })
}
