//! What each rule does in a step, from which `steps` tells the ones to name.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort};
use soas_signatures::Signature;

use crate::pattern::{Item, Pattern, Rule};
use crate::relation::{Relation, Relations};
use crate::tables::{Symbol, Tables};

/// How much a judgement looks like a step, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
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
    pub(crate) likeness: Likeness,
    /// Whether its name says nothing of a step: its judgement has no other rule, or any inputs match it.
    pub(crate) only_lifts: bool,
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
