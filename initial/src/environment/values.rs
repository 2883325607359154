//! The values of the variables in scope.

use std::rc::Rc;

use smallvec::SmallVec;

/// Binding a variable copies at most this many values. Most environments are shorter, and never need the persistent vector.
const NEAR: usize = 16;

/// A value for each variable, innermost first. Cloning it is cheap.
pub(super) struct Values<V>(Rc<Split<V>>);

struct Split<V> {
    near: SmallVec<[V; 6]>,
    far: Option<im::Vector<V>>,
}

impl<V: Clone> Values<V> {
    pub fn get(&self, index: usize) -> &V {
        let Split { near, far } = &*self.0;
        let value = near.get(index).or_else(|| far.as_ref()?.get(index - near.len()));
        value.expect("each variable that is read has a value")
    }

    /// These values, and inside them those of more variables.
    pub fn with(&self, bound: &[V]) -> Values<V> {
        let Split { near, far } = &*self.0;
        if near.len() <= NEAR {
            return Values(Rc::new(Split {
                near: bound.iter().chain(near).cloned().collect(),
                far: far.clone(),
            }));
        }
        let mut far = far.clone().unwrap_or_default();
        near.iter().rev().for_each(|value| far.push_front(value.clone()));
        Values(Rc::new(Split { near: bound.iter().cloned().collect(), far: Some(far) }))
    }

    /// Calls `f` on all of them.
    pub fn as_slice<T>(&self, f: impl FnOnce(&[V]) -> T) -> T {
        match &*self.0 {
            Split { near, far: None } => f(near),
            Split { near, far: Some(far) } => f(&Vec::from_iter(near.iter().chain(far).cloned())),
        }
    }
}

impl<V: Clone> FromIterator<V> for Values<V> {
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let mut near: SmallVec<_> = values.into_iter().collect();
        let far = (near.len() > NEAR).then(|| near.drain(..).collect());
        Values(Rc::new(Split { near, far }))
    }
}

impl<V> Clone for Values<V> {
    fn clone(&self) -> Self {
        Values(self.0.clone())
    }
}
