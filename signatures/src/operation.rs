//! Operators at particular sorts: the paper's set O (Definition 4.1).

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use soas_families::{Mismatch, Name, Sort, Unifier};

use crate::{Argument, Instantiation, Literal, Operator};

/// An operator at particular sorts: an element of the paper's set O.
///
/// The names of its binders are hints for printing, and do not affect equality.
#[derive(Clone)]
pub struct Operation(Arc<Member>);

struct Member {
    key: HeadKey,
    sorts: Vec<Sort>,
    arguments: Vec<Argument>,
    sort: Sort,
}

/// All of an operation but its sorts. Only operations with equal keys can match, so this is what an
/// index of rules files them under.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HeadKey(Operator);

impl Operator {
    /// The member of the family at `sorts`, one for each parameter.
    pub fn at(&self, sorts: Vec<Sort>) -> Result<Operation, Mismatch> {
        Mismatch::counts(self.parameters().len(), sorts.len())?;
        let instance = |sort: &Sort| sort.substitute(self.parameters(), &sorts);
        let arguments =
            self.arguments().iter().map(|argument| argument.map_sorts(instance)).collect();
        let sort = instance(self.sort());
        Ok(Operation(Arc::new(Member { key: HeadKey(self.clone()), sorts, arguments, sort })))
    }

    /// The member of the family at its own sort variables; the only one, if it has none.
    pub fn generic(&self) -> Operation {
        let (sorts, arguments, sort) =
            (self.parameters().to_vec(), self.arguments().to_vec(), self.sort().clone());
        Operation(Arc::new(Member { key: HeadKey(self.clone()), sorts, arguments, sort }))
    }

    /// Whether the two differ at most in their notations and in the names of their sort variables.
    pub fn is_variant_of(&self, other: &Operator) -> bool {
        let [a, b] = [self, other]
            .map(|o| o.generic().instantiate(&mut Instantiation::flexible(o.parameters(), 0)));
        let lists = |operator: &Operator| operator.arity().map_sorts(|_| a.sort().clone());
        (a.name(), a.arguments(), a.sort()) == (b.name(), b.arguments(), b.sort())
            && lists(self) == lists(other)
    }
}

impl Operation {
    /// What it is filed under.
    #[inline]
    #[doc(hidden)]
    pub fn key(&self) -> &HeadKey {
        &self.0.key
    }

    /// Whether the two are one operation once flexible sort variables are bound, as `sorts` then records.
    /// Every matcher and unifier asks this, or compares [keys](Self::key) where sorts come later.
    #[inline]
    #[doc(hidden)]
    pub fn matches(&self, other: &Operation, sorts: &mut Unifier) -> bool {
        self.key() == other.key() && sorts.unify_all(self.sorts(), other.sorts())
    }

    /// The same for all the lengths of its lists.
    #[doc(hidden)]
    pub fn key_at_any_length(&self) -> HeadKey {
        if self.lengths().is_empty() {
            return self.key().clone();
        }
        let declared = self.operator().at_lengths(&vec![1; self.lengths().len()]);
        declared.map_or_else(|_| self.key().clone(), HeadKey)
    }

    /// The family that it belongs to.
    #[inline]
    pub fn operator(&self) -> &Operator {
        &self.key().0
    }

    /// The operator's name. The literals of a sort `Int` are all called `Int literal`.
    #[inline]
    pub fn name(&self) -> &str {
        self.operator().name()
    }

    /// Its value, if it is a literal.
    #[inline]
    pub fn literal(&self) -> Option<&Literal> {
        self.operator().literal()
    }

    /// The [lengths](Operator::lengths) of its lists.
    pub fn lengths(&self) -> &[usize] {
        self.operator().lengths()
    }

    /// The operation at the same sorts whose lists have these `lengths`.
    pub fn at_lengths(&self, lengths: &[usize]) -> Result<Operation, Mismatch> {
        self.operator().at_lengths(lengths)?.at(self.sorts().to_vec())
    }

    /// The sort that each of the operator's parameters stands for.
    pub fn sorts(&self) -> &[Sort] {
        &self.0.sorts
    }

    /// The places for its arguments, each with what it binds (`Arity o`).
    #[inline]
    pub fn arguments(&self) -> &[Argument] {
        &self.0.arguments
    }

    /// The sort of the terms that it makes (`Sort o`).
    #[inline]
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// A number that no other live operation has. Equal operations may differ in it.
    #[inline]
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The same operation, with `names` for its binders from left to right. Any left over keep theirs.
    pub fn with_names(&self, names: impl IntoIterator<Item = Name>) -> Operation {
        let mut names = names.into_iter();
        self.rebuilt(self.0.sorts.clone(), self.sort().clone(), |argument| {
            let binders = argument.binders.iter();
            let binders = binders
                .map(|(old, sort)| (names.next().unwrap_or_else(|| old.clone()), sort.clone()));
            Argument { binders: binders.collect(), sort: argument.sort.clone() }
        })
    }

    /// The same operator, at an instance of these sorts.
    pub fn instantiate(&self, instantiation: &mut Instantiation) -> Operation {
        if self.sorts().is_empty() {
            return self.clone();
        }
        let sorts = self.sorts().iter().map(|sort| instantiation.apply(sort)).collect();
        self.rebuilt(sorts, instantiation.apply(self.sort()), |a| {
            a.map_sorts(|sort| instantiation.apply(sort))
        })
    }

    fn rebuilt(
        &self,
        sorts: Vec<Sort>,
        sort: Sort,
        argument: impl FnMut(&Argument) -> Argument,
    ) -> Operation {
        let arguments = self.arguments().iter().map(argument).collect();
        Operation(Arc::new(Member { key: self.key().clone(), sorts, arguments, sort }))
    }
}

impl PartialEq for Operation {
    #[inline]
    fn eq(&self, other: &Operation) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.key() == other.key() && self.sorts() == other.sorts()
    }
}

impl Eq for Operation {}

impl Hash for Operation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.key(), self.sorts()).hash(state);
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.operator().fmt(f)?;
        if self.sorts().is_empty() { Ok(()) } else { write!(f, "{:?}", self.sorts()) }
    }
}
