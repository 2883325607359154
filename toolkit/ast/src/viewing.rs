//! Between an [`Ast`] and a [`SimpleTree`].
//!
//! A view lists all the binders of an operator together, and the signature says which argument each is for:
//!
//! ```text
//! View::operator("let").binder("x").argument(a).argument(b)   becomes   let(a, x. b)
//! ```
//!
//! if `let` binds nothing in its first argument and one variable in its second.

use rustc_hash::FxHashMap;
use soas_binding::{Reference, Variable};
use soas_families::{Context, Metavariable, Sort, deep};
use soas_initial::tree::Symbol;
use soas_language::AstError;
use soas_signatures::{LONGEST_LIST, Literal, Operator, Signature};

use crate::import::{at_sorts, counted};
use crate::simple::{SimpleRoot, SimpleTree};
use crate::view::{Ast, Lengths, Parts, Root, View};

/// Converts trees of type `T`. A literal that the signature knows nothing of crosses as a
/// metavariable, and is kept here for the way back.
pub struct Viewer<T> {
    signature: Signature,
    literals: FxHashMap<Metavariable, T>,
    /// Whether equal literals are one metavariable. Otherwise each occurrence is its own, and comes back as it was.
    merges: bool,
}

impl<T: Ast> Viewer<T> {
    /// A viewer that has met no literal.
    pub fn new(signature: &Signature) -> Self {
        Viewer { signature: signature.clone(), literals: FxHashMap::default(), merges: false }
    }

    /// A viewer for trees that are compared or shown, and do not come back.
    pub fn merging(signature: &Signature) -> Self {
        Viewer { merges: true, ..Viewer::new(signature) }
    }

    /// `tree` as a simple tree.
    pub fn simple(&mut self, tree: &T) -> Result<SimpleTree, AstError> {
        let View { root, binders, arguments, sorts, lengths } = tree.view();
        let symbol = match root {
            Root::Variable(variable) => return Ok(variable.reference().into()),
            Root::Literal(sort, identity) => {
                Symbol::Metavariable(self.set_aside(tree, sort, identity))
            }
            Root::Value(sort, value) => {
                let literal = self.signature.literal(&Sort::base(sort), value.clone());
                let unknown = || AstError::UnknownOperator(format!("{value:.40} of sort {sort}"));
                Symbol::Operation(literal.ok_or_else(unknown)?)
            }
            Root::Metavariable(m) => Symbol::Metavariable(m.clone()),
            Root::Operator(name) => {
                let unknown = || AstError::UnknownOperator(name.into());
                let operator = self.signature.operator(name).ok_or_else(unknown)?;
                let operator = at_lengths(operator, lengths, arguments.len(), binders.len())?;
                counted(name, "arguments", operator.arguments().len(), arguments.len())?;
                if !binders.is_empty() || has_names::<T>() {
                    let bound = operator.arguments().iter().map(|place| place.binders.len()).sum();
                    counted(name, "binders", bound, binders.len())?;
                }
                Symbol::Operation(at_sorts(&operator, sorts)?)
            }
        };
        let mut binders = binders.into_iter();
        let mut children = vec![];
        for (position, argument) in arguments.into_iter().enumerate() {
            let count = if binders.len() == 0 { 0 } else { symbol.binds(position) };
            let child = deep(|| self.simple(argument))?;
            children.push(child.under(binders.by_ref().take(count)));
        }
        Ok(SimpleTree::new(SimpleRoot::Symbol(symbol), children))
    }

    /// A new metavariable for `literal`, named after its identity for messages.
    fn set_aside(&mut self, literal: &T, sort: Sort, identity: Option<Literal>) -> Metavariable {
        let mut m = identified(literal, sort.clone(), identity);
        while !self.merges && self.literals.contains_key(&m) {
            m = Metavariable::new(
                format!("{} #{}", m.name(), self.literals.len()),
                Context::EMPTY,
                sort.clone(),
            );
        }
        self.literals.insert(m.clone(), literal.clone());
        m
    }

    /// Each literal that was met, with its own metavariable, and the one that it shares with literals equal to it.
    pub fn literals(&self) -> impl Iterator<Item = (&Metavariable, Metavariable, &T)> {
        self.literals.iter().filter_map(|(unique, literal)| {
            let Root::Literal(sort, identity) = literal.view().root else { return None };
            Some((unique, identified(literal, sort, identity), literal))
        })
    }

