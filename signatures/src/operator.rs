//! Operators and their binding arities (Definition 4.1).

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use soas_families::notation::Notation;
use soas_families::{Context, Mismatch, Name, Sort};

use crate::Instantiation;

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

/// An operator as declared. If it has sort variables it stands for a family of [`Operation`]s, as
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
        Operator(Arc::new(Declaration { name: name.into(), parameters, arguments, sort, notation }))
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

    /// `Arity o`.
    pub fn arguments(&self) -> &[Argument] {
        &self.0.arguments
    }

    /// `Sort o`.
    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// Its mixfix notation, if it has one.
    pub fn notation(&self) -> Option<&Notation> {
        self.0.notation.as_ref()
    }

    /// Whether any argument binds a variable.
    pub fn binds(&self) -> bool {
        self.arguments().iter().any(|argument| !argument.binders.is_empty())
    }

    /// Whether the two differ at most in their notations and in the names of their sort variables.
    pub fn is_variant_of(&self, other: &Operator) -> bool {
        let [a, b] = [self, other]
            .map(|o| o.generic().instantiate(&mut Instantiation::anonymous(o.parameters())));
        a.name() == b.name() && a.arguments() == b.arguments() && a.sort() == b.sort()
    }

    /// A number that no other live declaration has. Equal operators may differ in it.
    #[inline]
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The member of the family at `sorts`, one for each parameter.
    pub fn at(&self, sorts: Vec<Sort>) -> Result<Operation, Mismatch> {
        Mismatch::counts(self.parameters().len(), sorts.len())?;
        let instance = |sort: &Sort| sort.substitute(self.parameters(), &sorts);
        let arguments =
            self.arguments().iter().map(|argument| argument.map_sorts(instance)).collect();
        let sort = instance(self.sort());
        Ok(Operation(Arc::new(Instance { operator: self.clone(), sorts, arguments, sort })))
    }

    /// The member of the family at its own sort variables; the only one, if it has none.
    pub fn generic(&self) -> Operation {
        let Declaration { parameters, arguments, sort, .. } = &*self.0;
        let (sorts, arguments, sort) = (parameters.clone(), arguments.clone(), sort.clone());
        Operation(Arc::new(Instance { operator: self.clone(), sorts, arguments, sort }))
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

/// An operator at particular sorts: an element of the paper's set O.
///
/// The names of its binders are hints for printing, and do not affect equality.
#[derive(Clone)]
pub struct Operation(Arc<Instance>);

struct Instance {
    operator: Operator,
    sorts: Vec<Sort>,
    arguments: Vec<Argument>,
    sort: Sort,
}

impl Operation {
    /// The family that it belongs to.
    #[inline]
    pub fn operator(&self) -> &Operator {
        &self.0.operator
    }

    /// The operator's name.
    #[inline]
    pub fn name(&self) -> &str {
        self.operator().name()
    }

    /// The sort that each of the operator's parameters stands for.
    pub fn sorts(&self) -> &[Sort] {
        &self.0.sorts
    }

    /// `Arity o`.
    #[inline]
    pub fn arguments(&self) -> &[Argument] {
        &self.0.arguments
    }

    /// `Sort o`.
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
        Operation(Arc::new(Instance { operator: self.operator().clone(), sorts, arguments, sort }))
    }
}

impl PartialEq for Operation {
    #[inline]
    fn eq(&self, other: &Operation) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.operator() == other.operator() && self.sorts() == other.sorts()
    }
}

impl Eq for Operation {}

impl Hash for Operation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.operator(), self.sorts()).hash(state);
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())?;
        if self.sorts().is_empty() { Ok(()) } else { write!(f, "{:?}", self.sorts()) }
    }
}
