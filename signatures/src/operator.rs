//! Operators and their binding arities (Definition 4.1).

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use soas_families::{Context, Dots, LiteralKind, Mismatch, Name, Sort, SortConstructor, Unifier};
use soas_notation::{Grammar, Notation};

use crate::{Computation, ListArity, Literal};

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
/// One with lists is a family too. As declared it has length 1 for each; [`at_lengths`](Self::at_lengths) gives the others.
///
/// Two are the same when their names and arities are.
#[derive(Clone)]
pub struct Operator(Arc<Declaration>);

/// What tells an operator from the others of its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variety {
    /// There are none.
    Plain,
    /// It has lists, of these lengths.
    Lists(Arc<ListArity>, Vec<usize>),
    /// It is the constant with this value.
    Literal(Literal),
    /// It is in no signature. In an axiom with lists, it wraps an argument that was written with `...`.
    Dots(Dots),
    /// It is in no signature. On the right of an axiom, it stands for what is computed from its arguments.
    Result(Computation),
}

#[derive(Clone)]
struct Declaration {
    name: Name,
    parameters: Vec<Sort>,
    arguments: Vec<Argument>,
    sort: Sort,
    notation: Option<Notation>,
    variety: Variety,
    /// All the notations of its language, which its own must be told from.
    grammar: Option<Arc<Grammar>>,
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
            variety: Variety::Plain,
            grammar: None,
            binds,
            flexible,
            flexible_sort,
        }))
    }

    /// The operator with this arity, at length 1 for each of its lists.
    #[doc(hidden)]
    pub fn with_lists(
        name: Name,
        arity: ListArity,
        sort: Sort,
        notation: Option<Notation>,
    ) -> Self {
        let arguments = arity.places().iter().map(|place| place.argument.clone()).collect();
        let (plain, lengths) =
            (Operator::new(name, arguments, sort, notation), vec![1; arity.lengths()]);
        if lengths.is_empty() {
            plain
        } else {
            plain.with_variety(Variety::Lists(arity.into(), lengths))
        }
    }

    /// `0` or `""`, if `constructor` makes a `sort` of literals. No text can give an operator its name.
    #[doc(hidden)]
    pub fn first_literal(constructor: &SortConstructor, sort: &Sort) -> Option<Self> {
        let value =
            if constructor.literals()? == LiteralKind::Strings { "".into() } else { 0.into() };
        let name = format!("{} literal", sort.name());
        Some(Operator::new(name, vec![], sort.clone(), None).with_variety(Variety::Literal(value)))
    }

    /// The wrapper for an argument with these `dots`, at any sort.
    #[doc(hidden)]
    pub fn of_dots(dots: &Dots) -> Self {
        let any = Sort::variable("α");
        let argument = Argument { binders: Context::EMPTY, sort: any.clone() };
        Operator::new("...", vec![argument], any, None).with_variety(Variety::Dots(dots.unnamed()))
    }

    /// What stands for the result of `computation`, with the arity of this operator.
    #[doc(hidden)]
    pub fn result_of(&self, computation: Computation) -> Self {
        let name = format!("result of {}", computation.name());
        Operator::new(name, self.arguments().to_vec(), self.sort().clone(), None)
            .with_variety(Variety::Result(computation))
    }

    fn with_variety(self, variety: Variety) -> Self {
        Operator(Arc::new(Declaration { variety, ..Arc::unwrap_or_clone(self.0) }))
    }

    /// The same operator, in a language with this `grammar`.
    #[doc(hidden)]
    pub fn with_grammar(&self, grammar: Option<&Arc<Grammar>>) -> Self {
        Operator(Arc::new(Declaration { grammar: grammar.cloned(), ..Declaration::clone(&self.0) }))
    }

    /// The operator of this family whose lists have these `lengths`, one for each of [its own](Self::lengths).
    pub fn at_lengths(&self, lengths: &[usize]) -> Result<Operator, Mismatch> {
        let Some(arity) = self.lists().filter(|_| lengths != self.lengths()) else {
            return Mismatch::counts(self.lengths().len(), lengths.len()).map(|()| self.clone());
        };
        let arguments = arity.at(lengths)?;
        Ok(self.sibling(arguments, Variety::Lists(arity.clone(), lengths.to_vec())))
    }

    /// The literal `value` of this one's sort, if the two are of one kind.
    #[doc(hidden)]
    pub fn with_literal(&self, value: Literal) -> Option<Operator> {
        (self.literal()?.kind() == value.kind())
            .then(|| self.sibling(vec![], Variety::Literal(value)))
    }

    fn sibling(&self, arguments: Vec<Argument>, variety: Variety) -> Operator {
        let own = &*self.0;
        Operator(Arc::new(Declaration {
            name: own.name.clone(),
            parameters: own.parameters.clone(),
            binds: arguments.iter().any(|argument| !argument.binders.is_empty()),
            arguments,
            sort: own.sort.clone(),
            notation: own.notation.clone(),
            variety,
            grammar: own.grammar.clone(),
            flexible: own.flexible.clone(),
            flexible_sort: own.flexible_sort.clone(),
        }))
    }

    /// Whether the two differ at most in the lengths of their lists, or in their values as literals.
    #[doc(hidden)]
    pub fn is_sibling_of(&self, other: &Operator) -> bool {
        let is_alike = || self.name() == other.name() && self.sort() == other.sort();
        match (self.variety(), other.variety()) {
            (Variety::Lists(a, _), Variety::Lists(b, _)) => a == b && is_alike(),
            (Variety::Literal(a), Variety::Literal(b)) => a.kind() == b.kind() && is_alike(),
            _ => self == other,
        }
    }

    /// The lengths of its lists, in the order in which its declaration first has each.
    pub fn lengths(&self) -> &[usize] {
        if let Variety::Lists(_, lengths) = self.variety() { lengths } else { &[] }
    }

    /// Its value, if it is a literal.
    #[inline]
    pub fn literal(&self) -> Option<&Literal> {
        if let Variety::Literal(value) = self.variety() { Some(value) } else { None }
    }

    /// Its declared arity, if that has lists.
    #[inline]
    #[doc(hidden)]
    pub fn lists(&self) -> Option<&Arc<ListArity>> {
        if let Variety::Lists(arity, _) = self.variety() { Some(arity) } else { None }
    }

    /// Its declared arity, with lists or without.
    #[doc(hidden)]
    pub fn arity(&self) -> ListArity {
        let plain =
            || ListArity::new(self.arguments().iter().map(|place| (place.clone(), Dots::NONE)));
        self.lists().map_or_else(plain, |arity| ListArity::clone(arity))
    }

    /// What tells it from the others of its name.
    #[inline]
    #[doc(hidden)]
    pub fn variety(&self) -> &Variety {
        &self.0.variety
    }

    /// The notations of its language, if it was read from a file.
    #[doc(hidden)]
    pub fn grammar(&self) -> Option<&Arc<Grammar>> {
        self.0.grammar.as_ref()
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
        std::ptr::eq(a, b)
            || a.name == b.name
                && a.variety == b.variety
                && a.arguments == b.arguments
                && a.sort == b.sort
    }
}

impl Eq for Operator {}

impl Hash for Operator {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
        match self.variety() {
            Variety::Lists(_, lengths) => lengths.hash(state),
            Variety::Literal(value) => value.hash(state),
            _ => {}
        }
    }
}

impl fmt::Debug for Operator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.literal() {
            Some(value) => write!(f, "{value}"),
            None => f.write_str(self.name()),
        }
    }
}
