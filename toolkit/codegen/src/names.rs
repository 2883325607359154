//! Keeping names distinct in the target language.

use rustc_hash::FxHashSet;

/// The names that one name space of the target has used up.
pub struct Taken(FxHashSet<String>);

impl Taken {
    pub fn new<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Taken {
        Taken(reserved.into_iter().map(String::from).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.into());
    }

    /// Takes the first of `candidate(0)`, `candidate(1)`, … that is free.
    pub fn take(&mut self, candidate: impl Fn(usize) -> String) -> String {
        let mut number = 0;
        loop {
            let name = candidate(number);
            if self.0.insert(name.clone()) {
                return name;
            }
            number += 1;
        }
    }
}
