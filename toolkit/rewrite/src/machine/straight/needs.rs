//! Which arguments an operator is sure to reduce: those that it looks at, or passes on to a place
//! that is needed in turn, whichever rule fires. One that it only returns does not count: to reduce
//! that first would make a loop through it take more and more room. With
//! `add(zero, n) = n` and `add(succ(m), n) = succ(add(m, n))`, `add` needs its first argument only.
//!
//! If no rule fires, the node is stuck, and so is every node that waits for its head. Then all its
//! arguments are part of the normal form, and reducing them has lost nothing. That fails only where
//! rules overlap, and there just the argument that is looked at first counts.

use soas_initial::tree::{Symbol, Tree};

use crate::tree::MatchTree;
use crate::{Class, Rewriter};

/// For each operator that is compiled, whether it needs each argument.
pub(super) struct Needs(Vec<Vec<bool>>);

impl Needs {
    /// `trees` has each operator that is compiled, with its arity.
    pub fn new(rewriter: &Rewriter, trees: &[(u32, usize, &MatchTree)]) -> Needs {
        let mut needs = Needs(vec![vec![]; rewriter.heads.len()]);
        let mut callers = vec![vec![]; rewriter.heads.len()];
        for &(head, arity, _) in trees {
            needs.0[head as usize] = vec![true; arity];
        }
        for caller @ &(head, ..) in trees {
            for &rule in &rewriter.heads[head as usize].rules {
                let called = rewriter.rules[rule].equation.right().operations();
                for operation in called.iter() {
                    callers[rewriter.number(operation) as usize].push(caller);
                }
            }
        }
        // All are needed until a rule shows otherwise, so a recursion does not count against one.
        let mut agenda = Vec::from_iter(trees);
        while let Some(&(head, arity, tree)) = agenda.pop() {
            let is_needed = |position| match (rewriter.class, tree) {
                (Class::Overlapping, MatchTree::Switch { register, .. }) => *register == position,
                (Class::Overlapping, _) => false,
                _ => needs.on_every_path(rewriter, tree, position),
            };
            let now = Vec::from_iter((0..arity).map(is_needed));
            if now != needs.0[head as usize] {
                needs.0[head as usize] = now;
                agenda.extend(&callers[head as usize]);
            }
        }
        needs
    }

    pub fn argument(&self, head: u32, position: usize) -> bool {
        self.0[head as usize].get(position).is_some_and(|&is_needed| is_needed)
    }

    fn on_every_path(&self, rewriter: &Rewriter, tree: &MatchTree, position: usize) -> bool {
        match tree {
            MatchTree::Switch { register, branches } => {
                *register == position
                    || branches.iter().all(|(_, next)| self.on_every_path(rewriter, next, position))
            }
            MatchTree::Fire { rule, kept, .. } => {
                let right = rewriter.rules[*rule].equation.right();
                let Some(hole) = kept.iter().position(|&register| register == position) else {
                    return false;
                };
                let m = Symbol::Metavariable(right.metavariables().swap_remove(hole));
                right.operation().is_some() && self.reduces(rewriter, right.tree(), &m)
            }
        }
    }

    /// Whether the head of `tree` cannot be had without that of `m`.
    fn reduces(&self, rewriter: &Rewriter, tree: &Tree, m: &Symbol) -> bool {
        let Some(operation) = tree.operation() else { return tree.symbol() == Some(m) };
        let head = rewriter.number(operation);
        tree.arguments().iter().enumerate().any(|(position, argument)| {
            self.argument(head, position) && tree.descend(|| self.reduces(rewriter, argument, m))
        })
    }
}
