//! Taking the steps that a search has found once more, through the kernel.

use soas_equational::derived::subterm;
use soas_equational::matching::Direction;
use soas_equational::{Equation, Lemma, Theorem};

use super::{Imported, Step};
use crate::Expr;

impl Imported {
    /// That `start` is equal to where `steps` lead, unless the kernel refuses one of them.
    pub fn replay(&self, start: &Expr, steps: &[Step]) -> Option<Lemma> {
        let theory = self.lemmas.first()?.theorem().theory();
        let first = self.alphabet.export(start)?;
        let metavariables = first.metavariables();
        let mut checked = vec![];
        let mut expr = start;
        let mut term = first.clone();
        for step in steps {
            let path = self.alphabet.export_path(expr, &step.path);
            let rule = &self.lemmas[step.rule];
            let redex = subterm(&term, &path)?;
            let here = rule.apply(Direction::Forward, &metavariables, &redex, None)?;
            let rewrites = vec![(path.clone(), here)];
            let link = Theorem::congruence(theory, &metavariables, &term, rewrites).ok()?;
            expr = &step.to;
            term = link.equation().right().clone();
            checked.push(soas_equational::Step::checked(
                link,
                term.clone(),
                vec![rule.clone()],
                vec![path],
            ));
        }
        let equation = Equation::new(metavariables, first, term).ok()?;
        Lemma::from_steps(theory, "reduction", &equation, checked).ok()
    }
}
