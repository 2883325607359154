//! The simply typed λ-calculus in sets and functions (§5.1).

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use soas_families::Sort;
use soas_families::testing::Named;
use soas_initial::environment::{Closure, Semantics};
use soas_initial::testing::Sampled;
use soas_signatures::Operation;

/// ⟦N⟧ is the numbers, and ⟦α ↣ β⟧ is the functions from ⟦α⟧ to ⟦β⟧.
#[derive(Clone, Copy, Debug)]
pub struct Functions;

/// A value of [`Functions`].
#[derive(Clone)]
pub enum Value {
    /// Of a base sort.
    Number(u64),
    /// Of a function sort.
    Function(Rc<dyn Fn(Value) -> Value>),
}

impl Value {
    /// This function at `argument`; a number ignores it.
    pub fn at(&self, argument: Value) -> Value {
        match self {
            Value::Function(function) => function(argument),
            Value::Number(_) => self.clone(),
        }
    }
}

impl Semantics for Functions {
    type Value = Value;

    fn operate(&self, operation: &Operation, arguments: &[Closure<Value>]) -> Value {
        match (operation.name(), arguments) {
            ("lam", [body]) => {
                let body = body.clone();
                Value::Function(Rc::new(move |a| body.at(&[a])))
            }
            ("app", [f, a]) => f.value().at(a.value()),
            _ => Value::Number(0),
        }
    }
}

impl Named for Functions {
    fn name(&self) -> String {
        "functions".into()
    }
}

/// A made-up function hashes its argument, and a function is told apart by its results on made-up arguments.
impl Sampled for Functions {
    fn sample(&self, sort: &Sort, seed: u64) -> Value {
        let [from, to] = sort.arguments() else { return Value::Number(seed) };
        let (from, to) = (from.clone(), to.clone());
        Value::Function(Rc::new(move |a| {
            Functions.sample(&to, FxBuildHasher.hash_one((seed, Functions.digest(&from, &a))))
        }))
    }

    fn digest(&self, sort: &Sort, value: &Value) -> u64 {
        match (sort.arguments(), value) {
            ([from, to], function) => {
                // A seed for each sort, so that the arguments of a curried function differ.
                let argument = self.sample(from, FxBuildHasher.hash_one(sort));
                self.digest(to, &function.at(argument))
            }
            (_, Value::Number(number)) => *number,
            (_, Value::Function(_)) => 0,
        }
    }
}
