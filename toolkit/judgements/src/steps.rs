//! Which rules of a derivation say where and how a step was taken.
//!
//! With `(s-fun) step(f, g) => step(app(f, e), app(g, e))` and `(s-beta)`, those are the rules for `step`
//! itself. But with `(lift) red(e, d) => step(cfg(e, s), cfg(d, s))` that would be `lift` every time,
//! so the rules for `red` are named too.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort};
use soas_signatures::Signature;

use crate::clause::pattern::{Item, Pattern, Rule};
use crate::machine::{Symbol, Tables};
use crate::system::{Relation, Relations};
use crate::{DerivationTree, Reason};

/// How much a judgement looks like a step, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    #[default]
    HasNoOutput,
    HasOutputs,
    /// As in `Table Tm -> Tm`.
    GivesItsLastSorts,
    /// As in `Tm Store -> Tm Store`.
    GivesAllItsSorts,
}

impl Likeness {
    fn of(relation: &Relation) -> Likeness {
        let arity = relation.operator.arity();
        let sorts: Vec<&Sort> = arity.places().iter().map(|place| &place.argument.sort).collect();
        let (inputs, outputs) = sorts.split_at(relation.inputs);
        if outputs.is_empty() {
            Likeness::HasNoOutput
        } else if inputs == outputs {
            Likeness::GivesAllItsSorts
        } else if inputs.ends_with(outputs) {
            Likeness::GivesItsLastSorts
        } else {
            Likeness::HasOutputs
        }
    }
}

/// What a rule does in a step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Role {
    /// That of its judgement.
    likeness: Likeness,
    /// Whether its name says nothing of a step: its judgement has no other rule, or any inputs match it.
    only_lifts: bool,
}

/// The role of each of the `rules`, which are grouped by judgement, in the order of the file.
pub(crate) fn roles(
    signature: &Signature,
    relations: &Relations,
    rules: &[Vec<Rule>],
    tables: &Tables,
) -> Vec<Role> {
    let mut operators = FxHashMap::default();
    for operator in signature.operators().iter().chain(signature.literals()) {
        *operators.entry(operator.sort().name().clone()).or_default() += 1;
    }
    let mut roles = vec![Role::default(); rules.iter().map(Vec::len).sum()];
    for (relation, rules) in relations.values().zip(rules) {
        let likeness = Likeness::of(relation);
        for rule in rules {
            let only_lifts =
                rules.len() == 1 || match_anything(&rule.conclusion.inputs, tables, &operators);
            if let Some(number) = rule.number {
                roles[number] = Role { likeness, only_lifts };
            }
        }
    }
    roles
}

/// `operators` says how many each sort has.
fn match_anything(items: &[Item], tables: &Tables, operators: &FxHashMap<Name, usize>) -> bool {
    items.iter().all(|item| match &item.body {
        Pattern::Slot(_) | Pattern::Count(_) => true,
        Pattern::Variable { .. } | Pattern::Literal(_) => false,
        Pattern::Node { symbol, items, .. } => match tables.symbol(*symbol) {
            Symbol::Operator { operator, .. } => {
                operators.get(operator.sort().name()) == Some(&1)
                    && soas_families::deep(|| match_anything(items, tables, operators))
            }
            _ => true,
        },
    })
}

impl DerivationTree {
    fn judgement(&self) -> Option<&Name> {
        Some(self.formula().operation()?.operator().name())
    }

    /// The rules in it that say where and how its step was taken, from the outside in.
    #[doc(hidden)]
    pub fn own_rules(&self) -> String {
        let mut named = vec![self.judgement()];
        let mut names = vec![];
        for (_, tree) in self.lines() {
            let Reason::Rule(name) = tree.reason() else { continue };
            if !named.contains(&tree.judgement()) {
                continue;
            }
            names.push(&**name);
            let premises = tree.premises();
            let hands_on = premises.iter().any(|premise| named.contains(&premise.judgement()));
            if tree.role.only_lifts && !hands_on {
                let best = premises.iter().map(|premise| premise.role.likeness).max();
                for premise in premises {
                    let likeness = premise.role.likeness;
                    if Some(likeness) == best && likeness != Likeness::HasNoOutput {
                        named.push(premise.judgement());
                    }
                }
            }
        }
        names.join(", ")
    }
}
