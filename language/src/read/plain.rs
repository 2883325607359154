//! Inferring the sorts of a tree that was built in a program, and so has no text.

use soas_families::{Index, Name, deep};
use soas_initial::ast::OPEN_SORT;
use soas_initial::plain::Plain;
use soas_initial::tree::Symbol;
use soas_signatures::Argument;

use super::{Node, Pending, Reader, Unknown};
use crate::diagnostic::{Problem, Result};
use crate::text::cursor::Cursor;

impl<'a> Reader<'a> {
    /// Brings free variables into scope, innermost first, and returns their sorts.
    pub fn free_variables(&mut self, names: &[Name]) -> Vec<Unknown> {
        let sorts: Vec<_> = names.iter().map(|_| self.open()).collect();
        names.iter().zip(&sorts).rev().for_each(|(name, &sort)| drop(self.push(name, sort)));
        sorts
    }

    pub fn open(&mut self) -> Unknown {
        self.inference.open()
    }

    /// `tree` at `sort`, under binders of the sorts `bound`. Errors are said to be at `nowhere`.
    pub fn plain(
        &mut self,
        tree: &Plain,
        bound: &[Unknown],
        sort: Unknown,
        nowhere: Cursor<'a>,
    ) -> Result<Pending<'a>> {
        let (first_node, binders) =
            (self.nodes.len(), bound.iter().map(|&sort| ("x".into(), sort)).collect());
        self.under(tree, bound, sort, nowhere)?;
        Ok(Pending { first_node, binders, sort, text: nowhere })
    }

    fn under(
        &mut self,
        tree: &Plain,
        bound: &[Unknown],
        expected: Unknown,
        nowhere: Cursor,
    ) -> Result<()> {
        bound.iter().rev().for_each(|&sort| drop(self.push("x", sort)));
        deep(|| self.tree(tree, expected, nowhere))?;
        self.pop(bound.len());
        Ok(())
    }

    fn tree(&mut self, tree: &Plain, expected: Unknown, nowhere: Cursor) -> Result<()> {
        let node = match tree {
            Plain::Node(node) => node,
            Plain::Var(index) => {
                let (name, sort) = self.variables[self.variables.len() - 1 - index].clone();
                self.nodes.push(Node::Variable(Index(*index)));
                return self.agree_named(nowhere, &name, expected, sort);
            }
        };
        match &node.symbol {
            Symbol::Metavariable(m) => {
                let arity = self.known_arity(&Argument {
                    binders: m.parameters().clone(),
                    sort: m.sort().clone(),
                });
                let entry = self.metavariables.entry(m.name().clone());
                self.nodes.push(Node::Metavariable(entry.index()));
                let first = entry.or_insert(arity.clone()).clone();
                let mut pairs = first
                    .parameters
                    .iter()
                    .zip(&arity.parameters)
                    .chain([(&first.sort, &arity.sort)]);
                if first.parameters.len() != arity.parameters.len()
                    || !pairs.all(|(&a, &b)| self.inference.unify(a, b))
                {
                    return Err(Problem::Duplicate {
                        kind: "metavariable",
                        name: m.name().to_string(),
                    }
                    .into());
                }
                self.agree_named(nowhere, m.name(), expected, arity.sort)?;
                node.arguments
                    .iter()
                    .zip(&arity.parameters)
                    .try_for_each(|(argument, &sort)| self.under(argument, &[], sort, nowhere))
            }
            Symbol::Operation(operation) => {
                let (item, operator) = (&self.operators[operation.name()], operation.operator());
                let given = operation.sorts().iter().map(|sort| {
                    if &**sort.name() == OPEN_SORT { self.open() } else { self.known(sort) }
                });
                let sorts: smallvec::SmallVec<_> = given.collect();
                let binders = operation
                    .arguments()
                    .iter()
                    .flat_map(|place| place.binders.iter().map(|(name, _)| name.clone()));
                self.nodes.push(Node::Operation {
                    item,
                    sorts: sorts.clone(),
                    binders: binders.collect(),
                });
                let instance = |this: &mut Self, sort| {
                    this.inference.instance(sort, operator.parameters(), &sorts)
                };
                let result = instance(self, operator.sort());
                self.agree_named(nowhere, operator.name(), expected, result)?;
                node.arguments.iter().zip(operator.arguments()).try_for_each(|(argument, place)| {
                    let bound: Vec<_> =
                        place.binders.sorts().map(|sort| instance(self, sort)).collect();
                    let sort = instance(self, &place.sort);
                    self.under(argument, &bound, sort, nowhere)
                })
            }
        }
    }
}
