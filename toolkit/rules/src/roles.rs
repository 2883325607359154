//! Guessing which rules are worth naming when a step of evaluation is shown. No derivation depends on it.
//!
//! A step is a derivation of a judgement such as `step : Tm -> Tm`, and is labelled with the rules of that
//! judgement that it uses. But suppose that the only one is
//!
//! ```text
//! (lift) value(v), red(e, d) => step(cfg(e, v), cfg(d, v))
//! ```
//!
//! Then every label would be `lift`. Such a rule [only lifts](Role::only_lifts), and `steps` goes on to name the
//! rules of the premise that looks most like a step. By their [`Likeness`], that is `red` and not `value`.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort};
use soas_signatures::Signature;

use crate::pattern::{Item, Pattern, Rule};
use crate::relation::{Relation, Relations};
use crate::tables::{Symbol, Tables};

/// How much a judgement looks like a step, from least to most. A step gives back the sorts that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// As in `value : Tm`.
    #[default]
    HasNoOutput,
    /// As in `of : Tm -> Ty`.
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

/// The role of each rule, by its position in the file. The `rules` are given grouped by judgement.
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
            // Only a rule of the file has a number.
            if let Some(number) = rule.number {
                roles[number] = Role { likeness, only_lifts };
            }
        }
    }
    roles
}

/// Whether the patterns in `items` rule out no input by its shape. `operators` says how many each sort has:
/// if `cfg` is the only one of its sort, `cfg(e, s)` rules out no more than a metavariable does.
fn match_anything(items: &[Item], tables: &Tables, operators: &FxHashMap<Name, usize>) -> bool {
    items.iter().all(|item| match &item.body {
        Pattern::Slot(_) | Pattern::Count(_) => true,
        Pattern::Variable { .. } | Pattern::Literal(_) => false,
        Pattern::Node { symbol, items, .. } => match tables.symbol(*symbol) {
            Symbol::Operator { operator, .. } => {
                operators.get(operator.sort().name()) == Some(&1)
                    && soas_families::deep(|| match_anything(items, tables, operators))
            }
            // A sort, which says nothing of the shape of a term.
            _ => true,
        },
    })
}
