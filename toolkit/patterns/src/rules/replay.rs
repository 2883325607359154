//! Taking the steps that a search has found once more, through the kernel.

use soas_equational::derived::subterm;
use soas_equational::matching::Direction;
use soas_equational::{Equation, Lemma, Theorem};

use super::{Imported, Step};
use crate::Expr;

impl Imported {
    /// That `start` is equal to where `steps` lead, unless the kernel refuses one of them.
    pub fn replay(&self, start: &Expr, steps: &[Step]) -> Option<Lemma> {
        let (theory, first) =
            (self.lemmas.first()?.theorem().theory(), self.alphabet.export(start)?);
        let (metavariables, mut checked) = (first.metavariables(), vec![]);
        let (mut expr, mut term) = (start, first.clone());
        for step in steps {
            let (path, rule) =
                (self.alphabet.export_path(expr, &step.path), &self.lemmas[step.rule]);
            let here =
                rule.apply(Direction::Forward, &metavariables, &subterm(&term, &path)?, None)?;
            let link =
                Theorem::congruence(theory, &metavariables, &term, vec![(path.clone(), here)])
                    .ok()?;
            (expr, term) = (&step.to, link.equation().right().clone());
            checked.push(soas_equational::Step::checked(
                link,
                term.clone(),
                vec![rule.clone()],
                vec![path],
            ));
        }
        Lemma::from_steps(
            theory,
            "reduction",
            &Equation::new(metavariables, first, term).ok()?,
            checked,
        )
        .ok()
    }
}
