//! Equality and hashing: blind to names, and to whether a variable is an index or a level.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::Term;
use super::tree::{Tree, WORTH_REMEMBERING};

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.context == other.context
            && equal(&self.tree, &other.tree, self.context.len(), &mut FxHashSet::default())
    }
}

impl Eq for Term {}

fn equal(a: &Tree, b: &Tree, scope: usize, seen: &mut FxHashSet<(usize, usize, usize)>) -> bool {
    let (Tree::Node(x), Tree::Node(y)) = (a, b) else { return a.index(scope) == b.index(scope) };
    if Arc::ptr_eq(x, y) {
        return true;
    }
    if a.size() != b.size() || x.symbol() != y.symbol() {
        return false;
    }
    if a.size() > WORTH_REMEMBERING && a.shared().or(b.shared()).is_some() {
        // Two trees that mix no indices with levels compare alike in every scope.
        let anywhere = a.indices() + b.indices() == 0 || a.levels() + b.levels() == 0;
        // A pair met before was equal, or the walk would have ended there.
        if !seen.insert((
            Arc::as_ptr(x).addr(),
            Arc::as_ptr(y).addr(),
            if anywhere { usize::MAX } else { scope },
        )) {
            return true;
        }
    }
    a.descend(|| {
        x.children().zip(y.arguments()).all(|((a, binds), b)| equal(a, b, scope + binds, seen))
    })
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let scope = self.context.len();
        (scope, digest(&self.tree, scope, scope, &mut FxHashMap::default())).hash(state);
    }
}

/// Free variables count by level and bound ones by index, so a shared subterm has one digest.
fn digest(
    tree: &Tree,
    free: usize,
    scope: usize,
    done: &mut FxHashMap<(usize, usize), u64>,
) -> u64 {
    let Tree::Node(node) = tree else {
        let level = tree.level(scope).map_or(0, |level| level.0);
        return if level < free { 2 * level } else { 2 * (scope - level) + 1 } as u64;
    };
    let place = if tree.indices() == 0 { usize::MAX } else { scope };
    let key =
        tree.shared().filter(|_| tree.size() > WORTH_REMEMBERING).map(|address| (address, place));
    if let Some(&known) = key.and_then(|key| done.get(&key)) {
        return known;
    }
    let mut hasher = FxHasher::default();
    node.symbol().hash(&mut hasher);
    tree.descend(|| {
        node.children()
            .for_each(|(child, binds)| hasher.write_u64(digest(child, free, scope + binds, done)))
    });
    done.extend(key.map(|key| (key, hasher.finish())));
    hasher.finish()
}