    /// `tree`, which an [`Exporter`](crate::Exporter) made, as a `T`.
    pub fn ast(&self, tree: &SimpleTree) -> Result<T, AstError> {
        from_simple(tree, &|m| self.literals.get(m).cloned())
    }
}

/// Whether the variables of `T` are names, so that a view must name its binders.
fn has_names<T: Ast>() -> bool {
    T::Variable::new(0, "").reference() != Reference::Index(0)
}

/// The metavariable for a literal. One that was given no identity has only its `Debug` text to go by.
fn identified(literal: &impl Ast, sort: Sort, identity: Option<Literal>) -> Metavariable {
    let name = identity.map_or_else(|| format!("{literal:?}"), |identity| identity.to_string());
    Metavariable::new(name, Context::EMPTY, sort)
}

/// `tree` as a `T`, where `literal` gives back what was set aside.
pub fn from_simple<T: Ast>(
    tree: &SimpleTree,
    literal: &dyn Fn(&Metavariable) -> Option<T>,
) -> Result<T, AstError> {
    let SimpleRoot::Symbol(symbol) = &tree.root else {
        return Ok(T::variable(T::Variable::new(tree.index(), tree.name())));
    };
    let arguments = tree.arguments().map(|argument| deep(|| from_simple(argument, literal)));
    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
    match symbol {
        Symbol::Operation(operation) => {
            let binders =
                Vec::from_iter(tree.arguments().flat_map(|argument| argument.binders.clone()));
            let lists = tree.children.iter().filter(|child| matches!(child.root, SimpleRoot::List));
            let lists = Vec::from_iter(lists.map(|list| list.children.len()));
            let mut parts = Parts {
                binders: binders.into_iter(),
                arguments: arguments.into_iter(),
                lists: lists.into_iter(),
            };
            Ok(T::operation(operation, &mut parts))
        }
        Symbol::Metavariable(m) => literal(m)
            .or_else(|| T::metavariable(m, arguments))
            .ok_or_else(|| AstError::Metavariable(m.name().clone())),
    }
}

/// `operator` at the lengths that a view gives. If it leaves out just one, that follows from how many
/// `arguments` and `binders` it has.
fn at_lengths(
    operator: &Operator,
    given: Lengths,
    arguments: usize,
    binders: usize,
) -> Result<Operator, AstError> {
    let name = operator.name();
    let Some(arity) = operator.lists() else {
        counted(name, "lists", 0, given.of_arguments.len() + given.of_binders.len())?;
        return Ok(operator.clone());
    };
    // Each list has the number of one of the operator's lengths. Lists with one number must be equally long.
    let repeats = Vec::from_iter(arity.places().iter().filter_map(|place| place.repeats));
    let kinds = [
        ("lists", repeats, given.of_arguments),
        ("lists of binders", arity.binder_lengths().collect(), given.of_binders),
    ];
    let mut known = vec![None; arity.lengths()];
    for (parts, numbers, lengths) in &kinds {
        if lengths.is_empty() {
            continue;
        }
        counted(name, parts, numbers.len(), lengths.len())?;
        for (&number, &length) in numbers.iter().zip(lengths) {
            let expected = *known[number].get_or_insert(length);
            counted(name, "elements in a list", expected, length)?;
        }
    }
    let missing = known.iter().filter(|length| length.is_none()).count();
    if missing > 1 {
        counted(name, "lengths", known.len(), known.len() - missing)?;
    }
    // The counts grow evenly with the missing length, so their values at 0 and 1 tell what it must be.
    let with_missing = |length| Vec::from_iter(known.iter().map(|known| known.unwrap_or(length)));
    let at_zero = arity.counts(&with_missing(0));
    let at_one = arity.counts(&with_missing(1));
    let counts = [arguments, binders];
    let solved = (0..2).find_map(|i| {
        let step = at_one[i] - at_zero[i];
        counts[i].saturating_sub(at_zero[i]).checked_div(step)
    });
    let lengths = with_missing(solved.unwrap_or(0));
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
