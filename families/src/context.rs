//! Contexts and their variables (§2.1).

use std::hash::{Hash, Hasher};
use std::ops::Add;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::{Mismatch, Name, Sort};

/// A de Bruijn index: 0 is the innermost variable, the paper's `new`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Index(pub usize);

/// A de Bruijn level: 0 is the outermost variable. It stays the same under new binders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub usize);

/// `Ctx`: a list of sorts, innermost first.
///
/// Each variable has a name, which is a hint for printing and affects neither equality nor
/// hashing. Extending a context takes constant time and shares it; a look-up is logarithmic.
#[derive(Clone, Default)]
pub struct Context(Option<Arc<ContextCell>>);

struct ContextCell {
    name: Name,
    sort: Sort,
    length: usize,
    /// A shortcut to some suffix, placed as in Myers's random-access stack.
    jump: Context,
    rest: Context,
}

impl Context {
    /// The context with no variables (∅).
    pub const EMPTY: Context = Context(None);

    /// α · Γ: this context with a new innermost variable.
    pub fn with(&self, name: impl Into<Name>, sort: Sort) -> Context {
        self.with_name(name.into(), sort)
    }

    fn with_name(&self, name: Name, sort: Sort) -> Context {
        let (once, twice) = (self.jump(), self.jump().jump());
        let even = self.len() - once.len() == once.len() - twice.len();
        let jump = if even { twice } else { self }.clone();
        let cell = ContextCell { name, sort, length: self.len() + 1, jump, rest: self.clone() };
        Context(Some(Arc::new(cell)))
    }

    fn jump(&self) -> &Context {
        self.0.as_ref().map_or(self, |cell| &cell.jump)
    }

    /// The number of variables.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| cell.length)
    }

    /// Whether this is ∅.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// This context without its `count` innermost variables; ∅ if it has fewer.
    #[inline]
    pub fn skip(&self, count: usize) -> &Context {
        let (wanted, mut here) = (self.len().saturating_sub(count), self);
        while let Some(cell) = here.0.as_ref().filter(|cell| cell.length > wanted) {
            here = if cell.jump.len() >= wanted { &cell.jump } else { &cell.rest };
        }
        here
    }

    /// The name and sort at `index`.
    #[inline]
    pub fn get(&self, index: Index) -> Option<(&Name, &Sort)> {
        self.skip(index.0).0.as_ref().map(|cell| (&cell.name, &cell.sort))
    }

    /// The names and sorts, innermost first.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &Sort)> {
        let cells = std::iter::successors(self.0.as_ref(), |cell| cell.rest.0.as_ref());
        cells.map(|cell| (&cell.name, &cell.sort))
    }

    /// The sorts, innermost first.
    pub fn sorts(&self) -> impl Iterator<Item = &Sort> {
        self.iter().map(|(_, sort)| sort)
    }

    /// The variable at `index`.
    #[inline]
    pub fn var(&self, index: Index) -> Result<Var, Mismatch> {
        if index.0 >= self.len() {
            return Err(Mismatch::Scope { index: index.0, length: self.len() });
        }
        Ok(Var { context: self.clone(), index })
    }

    /// The variables, innermost first.
    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + use<> {
        let context = self.clone();
        (0..self.len()).map(move |i| Var { context: context.clone(), index: Index(i) })
    }

    /// The innermost variable called `name`.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.var(Index(self.iter().position(|(hint, _)| **hint == *name)?)).ok()
    }

    /// The variable of `sort` that has `skipped` others of that sort inside it.
    #[doc(hidden)]
    #[inline]
    pub fn nth_of_sort(&self, sort: &Sort, skipped: usize) -> Option<Var> {
        let (index, _) = self.sorts().enumerate().filter(|(_, own)| *own == sort).nth(skipped)?;
        self.var(Index(index)).ok()
    }

    /// This context with `change` applied to each sort.
    pub fn map_sorts(&self, mut change: impl FnMut(&Sort) -> Sort) -> Context {
        self.iter().map(|(name, sort)| (name.clone(), change(sort))).collect()
    }

    /// Whether this is `inner + outer`, without building that.
    #[inline]
    #[doc(hidden)]
    pub fn is_concatenation(&self, inner: &Context, outer: &Context) -> bool {
        if inner.is_empty() {
            return self == outer;
        }
        self.len() == inner.len() + outer.len()
            && inner.sorts().zip(self.sorts()).all(|(a, b)| a == b)
            && self.skip(inner.len()) == outer
    }
}

/// Θ + Γ: the variables of Θ are the inner ones.
impl Add for &Context {
    type Output = Context;

    #[inline]
    fn add(self, outer: &Context) -> Context {
        match &self.0 {
            None => outer.clone(),
            Some(_) if outer.is_empty() => self.clone(),
            Some(cell) if cell.length == 1 => outer.with(cell.name.clone(), cell.sort.clone()),
            Some(_) => {
                let entries: SmallVec<[_; 8]> = self.iter().collect();
                entries.into_iter().rfold(outer.clone(), |rest, (name, sort)| {
                    rest.with(name.clone(), sort.clone())
                })
            }
        }
    }
}

/// The first item is the innermost variable.
impl<N: Into<Name>> FromIterator<(N, Sort)> for Context {
    fn from_iter<I: IntoIterator<Item = (N, Sort)>>(entries: I) -> Context {
        let entries: SmallVec<[_; 8]> = entries.into_iter().collect();
        entries.into_iter().rfold(Context::EMPTY, |rest, (name, sort)| rest.with(name, sort))
    }
}

impl PartialEq for Context {
    #[inline]
    fn eq(&self, other: &Context) -> bool {
        let (mut a, mut b) = (self, other);
        loop {
            match (&a.0, &b.0) {
                (Some(x), Some(y)) if Arc::ptr_eq(x, y) => return true,
                (Some(x), Some(y)) if x.length == y.length && x.sort == y.sort => {
                    (a, b) = (&x.rest, &y.rest)
                }
                (x, y) => return x.is_none() && y.is_none(),
            }
        }
    }
}

impl Eq for Context {}

impl Hash for Context {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The innermost few tell contexts apart well enough, in constant time.
        self.len().hash(state);
        self.sorts().take(8).for_each(|sort| sort.hash(state));
    }
}

impl Drop for ContextCell {
    #[inline]
    fn drop(&mut self) {
        const SHORT: usize = 32;
        if self.length > SHORT {
            self.unlink();
        }
    }
}

impl ContextCell {
    fn unlink(&mut self) {
        // A loop in place of the recursion down the list. `rest` outlives `jump`'s cell.
        self.jump = Context::EMPTY;
        let mut next = self.rest.0.take();
        while let Some(mut cell) = next.and_then(Arc::into_inner) {
            cell.jump = Context::EMPTY;
            next = cell.rest.0.take();
        }
    }
}

/// An element of 𝓘 α Γ: a variable that is known to be in its context.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub(crate) context: Context,
    index: Index,
}

impl Var {
    /// Its position from the inside.
    #[inline]
    pub fn index(&self) -> Index {
        self.index
    }

    /// Its position from the outside.
    pub fn level(&self) -> Level {
        Level(self.context.len() - 1 - self.index.0)
    }

    /// Its sort.
    pub fn sort(&self) -> &Sort {
        self.entry().1
    }

    /// Its name, a hint for printing.
    pub fn name(&self) -> &Name {
        self.entry().0
    }

    fn entry(&self) -> (&Name, &Sort) {
        self.context.get(self.index).expect("a variable is in its context")
    }
}
