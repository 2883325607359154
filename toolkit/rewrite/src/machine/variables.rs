//! Bound variables in the graph: which occur in a term, and substituting for them.
//!
//! Each variable is an object that belongs to one binder, so there is no shadowing. These walks enter
//! only what has one of their variables in its support, and see it through [`Machine::inspect`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Until;
use super::heap::{Ref, Refs, Tag};
use super::{Machine, Result};

impl Machine<'_> {
    /// An argument as a binder, a node or a variable, reduced as far as `until`.
    pub fn inspect(&mut self, argument: Ref, until: Until) -> Result<Ref> {
        self.spend(1)?;
        let object = self.opened(argument);
        self.force(object, until)
    }

    /// Whether `term` mentions none of the `forbidden` variables. The rest is as for [`Machine::fits`].
    pub fn avoids(
        &mut self,
        term: Ref,
        forbidden: &[Ref],
        until: Until,
        path: &mut Vec<Ref>,
    ) -> Result<bool> {
        let mut search = Search { forbidden, until, path, seen: FxHashSet::default() };
        Ok(forbidden.is_empty() || self.is_clean(term, &mut search)?)
    }

    fn is_clean(&mut self, argument: Ref, search: &mut Search) -> Result<bool> {
        let support = self.support(argument)?;
        if !search.forbidden.iter().any(|variable| support.contains(variable)) {
            return Ok(true);
        }
        let object = self.inspect(argument, search.until)?;
        if self.is_paused || search.forbidden.contains(&object) {
            return Ok(false);
        }
        // What was searched before was clean, or the search would have ended there.
        if search.seen.insert(object) {
            let above = search.path.len();
            if self.heap.tag(object) == Tag::Pending {
                search.path.push(object);
            }
            for part in self.heap.parts(object) {
                if !self.descend(|this| this.is_clean(part, search))? {
                    return Ok(false);
                }
            }
            search.path.truncate(above);
        }
        self.heap.commit(argument);
        Ok(true)
    }

    /// A new binder whose body is `term`, with its own variables in place of `variables`.
    pub fn abstract_over(&mut self, variables: &[Ref], term: Ref) -> Result<Ref> {
        let fresh: Refs = variables.iter().map(|_| self.heap.new_variable()).collect();
        let body = self.substitute(term, variables, &fresh)?;
        Ok(self.heap.binder(&fresh, body))
    }

    /// `term` with `images` for `variables`. What does not mention them stays shared, and what
    /// does is copied once.
    pub fn substitute(&mut self, term: Ref, variables: &[Ref], images: &[Ref]) -> Result<Ref> {
        self.copy(term, &mut variables.iter().copied().zip(images.iter().copied()).collect())
    }

    /// `images` has what each variable becomes, and what each object has become so far.
    fn copy(&mut self, argument: Ref, images: &mut FxHashMap<Ref, Ref>) -> Result<Ref> {
        let support = self.support(argument)?;
        self.spend(support.len())?;
        if !support.iter().any(|variable| images.contains_key(variable)) {
            return Ok(argument);
        }
        let object = self.inspect(argument, Until::Visible)?;
        if let Some(&image) = images.get(&object) {
            return Ok(image);
        }
        if matches!(self.heap.tag(object), Tag::Free | Tag::Bound) {
            return Ok(object);
        }
        let mut variables = Refs::from_slice(self.heap.variables(object));
        for variable in &mut variables {
            let fresh = self.heap.new_variable();
            images.insert(*variable, fresh);
            *variable = fresh;
        }
        let mut parts = self.heap.parts(object);
        for part in &mut parts {
            *part = self.descend(|this| this.copy(*part, images))?;
        }
        let copy = match self.heap.symbol(object) {
            None => self.heap.binder(&variables, parts[0]),
            // What could not be rewritten with a variable in it may be now.
            Some(symbol) => {
                self.heap.add(self.facts(symbol).first_tag(), symbol, parts.into_iter())
            }
        };
        images.insert(object, copy);
        Ok(copy)
    }
}

/// A search for the first occurrence of a forbidden variable.
struct Search<'a> {
    forbidden: &'a [Ref],
    until: Until,
    path: &'a mut Vec<Ref>,
    seen: FxHashSet<Ref>,
}
