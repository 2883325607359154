//! The most general term in which one equation applies inside a given pattern.
//!
//! `f(e, x) = x` applies at the path `[0]` of `f(f(a, b), c)` if the variable `a` is `e`.
//! The peak is then `f(f(e, b), c)`, and the reduct `f(b, c)`.

use super::{Assignment, Expr, TooLarge};

/// An instance of a pattern, and the step that an equation takes inside it.
pub struct Overlap {
    /// What the variables of both must be for the step to apply.
    pub unifier: Assignment,
    /// The instance of the outer pattern.
    pub peak: Expr,
    /// The peak, after the inner equation's step.
    pub reduct: Expr,
}

impl Overlap {
    /// Unifies `from` with the subterm of `outer` at `path`, and puts `to` there. The first
    /// `variables` numbers are the outer term's, and the inner equation gets later ones.
    pub fn at(
        outer: &Expr,
        variables: usize,
        path: &[usize],
        [from, to]: [&Expr; 2],
    ) -> Result<Option<Overlap>, TooLarge> {
        let place = outer.at(path);
        if place.head != from.head || !might_unify(place, from) {
            return Ok(None);
        }
        // Under binders, the inner equation's variables may depend on them.
        let bound = outer.bound_above(path);
        let raised = |expr: &Expr| expr.renumbered(0, &|variable| variable + variables, &bound);
        let mut unifier = Assignment::new(variables + from.variables.max(to.variables));
        if !unifier.unifies(place, &raised(from))? {
            return Ok(None);
        }
        let peak = unifier.apply_small(outer)?;
        let reduct = peak.replaced(path, unifier.apply_small(&raised(to))?);
        Ok(Some(Overlap { unifier, peak, reduct }))
    }
}

/// Whether the two agree wherever neither has a variable. If not, they have no common instance.
pub fn might_unify(a: &Expr, b: &Expr) -> bool {
    a.is_variable()
        || b.is_variable()
        || a.head == b.head && a.arguments.iter().zip(&b.arguments).all(|(a, b)| might_unify(a, b))
}
