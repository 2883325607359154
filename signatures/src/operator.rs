//! Operators and their binding arities (Definition 4.1).

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use soas_families::{Context, Name, Sort, Unifier};
use soas_notation::Notation;

/// One place of an arity, [α⃗]β: an argument of sort β that binds variables of sorts α⃗.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Argument {
    /// The variables that it binds.
    pub binders: Context,
    /// Its sort.
    pub sort: Sort,
}

impl Argument {
    /// This argument with `change` applied to each of its sorts.
    pub fn map_sorts(&self, mut change: impl FnMut(&Sort) -> Sort) -> Argument {
        Argument { binders: self.binders.map_sorts(&mut change), sort: change(&self.sort) }
    }

    /// The sorts of its binders, then its own.
    pub fn sorts(&self) -> impl Iterator<Item = &Sort> {
        self.binders.sorts().chain([&self.sort])
    }
}

/// An operator as declared. If it has sort variables it stands for a family of [`Operation`](crate::Operation)s, as
/// `app` does for app<sub>α,β</sub> in Example 4.2.
///
/// Two are the same when their names and arities are.
#[derive(Clone)]
pub struct Operator(Arc<Declaration>);

struct Declaration {
    name: Name,
    parameters: Vec<Sort>,
    arguments: Vec<Argument>,
    sort: Sort,
    notation: Option<Notation>,
    binds: bool,
    /// A flexible variable for each parameter, and its sort in terms of those.
    flexible: Vec<Sort>,
    flexible_sort: Sort,
}

impl Operator {
    /// The operator `name : arguments -> sort`.
    pub fn new(
        name: impl Into<Name>,
        arguments: Vec<Argument>,
        sort: Sort,
        notation: Option<Notation>,
    ) -> Self {
        let parameters = Sort::variables(arguments.iter().flat_map(Argument::sorts).chain([&sort]));
        let binds = arguments.iter().any(|argument| !argument.binders.is_empty());
        let flexible = Vec::from_iter((0..parameters.len()).map(Sort::flexible));
        let (name, flexible_sort) = (name.into(), sort.substitute(&parameters, &flexible));
        Operator(Arc::new(Declaration {
            name,
            parameters,
            arguments,
            sort,
            notation,
            binds,
            flexible,
            flexible_sort,
        }))
    }

    /// Its name.
    #[inline]
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// Its sort variables, in order of first appearance.
    pub fn parameters(&self) -> &[Sort] {
        &self.0.parameters
    }

    /// The places for its arguments, each with what it binds (`Arity o`).
    pub fn arguments(&self) -> &[Argument] {
        &self.0.arguments
    }

    /// The sort of the terms that it makes (`Sort o`).
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// Its mixfix notation, if it has one.
    pub fn notation(&self) -> Option<&Notation> {
        self.0.notation.as_ref()
    }

    /// Whether any argument binds a variable.
    #[inline]
    pub fn binds(&self) -> bool {
        self.0.binds
    }

    /// If it has an operation of `sort`, the sort that this takes for each parameter that its result mentions.
    #[doc(hidden)]
    pub fn sorts_for(&self, sort: &Sort) -> Option<Vec<Option<Sort>>> {
        let (result, mut unifier) = (&self.0.flexible_sort, Unifier::default());
        let known = |unifier: &Unifier, parameter| {
            Some(unifier.resolve(parameter)).filter(|sort| sort != parameter)
        };
        unifier
            .unify(result, sort)
            .then(|| self.0.flexible.iter().map(|parameter| known(&unifier, parameter)).collect())
    }

    /// A number that no other live declaration has. Equal operators may differ in it.
    #[inline]
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl PartialEq for Operator {
    #[inline]
    fn eq(&self, other: &Operator) -> bool {
        let (a, b) = (&*self.0, &*other.0);
        std::ptr::eq(a, b) || a.name == b.name && a.arguments == b.arguments && a.sort == b.sort
    }
}

impl Eq for Operator {}

impl Hash for Operator {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Operator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
