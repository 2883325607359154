//! The tree that every other tree is converted to and from.

use std::fmt;

use soas_binding::Reference;
use soas_families::deep;
use soas_initial::tree::Symbol;
use soas_signatures::{Literal, Operation};

/// A variable, a literal, a list, or an operator with a child for each of its places; any of them under binders.
///
/// `lam(x. x)` is `SimpleTree::node("lam", [SimpleTree::named("x").under(["x"])])`.
///
/// In a tree that you are given, a variable has both a name and an index; take the one you need.
/// Asking a tree for something that it does not have gives `""` or 0.
pub struct SimpleTree {
    pub(crate) root: SimpleRoot,
    pub(crate) binders: Vec<String>,
    pub(crate) children: Vec<SimpleTree>,
}

#[derive(Clone)]
pub(crate) enum SimpleRoot {
    /// A name and an index. The index is read only if there is no name.
    Variable(Option<String>, usize),
    List,
    Literal(Literal),
    Operator(String),
    /// A literal, an operator or a metavariable that has been looked up in the signature.
    Symbol(Symbol),
}

impl SimpleTree {
    pub(crate) fn new(root: SimpleRoot, children: Vec<SimpleTree>) -> SimpleTree {
        SimpleTree { root, binders: vec![], children }
    }

    /// The variable with this name.
    pub fn named(name: impl AsRef<str>) -> SimpleTree {
        Reference::Name(name.as_ref()).into()
    }

    /// The variable with this de Bruijn index. Of several binders, the leftmost is the innermost.
    pub fn indexed(index: usize) -> SimpleTree {
        Reference::Index(index).into()
    }

    /// The signature's `operator`, with a child for each of its places.
    pub fn node(
        operator: impl Into<String>,
        children: impl IntoIterator<Item = SimpleTree>,
    ) -> SimpleTree {
        SimpleTree::new(SimpleRoot::Operator(operator.into()), children.into_iter().collect())
    }

    /// What stands in a place that is declared with `...`.
    pub fn list(items: impl IntoIterator<Item = SimpleTree>) -> SimpleTree {
        SimpleTree::new(SimpleRoot::List, items.into_iter().collect())
    }

    /// An integer or a string.
    pub fn literal(value: impl Into<Literal>) -> SimpleTree {
        SimpleTree::new(SimpleRoot::Literal(value.into()), vec![])
    }

    /// This tree under binders with these names. With indices, only a list of binders needs any, and they may be `""`.
    pub fn under(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> SimpleTree {
        self.binders.extend(names.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// The name of its operator.
    pub fn operator(&self) -> &str {
        match &self.root {
            SimpleRoot::Operator(name) => name,
            SimpleRoot::Symbol(Symbol::Operation(operation)) if operation.literal().is_none() => {
                operation.name()
            }
            _ => "",
        }
    }

    /// Its operation, in a tree that you are given. That has the sorts for any annotations.
    pub fn operation(&self) -> Option<&Operation> {
        if let SimpleRoot::Symbol(Symbol::Operation(operation)) = &self.root {
            Some(operation)
        } else {
            None
        }
    }

    /// The children of an operator, or the items of a list. `tree[i]` is one of them.
    pub fn children(&self) -> &[SimpleTree] {
        &self.children
    }

    /// The names of the binders that it is under.
    pub fn binders(&self) -> &[String] {
        &self.binders
    }

    /// The name of the first binder that it is under.
    pub fn binder(&self) -> &str {
        self.binders.first().map_or("", |name| name)
    }

    /// Whether it is a variable.
    pub fn is_variable(&self) -> bool {
        matches!(self.root, SimpleRoot::Variable(..))
    }

    /// The name of the variable that it is.
    pub fn name(&self) -> &str {
        if let SimpleRoot::Variable(Some(name), _) = &self.root { name } else { "" }
    }

    /// The index of the variable that it is.
    pub fn index(&self) -> usize {
        if let SimpleRoot::Variable(_, index) = self.root { index } else { 0 }
    }

    /// The literal that it is.
    pub fn value(&self) -> Option<&Literal> {
        if let SimpleRoot::Literal(value) = &self.root {
            Some(value)
        } else {
            self.operation()?.literal()
        }
    }

    /// The string that it is.
    pub fn text(&self) -> &str {
        self.value().and_then(Literal::as_str).unwrap_or("")
    }

    /// The integer that it is, if that fits.
    pub fn integer(&self) -> i64 {
        self.value().and_then(|value| value.as_integer()?.try_into().ok()).unwrap_or(0)
    }

    /// Its children, with the items of each list in its place.
    #[doc(hidden)]
    pub fn arguments(&self) -> impl Iterator<Item = &SimpleTree> {
        self.children.iter().flat_map(|child| match child.root {
            SimpleRoot::List => &child.children[..],
            _ => std::slice::from_ref(child),
        })
    }

    /// The variable that it is: by name, if it has one.
    #[doc(hidden)]
    pub fn reference(&self) -> Option<Reference<'_>> {
        let SimpleRoot::Variable(name, index) = &self.root else { return None };
        Some(name.as_deref().map_or(Reference::Index(*index), Reference::Name))
    }
}

impl From<Reference<'_>> for SimpleTree {
    fn from(variable: Reference) -> SimpleTree {
        let root = match variable {
            Reference::Index(index) => SimpleRoot::Variable(None, index),
            Reference::Name(name) => SimpleRoot::Variable(Some(name.into()), 0),
        };
        SimpleTree::new(root, vec![])
    }
}

/// # Panics
/// If it has no such child.
impl std::ops::Index<usize> for SimpleTree {
    type Output = SimpleTree;

    fn index(&self, position: usize) -> &SimpleTree {
        &self.children[position]
    }
}

impl Clone for SimpleTree {
    fn clone(&self) -> SimpleTree {
        SimpleTree {
            root: self.root.clone(),
            binders: self.binders.clone(),
            children: deep(|| self.children.clone()),
        }
    }
}

impl Drop for SimpleTree {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            deep(|| self.children.clear());
        }
    }
}

/// In prefix form, with exactly the names that it has.
impl fmt::Debug for SimpleTree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.binders.is_empty() {
            write!(f, "{}. ", self.binders.join(" "))?;
        }
        match &self.root {
            SimpleRoot::Variable(Some(name), _) | SimpleRoot::Operator(name) => {
                f.write_str(name)?
            }
            SimpleRoot::Variable(None, index) => write!(f, "{index}")?,
            SimpleRoot::List => {}
            SimpleRoot::Literal(value) => write!(f, "{value}")?,
            SimpleRoot::Symbol(Symbol::Operation(operation)) => {
                write!(f, "{:?}", operation.operator())?
            }
            SimpleRoot::Symbol(Symbol::Metavariable(m)) => f.write_str(m.name())?,
        }
        let [open, close] = match self.root {
            SimpleRoot::Symbol(Symbol::Metavariable(_)) => ["[", "]"],
            _ => ["(", ")"],
        };
        let mut before = open;
        for argument in self.arguments() {
            deep(|| write!(f, "{before}{argument:?}"))?;
            before = ", ";
        }
        if self.arguments().next().is_some() {
            f.write_str(close)?;
        }
        Ok(())
    }
}
