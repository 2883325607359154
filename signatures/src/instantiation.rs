//! Putting sorts for sort variables.

use rustc_hash::FxHashMap;
use soas_families::Sort;

/// A simultaneous substitution of sorts for sort variables. Other variables stay.
#[derive(Clone, Debug, Default)]
pub struct Instantiation {
    images: FxHashMap<Sort, Sort>,
    /// The large sorts met so far, which a term tends to repeat.
    done: FxHashMap<Sort, Sort>,
}

impl Instantiation {
    /// Makes `variables` flexible ones, numbered in order from `first`, which forgets their names.
    #[doc(hidden)]
    pub fn flexible(variables: &[Sort], first: usize) -> Instantiation {
        variables
            .iter()
            .enumerate()
            .map(|(i, variable)| (variable.clone(), Sort::flexible(first + i)))
            .collect()
    }

    /// The instance of `sort`.
    pub fn apply(&mut self, sort: &Sort) -> Sort {
        sort.rewrite_with(&mut |part| self.images.get(part).cloned(), &mut self.done)
    }

    /// Whether it changes nothing.
    pub fn is_identity(&self) -> bool {
        self.images.is_empty()
    }
}

/// From (variable, sort) pairs. A pair that does not start with a variable is ignored.
impl FromIterator<(Sort, Sort)> for Instantiation {
    fn from_iter<I: IntoIterator<Item = (Sort, Sort)>>(pairs: I) -> Self {
        let moves =
            |(variable, sort): &(Sort, Sort)| variable.constructor().is_none() && variable != sort;
        Instantiation {
            images: pairs.into_iter().filter(moves).collect(),
            done: FxHashMap::default(),
        }
    }
}
