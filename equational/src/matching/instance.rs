//! From the solution of a match to the kernel's theorem.

use soas_families::{Metavariable, Sort};
use soas_initial::Term;

use super::{Direction, Matcher, Solution, reindexed};
use crate::Theorem;
use crate::derived::inhabitant;

impl Matcher<'_> {
    /// The instance of the lemma that `solution` describes, as a theorem over `metavariables`.
    /// What the match left open gets any sort, or any term; there may be no such term.
    pub fn theorem(
        &self,
        solution: &Solution,
        direction: Direction,
        metavariables: &[Metavariable],
        any_sort: &Sort,
    ) -> Option<Theorem> {
        let settle = |sort: &Sort| solution.sorts.settle(sort, any_sort);
        let sorts: Vec<_> = self.lemma.sort_variables().iter().map(settle).collect();
        let mut zeta = Vec::with_capacity(solution.terms.len());
        for (m, found) in self.metavariables().iter().zip(&solution.terms) {
            let m = if sorts.is_empty() { m.clone() } else { m.map_sorts(settle) };
            zeta.push(self.image(&m, found.as_ref(), metavariables)?);
        }
        // A hint may have sorts that nothing has settled.
        if solution.is_hinted {
            for term in &mut zeta {
                let operations = term.operations();
                let mut open =
                    Sort::variables(operations.iter().flat_map(|operation| operation.sorts()));
                open.retain(Sort::has_flexible);
                if !open.is_empty() {
                    let mut settled =
                        open.iter().map(|sort| (sort.clone(), settle(sort))).collect();
                    *term = term.instantiate(&mut settled);
                }
            }
        }
        let theorem = self.lemma.instance(&sorts, metavariables, self.delta, &zeta).ok()?;
        Some(if direction == Direction::Forward { theorem } else { theorem.sy() })
    }

    /// The term in Π + Δ to put for `m`: the one that was `found`, or else any over `metavariables`.
    fn image(
        &self,
        m: &Metavariable,
        found: Option<&Term>,
        metavariables: &[Metavariable],
    ) -> Option<Term> {
        if let Some(term) = found
            && term.context().is_concatenation(m.parameters(), self.delta)
        {
            return Some(term.clone());
        }
        let context = m.parameters() + self.delta;
        match found {
            // A parameter that the solution does not use may have had its sort settled later.
            Some(term) => {
                reindexed(term, &context, |level| Some(term.context().len() - 1 - level.0))
            }
            None => inhabitant(self.lemma.theorem().theory(), metavariables, &context, m.sort()),
        }
    }
}
