//! Numbers for the operators, sorts, literals and names that terms on the heap have.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use soas_equational::Theory;
use soas_equational::schema::Computes;
use soas_families::{Name, Sort, SortConstructor};
use soas_signatures::{Operation, Operator};

use crate::pattern::bit;

/// What a node on the heap starts with.
#[derive(Clone)]
pub enum Symbol {
    /// The inputs or the outputs of a judgement.
    Tuple,
    /// One of the signature.
    Operator {
        /// Its declaration.
        operator: Operator,
        /// What it works out on literals, if anything.
        computes: Option<Computes>,
        /// The [`bit`] of the constructor that its sort starts with; all bits if that is a variable.
        sort_hint: u64,
    },
    /// That of a sort.
    Constructor(SortConstructor),
    /// A sort variable of a query, which stands only for itself.
    SortVariable(Sort),
}

/// The number of [`Symbol::Tuple`].
pub const TUPLE: u32 = 0;

/// Each kind of symbol has its own names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Operators,
    Constructors,
    SortVariables,
}

/// The number of a symbol, a literal or a name is its position here.
#[derive(Clone, Default)]
pub struct Tables {
    symbols: IndexMap<(Space, Name), Symbol, FxBuildHasher>,
    /// Those in the rules, and then those that a search has met.
    pub literals: IndexSet<Operation, FxBuildHasher>,
    /// About how much memory they take.
    pub literal_bytes: usize,
    /// Those of binders.
    pub names: IndexSet<Name, FxBuildHasher>,
}

impl Tables {
    pub(crate) fn new(theory: &Theory) -> Tables {
        let signature = theory.signature();
        let mut tables = Tables::default();
        tables.add(Space::Operators, &Name::default(), || Symbol::Tuple);
        for constructor in signature.sorts() {
            tables.constructor(constructor);
        }
        let computations =
            Vec::from_iter(theory.axioms().iter().filter_map(|(_, axiom)| axiom.computation()));
        for operator in signature.operators() {
            let found = computations.iter().find(|(operation, _)| operation.operator() == operator);
            let computes = found.and_then(|&(operation, computation)| {
                Computes::new(operation, computation, signature.literals())
            });
            let sort_hint = match operator.sort().constructor() {
                Some(constructor) => bit(tables.constructor(constructor)),
                None => !0,
            };
            let symbol = || Symbol::Operator { operator: operator.clone(), computes, sort_hint };
            tables.add(Space::Operators, operator.name(), symbol);
        }
        tables
    }

    fn add(&mut self, space: Space, name: &Name, symbol: impl FnOnce() -> Symbol) -> u32 {
        let entry = self.symbols.entry((space, name.clone()));
        let number = entry.index() as u32;
        entry.or_insert_with(symbol);
        number
    }

    fn constructor(&mut self, constructor: &SortConstructor) -> u32 {
        self.add(Space::Constructors, constructor.name(), || {
            Symbol::Constructor(constructor.clone())
        })
    }

    /// The number of what `sort` starts with, which is added if it is new.
    pub fn sort(&mut self, sort: &Sort) -> u32 {
        match sort.constructor() {
            Some(constructor) => self.constructor(constructor),
            None => {
                self.add(Space::SortVariables, sort.name(), || Symbol::SortVariable(sort.clone()))
            }
        }
    }

    /// The number of the operator with this `name`.
    pub fn operator(&self, name: &Name) -> Option<u32> {
        self.symbols.get_index_of(&(Space::Operators, name.clone())).map(|number| number as u32)
    }

    /// The number of `literal`, which is added if it is new.
    pub fn literal(&mut self, literal: &Operation) -> u32 {
        let (number, is_new) = self.literals.insert_full(literal.clone());
        if is_new {
            self.literal_bytes += bytes(literal);
        }
        number as u32
    }

    /// Drops the literals from the number `first` on.
    #[inline]
    pub fn forget_literals_from(&mut self, first: usize) {
        while self.literals.len() > first {
            self.literal_bytes -= self.literals.pop().as_ref().map_or(0, bytes);
        }
    }

    /// The number of `name`, which is added if it is new.
    pub fn name(&mut self, name: &Name) -> u32 {
        self.names.insert_full(name.clone()).0 as u32
    }

    /// How many symbols there are.
    pub fn symbols(&self) -> usize {
        self.symbols.len()
    }

    /// The symbol with this `number`, which must be in use.
    #[inline]
    pub fn symbol(&self, number: u32) -> &Symbol {
        &self.symbols[number as usize]
    }

    /// What `symbol` works out on literals, if anything.
    #[inline]
    pub fn computes(&self, symbol: u32) -> Option<&Computes> {
        match self.symbol(symbol) {
            Symbol::Operator { computes, .. } => computes.as_ref(),
            _ => None,
        }
    }

    pub(crate) fn is_computing(&self, operation: &Operation) -> bool {
        self.operator(operation.operator().name())
            .and_then(|symbol| self.computes(symbol))
            .is_some()
    }
}

fn bytes(literal: &Operation) -> usize {
    512 + literal.literal().map_or(0, |value| value.bytes())
}
