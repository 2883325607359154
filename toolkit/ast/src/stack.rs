//! Names in scope, where a later one hides an earlier.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Keys of type `K`, outermost first, each with a note of type `N`.
///
/// Most scopes are small, and most are left before anything is looked up. So keys are searched in
/// order while they are few, and hashed only when a look-up meets many.
pub struct NameStack<K, N> {
    entries: Vec<(K, N)>,
    /// The position of the innermost hashed entry of each key.
    innermost: FxHashMap<K, usize>,
    /// For each hashed entry, the position of the one that it hides.
    hidden: Vec<Option<usize>>,
}

impl<K, N> Default for NameStack<K, N> {
    fn default() -> Self {
        NameStack { entries: vec![], innermost: FxHashMap::default(), hidden: vec![] }
    }
}

impl<K: Clone + Eq + Hash, N> NameStack<K, N> {
    #[inline]
    pub fn entries(&self) -> &[(K, N)] {
        &self.entries
    }

    #[inline]
    pub fn push(&mut self, key: K, note: N) {
        self.entries.push((key, note));
    }

    #[inline]
    pub fn pop(&mut self) {
        let Some((key, _)) = self.entries.pop() else { return };
        if self.hidden.len() > self.entries.len() {
            match self.hidden.pop().flatten() {
                Some(outer) => self.innermost.insert(key, outer),
                None => self.innermost.remove(&key),
            };
        }
    }

    /// The position of the innermost entry of `key`.
    #[inline]
    pub fn find(&mut self, key: &K) -> Option<usize> {
        const FEW: usize = 12;
        if self.entries.len() - self.hidden.len() > FEW {
            self.hash_all();
        }
        let recent = (self.hidden.len()..self.entries.len()).rfind(|&i| self.entries[i].0 == *key);
        recent.or_else(|| self.innermost.get(key).copied())
    }

    fn hash_all(&mut self) {
        for (position, (key, _)) in self.entries.iter().enumerate().skip(self.hidden.len()) {
            self.hidden.push(self.innermost.insert(key.clone(), position));
        }
    }

    /// The position of the entry that the one at `position` hides.
    pub fn hidden_by(&mut self, position: usize) -> Option<usize> {
        self.hash_all();
        self.hidden[position]
    }

    #[inline]
    pub fn note(&mut self, position: usize) -> &mut N {
        &mut self.entries[position].1
    }
}
