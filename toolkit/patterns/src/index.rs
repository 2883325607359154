//! A discrimination tree: finds the patterns that might match a term without trying the others.

use smallvec::SmallVec;

use super::expr::{Expr, ExprHead};

pub struct PatternIndex<T> {
    /// By the next head in the patterns, read from the left. `None` is a variable.
    branches: Vec<(Option<ExprHead>, PatternIndex<T>)>,
    items: Vec<T>,
}

impl<T> Default for PatternIndex<T> {
    fn default() -> Self {
        PatternIndex { branches: vec![], items: vec![] }
    }
}

impl<T: Copy> PatternIndex<T> {
    /// The items that are filed under `pattern`.
    pub fn items(&mut self, pattern: &Expr) -> &mut Vec<T> {
        let (mut here, mut pending) = (self, vec![pattern]);
        while let Some(expr) = pending.pop() {
            let key = Some(expr.head).filter(|head| !matches!(head, ExprHead::Variable(_)));
            pending.extend(expr.arguments.iter().rev().filter(|_| key.is_some()));
            let position =
                here.branches.iter().position(|(own, _)| *own == key).unwrap_or_else(|| {
                    here.branches.push((key, PatternIndex::default()));
                    here.branches.len() - 1
                });
            here = &mut here.branches[position].1;
        }
        &mut here.items
    }

    /// Calls `visit` on the candidates for `target` until it finds something.
    pub fn find<R>(&self, target: &Expr, mut visit: impl FnMut(T) -> Option<R>) -> Option<R> {
        self.walk(&mut smallvec::smallvec![target], &mut visit)
    }

    fn walk<R>(
        &self,
        pending: &mut SmallVec<[&Expr; 16]>,
        visit: &mut impl FnMut(T) -> Option<R>,
    ) -> Option<R> {
        let Some(expr) = pending.pop() else {
            return self.items.iter().find_map(|&item| visit(item));
        };
        let length = pending.len();
        let found = self
            .branches
            .iter()
            .filter(|(key, _)| key.is_none_or(|head| head == expr.head))
            .find_map(|(key, branch)| {
                pending.extend(expr.arguments.iter().rev().filter(|_| key.is_some()));
                let found = branch.walk(pending, visit);
                pending.truncate(length);
                found
            });
        pending.push(expr);
        found
    }
}
