//! Making terms from what was read, once their sorts are known.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Context, Metavariable, Name, Sort, deep};
use soas_initial::Term;
use soas_signatures::Operation;

use super::infer::Resolver;
use super::{Node, Pending, Reader, Unknown};
use crate::diagnostic::{Problem, Result};

/// An operator's address, sorts and binder names.
type Occurrence<'r> = (usize, SmallVec<[Sort; 2]>, &'r [Name]);

pub struct Builder<'r> {
    nodes: &'r [Node<'r>],
    resolver: Resolver<'r>,
    /// Occurrences that are alike share one operation.
    operations: FxHashMap<Occurrence<'r>, Operation>,
    pub metavariables: Vec<Metavariable>,
    pub context: Context,
}

impl Reader<'_> {
    /// Settles the sorts, naming those left open in the order in which `main`'s sort shows them.
    pub fn build<T>(
        &self,
        main: &Pending,
        make: impl FnOnce(&mut Builder) -> Result<T>,
    ) -> Result<T> {
        let taken = |name: &str| self.sorts.sorts.grammar.declares(name);
        let resolver = self.inference.resolver(&taken);
        let (operations, metavariables, context) = Default::default();
        let mut builder =
            Builder { nodes: &self.nodes, resolver, operations, metavariables, context };
        builder.declare(self, main.sort).ok_or_else(|| main.text.error(Problem::InfiniteSort))?;
        make(&mut builder)
    }

    /// Whether anything read so far has an operator with a definition.
    pub fn met_a_definition(&self) -> bool {
        self.nodes
            .iter()
            .any(|node| matches!(node, Node::Operation { item, .. } if item.definition.is_some()))
    }
}

impl Builder<'_> {
    fn declare(&mut self, reader: &Reader, main: Unknown) -> Option<()> {
        self.resolver.sort(main)?;
        for (name, arity) in &reader.metavariables {
            let parameters =
                self.context_of(arity.parameters.iter().map(|&sort| ("x".into(), sort)))?;
            self.metavariables.push(Metavariable::new(
                name.clone(),
                parameters,
                self.resolver.sort(arity.sort)?,
            ));
        }
        self.context = self.context_of(reader.variables.iter().rev().cloned())?;
        Some(())
    }

    fn context_of(&mut self, entries: impl Iterator<Item = (Name, Unknown)>) -> Option<Context> {
        entries.map(|(name, sort)| Some((name, self.resolver.sort(sort)?))).collect()
    }

    /// The term, in the declared context and under any binders of its own.
    pub fn term(&mut self, pending: &Pending) -> Result<Term> {
        let binders = self.context_of(pending.binders.iter().cloned());
        let term = binders
            .and_then(|binders| self.next(&mut { pending.first_node }, &binders + &self.context));
        // Inference has checked everything else that a constructor could refuse.
        term.ok_or_else(|| pending.text.error(Problem::InfiniteSort))
    }

    fn next(&mut self, position: &mut usize, context: Context) -> Option<Term> {
        let node = &self.nodes[*position];
        *position += 1;
        match node {
            Node::Variable(index) => Some(Term::variable(&context.var(*index).ok()?)),
            Node::Metavariable(declared) => {
                let m = self.metavariables[*declared].clone();
                let arguments =
                    self.arguments(position, m.parameters().sorts().map(|_| context.clone()))?;
                Term::metavariable(&m, &context, arguments).ok()
            }
            Node::Operation { item, sorts, binders } => {
                let sorts: SmallVec<_> =
                    sorts.iter().map(|&sort| self.resolver.sort(sort)).collect::<Option<_>>()?;
                let key = (item.operator.address(), sorts, &binders[..]);
                let operation = match self.operations.get(&key) {
                    Some(known) => known.clone(),
                    None => {
                        let operation = item
                            .operator
                            .at(key.1.to_vec())
                            .ok()?
                            .with_names(binders.iter().cloned());
                        self.operations.entry(key).or_insert(operation).clone()
                    }
                };
                let arguments = self.arguments(
                    position,
                    operation.arguments().iter().map(|place| &place.binders + &context),
                )?;
                Term::apply(&operation, &context, arguments).ok()
            }
        }
    }

    fn arguments(
        &mut self,
        position: &mut usize,
        contexts: impl Iterator<Item = Context>,
    ) -> Option<SmallVec<[Term; 2]>> {
        let mut arguments = SmallVec::new();
        for context in contexts {
            arguments.push(deep(|| self.next(position, context))?);
        }
        Some(arguments)
    }
}
