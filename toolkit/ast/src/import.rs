//! From an [`Ast`] to a term's tree, whose sorts are still to be inferred.

use rustc_hash::FxHashMap;
use soas_families::{Context, Index, Metavariable, Mismatch, Name, Sort, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_language::AstError;
use soas_signatures::{LONGEST_LIST, Operation, Operator, Signature};

use crate::scope::NameScope;
use crate::view::{Ast, Reference, Root, Variable, View};

/// Turns trees into ones with de Bruijn indices that share a context.
pub struct Importer<'a, T> {
    signature: &'a Signature,
    scope: NameScope,
    /// The names of the free variables, innermost first. Those that are met are added at the end.
    pub free: Vec<Name>,
    /// The literals that were met, each now a metavariable.
    pub literals: FxHashMap<Metavariable, T>,
}

impl<'a, T: Ast> Importer<'a, T> {
    /// An importer that knows no free variable yet.
    pub fn new(signature: &'a Signature) -> Self {
        Importer {
            signature,
            scope: NameScope::default(),
            free: vec![],
            literals: FxHashMap::default(),
        }
    }

    /// The index of `variable` at the current place.
    pub fn index(&mut self, variable: &T::Variable) -> usize {
        match variable.reference() {
            Reference::Index(index) => index,
            Reference::Name(name) => self.scope.index(name).unwrap_or_else(|| {
                let known = self.free.iter().position(|free| **free == *name);
                self.free.extend(known.is_none().then(|| name.into()));
                self.scope.names.len() + known.unwrap_or(self.free.len() - 1)
            }),
        }
    }

    /// `tree` with de Bruijn indices, and with flexible variables for the sorts that its views do not give.
    pub fn import(&mut self, tree: &T) -> Result<Tree, AstError> {
        let View { root, binders, arguments, sorts, lengths } = tree.view();
        let (symbol, arity) = match root {
            Root::Variable(variable) => return Ok(Tree::Index(Index(self.index(variable)))),
            Root::Literal(sort) => {
                let m = Metavariable::new(format!("{tree:?}"), Context::EMPTY, sort);
                self.literals.insert(m.clone(), tree.clone());
                (Symbol::Metavariable(m), 0)
            }
            Root::Value(sort, value) => {
                let literal = self.signature.literal(&Sort::base(sort), value.clone());
                let unknown = || AstError::UnknownOperator(format!("{value:.40} of sort {sort}"));
                (Symbol::Operation(literal.ok_or_else(unknown)?), 0)
            }
            Root::Metavariable(m) => (Symbol::Metavariable(m.clone()), m.parameters().len()),
            Root::Operator(name) => {
                let unknown = || AstError::UnknownOperator(name.into());
                let operator = self.signature.operator(name).ok_or_else(unknown)?;
                let operator = at_lengths(operator, lengths, [arguments.len(), binders.len()])?;
                let operation = Self::operation(&operator, &binders, sorts)?;
                (Symbol::Operation(operation.clone()), operation.arguments().len())
            }
        };
        let name = || match &symbol {
            Symbol::Operation(operation) => operation.name(),
            Symbol::Metavariable(m) => m.name(),
        };
        counted(name(), "arguments", arity, arguments.len())?;
        let (mut binders, mut imported) = (&binders[..], vec![]);
        for (position, argument) in arguments.into_iter().enumerate() {
            let own;
            (own, binders) = binders.split_at(symbol.binds(position).min(binders.len()));
            own.iter().rev().for_each(|&name| self.scope.push(name.into()));
            let body = deep(|| self.import(argument));
            self.scope.pop(own.len());
            imported.push(body?);
        }
        Ok(Tree::node(symbol, imported.into()))
    }

    fn operation(
        operator: &Operator,
        binders: &[&str],
        mut sorts: Vec<Sort>,
    ) -> Result<Operation, AstError> {
        let name = &**operator.name();
        if !binders.is_empty() || T::Variable::new(0, "").reference() != Reference::Index(0) {
            counted(
                name,
                "binders",
                operator.arguments().iter().map(|place| place.binders.len()).sum(),
                binders.len(),
            )?;
        }
        let (expected, found) = (operator.parameters().len(), sorts.len());
        sorts.extend((found..expected).map(Sort::flexible));
        let too_many =
            |_: Mismatch| AstError::Count { name: name.into(), parts: "sorts", expected, found };
        Ok(operator
            .at(sorts)
            .map_err(too_many)?
            .with_names(binders.iter().map(|&name| name.into())))
    }
}

/// `operator` at the lengths that a view gives. If it leaves out just one, that follows from how many
/// arguments and binders it has, which are its `counts`.
fn at_lengths(
    operator: &Operator,
    [lists, binds]: [Vec<usize>; 2],
    counts: [usize; 2],
) -> Result<Operator, AstError> {
    let (Some(arity), name) = (operator.lists(), operator.name()) else {
        return counted(operator.name(), "lists", 0, lists.len() + binds.len())
            .map(|()| operator.clone());
    };
    let repeats = Vec::from_iter(arity.places().iter().filter_map(|place| place.repeats));
    let slots =
        [("lists", repeats, lists), ("lists of binders", arity.binder_lengths().collect(), binds)];
    let mut known = vec![None; arity.lengths()];
    for (parts, numbers, given) in slots.iter().filter(|(.., given)| !given.is_empty()) {
        counted(name, parts, numbers.len(), given.len())?;
        for (&number, &length) in numbers.iter().zip(given) {
            counted(name, "elements in a list", *known[number].get_or_insert(length), length)?;
        }
    }
    let missing = known.iter().filter(|length| length.is_none()).count();
    if missing > 1 {
        counted(name, "lengths", known.len(), known.len() - missing)?;
    }
    let with = |length| Vec::from_iter(known.iter().map(|known| known.unwrap_or(length)));
    let [none, one] = [0, 1].map(|length| arity.counts(&with(length)));
    let last = (0..2).find_map(|i| counts[i].saturating_sub(none[i]).checked_div(one[i] - none[i]));
    let lengths = with(last.unwrap_or(0));
    operator.at_lengths(&lengths).map_err(|_| {
        let found = lengths.iter().copied().fold(0, usize::saturating_add);
        AstError::Count {
            name: name.to_string(),
            parts: "elements in its lists",
            expected: LONGEST_LIST,
            found,
        }
    })
}

fn counted(name: &str, parts: &'static str, expected: usize, found: usize) -> Result<(), AstError> {
    if expected == found {
        Ok(())
    } else {
        Err(AstError::Count { name: name.into(), parts, expected, found })
    }
}
