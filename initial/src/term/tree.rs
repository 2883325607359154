//! How terms are stored. A tree on its own may be ill-sorted or ill-scoped: only the checked
//! constructors make a term.
//!
//! A bound variable is a de Bruijn index. A free variable is an index *or* a level, whichever came
//! more cheaply. Taking a term apart leaves indices, so it costs nothing. Substitution leaves
//! levels, which mean the same under any binder, so what it inserts is never shifted and stays
//! shared. With indices alone, shifting undoes that sharing, and repeated substitution is
//! hundreds of times slower; with levels alone, each step under a binder is a traversal.

use std::sync::Arc;

use smallvec::SmallVec;
use soas_families::{Context, Dots, Index, Level, Metavariable, Sort, deep};
use soas_signatures::{Operation, Variety};

/// A term without its context.
#[derive(Clone)]
pub enum Tree {
    /// A variable, counted from the innermost binder around it.
    Index(Index),
    /// A free variable, counted from the outer end of the context.
    Level(Level),
    /// Anything else.
    Node(Arc<TreeNode>),
}

/// What stands at a node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// An operation.
    Operation(Operation),
    /// A metavariable.
    Metavariable(Metavariable),
}

/// A symbol with its arguments, and what operations need to know in order to skip them.
pub struct TreeNode {
    symbol: Symbol,
    arguments: SmallVec<[Tree; 2]>,
    indices: usize,
    levels: usize,
    size: usize,
    has_metavariable: bool,
}

impl Symbol {
    /// The sort of a term that starts with it.
    #[inline]
    pub fn sort(&self) -> &Sort {
        match self {
            Symbol::Operation(operation) => operation.sort(),
            Symbol::Metavariable(m) => m.sort(),
        }
    }

    /// A number that no other live symbol has. Equal symbols may differ in it.
    #[inline]
    pub fn address(&self) -> usize {
        match self {
            Symbol::Operation(operation) => operation.address(),
            Symbol::Metavariable(m) => m.address(),
        }
    }

    /// The variables that its argument at `position` binds.
    pub fn binders(&self, position: usize) -> &Context {
        static NOTHING: Context = Context::EMPTY;
        match self {
            Symbol::Operation(operation) => {
                operation.arguments().get(position).map_or(&NOTHING, |a| &a.binders)
            }
            Symbol::Metavariable(_) => &NOTHING,
        }
    }

    /// How many variables its argument at `position` binds.
    #[inline]
    pub fn binds(&self, position: usize) -> usize {
        match self {
            Symbol::Operation(operation) => {
                operation.arguments().get(position).map_or(0, |a| a.binders.len())
            }
            Symbol::Metavariable(_) => 0,
        }
    }
}

impl TreeNode {
    /// Its symbol.
    #[inline]
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// Its arguments.
    #[inline]
    pub fn arguments(&self) -> &[Tree] {
        &self.arguments
    }

    /// Each argument, with the number of variables that it binds.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = (&Tree, usize)> {
        self.arguments
            .iter()
            .enumerate()
            .map(|(position, tree)| (tree, self.symbol.binds(position)))
    }
}

impl Tree {
    /// `symbol` applied to `arguments`, which nothing checks.
    #[inline]
    pub fn node(symbol: Symbol, arguments: SmallVec<[Tree; 2]>) -> Tree {
        let (mut indices, mut levels, mut size) = (0, 0, 1usize);
        let mut has_metavariable = matches!(symbol, Symbol::Metavariable(_));
        for (position, argument) in arguments.iter().enumerate() {
            indices = indices.max(argument.indices().saturating_sub(symbol.binds(position)));
            levels = levels.max(argument.levels());
            size = size.saturating_add(argument.size());
            has_metavariable |= argument.has_metavariable();
        }
        Tree::Node(Arc::new(TreeNode {
            symbol,
            arguments,
            indices,
            levels,
            size,
            has_metavariable,
        }))
    }

    /// Its symbol, unless it is a variable.
    #[inline]
    pub fn symbol(&self) -> Option<&Symbol> {
        if let Tree::Node(node) = self { Some(&node.symbol) } else { None }
    }

