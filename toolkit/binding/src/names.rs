//! Names in scope, where a later one hides an earlier.
//!
//! After `x`, `y` and `x` are pushed, `find(x)` is position 2, and `hidden_by(2)` is position 0.
//! After a `pop`, `find(x)` is position 0.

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
    /// One for each of the first entries, as far as they are hashed.
    hashed: Vec<Hashed>,
}

struct Hashed {
    /// The number of the entry's key.
    number: usize,
    /// The position of the entry that it hides.
    hides: Option<usize>,
}

impl<K, N> Default for NameStack<K, N> {
    fn default() -> Self {
        NameStack {
            entries: vec![],
            numbers: FxHashMap::default(),
            innermost: vec![],
            hashed: vec![],
        }
    }
}

impl<K: Clone + Eq + Hash, N> NameStack<K, N> {
    /// The keys and their notes, outermost first.
    #[inline]
    pub fn entries(&self) -> &[(K, N)] {
        &self.entries
    }

    /// Adds an innermost entry.
    #[inline]
    pub fn push(&mut self, key: K, note: N) {
        self.entries.push((key, note));
    }

    /// Removes the innermost entry.
    #[inline]
    pub fn pop(&mut self) {
        self.entries.pop();
        let was_hashed = self.hashed.len() > self.entries.len();
        if was_hashed && let Some(Hashed { number, hides }) = self.hashed.pop() {
            self.innermost[number] = hides;
        }
    }

    /// The position of the innermost entry of `key`.
    #[inline]
    pub fn find(&mut self, key: &K) -> Option<usize> {
        const FEW: usize = 12;
        let unhashed = self.hashed.len()..self.entries.len();
        let mut nearest = unhashed.clone().rev().take(FEW);
        if let Some(position) = nearest.find(|&position| self.entries[position].0 == *key) {
            return Some(position);
        }
        if unhashed.len() > FEW {
            self.hash_all();
        }
        let number = *self.numbers.get(key)?;
        self.innermost[number]
    }

    fn hash_all(&mut self) {
        for (position, (key, _)) in self.entries.iter().enumerate().skip(self.hashed.len()) {
            let number = *self.numbers.entry(key.clone()).or_insert_with(|| {
                self.innermost.push(None);
                self.innermost.len() - 1
            });
            let hides = self.innermost[number].replace(position);
            self.hashed.push(Hashed { number, hides });
        }
    }

    /// The position of the entry that the one at `position` hides.
    pub fn hidden_by(&mut self, position: usize) -> Option<usize> {
        self.hash_all();
        self.hashed[position].hides
    }

    /// The note of the entry at `position`.
    #[inline]
    pub fn note(&mut self, position: usize) -> &mut N {
        &mut self.entries[position].1
    }
}
