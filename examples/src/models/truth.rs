//! First-order logic over a domain of three individuals.

use soas_families::Sort;
use soas_families::testing::Named;
use soas_initial::environment::{Closure, Semantics};
use soas_initial::testing::Sampled;
use soas_signatures::Operation;

/// A proposition is 0 or 1, and an individual is 0, 1 or 2.
#[derive(Clone, Copy, Debug)]
pub struct Truth;

const INDIVIDUALS: u64 = 3;

impl Semantics for Truth {
    type Value = u64;

    fn operate(&self, operation: &Operation, arguments: &[Closure<u64>]) -> u64 {
        let holds = |i: usize| arguments[i].value() == 1;
        u64::from(match operation.name() {
            "not" => !holds(0),
            "and" => holds(0) && holds(1),
            "or" => holds(0) || holds(1),
            "equal" => arguments[0].value() == arguments[1].value(),
            "all" => (0..INDIVIDUALS).all(|x| arguments[0].at(&[x]) == 1),
            "exists" => (0..INDIVIDUALS).any(|x| arguments[0].at(&[x]) == 1),
            constant => constant == "true",
        })
    }
}

impl Named for Truth {
    fn name(&self) -> String {
        "truth".into()
    }
}

impl Sampled for Truth {
    fn sample(&self, sort: &Sort, seed: u64) -> u64 {
        (seed >> 7) % if &**sort.name() == "Prop" { 2 } else { INDIVIDUALS }
    }

    fn digest(&self, _: &Sort, value: &u64) -> u64 {
        *value
    }
}