    /// The operation at its root, if that is what is there.
    #[inline]
    pub fn operation(&self) -> Option<&Operation> {
        if let Symbol::Operation(operation) = self.symbol()? { Some(operation) } else { None }
    }

    /// Its arguments; a variable has none.
    #[inline]
    pub fn arguments(&self) -> &[Tree] {
        if let Tree::Node(node) = self { &node.arguments } else { &[] }
    }

    /// The dots that it was written with and the tree without them, if it is such an argument in an axiom with lists.
    #[inline]
    pub fn dotted(&self) -> Option<(&Dots, &Tree)> {
        let Variety::Dots(dots) = self.operation()?.operator().variety() else { return None };
        Some((dots, self.arguments().first()?))
    }

    /// The index of the variable that it is, where `scope` variables are in scope.
    #[inline]
    pub fn index(&self, scope: usize) -> Option<Index> {
        match self {
            Tree::Index(index) => Some(*index),
            Tree::Level(level) => scope.checked_sub(1 + level.0).map(Index),
            Tree::Node(_) => None,
        }
    }

    /// The level of the variable that it is, where `scope` variables are in scope.
    #[inline]
    pub fn level(&self, scope: usize) -> Option<Level> {
        scope.checked_sub(1 + self.index(scope)?.0).map(Level)
    }

    /// One more than the largest index that it does not bind itself, or 0.
    #[inline]
    pub fn indices(&self) -> usize {
        match self {
            Tree::Index(index) => index.0.saturating_add(1),
            Tree::Level(_) => 0,
            Tree::Node(node) => node.indices,
        }
    }

    /// One more than its largest level, or 0.
    #[inline]
    pub fn levels(&self) -> usize {
        match self {
            Tree::Index(_) => 0,
            Tree::Level(level) => level.0 + 1,
            Tree::Node(node) => node.levels,
        }
    }

    /// The number of nodes when it is written out, up to `usize::MAX`.
    #[inline]
    pub fn size(&self) -> usize {
        if let Tree::Node(node) = self { node.size } else { 1 }
    }

    /// Whether a metavariable occurs in it.
    #[inline]
    pub fn has_metavariable(&self) -> bool {
        matches!(self, Tree::Node(node) if node.has_metavariable)
    }

    /// The address of its node, if a walk could reach that by more than one path.
    #[inline]
    pub fn shared(&self) -> Option<usize> {
        match self {
            Tree::Node(node) if Arc::strong_count(node) > 1 => Some(Arc::as_ptr(node).addr()),
            _ => None,
        }
    }

    /// Whether the two are the same in memory.
    #[inline]
    pub fn is(&self, other: &Tree) -> bool {
        match (self, other) {
            (Tree::Index(a), Tree::Index(b)) => a == b,
            (Tree::Level(a), Tree::Level(b)) => a == b,
            (Tree::Node(a), Tree::Node(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// Runs one step of a recursion into this tree, minding the stack only if it could be deep.
    #[inline]
    pub fn descend<T>(&self, step: impl FnOnce() -> T) -> T {
        if self.size() > SHALLOW { deep(step) } else { step() }
    }
}

/// Below this size, walking a shared tree again costs less than remembering it.
pub(super) const WORTH_REMEMBERING: usize = 16;

/// A recursion over this many nodes fits in the margin that [`deep`] keeps.
const SHALLOW: usize = 32;

impl Drop for TreeNode {
    #[inline]
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.drop_arguments());
        }
    }
}

impl TreeNode {
    /// Lists and numerals nest in their last argument, so that is a loop and takes no stack.
    fn drop_arguments(&mut self) {
        while let Some(last) = self.arguments.pop() {
            if let Tree::Node(mut node) = last
                && let Some(only) = Arc::get_mut(&mut node).filter(|node| node.size > SHALLOW)
            {
                self.arguments.clear();
                std::mem::swap(&mut self.arguments, &mut only.arguments);
            }
        }
    }
}
