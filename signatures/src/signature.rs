//! Second-order signatures (Definition 4.1).

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Name, Sort, SortConstructor};

use crate::{Argument, Operator};

/// Σ = (T, O, |–|): sort constructors, and operators with their arities.
#[derive(Clone, Debug)]
pub struct Signature(Arc<SignatureData>);

#[derive(Debug)]
struct SignatureData {
    sorts: Vec<SortConstructor>,
    operators: Vec<Operator>,
    by_name: FxHashMap<Name, Operator>,
    binds: bool,
    bases: Vec<Sort>,
}

impl Signature {
    /// The signature with these sort constructors and operators.
    pub fn new(sorts: Vec<SortConstructor>, operators: Vec<Operator>) -> Signature {
        let by_name =
            operators.iter().map(|operator| (operator.name().clone(), operator.clone())).collect();
        let binds = operators.iter().any(Operator::binds);
        // The operators' own copies, where they have them, so that most comparisons are of pointers.
        let used = Sort::parts(
            operators
                .iter()
                .flat_map(|o| o.arguments().iter().flat_map(Argument::sorts).chain([o.sort()])),
        );
        let used: FxHashSet<_> = used.into_iter().collect();
        let declared = sorts.iter().filter_map(|constructor| constructor.apply(vec![]).ok());
        let mut bases =
            Vec::from_iter(declared.map(|base| used.get(&base).cloned().unwrap_or(base)));
        if bases.is_empty() {
            bases = vec![Sort::variable("α"), Sort::variable("β")];
        }
        Signature(Arc::new(SignatureData { sorts, operators, by_name, binds, bases }))
    }

    /// The sort constructors, as declared.
    pub fn sorts(&self) -> &[SortConstructor] {
        &self.0.sorts
    }

    /// The sorts without parts. Where none is declared, two sort variables serve.
    pub fn base_sorts(&self) -> Vec<Sort> {
        self.bases().to_vec()
    }

    pub(crate) fn bases(&self) -> &[Sort] {
        &self.0.bases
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
