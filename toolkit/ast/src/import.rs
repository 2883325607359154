//! From a [`SimpleTree`] to a term's tree, whose sorts are still to be inferred.

use indexmap::IndexSet;
use soas_binding::Reference;
use soas_families::{Context, Index, Name, Sort, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_language::AstError;
use soas_signatures::{Literal, Operation, Operator, Signature};

use crate::scope::{Conventions, NameScope};
use crate::simple::{SimpleRoot, SimpleTree};

/// Turns names into indices. The trees that one importer reads share their free variables.
pub struct Importer<'a> {
    signature: &'a Signature,
    conventions: &'a Conventions,
    scope: NameScope,
    /// The names that were met outside the context, innermost first.
    pub free: IndexSet<Name>,
}

impl<'a> Importer<'a> {
    /// An importer for trees in `context`, which may have other free variables too.
    pub fn new(signature: &'a Signature, context: &Context, conventions: &'a Conventions) -> Self {
        Importer {
            signature,
            conventions,
            scope: NameScope::of(context, conventions),
            free: IndexSet::new(),
        }
    }

    /// The index at the current place of `variable`, which has `sort` if that is known.
    pub fn index(&mut self, variable: Reference, sort: Option<&Sort>) -> usize {
        let namespace = sort.map_or(0, |sort| self.conventions.namespace(sort));
        match variable {
            // One below the first is as far out of scope as can be.
            Reference::Index(index) => {
                self.scope.indexed(namespace, index.wrapping_sub(self.conventions.first_index))
            }
            Reference::Name(name) => match self.scope.named(namespace, name.into()) {
                Some(index) => index,
                None => self.scope.len() + self.free.insert_full(name.into()).0,
            },
        }
    }

    /// `tree` with de Bruijn indices, and with flexible variables for the sorts that it does not give.
    pub fn import(&mut self, tree: &SimpleTree, sort: Option<&Sort>) -> Result<Tree, AstError> {
        if let Some(variable) = tree.reference() {
            return Ok(Tree::Index(Index(self.index(variable, sort))));
        }
        let (symbol, arguments) = (self.symbol(tree, sort)?, Vec::from_iter(tree.arguments()));
        let (name, sorts): (&str, Vec<_>) = match &symbol {
            Symbol::Operation(o) => {
                (o.name(), o.arguments().iter().map(|place| &place.sort).collect())
            }
            Symbol::Metavariable(m) => (m.name(), m.parameters().sorts().collect()),
        };
        counted(name, "arguments", sorts.len(), arguments.len())?;
        let mut imported = vec![];
        for (position, (argument, sort)) in arguments.iter().zip(sorts).enumerate() {
            let (binders, names) =
                (Vec::from_iter(symbol.binders(position).sorts()), &argument.binders);
            if !names.is_empty() {
                counted(name, "binders", binders.len(), names.len())?;
            }
            for (i, sort) in binders.iter().enumerate().rev() {
                self.scope.push(
                    self.conventions.namespace(sort),
                    names.get(i).map_or("", |name| name).into(),
                );
            }
            let body = deep(|| self.import(argument, Some(sort)));
            self.scope.pop(binders.len());
            imported.push(body?);
        }
        let mut names = arguments.iter().flat_map(|argument| &argument.binders).peekable();
        let symbol = match symbol {
            Symbol::Operation(operation) if names.peek().is_some_and(|name| !name.is_empty()) => {
                Symbol::Operation(operation.with_names(names.map(|name| name.as_str().into())))
            }
            symbol => symbol,
        };
        Ok(Tree::node(symbol, imported.into()))
    }

    fn symbol(&self, tree: &SimpleTree, sort: Option<&Sort>) -> Result<Symbol, AstError> {
        Ok(Symbol::Operation(match &tree.root {
            SimpleRoot::Symbol(symbol) => return Ok(symbol.clone()),
            SimpleRoot::Literal(value) => self.literal(value, sort)?,
            SimpleRoot::Operator(name) => {
                let operator = self
                    .signature
                    .operator(name)
                    .ok_or_else(|| AstError::UnknownOperator(name.clone()))?;
                let bound = Vec::from_iter(tree.arguments().map(|argument| argument.binders.len()));
                let lengths = operator.lists().and_then(|arity| arity.lengths_for(&bound));
                let member = lengths.and_then(|lengths| operator.at_lengths(&lengths).ok());
                at_sorts(member.as_ref().unwrap_or(operator), vec![])?
            }
            SimpleRoot::List | SimpleRoot::Variable(..) => return Err(AstError::MisplacedList),
        }))
    }

    /// The literal `value` of `sort`, or else of the first sort that has it.
    fn literal(&self, value: &Literal, sort: Option<&Sort>) -> Result<Operation, AstError> {
        let mut sorts =
            sort.into_iter().chain(self.signature.literals().iter().map(Operator::sort));
        let literal = sorts.find_map(|sort| self.signature.literal(sort, value.clone()));
        literal.ok_or_else(|| AstError::UnknownOperator(format!("{value:.40}")))
    }
}

/// `operator` at these first `sorts`, and at flexible ones after those.
pub fn at_sorts(operator: &Operator, mut sorts: Vec<Sort>) -> Result<Operation, AstError> {
    let (expected, found) = (operator.parameters().len(), sorts.len());
    sorts.extend((found..expected).map(Sort::flexible));
    let name = || operator.name().to_string();
    operator.at(sorts).map_err(|_| AstError::Count {
        name: name(),
        parts: "sorts",
        expected,
        found,
    })
}

pub fn counted(
    name: &str,
    parts: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), AstError> {
    if expected == found {
        Ok(())
    } else {
        Err(AstError::Count { name: name.into(), parts, expected, found })
    }
}
