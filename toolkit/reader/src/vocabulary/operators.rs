//! The declared operators, with the literals and the notations that go with them.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use soas_equational::Equation;
use soas_families::{Context, LiteralKind};
use soas_notation::Grammar;
use soas_notation::grammar::{Entry, Hole, LiteralSorts};
use soas_signatures::{Argument, ListPlace, Operator};

use super::{Items, Sorts, duplicate};
use crate::Place;
use crate::diagnostic::Result;

/// The operators by name.
#[derive(Clone, Default)]
pub struct Operators {
    items: Items<OperatorItem>,
    /// Its entries are numbered as the items are.
    pub grammar: Arc<Grammar>,
    /// One literal of each sort that has them.
    pub literals: Vec<Operator>,
}

impl Operators {
    /// Adds an operator or a judgement, unless the same one is there.
    pub fn add(&mut self, item: OperatorItem) -> Result<()> {
        let name = item.operator.name().clone();
        let shape = |item: &OperatorItem| (item.acts.len(), item.inputs);
        match self.get_mut(&name) {
            Some(known)
                if known.operator.is_variant_of(&item.operator) && shape(known) == shape(&item) =>
            {
                known.derived |= item.derived
            }
            Some(known) => {
                let kind = match (known.inputs, item.inputs) {
                    (None, None) => "operator",
                    (Some(_), Some(_)) => "judgement",
                    _ => "declaration",
                };
                return Err(duplicate(kind, &name, &item.place, &known.place));
            }
            None => {
                self.insert(name, item);
            }
        }
        Ok(())
    }

    /// Works out the grammar and the literals, once all the operators are there.
    pub fn complete(&mut self, sorts: &Sorts) {
        let [integers, strings] = [LiteralKind::Integers, LiteralKind::Strings]
            .map(|kind| sorts.of_literals(kind).cloned().collect());
        let entries = self.items.values().map(OperatorItem::entry).collect();
        self.grammar = Grammar::new(entries, LiteralSorts { integers, strings }).into();
        let grammar = Some(&self.grammar);
        for item in self.items.values_mut() {
            item.operator = item.operator.with_grammar(grammar);
        }
        let constructors =
            sorts.items.values().map(|item| &item.constructor).filter(|c| c.literals().is_some());
        let literals =
            constructors.filter_map(|c| Operator::first_literal(c, &sorts.apply(c, vec![])));
        self.literals = literals.map(|literal| literal.with_grammar(grammar)).collect();
    }

    /// One literal of each sort that has literals of this `kind`.
    pub fn literals_of(&self, kind: LiteralKind) -> impl Iterator<Item = &Operator> {
        self.literals
            .iter()
            .filter(move |first| first.literal().is_some_and(|value| value.kind() == kind))
    }
}

impl Deref for Operators {
    type Target = Items<OperatorItem>;

    fn deref(&self) -> &Self::Target {
        &self.items
    }
}

impl DerefMut for Operators {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.items
    }
}

#[derive(Clone)]
pub struct OperatorItem {
    /// If the declared result binds variables, they are this operator's last arguments. That makes
    /// `d0 : *.* -> *.*` an ordinary `*.*  * -> *`, which substitution treats soundly.
    pub operator: Operator,
    /// What the declared result binds.
    pub acts: Context,
    pub derived: bool,
    /// If it is a judgement, how many of its places are inputs.
    pub inputs: Option<usize>,
    /// In the context `acts`: the operator applied to metavariables, and what that means.
    pub definition: Option<(Equation, Place)>,
    pub place: Place,
}

impl OperatorItem {
    /// A plain operator that is not derived.
    pub fn new(operator: Operator, place: Place) -> OperatorItem {
        OperatorItem {
            operator,
            acts: Context::EMPTY,
            derived: false,
            inputs: None,
            definition: None,
            place,
        }
    }

    /// The arguments that were declared.
    pub fn declared(&self) -> &[Argument] {
        let all = self.operator.arguments();
        &all[..all.len() - self.acts.len()]
    }

    /// Whether `argument` binds what the result does, and so is written without binders.
    pub fn acts_on(&self, argument: &Argument) -> bool {
        !self.acts.is_empty() && argument.binders == self.acts
    }

    /// Its symbol, or its name if it has none.
    pub fn symbol(&self) -> String {
        let symbol = self
            .operator
            .notation()
            .map(|notation| notation.symbol())
            .filter(|symbol| !symbol.is_empty());
        symbol.unwrap_or_else(|| self.operator.name().to_string())
    }

    /// The places that were declared, with their lists.
    pub fn places(&self) -> Vec<ListPlace> {
        self.operator.arity().places()[..self.declared().len()].to_vec()
    }

    /// What follows the colon in its declaration, up to any notation.
    pub fn arity_text(&self) -> String {
        let mut parts = Vec::from_iter(self.places().iter().map(ToString::to_string));
        if let Some(inputs) = self.inputs {
            if inputs < parts.len() {
                parts.insert(inputs, "->".into());
            }
            return parts.join("  ");
        }
        if !parts.is_empty() {
            parts.push("->".into());
        }
        parts.push(self.acts.binding(self.operator.sort()));
        parts.join("  ")
    }

    fn entry(&self) -> Entry {
        let hole = |place: ListPlace| Hole {
            binds: !place.binders.is_empty(),
            is_list: place.repeats.is_some(),
        };
        let name = self.operator.name().clone();
        let notation = self.operator.notation().cloned();
        let holes = self.places().into_iter().map(hole).collect();
        Entry { name, notation, holes, is_judgement: self.inputs.is_some() }
    }
}
