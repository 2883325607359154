//! Being a term of a sort, as one more judgement. Its inputs are the sort and the term.

use soas_rules::claim::sorted;
use soas_rules::clause::Declared;
use soas_rules::pattern::{Binder, Item, Pattern, Rule, Slot, Sum};
use soas_rules::tables::Tables;
use soas_signatures::{Argument, ListPlace, Operator, Signature};

/// A rule for each operator that does not compute. Variables and literals need none.
pub fn rules_for_terms(signature: &Signature, relation: usize, tables: &mut Tables) -> Vec<Rule> {
    signature.operators().iter().filter_map(|operator| rule(operator, relation, tables)).collect()
}

/// Its slots are the operator's places, then its lengths, then its sort variables.
fn rule(operator: &Operator, relation: usize, tables: &mut Tables) -> Option<Rule> {
    let symbol = tables.operator(operator.name()).filter(|&own| tables.computes(own).is_none())?;
    let (arity, variables) = (operator.arity(), operator.parameters());
    let length = |number: usize| (arity.places().len() + number) as Slot;
    let first_sort = length(arity.lengths());
    let mut declare = |(slot, place): (Slot, &ListPlace)| {
        let binders = place.argument.binders.iter().zip(&place.binders);
        let mut binders = Vec::from_iter(binders.map(|((name, sort), dots)| Binder {
            name: tables.name(name),
            length: dots.map(length),
            sort: tables.sort_pattern(sort, variables, first_sort),
        }));
        binders.reverse();
        let sort = tables.sort_pattern(&place.argument.sort, variables, first_sort);
        Declared::new(slot, place.repeats.map(length), binders, sort)
    };
    let places = Vec::from_iter((0..).zip(arity.places()).map(&mut declare));
    let mut sort = |sort| tables.sort_pattern(sort, variables, first_sort);
    let counts = (0..arity.lengths()).map(|n| Pattern::Count(Sum::from_iter([Some(length(n))])));
    let arguments = places.iter().map(|place| Item {
        repeats: place.applied.length,
        binders: place.parameters.iter().map(|binder| (binder.name, binder.length)).collect(),
        body: Pattern::Slot(place.applied.clone()),
    });
    let items = counts.chain(variables.iter().map(&mut sort)).map(Item::from).chain(arguments);
    let term = Pattern::Node { symbol, items: items.collect(), computes: false };
    let could_recur = |place: &&Argument| {
        let heads = place.sort.constructor().zip(operator.sort().constructor());
        heads.is_none_or(|(inner, outer)| inner == outer || inner.arity() > 0)
    };
    Some(Rule {
        number: None,
        branches: operator.arguments().iter().filter(could_recur).count(),
        slots: first_sort as usize + variables.len(),
        premises: places.iter().map(|place| place.is_sorted(relation)).collect(),
        conclusion: sorted(relation, sort(operator.sort()), term),
    })
}
