//! A judgement as it was declared.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use soas_families::{Name, Sort};
use soas_signatures::{Argument, Operation, Operator};

/// A judgement as it was declared.
#[derive(Clone, Debug)]
pub struct Relation {
    /// Its places, as those of an operator.
    pub operator: Operator,
    /// How many of them are inputs.
    pub inputs: usize,
}

/// The judgements, by name.
pub type Relations = IndexMap<Name, Relation, FxBuildHasher>;

impl Relation {
    /// For each length, sort and argument of `operation`, whether it is an input.
    pub fn modes(&self, operation: &Operation) -> Vec<bool> {
        let arity = self.operator.arity();
        let inputs = &arity.places()[..self.inputs];
        let has_length = |n| {
            inputs.iter().any(|place| place.repeats == Some(n) || place.binders.contains(&Some(n)))
        };
        let sorts = Sort::variables(inputs.iter().flat_map(|p| Argument::sorts(&p.argument)));
        let mut modes: Vec<bool> = (0..arity.lengths()).map(has_length).collect();
        modes.extend(self.operator.parameters().iter().map(|sort| sorts.contains(sort)));
        for (place, span) in arity.spans(operation.lengths()).into_iter().enumerate() {
            modes.extend(std::iter::repeat_n(place < self.inputs, span.len()));
        }
        modes
    }
}
