//! What occurs in a term.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use soas_families::{Metavariable, Var};
use soas_signatures::Operation;

use super::Term;
use super::tree::{Symbol, Tree, WORTH_REMEMBERING};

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
        let symbols = self.tree.symbols(Tree::has_metavariable).into_iter();
        symbols
            .filter_map(
                |symbol| if let Symbol::Metavariable(m) = symbol { Some(m.clone()) } else { None },
            )
            .collect()
    }

    /// The operations that occur, from left to right, each once.
    pub fn operations(&self) -> Vec<Operation> {
        let symbols = self.tree.symbols(|_| true).into_iter();
        symbols
            .filter_map(
                |symbol| if let Symbol::Operation(o) = symbol { Some(o.clone()) } else { None },
            )
            .collect()
    }
}

/// Up to this many symbols, looking through a list is quicker than hashing.
const FEW: usize = 12;

impl Tree {
    /// The distinct symbols of the subtrees that pass `enter`, from left to right.
    pub(super) fn symbols(&self, enter: fn(&Tree) -> bool) -> SmallVec<[&Symbol; FEW]> {
        let (mut pending, mut found): (SmallVec<[_; 16]>, SmallVec<[&Symbol; FEW]>) =
            (smallvec![self], smallvec![]);
        let (mut nodes, mut addresses, mut later) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        while let Some(tree) = pending.pop() {
            let Some(symbol) = tree.symbol().filter(|_| enter(tree)) else { continue };
            if tree.size() > WORTH_REMEMBERING
                && tree.shared().is_some_and(|address| !nodes.insert(address))
            {
                continue;
            }
            pending.extend(tree.arguments().iter().rev());
            // Most copies of a symbol share its address, which is much quicker to compare.
            let first = &found[..found.len().min(FEW)];
            let is_known = first.iter().any(|known| known.address() == symbol.address())
                || found.len() >= FEW && !addresses.insert(symbol.address())
                || first.contains(&symbol)
                || found.len() >= FEW && !later.insert(symbol);
            if !is_known {
                found.push(symbol);
            }
        }
        found
    }
}
