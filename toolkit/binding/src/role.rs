//! What a name means where it stands: data, a variable or a binder.
//!
//! The marks on a field give it a role, which a walk hands down through the containers in that field.
//! In `#[soas(binder)] Vec<String>`, each string has the role [`Role::Binder`].

use crate::facts::VariableSort;

/// What the names in a field mean, however deep they lie in standard containers.
#[derive(Clone, Copy)]
pub enum Role {
    /// Data.
    Plain,
    /// A variable.
    Variable(&'static VariableSort),
    /// Binders.
    Binder(&'static VariableSort),
    /// Data, but inside a binder: names that are marked further in are binders.
    Pattern(&'static VariableSort),
    /// In each tuple, those of the first part bind in the rest.
    Arms(&'static VariableSort),
    /// Data; and an integer is a number of binders.
    Count,
}

impl Role {
    /// The sort that it binds, in a binder field.
    #[inline]
    pub(crate) fn bound(self) -> Option<&'static VariableSort> {
        if let Role::Binder(sort) | Role::Pattern(sort) = self { Some(sort) } else { None }
    }

    /// Whether it is the role of a binder field, or of something inside one.
    #[inline]
    pub fn is_in_a_binder(self) -> bool {
        self.bound().is_some()
    }

    /// The role of an unmarked field of a pattern that has this role.
    #[inline]
    pub fn unmarked(self) -> Role {
        self.bound().map_or(Role::Plain, Role::Pattern)
    }

    /// The role of a field marked `binder`. With no scope around it, a name is data.
    #[inline]
    pub fn marked(self) -> Role {
        self.bound().map_or(Role::Plain, Role::Binder)
    }

    /// The role of a field marked `binder = Sort`.
    #[inline]
    pub fn marked_as(self, sort: &'static VariableSort) -> Role {
        self.bound().map_or(Role::Plain, |_| Role::Binder(sort))
    }

    /// Whether a part may be skipped as a whole. A binder may not, since its scope lies outside it.
    #[inline(always)]
    pub(crate) fn is_plain(self) -> bool {
        matches!(self, Role::Plain)
    }

    /// The roles of the first part of a tuple, and of the others.
    #[inline]
    pub(crate) fn in_tuple(self) -> [Role; 2] {
        if let Role::Arms(sort) = self { [Role::Binder(sort), Role::Plain] } else { [self; 2] }
    }

    /// Announces `count` binders that have no names.
    #[inline]
    pub fn bind_nameless<'t>(self, count: usize, each: &mut impl FnMut(Binder<'t>)) {
        if let Role::Binder(sort) = self {
            each(Binder { sort, name: "", count, address: 0 });
        }
    }
}

/// One named binder, or some that have no names.
#[derive(Clone, Copy)]
pub struct Binder<'t> {
    pub(crate) sort: &'static VariableSort,
    pub(crate) name: &'t str,
    pub(crate) count: usize,
    /// Where its name is stored, which tells it from other binders of that name.
    pub(crate) address: usize,
}
