//! Names in scope, where a later one hides an earlier.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Keys of type `K`, outermost first, each with a note of type `N`.
///
/// Most names are bound close by, and most scopes are left before anything is looked up. So the last
/// few keys are searched in order, and keys are hashed only when a look-up must go further.
pub struct NameStack<K, N> {
    entries: Vec<(K, N)>,
    /// A number for each key that was ever hashed, so that leaving a scope needs no hashing.
    numbers: FxHashMap<K, usize>,
    /// By that number, the position of the key's innermost hashed entry.
    innermost: Vec<Option<usize>>,
    /// For each hashed entry, its key's number and the position of the entry that it hides.
    hidden: Vec<(usize, Option<usize>)>,
}

impl<K, N> Default for NameStack<K, N> {
    fn default() -> Self {
        NameStack {
            entries: vec![],
            numbers: FxHashMap::default(),
            innermost: vec![],
            hidden: vec![],
        }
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
        self.entries.pop();
        let was_hashed = self.hidden.len() > self.entries.len();
        if let Some((number, outer)) = self.hidden.pop_if(|_| was_hashed) {
            self.innermost[number] = outer;
        }
    }

    /// The position of the innermost entry of `key`.
    #[inline]
    pub fn find(&mut self, key: &K) -> Option<usize> {
        const FEW: usize = 12;
        let unhashed = self.hidden.len()..self.entries.len();
        unhashed.clone().rev().take(FEW).find(|&i| self.entries[i].0 == *key).or_else(|| {
            if unhashed.len() > FEW {
                self.hash_all();
            }
            self.innermost[*self.numbers.get(key)?]
        })
    }

    fn hash_all(&mut self) {
        for (position, (key, _)) in self.entries.iter().enumerate().skip(self.hidden.len()) {
            let number = *self.numbers.entry(key.clone()).or_insert_with(|| {
                self.innermost.push(None);
                self.innermost.len() - 1
            });
            self.hidden.push((number, self.innermost[number].replace(position)));
        }
    }

    /// The position of the entry that the one at `position` hides.
    pub fn hidden_by(&mut self, position: usize) -> Option<usize> {
        self.hash_all();
        self.hidden[position].1
    }

    #[inline]
    pub fn note(&mut self, position: usize) -> &mut N {
        &mut self.entries[position].1
    }
}
