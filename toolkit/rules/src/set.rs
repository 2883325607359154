//! All the judgements, rules and claims of a language.

use std::sync::Arc;

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::DiGraph;
use soas_equational::{Equation, Theory};
use soas_families::Name;
use soas_initial::Term;
use soas_signatures::Signature;

use crate::claim::ClaimData;
use crate::clause::Clause;
use crate::fault::{Fault, Flaw};
use crate::pattern::{Premise, Rule, Test};
use crate::relation::{Relation, Relations};
use crate::roles::{Role, roles};
use crate::tables::Tables;

/// The judgements, rules and claims of a language, whose modes and negations have been found to work.
pub struct RuleSet {
    /// The operators that their terms have.
    pub signature: Signature,
    /// The judgements.
    pub relations: Relations,
    /// The rules, in the order of the file.
    pub clauses: Vec<Clause>,
    /// One for each of those.
    pub(crate) roles: Vec<Role>,
    /// The same rules, for each judgement those that conclude it.
    pub rules: Vec<Vec<Rule>>,
    /// The claims, in the order of the file.
    pub claims: Vec<Arc<ClaimData>>,
    /// What the numbers in their patterns stand for.
    pub tables: Tables,
}

impl RuleSet {
    /// The set with these named formulas, over the signature and the computations of `theory`; or all its flaws.
    pub fn new(
        theory: &Theory,
        relations: Vec<Relation>,
        rules: &[(Name, Equation)],
        claims: &[(Name, Equation)],
    ) -> Result<RuleSet, Vec<Flaw>> {
        let named =
            relations.into_iter().map(|relation| (relation.operator.name().clone(), relation));
        let relations = Relations::from_iter(named);
        let mut set = RuleSet {
            signature: theory.signature().clone(),
            rules: vec![vec![]; relations.len()],
            relations,
            clauses: vec![],
            roles: vec![],
            claims: vec![],
            tables: Tables::new(theory),
        };
        let mut flaws = vec![];
        for (name, equation) in rules {
            if let Err(flaw) = set.add_rule(name, equation) {
                flaws.push(flaw);
            }
        }
        if let Err(flaw) = follow_uses(&set.relations, &set.clauses, &mut set.rules) {
            flaws.push(flaw);
        }
        for (name, equation) in claims {
            match ClaimData::new(name.clone(), equation, &set.relations, &mut set.tables) {
                Ok(claim) => set.claims.push(Arc::new(claim)),
                Err(flaw) => flaws.push(flaw),
            }
        }
        set.roles = roles(&set.signature, &set.relations, &set.rules, &set.tables);
        if flaws.is_empty() { Ok(set) } else { Err(flaws) }
    }

    fn add_rule(&mut self, name: &Name, equation: &Equation) -> Result<(), Flaw> {
        let clause = or_at_the_only_sort(&self.signature, equation, |equation| {
            let mut clause = Clause::new(name.clone(), equation, &self.relations, &mut self.tables)
                .map_err(Flaw::in_whole(name))?;
            clause.check_as_rule()?;
            Ok(clause)
        })?;
        let Some(rule) = as_rule(self.clauses.len(), &clause) else {
            return Err(Flaw { part: Some((1, 0)), ..Flaw::in_whole(name)(Fault::NoJudgement) });
        };
        self.rules[rule.conclusion.relation].push(rule);
        self.clauses.push(clause);
        Ok(())
    }

    /// Refuses a term that the machine cannot take.
    pub fn check_term(&self, term: &Term) -> Result<(), Fault> {
        for operation in term.operations() {
            if self.signature.has(operation.operator()) {
                continue;
            }
            if *operation.sort() == crate::formula::sort() {
                return Err(Fault::NestedJudgement);
            }
            return Err(Fault::Foreign(operation.operator().name().clone()));
        }
        match term.metavariables().first() {
            Some(m) => Err(Fault::Unknown(m.name().clone())),
            None => Ok(()),
        }
    }
}

/// What `compile` makes of `formula`. If a sort could be unknown and there is only one, it is that.
pub fn or_at_the_only_sort<T>(
    signature: &Signature,
    formula: &Equation,
    mut compile: impl FnMut(&Equation) -> Result<T, Flaw>,
) -> Result<T, Flaw> {
    match (compile(formula), signature.sorts(), &signature.base_sorts()[..]) {
        (Err(Flaw { fault: Fault::UnknownSort, .. }), [_], [only]) => {
            let variables = formula.sort_variables().into_iter();
            let mut sorts = variables.map(|variable| (variable, only.clone())).collect();
            compile(&formula.instantiate(&mut sorts))
        }
        (result, ..) => result,
    }
}

/// `clause` as a rule, if its right side is one judgement and nothing more.
fn as_rule(number: usize, clause: &Clause) -> Option<Rule> {
    let [premises, right] = &clause.groups[..] else { return None };
    let [only] = &right[..] else { return None };
    let Test::Holds(conclusion) = only.test.clone() else { return None };
    let is_plain = only.repeats.is_none() && only.fresh.is_empty() && only.hypotheses.is_empty();
    if !is_plain {
        return None;
    }
    Some(Rule {
        number: Some(number),
        slots: clause.slots(),
        premises: premises.clone(),
        conclusion,
        branches: 0,
    })
}

/// Counts the recursive premises of each rule, and refuses one that is `not J`.
fn follow_uses(
    relations: &Relations,
    clauses: &[Clause],
    rules: &mut [Vec<Rule>],
) -> Result<(), Flaw> {
    let mut uses = DiGraph::<(), (), usize>::default();
    for _ in relations {
        uses.add_node(());
    }
    for rule in rules.iter().flatten() {
        for (used, _) in rule.premises.iter().filter_map(Premise::judgement) {
            uses.update_edge(rule.conclusion.relation.into(), used.into(), ());
        }
    }
    let mut components = vec![0; relations.len()];
    for (number, members) in kosaraju_scc(&uses).into_iter().enumerate() {
        for member in members {
            components[member.index()] = number;
        }
    }
    for rule in rules.iter_mut().flatten() {
        let concluded = rule.conclusion.relation;
        for (position, premise) in rule.premises.iter().enumerate() {
            let Some((used, is_negated)) = premise.judgement() else { continue };
            if components[used] != components[concluded] {
                continue;
            }
            if is_negated {
                let way_back =
                    astar(&uses, used.into(), |node| node.index() == concluded, |_| 1, |_| 0);
                let (_, path) = way_back.unwrap_or_default();
                let name = |relation: usize| relations[relation].operator.name().clone();
                let mut names = vec![name(concluded), format!("not {}", name(used)).into()];
                names.extend(path.into_iter().skip(1).map(|node| name(node.index())));
                return Err(Flaw {
                    clause: clauses[rule.number.unwrap_or_default()].name.clone(),
                    is_claim: false,
                    part: Some((0, position)),
                    fault: Fault::CircularNegation(names),
                });
            }
            rule.branches += 1;
        }
    }
    Ok(())
}
