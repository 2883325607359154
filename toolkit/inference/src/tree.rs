//! Inferring the sorts of a tree that a program has built.
//!
//! This is the walk that the crate's page describes, for a [`Tree`]. A sort in such a tree may be *flexible*:
//! a placeholder, printed `?0`, for one that the program did not know. An operator gets a new open sort for each
//! sort argument that has one.

use std::borrow::Cow;

use soas_families::{Index, Metavariable, deep};
use soas_initial::tree::{Symbol, Tree};

use crate::{Draft, Inference, OpenSort, SortError};

impl<'a> Inference<'a> {
    /// `tree` at `sort`, under binders of the sorts `bound`, innermost first. Its free variables must be in
    /// scope, and each node must have as many arguments as its symbol takes. Flexible sorts are inferred.
    pub fn tree(
        &mut self,
        tree: &'a Tree,
        bound: &[OpenSort],
        sort: OpenSort,
    ) -> Result<Draft, SortError> {
        let binders = bound.iter().map(|&sort| ("x".into(), sort)).collect();
        let draft = Draft { binders, ..self.draft(sort) };
        self.under(tree, bound, sort)?;
        Ok(draft)
    }

    /// Tells the nodes of `tree`, with variables of the sorts `bound` in scope meanwhile.
    fn under(
        &mut self,
        tree: &'a Tree,
        bound: &[OpenSort],
        expected: OpenSort,
    ) -> Result<(), SortError> {
        // The outermost enters first. A tree finds its variables by number, so any name will do.
        for &sort in bound.iter().rev() {
            self.enter("x".into(), sort);
        }
        deep(|| self.node(tree, expected))?;
        self.leave(bound.len());
        Ok(())
    }

    fn node(&mut self, tree: &'a Tree, expected: OpenSort) -> Result<(), SortError> {
        match tree.symbol() {
            // A variable. It lacks an index only if it is out of scope, which the caller has ruled out.
            None => self.variable(tree.index(self.variables.len()).unwrap_or(Index(0)), expected),
            Some(Symbol::Metavariable(m)) => {
                let position = self.position_of(m)?;
                self.metavariable(position, expected)?;
                let parameters = self.metavariables[position].parameters.clone();
                for (argument, sort) in tree.arguments().iter().zip(parameters) {
                    self.under(argument, &[], sort)?;
                }
                Ok(())
            }
            Some(Symbol::Operation(operation)) => {
                let application = self.operator(
                    Cow::Borrowed(operation.operator()),
                    operation.sorts(),
                    expected,
                )?;
                // The names come from this use of the operator. The sorts come from its declaration,
                // since those of this use may be flexible.
                let binders = operation.arguments().iter().flat_map(|place| place.binders.iter());
                self.name_binders(&application, binders.map(|(name, _)| name.clone()));
                for (argument, place) in
                    tree.arguments().iter().zip(operation.operator().arguments())
                {
                    let bound = Vec::from_iter(
                        place.binders.sorts().map(|sort| self.instance(&application, sort)),
                    );
                    let sort = self.instance(&application, &place.sort);
                    self.under(argument, &bound, sort)?;
                }
                Ok(())
            }
        }
    }

    /// The position of `m`, which is declared here if this is its first occurrence. A later one must agree
    /// with the first in its parameters and its sort.
    fn position_of(&mut self, m: &Metavariable) -> Result<usize, SortError> {
        let arity = self.known_arity(m.parameters(), m.sort());
        let entry = self.metavariables.entry(m.name().clone());
        let position = entry.index();
        let first = entry.or_insert(arity.clone());
        let mut pairs =
            first.parameters.iter().zip(&arity.parameters).chain([(&first.sort, &arity.sort)]);
        let is_same = first.parameters.len() == arity.parameters.len()
            && pairs.all(|(&a, &b)| self.constraints.unify(a, b));
        if is_same { Ok(position) } else { Err(SortError::TwoArities(m.name().clone())) }
    }
}
