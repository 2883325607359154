//! What occurs in a term.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use soas_families::{Metavariable, Var};
use soas_signatures::Operation;

use super::Term;
use super::tree::{Symbol, Tree};

impl Term {
    /// The variables that occur free, innermost first.
    pub fn free_variables(&self) -> Vec<Var> {
        let (scope, mut found, mut seen) =
            (self.context.len(), BTreeSet::new(), FxHashSet::default());
        let mut pending = vec![(&self.tree, 0)];
        while let Some((tree, depth)) = pending.pop() {
            let outward = tree.indices() > depth;
            match tree {
                _ if !outward && tree.levels() == 0 => {}
                Tree::Node(node) => {
                    if tree
                        .shared()
                        .is_none_or(|address| seen.insert((address, outward.then_some(depth))))
                    {
                        pending
                            .extend(node.children().map(|(child, binds)| (child, depth + binds)));
                    }
                }
                leaf => found.extend(leaf.index(scope + depth).map(|index| index.0 - depth)),
            }
        }
        found
            .into_iter()
            .filter_map(|index| self.context.var(soas_families::Index(index)).ok())
            .collect()
    }

    /// The metavariables that occur, from left to right, each once.
    pub fn metavariables(&self) -> Vec<Metavariable> {
        let mut seen = FxHashSet::default();
        let all = self.tree.symbols(Tree::has_metavariable).filter_map(|symbol| match symbol {
            Symbol::Metavariable(m) => Some(m),
            Symbol::Operation(_) => None,
        });
        all.filter(|m| seen.insert(*m)).cloned().collect()
    }

    /// The operations that occur, from left to right, each once.
    pub fn operations(&self) -> Vec<Operation> {
        let mut seen = FxHashSet::default();
        let all = self.tree.symbols(|_| true).filter_map(|symbol| match symbol {
            Symbol::Operation(operation) => Some(operation),
            Symbol::Metavariable(_) => None,
        });
        // An address is much quicker to hash, and most copies share theirs.
        let mut addresses = FxHashSet::default();
        let distinct = all.filter(|operation| addresses.insert(operation.address()));
        distinct.filter(|operation| seen.insert(*operation)).cloned().collect()
    }
}

impl Tree {
    /// The symbols of the subtrees that pass `enter`, from left to right. A shared one comes once.
    pub(super) fn symbols(&self, enter: impl Fn(&Tree) -> bool) -> impl Iterator<Item = &Symbol> {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let tree = pending.pop()?;
                if tree.symbol().is_some()
                    && enter(tree)
                    && tree.shared().is_none_or(|address| seen.insert(address))
                {
                    pending.extend(tree.arguments().iter().rev());
                    return tree.symbol();
                }
            }
        })
    }
}
