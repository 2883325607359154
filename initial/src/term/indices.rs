//! Trees as plain de Bruijn terms, for code that does not know their sorts yet.
//!
//! `scope` is the number of variables in scope, which gives a level its index.

use soas_families::{Index, deep};

use super::tree::{Symbol, Tree};

impl Tree {
    /// Whether the free variable at `index` occurs.
    pub fn mentions(&self, index: usize, scope: usize) -> bool {
        let Tree::Node(node) = self else { return self.index(scope) == Some(Index(index)) };
        let is_in_reach = index < self.indices() || scope <= self.levels() + index;
        is_in_reach
            && deep(|| {
                node.children().any(|(child, binds)| child.mentions(index + binds, scope + binds))
            })
    }

    /// The tree with `change(index)` for each free variable, from left to right. It has no levels.
    pub fn map_free(&self, scope: usize, change: &mut impl FnMut(usize) -> usize) -> Tree {
        self.map_under(0, scope, change)
    }

    fn map_under(
        &self,
        depth: usize,
        scope: usize,
        change: &mut impl FnMut(usize) -> usize,
    ) -> Tree {
        match (self, self.index(scope + depth)) {
            (Tree::Node(node), _) if self.indices() > depth || self.levels() > 0 => deep(|| {
                self.with_children(node, |child, binds| {
                    child.map_under(depth + binds, scope, change)
                })
            }),
            (_, Some(Index(index))) if index >= depth => {
                Tree::Index(Index(change(index - depth).saturating_add(depth)))
            }
            _ => self.clone(),
        }
    }

    /// Whether the two differ at most in the sorts of their operations.
    pub fn is_equal_but_for_sorts(&self, other: &Tree, scope: usize) -> bool {
        let (Tree::Node(a), Tree::Node(b)) = (self, other) else {
            return self.index(scope) == other.index(scope);
        };
        let mut pairs = a.children().zip(b.arguments());
        a.symbol().is_equal_but_for_sorts(b.symbol())
            && deep(|| pairs.all(|((a, binds), b)| a.is_equal_but_for_sorts(b, scope + binds)))
    }
}

impl Symbol {
    /// Whether the two are one metavariable, or one operation at any sorts.
    pub fn is_equal_but_for_sorts(&self, other: &Symbol) -> bool {
        match (self, other) {
            (Symbol::Operation(f), Symbol::Operation(g)) => f.key() == g.key(),
            _ => self == other,
        }
    }
}
