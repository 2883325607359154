//! Leftmost-outermost reduction, with each step a theorem.

use soas_families::{Metavariable, deep};
use soas_initial::Term;

use super::limits::{Meter, NODE_BYTES};
use super::{Limits, Rewriter, Stopped};
use crate::chain::join;
use crate::derived::Path;
use crate::matching::Direction;
use crate::{Equation, Lemma, Step, Theorem, Theory};

impl Rewriter {
    /// `term` = its normal form, as a lemma called `name` over `metavariables` and those of the term.
    /// The rules must be lemmas of `theory`; any others are passed over.
    pub fn trace(
        &self,
        theory: &Theory,
        name: &str,
        metavariables: &[Metavariable],
        term: &Term,
        limits: &Limits,
    ) -> Result<Lemma, Stopped> {
        let goal = Equation::new(metavariables.to_vec(), term.clone(), term.clone())
            .expect("a term fits itself");
        let (mut meter, mut bytes) = (Meter::new(limits), 0usize);
        let (mut current, mut steps, mut links) = (term.clone(), vec![], vec![]);
        loop {
            // The search visits every copy of a shared subterm, and so will whoever prints the steps.
            bytes = bytes
                .saturating_add(current.size().saturating_add(64).saturating_mul(NODE_BYTES / 2));
            meter.check(bytes)?;
            let Some((lemma, link)) = self.step(theory, goal.metavariables(), &current) else {
                break;
            };
            meter.step()?;
            current = link.equation().right().clone();
            steps.push(Step::new(current.clone(), vec![lemma.clone()]));
            links.push(link);
        }
        let lemma = join(theory, &goal, term, links)
            .and_then(|theorem| Lemma::new(name.into(), theorem, Some(steps)));
        Ok(lemma.expect("each step starts where the last one ended"))
    }

    /// The leftmost-outermost step from `term`, unless it is normal.
    pub(crate) fn step(
        &self,
        theory: &Theory,
        metavariables: &[Metavariable],
        term: &Term,
    ) -> Option<(&Lemma, Theorem)> {
        let mut path = vec![];
        let (lemma, theorem) = self.redex(theory, metavariables, term, &mut path)?;
        Some((lemma, Theorem::congruence(theory, metavariables, term, vec![(path, theorem)]).ok()?))
    }

    fn redex(
        &self,
        theory: &Theory,
        metavariables: &[Metavariable],
        term: &Term,
        path: &mut Path,
    ) -> Option<(&Lemma, Theorem)> {
        let head = term.operation().map_or(0, |operation| self.number(operation.operator()));
        let lemmas =
            self.heads[head as usize].rules.iter().map(|&number| &self.rules[number].lemma);
        let mut lemmas = lemmas.filter(|lemma| lemma.theorem().theory().is(theory));
        lemmas
            .find_map(|lemma| {
                Some((lemma, lemma.apply(Direction::Forward, metavariables, term, None)?))
            })
            .or_else(|| {
                term.arguments().enumerate().find_map(|(position, argument)| {
                    path.push(position);
                    deep(|| self.redex(theory, metavariables, &argument, path))
                        .or_else(|| path.pop().and(None))
                })
            })
    }
}
