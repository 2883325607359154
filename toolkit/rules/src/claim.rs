//! A claim, with what its cases must fill.

use soas_equational::Equation;
use soas_families::Name;

use crate::clause::modes::Slots;
use crate::clause::quantifiers::LateRoots;
use crate::clause::{Clause, Declared};
use crate::fault::Flaw;
use crate::pattern::{Atom, Pattern, Premise, Test};
use crate::relation::Relations;
use crate::tables::Tables;

/// In `of(e, t), step(e, d) => of(d, t)` a case must fill `e`, and the premises then give `t` and `d`.
pub struct ClaimData {
    /// The claim, as patterns.
    pub clause: Clause,
    /// The slots that a case must fill, since no premise gives them.
    pub roots: Slots,
    /// The other slots.
    pub outputs: Slots,
    /// That each root is a term of its sort.
    pub sorted: Vec<Premise>,
    /// The roots that first occur on the right.
    pub late: LateRoots,
}

impl ClaimData {
    /// The claim that `equation` stands for, if its modes work.
    pub fn new(
        name: Name,
        equation: &Equation,
        relations: &Relations,
        tables: &mut Tables,
    ) -> Result<ClaimData, Flaw> {
        let of_claim = |flaw| Flaw { is_claim: true, ..flaw };
        let clause = Clause::new(name.clone(), equation, relations, tables);
        let mut clause = clause.map_err(Flaw::in_whole(&name)).map_err(of_claim)?;
        let roots = clause.roots().map_err(of_claim)?;
        let declared = roots.iter().filter_map(|&root| clause.metavariables.get(root as usize));
        let sorted = declared.map(|m| m.is_sorted(relations.len())).collect();
        let outputs = (0..clause.slots() as u32).filter(|slot| !roots.contains(slot)).collect();
        let late = clause.late_roots(&roots);
        Ok(ClaimData { clause, roots, outputs, sorted, late })
    }
}

/// That `term` has `sort`, as the judgement with the number `relation`.
pub fn sorted(relation: usize, sort: Pattern, term: Pattern) -> Atom {
    Atom { relation, inputs: vec![sort.into(), term.into()], outputs: vec![] }
}

impl Declared {
    /// The premise that it is a term of its sort, which is the judgement with the number `relation`.
    pub fn is_sorted(&self, relation: usize) -> Premise {
        let atom = sorted(relation, self.sort.clone(), Pattern::Slot(self.applied.clone()));
        Premise {
            repeats: self.applied.length,
            fresh: self.parameters.clone(),
            hypotheses: vec![],
            test: Test::Holds(atom),
        }
    }
}
