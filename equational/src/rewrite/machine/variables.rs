//! Bound variables in the graph: which occur in a term, and substituting for them.
//!
//! Each variable is an object that belongs to one binder, so there is no shadowing. These walks see a
//! term through [`Machine::inspect`], and so never meet code or an environment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Until;
use super::heap::{Ref, Refs, Tag};
use super::{Machine, Result};

/// A set of [`Tag::Bound`] variables. That of a node shares most of its memory with an argument's.
pub(super) type Variables = im::GenericOrdSet<Ref, im::shared_ptr::RcK>;

impl Machine<'_> {
    /// An argument as it stands: a binder if it `binds` variables, and otherwise a node or a variable.
    ///
    /// A closure becomes its binder for good. Its code may mention a variable that has since been
    /// rewritten away in the binder, and running it again would undo what the caller has seen.
    pub fn inspect(&mut self, argument: Ref, binds: usize) -> Result<Ref> {
        if binds == 0 {
            return self.force(argument, Until::Visible);
        }
        let (closure, binder) = (self.heap.resolve(argument), self.heap.open(argument, binds));
        if closure != binder {
            self.heap.redirect(closure, binder);
        }
        Ok(binder)
    }

    /// The arguments of a node or the body of a binder, each inspected. A variable has none.
    pub fn parts(&mut self, object: Ref) -> Result<Refs> {
        self.spend(1 + self.heap.fields(object).len())?;
        if self.heap.tag(object) == Tag::Binder {
            return Ok([self.inspect(self.heap.body(object), 0)?].into_iter().collect());
        }
        (0..self.heap.fields(object).len())
            .map(|i| self.inspect(self.heap.field(object, i), self.binds(object, i)))
            .collect()
    }

    /// The variables that were free in an inspected `object` when this was first asked. No step
    /// adds one, so the set has all that are free now, and perhaps more.
    pub fn free_variables(&mut self, object: Ref) -> Result<Variables> {
        if self.heap.tag(object) == Tag::Bound {
            return Ok(Variables::unit(object));
        }
        if let Some(known) = self.free.get(&object) {
            return Ok(known.clone());
        }
        let mut all = Variables::new();
        for part in self.parts(object)? {
            let mut fewer = self.descend(|this| this.free_variables(part))?;
            if fewer.len() > all.len() {
                std::mem::swap(&mut all, &mut fewer);
            }
            self.spend(fewer.len())?;
            for &variable in &fewer {
                // Inserting would copy part of the set even so.
                if !all.contains(&variable) {
                    all.insert(variable);
                }
            }
        }
        for variable in self.heap.variables(object) {
            all.remove(variable);
        }
        self.free.insert(object, all.clone());
        Ok(all)
    }

    /// Whether `term` mentions none of the `forbidden` variables. The rest is as for [`Machine::fits`].
    pub fn avoids(
        &mut self,
        term: Ref,
        forbidden: &[Ref],
        until: Until,
        path: &mut Vec<Ref>,
    ) -> Result<bool> {
        let mut search = Search { forbidden, until, path, clean: FxHashSet::default() };
        Ok(forbidden.is_empty() || self.is_clean(term, &mut search)?)
    }

    fn is_clean(&mut self, object: Ref, search: &mut Search) -> Result<bool> {
        let object = self.inspect(object, 0)?;
        let free = self.free_variables(object)?;
        if !search.forbidden.iter().any(|variable| free.contains(variable)) {
            return Ok(true);
        }
        let object = self.force(object, search.until)?;
        if self.is_paused || search.forbidden.contains(&object) {
            return Ok(false);
        }
        if search.clean.contains(&object) {
            return Ok(true);
        }
        let above = search.path.len();
        search.path.extend((self.heap.tag(object) == Tag::Pending).then_some(object));
        for part in self.parts(object)? {
            if !self.descend(|this| this.is_clean(part, search))? {
                return Ok(false);
            }
        }
        search.path.truncate(above);
        search.clean.insert(object);
        Ok(true)
    }

    /// A new binder whose body is `term`, with its own variables in place of `variables`.
    pub fn abstract_over(&mut self, variables: &[Ref], term: Ref) -> Result<Ref> {
        let own: Refs = variables.iter().map(|_| self.heap.new_variable()).collect();
        let body = self.substitute(term, variables, &own)?;
        Ok(self.heap.binder(&own, body))
    }

    /// `term` with `images` for `variables`. What does not mention them stays shared, and what
    /// does is copied once.
    pub fn substitute(&mut self, term: Ref, variables: &[Ref], images: &[Ref]) -> Result<Ref> {
        let term = self.inspect(term, 0)?;
        self.copy(term, &mut variables.iter().copied().zip(images.iter().copied()).collect())
    }

    /// `images` has what each variable becomes, and what each object has become so far.
    fn copy(&mut self, object: Ref, images: &mut FxHashMap<Ref, Ref>) -> Result<Ref> {
        if let Some(&image) = images.get(&object) {
            return Ok(image);
        }
        let free = self.free_variables(object)?;
        self.spend(free.len())?;
        if !free.iter().any(|variable| images.contains_key(variable)) {
            return Ok(object);
        }
        let mut own = Refs::from_slice(self.heap.variables(object));
        for variable in &mut own {
            let new = self.heap.new_variable();
            images.insert(std::mem::replace(variable, new), new);
        }
        let mut parts = self.parts(object)?;
        for part in &mut parts {
            *part = self.descend(|this| this.copy(*part, images))?;
        }
        let copy = match self.heap.symbol(object) {
            None => self.heap.binder(&own, parts[0]),
            // What could not be rewritten with a variable in it may be now.
            Some(symbol) => {
                let has_rules = self.program.facts[symbol as usize].has_rules;
                let tag = if has_rules { Tag::Pending } else { Tag::Stable };
                self.heap.add(tag, symbol, parts.into_iter())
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
    /// What has been searched in vain.
    clean: FxHashSet<Ref>,
}
