//! The judgements, rules and claims of a language.

use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;
use soas_equational::schema::Misuse;
use soas_equational::{Equation, Theory};
use soas_families::{Name, Sort};
use soas_initial::Term;
use soas_signatures::{Argument, Operation, Operator, Signature};

use crate::claims::{self, Claim, ClaimData};
use crate::clause::Clause;
use crate::clause::pattern::{Premise, Rule, Test};
use crate::machine::{Definition, Tables};
use crate::steps::{self, Role};

/// A judgement as it was declared.
#[derive(Clone, Debug)]
pub struct Relation {
    /// Its places, as those of an operator.
    pub operator: Operator,
    /// How many of them are inputs.
    pub inputs: usize,
}

pub(crate) type Relations = IndexMap<Name, Relation, FxBuildHasher>;

impl Relation {
    /// For each length, sort and argument of `operation`, whether it is an input.
    pub(crate) fn modes(&self, operation: &Operation) -> Vec<bool> {
        let arity = self.operator.arity();
        let inputs = &arity.places()[..self.inputs];
        let has_length = |n| {
            inputs.iter().any(|place| place.repeats == Some(n) || place.binders.contains(&Some(n)))
        };
        let sorts = Sort::variables(inputs.iter().flat_map(|p| Argument::sorts(&p.argument)));
        let spans = arity.spans(operation.lengths()).into_iter().enumerate();
        ((0..arity.lengths()).map(has_length))
            .chain(self.operator.parameters().iter().map(|sort| sorts.contains(sort)))
            .chain(spans.flat_map(|(place, span)| span.map(move |_| place < self.inputs)))
            .collect()
    }
}

/// Why a rule, a claim or a query cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Fault {
    #[error("`{0}` could be unknown here")]
    Unknown(Name),
    #[error("the length of a list could be unknown here")]
    UnknownLength,
    #[error("a sort could be unknown here")]
    UnknownSort,
    #[error("negation goes round in a circle: {}", .0.join(" → "))]
    CircularNegation(Vec<Name>),
    #[error("`{0}` is derived and has no definition")]
    Undefined(Name),
    #[error("a judgement is wanted here")]
    NoJudgement,
    #[error("a judgement cannot stand inside a term")]
    NestedJudgement,
    #[error("`{0}` is no operator of this language")]
    Foreign(Name),
    #[error("the term for `{0}` is in another context than the query")]
    Context(Name),
    #[error("a parameter has free variables that are not those of the term")]
    OpenParameter,
    #[error(transparent)]
    List(Misuse),
}

/// A [`Fault`], and where it is.
#[derive(Clone, Debug)]
pub struct Flaw {
    /// The name of the rule or claim. One that is not in the file has none.
    pub clause: Name,
    /// Which of the two it is.
    pub is_claim: bool,
    /// The group, which is 0 for the premises, and the position in that.
    pub part: Option<(usize, usize)>,
    /// What is wrong.
    pub fault: Fault,
}

impl Flaw {
    pub(crate) fn in_whole(clause: &Name) -> impl Fn(Fault) -> Flaw {
        move |fault| Flaw { clause: clause.clone(), is_claim: false, part: None, fault }
    }
}

/// The judgements, rules and claims of a language. Cloning it is cheap.
#[derive(Clone)]
pub struct Rules {
    pub(crate) system: Arc<System>,
    claims: Vec<Arc<ClaimData>>,
}

pub(crate) struct System {
    pub signature: Signature,
    pub relations: Relations,
    pub clauses: Vec<Clause>,
    /// One for each clause.
    pub roles: Vec<Role>,
    /// One for each relation, and then one for being a term of a sort.
    pub definitions: Vec<Definition>,
    pub tables: Tables,
}

impl Rules {
    /// The system with these named formulas, over the signature and the computations of `theory`.
    #[doc(hidden)]
    pub fn new(
        theory: &Theory,
        relations: Vec<Relation>,
        rules: &[(Name, Equation)],
        claims: &[(Name, Equation)],
    ) -> Result<Rules, Flaw> {
        let relations =
            Relations::from_iter(relations.into_iter().map(|r| (r.operator.name().clone(), r)));
        let (mut tables, mut clauses) = (Tables::new(theory), vec![]);
        let mut compiled = vec![vec![]; relations.len()];
        for (number, (name, equation)) in rules.iter().enumerate() {
            let clause = or_at_the_only_sort(theory.signature(), equation, |equation| {
                let mut clause = Clause::new(name.clone(), equation, &relations, &mut tables)
                    .map_err(Flaw::in_whole(name))?;
                clause.check_as_rule()?;
                Ok(clause)
            })?;
            let rule = as_rule(number, &clause)
                .ok_or(Flaw { part: Some((1, 0)), ..Flaw::in_whole(name)(Fault::NoJudgement) })?;
            compiled[rule.conclusion.relation].push(rule);
            clauses.push(clause);
        }
        follow_uses(&relations, &clauses, &mut compiled)?;
        let claim = |(name, equation): &(Name, Equation)| {
            ClaimData::new(name.clone(), equation, &relations, &mut tables).map(Arc::new)
        };
        let claims = claims.iter().map(claim).collect::<Result<_, _>>()?;
        let signature = theory.signature().clone();
        let roles = steps::roles(&signature, &relations, &compiled, &tables);
        compiled.push(claims::rules_for_terms(&signature, relations.len(), &mut tables));
        let definitions =
            compiled.into_iter().map(|rules| Definition::new(rules, &tables)).collect();
        let system = System { signature, relations, clauses, roles, definitions, tables };
        Ok(Rules { system: Arc::new(system), claims })
    }

