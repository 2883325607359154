//! From a [`SimpleTree`] to a term's tree, whose sorts are still to be inferred.
//!
//! In an empty context, `lam(x. app(x, y))` becomes `lam(app(0, 1))`, and `y` is noted as the first free name.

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
            // An index below the first wraps round, and so is far out of scope.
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
        let symbol = self.symbol(tree, sort)?;
        let arguments = Vec::from_iter(tree.arguments());
        let (name, sorts): (&str, Vec<_>) = match &symbol {
            Symbol::Operation(o) => {
                (o.name(), o.arguments().iter().map(|place| &place.sort).collect())
            }
            Symbol::Metavariable(m) => (m.name(), m.parameters().sorts().collect()),
        };
        counted(name, "arguments", sorts.len(), arguments.len())?;
        let mut imported = vec![];
        for (position, (argument, sort)) in arguments.iter().zip(sorts).enumerate() {
            let binders = Vec::from_iter(symbol.binders(position).sorts());
            let names = &argument.binders;
            if !names.is_empty() {
                counted(name, "binders", binders.len(), names.len())?;
            }
            for (i, sort) in binders.iter().enumerate().rev() {
                let binder = names.get(i).map_or("", |name| name);
                self.scope.push(self.conventions.namespace(sort), binder.into());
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

    /// The symbol at the root of `tree`, which is no variable.
    fn symbol(&self, tree: &SimpleTree, sort: Option<&Sort>) -> Result<Symbol, AstError> {
        match &tree.root {
            SimpleRoot::Symbol(symbol) => Ok(symbol.clone()),
            SimpleRoot::Literal(value) => self.literal(value, sort).map(Symbol::Operation),
            SimpleRoot::Operator(name) => self.operation(name, tree).map(Symbol::Operation),
            SimpleRoot::List | SimpleRoot::Variable(..) => Err(AstError::MisplacedList),
        }
    }

    /// The operator called `name`, with lists of the lengths that fit the arguments of `tree`.
    fn operation(&self, name: &str, tree: &SimpleTree) -> Result<Operation, AstError> {
        let Some(operator) = self.signature.operator(name) else {
            return Err(AstError::UnknownOperator(name.into()));
        };
        let bound = Vec::from_iter(tree.arguments().map(|argument| argument.binders.len()));
        if let Some(arity) = operator.lists()
            && let Some(lengths) = arity.lengths_for(&bound)
            && let Ok(member) = operator.at_lengths(&lengths)
        {
            return at_sorts(&member, vec![]);
        }
        at_sorts(operator, vec![])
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
    let expected = operator.parameters().len();
    let found = sorts.len();
    sorts.extend((found..expected).map(Sort::flexible));
    operator.at(sorts).map_err(|_| AstError::Count {
        name: operator.name().to_string(),
        parts: "sorts",
        expected,
        found,
    })
}

/// Checks that the operator or metavariable called `name` has as many `parts` as it should.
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
