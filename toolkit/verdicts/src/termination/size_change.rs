//! The size-change principle (Lee, Jones and Ben-Amram): calls end if, however they follow each
//! other without end, some argument keeps getting smaller.
//!
//! The call from `f(s(x), y)` to `f(y, x)` shrinks neither argument in its place. But two such calls in
//! a row shrink both, so it cannot go on for ever.
//!
//! ```text
//! the call         0 → 1 smaller, 1 → 0 same       (caller's argument → callee's)
//! the call twice   0 → 0 smaller, 1 → 1 smaller
//! ```
//!
//! Every sequence of calls is summed up as one [`Call`], and there are only finitely many of those. By Ramsey's
//! theorem, an endless sequence can from some point on be cut into stretches that all have one summary, which is
//! the same when made twice. So it is enough that each such summary shrinks an argument in its place.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use soas_meter::Effort;
use soas_patterns::{Expr, ExprHead};

/// This bounds the memory.
const MOST_CALLS: usize = 50_000;

/// How a new argument compares with an old one. The order matters: `max` picks the stronger fact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Same,
    Smaller,
}

/// One call or several in a row: what Lee, Jones and Ben-Amram call a size-change graph.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    from: ExprHead,
    to: ExprHead,
    /// Under `(i, j)`, how the callee's argument `j` compares with the caller's `i`, if that is known.
    changes: BTreeMap<(usize, usize), Change>,
}

impl Call {
    /// The call from `from` to `to`, where `change` compares an old argument with a new one.
    pub fn new(
        from: &Expr,
        to: &Expr,
        mut change: impl FnMut(&Expr, &Expr) -> Option<Change>,
    ) -> Call {
        let mut changes = BTreeMap::new();
        for (i, old) in from.arguments.iter().enumerate() {
            for (j, new) in to.arguments.iter().enumerate() {
                if let Some(change) = change(old, new) {
                    changes.insert((i, j), change);
                }
            }
        }
        Call { from: from.head, to: to.head, changes }
    }

    /// This call followed by `next`, as one.
    fn then(&self, next: &Call) -> Call {
        let mut changes = BTreeMap::new();
        for (&(i, j), &first) in &self.changes {
            for (&(_, k), &second) in next.changes.range((j, 0)..(j + 1, 0)) {
                // The way from `i` through `j` to `k` shrinks if either half does; and the best `j` counts.
                let best = changes.entry((i, k)).or_insert(Change::Same);
                *best = first.max(second).max(*best);
            }
        }
        Call { from: self.from, to: next.to, changes }
    }

    /// Whether it is the same when made twice, and shrinks no argument in its place. Then nothing
    /// here keeps it from repeating for ever.
    fn can_repeat(&self) -> bool {
        let shrinks =
            |(&(i, j), &change): (&(usize, usize), &Change)| i == j && change == Change::Smaller;
        self.from == self.to && !self.changes.iter().any(shrinks) && self.then(self) == *self
    }
}

/// Whether it is sure that every sequence of these calls is finite. `false` only means that this was not shown.
pub fn ends(calls: Vec<Call>, effort: &Effort) -> bool {
    let mut seen = FxHashSet::default();
    let mut agenda = calls.clone();
    while let Some(call) = agenda.pop() {
        let work = 1 + calls.len() / 16 + call.changes.len();
        if call.can_repeat()
            || effort.spend(work).is_err()
            || seen.len() + agenda.len() > MOST_CALLS
        {
            return false;
        }
        if seen.insert(call.clone()) {
            agenda.extend(
                calls.iter().filter(|next| next.from == call.to).map(|next| call.then(next)),
            );
        }
    }
    true
}