    /// The names of the judgements.
    pub fn judgements(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.system.relations.keys()
    }

    /// The names of the rules.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.system.clauses.iter().map(|clause| &clause.name)
    }

    /// The name of each rule, and the rule on one line.
    #[doc(hidden)]
    pub fn texts(&self) -> impl Iterator<Item = (&Name, String)> {
        self.system
            .clauses
            .iter()
            .map(|clause| (&clause.name, crate::formula::text(clause.equation())))
    }

    /// The claims, in order.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = Claim> {
        self.claims.iter().map(|data| Claim::new(self.system.clone(), data.clone(), None))
    }

    /// The claim called `name`.
    pub fn claim(&self, name: &str) -> Option<Claim> {
        self.claims().find(|claim| **claim.name() == *name)
    }

    /// A claim that the file does not have.
    #[doc(hidden)]
    pub fn new_claim(&self, equation: &Equation) -> Result<Claim, Flaw> {
        let mut tables = self.system.tables.clone();
        let data = ClaimData::new(Name::default(), equation, &self.system.relations, &mut tables)?;
        Ok(Claim::new(self.system.clone(), data.into(), Some(tables.into())))
    }
}

impl System {
    /// Refuses a term that the machine cannot take.
    pub fn check_term(&self, term: &Term) -> Result<(), Fault> {
        let foreign = term.operations().into_iter().find(|own| !self.signature.has(own.operator()));
        match (foreign, term.metavariables().first()) {
            (Some(own), _) if *own.sort() == crate::formula::sort() => Err(Fault::NestedJudgement),
            (Some(own), _) => Err(Fault::Foreign(own.operator().name().clone())),
            (None, Some(m)) => Err(Fault::Unknown(m.name().clone())),
            (None, None) => Ok(()),
        }
    }
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

/// What `compile` makes of `formula`. If a sort could be unknown and there is only one, it is that.
pub(crate) fn or_at_the_only_sort<T>(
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

fn as_rule(number: usize, clause: &Clause) -> Option<Rule> {
    let [premises, right] = &clause.groups[..] else { return None };
    let [only] = &right[..] else { return None };
    let Test::Holds(conclusion) = only.test.clone() else { return None };
    let is_plain = only.repeats.is_none() && only.fresh.is_empty() && only.hypotheses.is_empty();
    let (number, slots) = (Some(number), clause.slots());
    is_plain.then(|| Rule { number, slots, premises: premises.clone(), conclusion, branches: 0 })
}

/// Counts the recursive premises of each rule, and refuses one that is `not J`.
fn follow_uses(
    relations: &Relations,
    clauses: &[Clause],
    rules: &mut [Vec<Rule>],
) -> Result<(), Flaw> {
    let mut uses = DiGraph::<(), (), usize>::default();
    relations.iter().for_each(|_| _ = uses.add_node(()));
    for rule in rules.iter().flatten() {
        for (used, _) in rule.premises.iter().filter_map(Premise::judgement) {
            uses.update_edge(rule.conclusion.relation.into(), used.into(), ());
        }
    }
    let mut components = vec![0; relations.len()];
    for (number, members) in kosaraju_scc(&uses).into_iter().enumerate() {
        members.into_iter().for_each(|member| components[member.index()] = number);
    }
    for rule in rules.iter_mut().flatten() {
        let own = rule.conclusion.relation;
        for (position, premise) in rule.premises.iter().enumerate() {
            match premise.judgement().filter(|&(used, _)| components[used] == components[own]) {
                Some((used, true)) => {
                    let path = astar(&uses, used.into(), |node| node.index() == own, |_| 1, |_| 0)
                        .unwrap_or_default()
                        .1;
                    let name = |relation: usize| relations[relation].operator.name().clone();
                    let mut names = vec![name(own), format!("not {}", name(used)).into()];
                    names.extend(path.into_iter().skip(1).map(|node| name(node.index())));
                    let flaw = Flaw::in_whole(&clauses[rule.number.unwrap_or_default()].name)(
                        Fault::CircularNegation(names),
                    );
                    return Err(Flaw { part: Some((0, position)), ..flaw });
                }
                recursive => rule.branches += usize::from(recursive.is_some()),
            }
        }
    }
    Ok(())
}
