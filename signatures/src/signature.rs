//! Second-order signatures (Definition 4.1).

use std::sync::Arc;

use rustc_hash::FxHashMap;
use soas_families::{Name, SortConstructor};

use crate::Operator;

/// Σ = (T, O, |–|): sort constructors, and operators with their arities.
#[derive(Clone, Debug)]
pub struct Signature(Arc<SignatureData>);

#[derive(Debug)]
struct SignatureData {
    sorts: Vec<SortConstructor>,
    operators: Vec<Operator>,
    by_name: FxHashMap<Name, Operator>,
    binds: bool,
}

impl Signature {
    /// The signature with these sort constructors and operators.
    pub fn new(sorts: Vec<SortConstructor>, operators: Vec<Operator>) -> Signature {
        let by_name =
            operators.iter().map(|operator| (operator.name().clone(), operator.clone())).collect();
        let binds = operators.iter().any(Operator::binds);
        Signature(Arc::new(SignatureData { sorts, operators, by_name, binds }))
    }

    /// The sort constructors, as declared.
    pub fn sorts(&self) -> &[SortConstructor] {
        &self.0.sorts
    }

    /// The operators, as declared.
    pub fn operators(&self) -> &[Operator] {
        &self.0.operators
    }

    /// The operator called `name`.
    pub fn operator(&self, name: &str) -> Option<&Operator> {
        self.0.by_name.get(name)
    }

    /// Whether any operator binds a variable.
    pub fn binds(&self) -> bool {
        self.0.binds
    }
}
