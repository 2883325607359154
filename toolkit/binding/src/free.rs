//! The free variables of a tree.

use crate::around::{Depths, Key, NamedBinders};
use crate::facts::VariableSort;
use crate::part::{HasVariables, Part, Scope, Visitor};
use crate::role::{Binder, Role};
use crate::variables::Reference;

/// Calls `found` on each free occurrence in `tree`, with its index as seen from outside.
/// It finds those of every sort; `S` is only the one whose indices are quickest to count.
pub fn each_free<'t, S: HasVariables>(
    tree: &'t impl Part,
    found: impl FnMut(&'static VariableSort, Reference<'t>),
) {
    let mut walk =
        FreeOccurrences { named: NamedBinders::default(), depths: Depths::<S>::new(), found };
    tree.visit(Role::Plain, &mut walk);
}

struct FreeOccurrences<'t, S, F> {
    named: NamedBinders<'t>,
    depths: Depths<S>,
    found: F,
}

impl<'t, S: HasVariables, F> Scope<'t> for FreeOccurrences<'t, S, F> {
    #[inline]
    fn enter(&mut self, binder: Binder<'t>) {
        self.named.enter(binder);
        self.depths.enter(binder);
    }

    #[inline]
    fn leave(&mut self, binder: Binder<'t>) {
        self.named.leave(binder);
        self.depths.leave(binder);
    }
}

impl<'t, S: HasVariables, F: FnMut(&'static VariableSort, Reference<'t>)> Visitor<'t>
    for FreeOccurrences<'t, S, F>
{
    #[inline]
    fn variable(&mut self, sort: &'static VariableSort, variable: Reference<'t>) {
        let free = match variable {
            Reference::Name(name) => {
                let is_bound = self.named.find(&Key::new(sort, name)).is_some();
                if is_bound { None } else { Some(variable) }
            }
            Reference::Index(index) => {
                index.checked_sub(self.depths.of(sort)).map(Reference::Index)
            }
        };
        if let Some(free) = free {
            (self.found)(sort, free);
        }
    }
}
