//! A discrimination tree: finds the patterns that might match a term without trying the others.
//!
//! `f(a, m)` is filed under the keys `f`, `a`, `*`. The target `f(a, g(b))` reaches it, as `*` skips
//! the whole of `g(b)`. All variables share `*`, so a candidate must still be matched.

use smallvec::SmallVec;

use super::expr::{Expr, ExprHead};

/// Items, each filed under a pattern.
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
        let mut here = self;
        let mut pending = vec![pattern];
        while let Some(expr) = pending.pop() {
            let key = if expr.is_variable() { None } else { Some(expr.head) };
            if key.is_some() {
                pending.extend(expr.arguments.iter().rev());
            }
            let position = match here.branches.iter().position(|(known, _)| *known == key) {
                Some(position) => position,
                None => {
                    here.branches.push((key, PatternIndex::default()));
                    here.branches.len() - 1
                }
            };
            here = &mut here.branches[position].1;
        }
        &mut here.items
    }

    /// Calls `visit` on the candidates for `target` until it finds something.
    pub fn find<R>(&self, target: &Expr, mut visit: impl FnMut(T) -> Option<R>) -> Option<R> {
        self.walk(&mut smallvec::smallvec![target], &mut visit)
    }

    /// `pending` has the subterms still to be read, the next one last. It is left as it was.
    fn walk<R>(
        &self,
        pending: &mut SmallVec<[&Expr; 16]>,
        visit: &mut impl FnMut(T) -> Option<R>,
    ) -> Option<R> {
        let Some(expr) = pending.pop() else {
            return self.items.iter().find_map(|&item| visit(item));
        };
        let length = pending.len();
        let mut found = None;
        for (key, branch) in &self.branches {
            match key {
                None => {}
                Some(head) if *head == expr.head => pending.extend(expr.arguments.iter().rev()),
                Some(_) => continue,
            }
            found = branch.walk(pending, visit);
            pending.truncate(length);
            if found.is_some() {
                break;
            }
        }
        pending.push(expr);
        found
    }
}
