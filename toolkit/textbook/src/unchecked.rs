//! Terms as a textbook has them: de Bruijn indices, and no checks.

use std::rc::Rc;

use soas_families::{Context, Index, Sort, deep};
use soas_initial::Term;
use soas_initial::tree::{Symbol, Tree};

/// A tree that may be ill-sorted or ill-scoped.
#[derive(Clone)]
pub enum Unchecked {
    /// A de Bruijn index.
    Var(usize),
    /// An operation or a metavariable.
    Node(Rc<UncheckedNode>),
}

/// A symbol with its arguments.
pub struct UncheckedNode {
    /// The symbol.
    pub symbol: Symbol,
    /// The arguments.
    pub arguments: Vec<Unchecked>,
    /// One more than the largest free index, or 0.
    pub bound: usize,
    /// The number of nodes when it is written out.
    pub size: usize,
}

impl UncheckedNode {
    /// What the argument at `position` binds.
    pub fn binders(&self, position: usize) -> Context {
        self.symbol.binders(position).clone()
    }
}

impl Drop for UncheckedNode {
    fn drop(&mut self) {
        deep(|| self.arguments.clear());
    }
}

impl Unchecked {
    /// `symbol` applied to `arguments`, one for each of its places.
    pub fn node(symbol: Symbol, arguments: Vec<Unchecked>) -> Unchecked {
        let mut bound = 0;
        let mut size: usize = 1;
        for (position, argument) in arguments.iter().enumerate() {
            bound = bound.max(argument.bound().saturating_sub(symbol.binds(position)));
            size = size.saturating_add(argument.size());
        }
        Unchecked::Node(Rc::new(UncheckedNode { symbol, arguments, bound, size }))
    }

    /// The number of nodes when it is written out.
    pub fn size(&self) -> usize {
        if let Unchecked::Node(node) = self { node.size } else { 1 }
    }

    /// One more than its largest free index, or 0.
    pub fn bound(&self) -> usize {
        match self {
            Unchecked::Var(index) => index.saturating_add(1),
            Unchecked::Node(node) => node.bound,
        }
    }

    /// Whether the free variable at `index` occurs.
    pub fn mentions(&self, index: usize) -> bool {
        match self {
            Unchecked::Var(_) => index + 1 == self.bound(),
            Unchecked::Node(node) if index >= node.bound => false,
            Unchecked::Node(node) => deep(|| {
                let mut arguments = node.arguments.iter().enumerate();
                arguments.any(|(i, argument)| argument.mentions(index + node.symbol.binds(i)))
            }),
        }
    }

    /// The tree with `change(index)` for each free index.
    pub fn map_free(&self, change: &mut impl FnMut(usize) -> usize) -> Unchecked {
        Unchecked::of(&self.to_tree().map_free(0, change), 0)
    }

    /// The same, as the [`Tree`] that a term holds.
    pub fn to_tree(&self) -> Tree {
        match self {
            Unchecked::Var(index) => Tree::Index(Index(*index)),
            Unchecked::Node(node) => Tree::node(
                node.symbol.clone(),
                deep(|| node.arguments.iter().map(Unchecked::to_tree).collect()),
            ),
        }
    }

    /// `tree`, which has `scope` variables in scope.
    pub fn of(tree: &Tree, scope: usize) -> Unchecked {
        let Tree::Node(node) = tree else {
            return Unchecked::Var(tree.index(scope).map_or(0, |index| index.0));
        };
        Unchecked::node(
            node.symbol().clone(),
            deep(|| node.children().map(|(a, binds)| Unchecked::of(a, scope + binds)).collect()),
        )
    }
}

impl From<&Term> for Unchecked {
    fn from(term: &Term) -> Unchecked {
        Unchecked::of(term.tree(), term.context().len())
    }
}

/// The sorts of operations are left out, as an AST need not keep them.
impl PartialEq for Unchecked {
    fn eq(&self, other: &Unchecked) -> bool {
        match (self, other) {
            (Unchecked::Var(a), Unchecked::Var(b)) => a == b,
            (Unchecked::Node(a), Unchecked::Node(b)) => {
                a.symbol.is_equal_but_for_sorts(&b.symbol) && deep(|| a.arguments == b.arguments)
            }
            _ => false,
        }
    }
}

/// A tree, and the context that it is supposed to be in.
#[derive(Clone)]
pub struct Scoped {
    /// The context.
    pub context: Context,
    /// The tree.
    pub tree: Unchecked,
}

impl Scoped {
    /// The sort that its root has, unless that is a variable out of scope.
    pub fn sort(&self) -> Option<&Sort> {
        match &self.tree {
            Unchecked::Var(index) => self.context.sorts().nth(*index),
            Unchecked::Node(node) => Some(node.symbol.sort()),
        }
    }
}
