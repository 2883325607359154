//! Second-order signatures (Definition 4.1).

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Name, Sort, SortConstructor};

use crate::{Argument, Literal, Operation, Operator};

/// Σ = (T, O, |–|): sort constructors, and operators with their arities.
#[derive(Clone, Debug)]
pub struct Signature(Arc<SignatureData>);

#[derive(Clone, Debug)]
struct SignatureData {
    sorts: Vec<SortConstructor>,
    operators: Vec<Operator>,
    by_name: FxHashMap<Name, Operator>,
    /// One literal of each sort that has them.
    literals: Vec<Operator>,
    binds: bool,
    bases: Vec<Sort>,
    /// The base sorts that the laws' cases have no variables of.
    without_variables: Vec<Sort>,
}

impl Signature {
    /// The signature with these sort constructors and operators.
    ///
    /// A sort of literals brings its own constants, so any among `operators` are passed over.
    pub fn new(sorts: Vec<SortConstructor>, mut operators: Vec<Operator>) -> Signature {
        let grammar = operators.iter().find_map(Operator::grammar).cloned();
        operators.retain(|operator| operator.literal().is_none());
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
        let declared = sorts.iter().filter(|constructor| constructor.arity() == 0).zip(&bases);
        let literals =
            declared.filter_map(|(constructor, sort)| Operator::first_literal(constructor, sort));
        let literals = literals.map(|literal| literal.with_grammar(grammar.as_ref())).collect();
        if bases.is_empty() {
            bases = vec![Sort::variable("α"), Sort::variable("β")];
        }
        let without_variables = vec![];
        Signature(Arc::new(SignatureData {
            sorts,
            operators,
            by_name,
            literals,
            binds,
            bases,
            without_variables,
        }))
    }

    /// The same, for cases whose variables have no base sort but these, of which there must be some.
    #[doc(hidden)]
    pub fn with_variables_only_of(&self, sorts: &[Sort]) -> Signature {
        let without_variables =
            self.bases().iter().filter(|sort| !sorts.contains(sort)).cloned().collect();
        Signature(Arc::new(SignatureData { without_variables, ..SignatureData::clone(&self.0) }))
    }

    /// Whether the laws' cases may have variables of `sort`.
    #[doc(hidden)]
    pub fn has_variables(&self, sort: &Sort) -> bool {
        !self.0.without_variables.contains(sort)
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

    /// The operators, as declared. Literals are not among them.
    pub fn operators(&self) -> &[Operator] {
        &self.0.operators
    }

    /// The operator called `name`.
    pub fn operator(&self, name: &str) -> Option<&Operator> {
        self.0.by_name.get(name)
    }

    /// The constant `value` of `sort`, if that is a sort of such literals.
    pub fn literal(&self, sort: &Sort, value: impl Into<Literal>) -> Option<Operation> {
        let first = self.literals().iter().find(|literal| literal.sort() == sort)?;
        Some(first.with_literal(value.into())?.generic())
    }

    /// One literal of each sort that has them.
    #[doc(hidden)]
    pub fn literals(&self) -> &[Operator] {
        &self.0.literals
    }

    /// Whether `operator` is one of its own, at any lengths, or one of its literals.
    #[doc(hidden)]
    pub fn has(&self, operator: &Operator) -> bool {
        let mut known = self.operator(operator.name()).into_iter().chain(self.literals());
        known.any(|known| known.is_sibling_of(operator))
    }

    /// Whether literals or lists give it infinitely many operators, even at one choice of sorts.
    #[doc(hidden)]
    pub fn is_infinite(&self) -> bool {
        !self.literals().is_empty() || self.operators().iter().any(|o| o.lists().is_some())
    }

    /// Whether any operator binds a variable.
    pub fn binds(&self) -> bool {
        self.0.binds
    }
}
