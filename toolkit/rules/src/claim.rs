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

pub struct ClaimData {
    pub clause: Clause,
    pub roots: Slots,
    /// The other slots.
    pub outputs: Slots,
    /// That each root is a term of its sort.
    pub sorted: Vec<Premise>,
    pub late: LateRoots,
}

impl ClaimData {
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
        let (repeats, fresh) = (self.applied.length, self.parameters.clone());
        Premise { repeats, fresh, hypotheses: vec![], test: Test::Holds(atom) }
    }
}
