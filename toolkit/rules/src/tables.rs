//! Numbers for the operators, sorts, literals and names that terms on the heap have.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use soas_equational::Theory;
use soas_equational::schema::Computes;
use soas_families::{Name, Sort, SortConstructor};
use soas_signatures::{Operation, Operator};

use crate::pattern::bit;

#[derive(Clone)]
pub enum Symbol {
    /// The inputs or the outputs of a judgement.
    Tuple,
    Operator {
        operator: Operator,
        computes: Option<Computes>,
        sort_hint: u64,
    },
    Constructor(SortConstructor),
    /// One of a query, which stands only for itself.
    SortVariable(Sort),
}

/// The number of [`Symbol::Tuple`].
pub const TUPLE: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Operators,
    Constructors,
    SortVariables,
}

#[derive(Clone, Default)]
pub struct Tables {
    symbols: IndexMap<(Space, Name), Symbol, FxBuildHasher>,
    pub literals: IndexSet<Operation, FxBuildHasher>,
    pub literal_bytes: usize,
    pub names: IndexSet<Name, FxBuildHasher>,
}

impl Tables {
    pub fn new(theory: &Theory) -> Tables {
        let (mut tables, signature) = (Tables::default(), theory.signature());
        tables.add(Space::Operators, &Name::default(), || Symbol::Tuple);
        signature.sorts().iter().for_each(|constructor| _ = tables.constructor(constructor));
        let computations =
            Vec::from_iter(theory.axioms().iter().filter_map(|(_, axiom)| axiom.computation()));
        for operator in signature.operators() {
            let own = computations.iter().find(|(own, _)| own.operator() == operator);
            let computes =
                own.and_then(|&(own, what)| Computes::new(own, what, signature.literals()));
            let sort_hint =
                operator.sort().constructor().map_or(!0, |c| bit(tables.constructor(c)));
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

    /// What `sort` starts with.
    pub fn sort(&mut self, sort: &Sort) -> u32 {
        match sort.constructor() {
            Some(constructor) => self.constructor(constructor),
            None => {
                self.add(Space::SortVariables, sort.name(), || Symbol::SortVariable(sort.clone()))
            }
        }
    }

    pub fn operator(&self, name: &Name) -> Option<u32> {
        self.symbols.get_index_of(&(Space::Operators, name.clone())).map(|number| number as u32)
    }

    pub fn literal(&mut self, literal: &Operation) -> u32 {
        let (number, is_new) = self.literals.insert_full(literal.clone());
        if is_new {
            self.literal_bytes += bytes(literal);
        }
        number as u32
    }

    #[inline]
    pub fn forget_literals_from(&mut self, first: usize) {
        while self.literals.len() > first {
            self.literal_bytes -= self.literals.pop().as_ref().map_or(0, bytes);
        }
    }

    pub fn name(&mut self, name: &Name) -> u32 {
        self.names.insert_full(name.clone()).0 as u32
    }

    pub fn symbols(&self) -> usize {
        self.symbols.len()
    }

    #[inline]
    pub fn symbol(&self, number: u32) -> &Symbol {
        &self.symbols[number as usize]
    }

    #[inline]
    pub fn computes(&self, symbol: u32) -> Option<&Computes> {
        match self.symbol(symbol) {
            Symbol::Operator { computes, .. } => computes.as_ref(),
            _ => None,
        }
    }

    pub fn is_computing(&self, operation: &Operation) -> bool {
        self.operator(operation.operator().name()).and_then(|own| self.computes(own)).is_some()
    }
}

fn bytes(literal: &Operation) -> usize {
    512 + literal.literal().map_or(0, |value| value.bytes())
}
