//! The one walk that changes variables. It skips what it would not change, and visits a shared node once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Index, Level};

use super::tree::{Tree, TreeNode};

/// Which variables a walk changes, and what it has already done.
pub(super) struct Rebuild {
    /// Whether the indices that point outside the tree change.
    indices: bool,
    /// The levels from this one on change.
    levels_from: usize,
    /// Whether what replaces a level depends on the number of binders above it.
    by_depth: bool,
    done: FxHashMap<(usize, usize), Tree>,
}

impl Rebuild {
    /// Changes the indices that point outside.
    pub fn indices() -> Rebuild {
        Rebuild::free(usize::MAX)
    }

    /// Changes the levels from `first` on.
    pub fn levels(first: usize) -> Rebuild {
        Rebuild { indices: false, levels_from: first, by_depth: true, done: FxHashMap::default() }
    }

    /// Changes every free variable but the levels below `first`, into trees with no outward index.
    pub fn free(first: usize) -> Rebuild {
        Rebuild { indices: true, levels_from: first, by_depth: false, done: FxHashMap::default() }
    }

    /// `tree`, found under `depth` binders, with `leaf(variable, depth)` for each variable that changes.
    #[inline]
    pub fn run(
        &mut self,
        tree: &Tree,
        depth: usize,
        leaf: &mut impl FnMut(&Tree, usize) -> Tree,
    ) -> Tree {
        let outward = self.indices && tree.indices() > depth;
        if !outward && tree.levels() <= self.levels_from {
            return tree.clone();
        }
        let Tree::Node(node) = tree else { return leaf(tree, depth) };
        let Some(address) = tree.shared() else { return self.children(tree, node, depth, leaf) };
        let key = (address, if outward || self.by_depth { depth } else { usize::MAX });
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let result = self.children(tree, node, depth, leaf);
        self.done.insert(key, result.clone());
        result
    }

    /// [`run`](Self::run) on a whole tree, whose root needs no remembering.
    #[inline]
    pub fn once(mut self, tree: &Tree, mut leaf: impl FnMut(&Tree, usize) -> Tree) -> Tree {
        match tree {
            Tree::Node(node) if self.indices && tree.indices() > 0 => {
                self.children(tree, node, 0, &mut leaf)
            }
            _ => self.run(tree, 0, &mut leaf),
        }
    }

    fn children(
        &mut self,
        tree: &Tree,
        node: &TreeNode,
        depth: usize,
        leaf: &mut impl FnMut(&Tree, usize) -> Tree,
    ) -> Tree {
        tree.descend(|| {
            tree.with_children(node, |child, binds| self.run(child, depth + binds, leaf))
        })
    }
}

impl Tree {
    /// This tree, which is `node`, with `change(child, binders)` for each child; itself if none changes.
    #[inline]
    pub(super) fn with_children(
        &self,
        node: &TreeNode,
        mut change: impl FnMut(&Tree, usize) -> Tree,
    ) -> Tree {
        let (mut arguments, mut same) = (SmallVec::new(), true);
        for (child, binds) in node.children() {
            let changed = change(child, binds);
            same &= changed.is(child);
            arguments.push(changed);
        }
        if same { self.clone() } else { Tree::node(node.symbol().clone(), arguments) }
    }

    /// With levels for all its free variables, of which there are `scope`. It can then go under binders as it is.
    #[inline]
    pub(super) fn anchor(&self, scope: usize) -> Tree {
        Rebuild::indices().once(self, anchoring(scope))
    }

    /// With indices for the `bound` variables inside the `outer` ones, which are about to be bound.
    #[inline]
    pub(super) fn bind(self, outer: usize, bound: usize) -> Tree {
        if self.levels() <= outer {
            return self;
        }
        Rebuild::levels(outer)
            .once(&self, |level, depth| Tree::Index(Index(outer + bound + depth - level.levels())))
    }

    /// Moved from under `from` binders that it does not mention to under `to`.
    pub(super) fn shift(&self, from: usize, to: usize) -> Tree {
        Rebuild::indices()
            .once(self, |index, _| Tree::Index(Index(index.indices() - 1 + to - from)))
    }
}

/// Turns an outward index into its level, in a context of `scope` variables.
pub(super) fn anchoring(scope: usize) -> impl FnMut(&Tree, usize) -> Tree {
    move |index, depth| Tree::Level(Level(scope + depth - index.indices()))
}
