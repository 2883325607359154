//! Making terms from drafts, once their sorts are known.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Context, Metavariable, Name, Sort, deep};
use soas_initial::Term;
use soas_signatures::{Argument, Operation};

use crate::sorts::Resolver;
use crate::{Draft, DraftNode, Inference, OpenSort, SortError};

/// What tells one operation from another.
#[derive(PartialEq, Eq, Hash)]
struct OperationKey<'r> {
    /// The address of its operator.
    address: usize,
    sorts: SmallVec<[Sort; 2]>,
    binders: &'r [Name],
}

/// Makes the terms of one [`Inference`].
pub struct Builder<'r> {
    nodes: &'r [DraftNode<'r>],
    resolver: Resolver<'r>,
    /// Occurrences that are alike share one operation.
    operations: FxHashMap<OperationKey<'r>, Rc<Operation>>,
    /// The metavariables that were declared.
    pub metavariables: Vec<Metavariable>,
    /// The variables that were left in scope.
    pub context: Context,
}

impl Inference<'_> {
    /// Settles the sorts, naming those left open in the order in which `main`'s sort shows them.
    pub fn builder(&self, main: &Draft) -> Result<Builder<'_>, SortError> {
        let resolver = self.constraints.resolver(&self.is_reserved);
        let mut builder = Builder {
            nodes: &self.nodes,
            resolver,
            operations: FxHashMap::default(),
            metavariables: vec![],
            context: Context::default(),
        };
        builder.declare(self, main.sort).ok_or(SortError::Infinite)?;
        Ok(builder)
    }
}

impl Builder<'_> {
    /// Settles the sorts of the metavariables and of the context. `None` if one is infinite.
    fn declare(&mut self, inference: &Inference, main: OpenSort) -> Option<()> {
        self.resolver.sort(main)?;
        for (name, arity) in &inference.metavariables {
            let parameters =
                self.context_of(arity.parameters.iter().map(|&sort| ("x".into(), sort)))?;
            let sort = self.resolver.sort(arity.sort)?;
            self.metavariables.push(Metavariable::dotted(
                name.clone(),
                parameters,
                sort,
                arity.dots.clone(),
            ));
        }
        let undeclared = inference.undeclared.iter().map(|(name, &sort)| (name.clone(), sort));
        self.context =
            self.context_of(inference.variables.iter().rev().cloned().chain(undeclared))?;
        Some(())
    }

    fn context_of(&mut self, entries: impl Iterator<Item = (Name, OpenSort)>) -> Option<Context> {
        entries.map(|(name, sort)| Some((name, self.resolver.sort(sort)?))).collect()
    }

    /// The term, in the declared context and under any binders of its own.
    pub fn term(&mut self, draft: &Draft) -> Result<Term, SortError> {
        let binders = self.context_of(draft.binders.iter().cloned()).ok_or(SortError::Infinite)?;
        let context = &binders + &self.context;
        let mut position = draft.first_node;
        // Inference has checked everything else that a constructor could refuse.
        self.next(&mut position, &context).ok_or(SortError::Infinite)
    }

    /// The term whose nodes start at `position`, which is moved past them.
    fn next(&mut self, position: &mut usize, context: &Context) -> Option<Term> {
        let node = &self.nodes[*position];
        *position += 1;
        let mut arguments = SmallVec::<[Term; 2]>::new();
        match node {
            DraftNode::Variable(index) => Some(Term::variable(&context.var(*index).ok()?)),
            DraftNode::Metavariable(declared) => {
                let m = self.metavariables[*declared].clone();
                for _ in 0..m.parameters().len() {
                    arguments.push(deep(|| self.next(position, context))?);
                }
                Term::metavariable(&m, context, arguments).ok()
            }
            DraftNode::Operation { operator, sorts, binders } => {
                let mut key =
                    OperationKey { address: operator.address(), sorts: SmallVec::new(), binders };
                for &sort in sorts {
                    key.sorts.push(self.resolver.sort(sort)?);
                }
                let operation = match self.operations.get(&key) {
                    Some(known) => known.clone(),
                    None => {
                        let operation = operator.at(key.sorts.to_vec()).ok()?;
                        let named = if binders.is_empty() {
                            operation
                        } else {
                            operation.with_names(binders.iter().cloned())
                        };
                        self.operations.entry(key).or_insert(named.into()).clone()
                    }
                };
                for Argument { binders, .. } in operation.arguments() {
                    let inside = if binders.is_empty() { context } else { &(binders + context) };
                    arguments.push(deep(|| self.next(position, inside))?);
                }
                Term::apply(&operation, context, arguments).ok()
            }
        }
    }
}
