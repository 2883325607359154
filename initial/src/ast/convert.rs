//! Between an [`Ast`] and a [`Plain`] tree.

use rustc_hash::FxHashMap;
use soas_families::{Context, Metavariable, Mismatch, Name, Sort, deep};
use soas_signatures::{Operation, Signature};

use super::{Ast, Parts, Reference, Root, Variable, View};
use crate::plain::Plain;
use crate::tree::Symbol;

/// Why a tree does not fit a signature, or a term does not fit a type of trees.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AstError {
    /// Its view names an operator that the signature lacks.
    #[error("the signature has no operator `{0}`")]
    UnknownOperator(String),
    /// Its view has the wrong number of arguments, binders or sorts.
    #[error("the view of `{name}` has {found} {parts}, but it takes {expected}")]
    #[allow(missing_docs, reason = "the message explains the fields")]
    Count { name: String, parts: &'static str, expected: usize, found: usize },
    /// The type cannot hold this metavariable.
    #[error("the tree has no place for the metavariable `{0}`")]
    Metavariable(Name),
}

/// The variables in scope, by level, and the levels that each name has.
#[derive(Default)]
struct Scope {
    names: Vec<Name>,
    levels: FxHashMap<Name, Vec<usize>>,
}

impl Scope {
    fn push(&mut self, name: Name) {
        self.levels.entry(name.clone()).or_default().push(self.names.len());
        self.names.push(name);
    }

