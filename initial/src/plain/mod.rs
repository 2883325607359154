//! Terms as a textbook has them: de Bruijn indices, and no checks.
//!
//! An implementation that is under suspicion may return nonsense, which a [`Term`] cannot hold. So
//! the laws test such implementations on these trees: the seeded faults of [`mutants`], and a
//! user's own substitution (see [`crate::ast`]).

mod family;
pub mod mutants;
mod textbook;

use std::rc::Rc;

use soas_families::{Context, deep};

pub use family::{Implementation, Scoped};
pub use textbook::{Faultless, Textbook};

use crate::Term;
use crate::tree::{Symbol, Tree};

/// A tree that may be ill-sorted or ill-scoped.
#[derive(Clone)]
pub enum Plain {
    /// A de Bruijn index.
    Var(usize),
    /// An operation or a metavariable.
    Node(Rc<Node>),
}

/// A symbol with its arguments.
pub struct Node {
    /// The symbol.
    pub symbol: Symbol,
    /// The arguments.
    pub arguments: Vec<Plain>,
    /// One more than the largest free index, or 0.
    pub bound: usize,
    size: usize,
}

impl Node {
    /// What the argument at `position` binds.
    pub fn binders(&self, position: usize) -> Context {
        match &self.symbol {
            Symbol::Operation(operation) => operation.arguments()[position].binders.clone(),
            Symbol::Metavariable(_) => Context::EMPTY,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| self.arguments.clear());
    }
}

impl Plain {
    /// `symbol` applied to `arguments`, one for each of its places.
    pub fn node(symbol: Symbol, arguments: Vec<Plain>) -> Plain {
        let bounds = arguments
            .iter()
            .enumerate()
            .map(|(i, argument)| argument.bound().saturating_sub(symbol.binds(i)));
        let size = arguments.iter().map(Plain::size).fold(1, usize::saturating_add);
        Plain::Node(Rc::new(Node { bound: bounds.max().unwrap_or(0), symbol, arguments, size }))
    }

    /// The number of nodes when it is written out.
    pub fn size(&self) -> usize {
        if let Plain::Node(node) = self { node.size } else { 1 }
    }

    /// One more than its largest free index, or 0.
    pub fn bound(&self) -> usize {
        match self {
            Plain::Var(index) => index.saturating_add(1),
            Plain::Node(node) => node.bound,
        }
    }

    /// Whether the free `index` occurs.
    pub fn mentions(&self, index: usize) -> bool {
        match self {
            Plain::Var(own) => *own == index,
            Plain::Node(node) => {
                let mut arguments = node.arguments.iter().enumerate();
                index < node.bound
                    && deep(|| arguments.any(|(i, a)| a.mentions(index + node.symbol.binds(i))))
            }
        }
    }

    /// The tree with `change(index)` for each free index.
    pub fn map_free(&self, change: &mut impl FnMut(usize) -> usize) -> Plain {
        self.map_from(0, change)
    }

    fn map_from(&self, depth: usize, change: &mut impl FnMut(usize) -> usize) -> Plain {
        match self {
            _ if self.bound() <= depth => self.clone(),
            Plain::Var(index) => Plain::Var(change(index - depth).saturating_add(depth)),
            Plain::Node(node) => {
                let arguments = node
                    .arguments
                    .iter()
                    .enumerate()
                    .map(|(i, a)| a.map_from(depth + node.symbol.binds(i), change));
                Plain::node(node.symbol.clone(), deep(|| arguments.collect()))
            }
        }
    }

    fn of(tree: &Tree, scope: usize) -> Plain {
        let Tree::Node(node) = tree else {
            return Plain::Var(tree.index(scope).map_or(0, |index| index.0));
        };
        Plain::node(
            node.symbol().clone(),
            deep(|| node.children().map(|(a, binds)| Plain::of(a, scope + binds)).collect()),
        )
    }
}

impl From<&Term> for Plain {
    fn from(term: &Term) -> Plain {
        Plain::of(term.tree(), term.context().len())
    }
}

/// Operators are compared by name, as an AST need not keep their sorts.
impl PartialEq for Plain {
    fn eq(&self, other: &Plain) -> bool {
        match (self, other) {
            (Plain::Var(a), Plain::Var(b)) => a == b,
            (Plain::Node(a), Plain::Node(b)) => {
                let same = match (&a.symbol, &b.symbol) {
                    (Symbol::Operation(f), Symbol::Operation(g)) => f.name() == g.name(),
                    (m, n) => m == n,
                };
                same && deep(|| a.arguments == b.arguments)
            }
            _ => false,
        }
    }
}
