//! Running the laws on an implementation with a seeded fault.

use rayon::prelude::*;
use soas::Signature;
use soas::testing::{Failure, Law, Outcome, Status};
use soas_faults::Mutant;

/// What became of one mutant.
pub struct MutantResult {
    pub mutant: Mutant,
    pub not_applicable: Option<&'static str>,
    /// The laws that fail, each with the number of cases it took, the quickest first.
    pub killers: Vec<(String, usize)>,
    /// The smallest case that one of the quickest killers shrinks to.
    pub witness: Option<(Law, Failure)>,
}

/// Shrinking takes longer than killing, so only this many killers are asked for a case.
const SHRUNK: usize = 2;

impl MutantResult {
    /// `run` takes a law and whether to shrink.
    pub fn new(
        mutant: &Mutant,
        signature: &Signature,
        mut laws: Vec<Law>,
        run: &(impl Fn(&Law, bool) -> Outcome + Sync),
    ) -> MutantResult {
        let not_applicable = mutant.not_applicable(signature);
        laws.retain(|_| not_applicable.is_none());
        let failure = |law: &Law, shrink| match run(law, shrink) {
            Outcome { status: Status::Fail(failure), cases, .. } => {
                Some((law.clone(), cases, failure))
            }
            _ => None,
        };
        let mut killers: Vec<_> = laws.par_iter().filter_map(|law| failure(law, false)).collect();
        killers.sort_by_key(|(_, cases, failure)| (*cases, failure.size));
        let shrunk = killers.iter().take(SHRUNK).filter_map(|(law, ..)| failure(law, true));
        let witness =
            shrunk.min_by_key(|(.., failure)| failure.size).map(|(law, _, failure)| (law, failure));
        let killers = killers.into_iter().map(|(law, cases, _)| (law.id, cases)).collect();
        MutantResult { mutant: mutant.clone(), not_applicable, killers, witness }
    }

    pub fn status(&self) -> &'static str {
        match (self.not_applicable, &self.killers[..]) {
            (Some(_), _) => "not-applicable",
            (None, []) => "survived",
            (None, _) => "killed",
        }
    }
}