    fn pop(&mut self, count: usize) {
        for name in self.names.drain(self.names.len() - count..) {
            self.levels.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn index(&self, name: &str) -> Option<usize> {
        self.levels.get(name)?.last().map(|level| self.names.len() - 1 - level)
    }
}

/// The names that the variables of `context` go by, innermost first: their own, made distinct.
pub(super) fn names(context: &Context) -> Vec<Name> {
    let mut scope = Scope::default();
    context
        .iter()
        .for_each(|(hint, _)| scope.push(numbered(hint, |name| scope.index(name).is_none())));
    scope.names
}

fn numbered(hint: &Name, is_free: impl Fn(&str) -> bool) -> Name {
    let mut candidates =
        (0..).map(|n| if n == 0 { hint.clone() } else { format!("{hint}{n}").into() });
    candidates.find(|name| is_free(name)).unwrap_or_else(|| hint.clone())
}

/// `tree`, which is in `context`, as a `T`. A binder keeps its name unless that would capture.
/// `literal` gives back the trees that an [`Importer`] set aside.
pub fn export<T: Ast>(
    tree: &Plain,
    context: &Context,
    literal: &dyn Fn(&Metavariable) -> Option<T>,
) -> Result<T, AstError> {
    let mut scope = Scope::default();
    names(context).into_iter().rev().for_each(|name| scope.push(name));
    export_in(tree, &mut scope, literal)
}

fn export_in<T: Ast>(
    tree: &Plain,
    scope: &mut Scope,
    literal: &dyn Fn(&Metavariable) -> Option<T>,
) -> Result<T, AstError> {
    let node = match tree {
        Plain::Node(node) => node,
        Plain::Var(index) => {
            let outside = || format!("#{}", index - scope.names.len()).into();
            let name = scope.names.iter().nth_back(*index).cloned().unwrap_or_else(outside);
            return Ok(T::variable(T::Variable::new(*index, &name)));
        }
    };
    let (mut binders, mut arguments) = (vec![], vec![]);
    for (position, body) in node.arguments.iter().enumerate() {
        let hints = Vec::from_iter(node.binders(position).iter().map(|(hint, _)| hint.clone()));
        for (inside, hint) in hints.iter().enumerate().rev() {
            // A name may hide one further out that the body does not use, but not one of its own group.
            let siblings = hints.len() - 1 - inside;
            let is_free = |name: &str| {
                scope
                    .index(name)
                    .is_none_or(|index| index >= siblings && !body.mentions(index + inside + 1))
            };
            scope.push(numbered(hint, is_free));
        }
        binders.extend(scope.names.iter().rev().take(hints.len()).cloned());
        arguments.push(deep(|| export_in(body, scope, literal))?);
        scope.pop(hints.len());
    }
    match &node.symbol {
        Symbol::Operation(operation) => Ok(T::operation(
            operation,
            &mut Parts { binders: binders.into_iter(), arguments: arguments.into_iter() },
        )),
        Symbol::Metavariable(m) => literal(m)
            .or_else(|| T::metavariable(m, arguments))
            .ok_or_else(|| AstError::Metavariable(m.name().clone())),
    }
}

/// The name of the sort variable that stands where a view gives no sort.
pub const OPEN_SORT: &str = " open";

/// Turns trees into plain ones that share a context.
pub struct Importer<'a, T> {
    signature: &'a Signature,
    scope: Scope,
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
            scope: Scope::default(),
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

    /// `tree` with de Bruijn indices.
    pub fn import(&mut self, tree: &T) -> Result<Plain, AstError> {
        let View { root, binders, arguments, sorts } = tree.view();
        let (symbol, arity) = match root {
            Root::Variable(variable) => return Ok(Plain::Var(self.index(variable))),
            Root::Literal(sort) => {
                let m = Metavariable::new(format!("{tree:?}"), Context::EMPTY, sort);
                self.literals.insert(m.clone(), tree.clone());
                (Symbol::Metavariable(m), 0)
            }
            Root::Metavariable(m) => (Symbol::Metavariable(m.clone()), m.parameters().len()),
            Root::Operator(name) => {
                let operation = self.operation(name, &binders, sorts)?;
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
        Ok(Plain::node(symbol, imported))
    }

    fn operation(
        &self,
        name: &str,
        binders: &[&str],
        mut sorts: Vec<Sort>,
    ) -> Result<Operation, AstError> {
        let operator =
            self.signature.operator(name).ok_or_else(|| AstError::UnknownOperator(name.into()))?;
        if !binders.is_empty() || T::Variable::new(0, "").reference() != Reference::Index(0) {
            counted(
                name,
                "binders",
                operator.arguments().iter().map(|place| place.binders.len()).sum(),
                binders.len(),
            )?;
        }
        let (expected, found) = (operator.parameters().len(), sorts.len());
        sorts.resize(expected.max(found), Sort::variable(OPEN_SORT));
        let too_many =
            |_: Mismatch| AstError::Count { name: name.into(), parts: "sorts", expected, found };
        Ok(operator
            .at(sorts)
            .map_err(too_many)?
            .with_names(binders.iter().map(|&name| name.into())))
    }
}

fn counted(name: &str, parts: &'static str, expected: usize, found: usize) -> Result<(), AstError> {
    if expected == found {
        Ok(())
    } else {
        Err(AstError::Count { name: name.into(), parts, expected, found })
    }
}

/// A tree that is only its own text, with exactly the names that any other named tree would get.
#[derive(Clone, Debug)]
pub(crate) struct Text(pub String);

impl Ast for Text {
    type Variable = String;

    fn variable(name: String) -> Text {
        Text(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Text>) -> Text {
        let arguments = operation.arguments().iter().map(|place| {
            let binders: Vec<String> = place.binders.iter().map(|_| parts.binder()).collect();
            let Text(body) = parts.argument();
            if binders.is_empty() { body } else { format!("{}. {body}", binders.join(" ")) }
        });
        applied(operation.name(), ['(', ')'], arguments.collect())
    }

    fn metavariable(m: &Metavariable, arguments: Vec<Text>) -> Option<Text> {
        Some(applied(m.name(), ['[', ']'], arguments.into_iter().map(|Text(text)| text).collect()))
    }

    fn view(&self) -> View<'_, Text> {
        View::operator(&self.0)
    }
}

fn applied(name: &str, [open, close]: [char; 2], arguments: Vec<String>) -> Text {
    Text(if arguments.is_empty() {
        name.into()
    } else {
        format!("{name}{open}{}{close}", arguments.join(", "))
    })
}
