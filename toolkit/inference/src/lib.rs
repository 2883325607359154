//! Sort inference: from a term without its sorts to a [`Term`](soas_initial::Term) at its most general sort.
//!
//! It knows no text and no user's tree. Its caller walks one of those, and tells an [`Inference`]
//! each node from left to right, with the sort that the node's place expects. When all is told, a
//! [`Builder`] settles the sorts and makes the terms with the checked constructors.
//!
//! With `lam : α.β -> α ↣ β`, the term `lam(x. x)` is told so, where `?n` is a sort that is still open:
//!
//! ```text
//! open, draft     the term has the sort ?0
//! operator        lam is at ?1 and ?2, so ?0 = ?1 ↣ ?2
//! enter           x : ?1 is in scope
//! variable        x stands where ?2 is expected, so ?1 = ?2
//! leave           x is out of scope
//! builder, term   ?1 is named α, and the term has the sort α ↣ α
//! ```

mod build;
mod sorts;
mod tree;

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use soas_families::{Context, Dots, Index, Name, Sort};
use soas_signatures::Operator;

pub use build::Builder;
use sorts::Constraints;
pub use sorts::OpenSort;

/// Infers any number of terms that share their contexts, and so their sort variables.
pub struct Inference<'a> {
    /// Whether a sort variable that is made up must not have this name.
    is_reserved: Box<dyn Fn(&str) -> bool + 'a>,
    constraints: Constraints,
    metavariables: IndexMap<Name, Arity, FxBuildHasher>,
    /// The variables in scope, by level.
    variables: Vec<(Name, OpenSort)>,
    /// The variables outside all those, innermost first. They are added as they are met.
    undeclared: IndexMap<Name, OpenSort, FxBuildHasher>,
    /// The nodes of all the terms, each before its arguments.
    nodes: Vec<DraftNode<'a>>,
}

/// Why a term has no sort.
#[derive(Clone, Debug)]
pub enum SortError {
    /// A variable, metavariable or operator stands where another sort is expected.
    Clash {
        /// What it is called.
        name: Name,
        /// The sort of its place.
        expected: Sort,
        /// Its own sort.
        found: Sort,
    },
    /// A sort would have to contain itself.
    Infinite,
    /// Two metavariables of different arities have this name.
    TwoArities(Name),
}

/// What a metavariable takes and gives.
#[derive(Clone)]
pub struct Arity {
    /// The sorts of its parameters.
    pub parameters: Vec<OpenSort>,
    /// Its own sort.
    pub sort: OpenSort,
    /// Which are lists, in an axiom that has some.
    pub dots: Dots,
}

impl Arity {
    /// That of a plain term of `sort`.
    pub fn of_sort(sort: OpenSort) -> Arity {
        Arity { parameters: vec![], sort, dots: Dots::NONE }
    }
}

enum DraftNode<'a> {
    Variable(Index),
    /// By its position among those declared.
    Metavariable(usize),
    Operation {
        operator: Cow<'a, Operator>,
        sorts: SmallVec<[OpenSort; 2]>,
        binders: SmallVec<[Name; 1]>,
    },
}

/// One use of an operator, whose arguments are still to come.
pub struct Application(usize);

/// A constant that is still to be chosen.
pub struct Postponed(usize);

/// A term that is waiting for its sorts.
pub struct Draft {
    first_node: usize,
    /// The variables that it binds at the top, innermost first.
    pub binders: Vec<(Name, OpenSort)>,
    /// Its sort.
    pub sort: OpenSort,
}

impl<'a> Inference<'a> {
    /// An inference with nothing in scope. No sort variable that it makes up has a name that `is_reserved`.
    pub fn new(is_reserved: impl Fn(&str) -> bool + 'a) -> Self {
        Inference {
            is_reserved: Box::new(is_reserved),
            constraints: Constraints::default(),
            metavariables: IndexMap::default(),
            variables: vec![],
            undeclared: IndexMap::default(),
            nodes: vec![],
        }
    }

    /// A sort of which nothing is known yet.
    #[inline]
    pub fn open(&mut self) -> OpenSort {
        self.constraints.open()
    }

    /// `sort`, whose variables stand only for themselves.
    pub fn known(&mut self, sort: &Sort) -> OpenSort {
        self.constraints.instance(sort, &[], &[])
    }

    /// The arity with these `parameters` and this `sort`.
    pub fn known_arity(&mut self, parameters: &Context, sort: &Sort) -> Arity {
        Arity {
            parameters: parameters.sorts().map(|sort| self.known(sort)).collect(),
            sort: self.known(sort),
            dots: Dots::NONE,
        }
    }

    /// Declares a metavariable, and returns whether its name is new.
    pub fn declare(&mut self, name: Name, arity: Arity) -> bool {
        self.metavariables.insert(name, arity).is_none()
    }

    /// The metavariables, in the order they were declared.
    pub fn metavariables(&self) -> &IndexMap<Name, Arity, FxBuildHasher> {
        &self.metavariables
    }

    /// The variables in scope, outermost first.
    #[inline]
    pub fn variables(&self) -> &[(Name, OpenSort)] {
        &self.variables
    }

    /// Brings a new innermost variable into scope.
    #[inline]
    pub fn enter(&mut self, name: Name, sort: OpenSort) {
        self.variables.push((name, sort));
    }

    /// The variables that were added outside all others, innermost first.
    pub fn undeclared(&self) -> &IndexMap<Name, OpenSort, FxBuildHasher> {
        &self.undeclared
    }

    /// Adds a new outermost variable, which changes no index.
    pub fn add_undeclared(&mut self, name: Name, sort: OpenSort) {
        self.undeclared.insert(name, sort);
    }

    /// The name of the constructor or written variable that `sort` is known to start with.
    pub fn head(&self, sort: OpenSort) -> Option<&Name> {
        self.constraints.head(sort)
    }

    /// Takes the `count` innermost variables out of scope.
    #[inline]
    pub fn leave(&mut self, count: usize) {
        self.variables.truncate(self.variables.len() - count);
    }

    /// Makes room for so many more nodes.
    pub fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
    }

    /// Starts a term of `sort`, whose nodes come next.
    pub fn draft(&self, sort: OpenSort) -> Draft {
        Draft { first_node: self.nodes.len(), binders: vec![], sort }
    }

    /// The next node is the variable at `index`, which must be in scope.
    #[inline]
    pub fn variable(&mut self, index: Index, expected: OpenSort) -> Result<(), SortError> {
        self.nodes.push(DraftNode::Variable(index));
        let Some(level) = self.variables.len().checked_sub(1 + index.0) else {
            let position = index.0 - self.variables.len();
            let name = |this: &Self| this.undeclared.keys()[position].clone();
            return self.agree(expected, self.undeclared[position], name);
        };
        self.agree(expected, self.variables[level].1, |this| this.variables[level].0.clone())
    }

    /// The next node is a constant that will be [chosen](Self::choose) once more is known of its sort.
    pub fn postpone(&mut self) -> Postponed {
        self.nodes.push(DraftNode::Variable(Index(usize::MAX)));
        Postponed(self.nodes.len() - 1)
    }

    /// Says which `constant`, of no sort variables, stands at a node that was postponed.
    pub fn choose(
        &mut self,
        node: Postponed,
        constant: Operator,
        expected: OpenSort,
    ) -> Result<(), SortError> {
        self.operator(Cow::Owned(constant), &[], expected)?;
        // That pushed the constant as the last node, which now takes the place that was kept.
        self.nodes.swap_remove(node.0);
        Ok(())
    }

    /// The next node is the metavariable that was declared at `position`. Its arguments come after it.
    pub fn metavariable(&mut self, position: usize, expected: OpenSort) -> Result<(), SortError> {
        self.nodes.push(DraftNode::Metavariable(position));
        self.agree(expected, self.metavariables[position].sort, |this| {
            this.metavariables.keys()[position].clone()
        })
    }

    /// The next node is `operator`, at the `given` sorts as far as those are not flexible. Its arguments come after it.
    #[inline]
    pub fn operator(
        &mut self,
        operator: Cow<'a, Operator>,
        given: &[Sort],
        expected: OpenSort,
    ) -> Result<Application, SortError> {
        let parameter = |position: usize| match given.get(position) {
            Some(sort) if !sort.has_flexible() => self.known(sort),
            _ => self.open(),
        };
        let sorts: SmallVec<_> = (0..operator.parameters().len()).map(parameter).collect();
        let found = self.constraints.instance(operator.sort(), operator.parameters(), &sorts);
        self.agree(expected, found, |_| format!("{operator:?}").into())?;
        self.nodes.push(DraftNode::Operation { operator, sorts, binders: SmallVec::new() });
        Ok(Application(self.nodes.len() - 1))
    }

    /// `sort`, from the declaration of an operator, at this `application` of it.
    #[inline]
    pub fn instance(&mut self, application: &Application, sort: &Sort) -> OpenSort {
        match &self.nodes[application.0] {
            DraftNode::Operation { operator, sorts, .. } => {
                self.constraints.instance(sort, operator.parameters(), sorts)
            }
            _ => self.known(sort),
        }
    }

    /// Names the next binders of `application`.
    #[inline]
    pub fn name_binders(
        &mut self,
        application: &Application,
        names: impl IntoIterator<Item = Name>,
    ) {
        if let DraftNode::Operation { binders, .. } = &mut self.nodes[application.0] {
            binders.extend(names);
        }
    }

    /// The names of the binders in `draft` and in the terms after it.
    pub fn binders_from(&self, draft: &Draft) -> impl Iterator<Item = &Name> {
        self.nodes[draft.first_node..].iter().flat_map(|node| match node {
            DraftNode::Operation { binders, .. } => &binders[..],
            _ => &[],
        })
    }

    /// Requires the variable `name`, whose place gives it the sort `expected`, to have the sort that is `written`.
    pub fn ascribe(
        &mut self,
        name: &str,
        written: &Sort,
        expected: OpenSort,
    ) -> Result<(), SortError> {
        let found = self.known(written);
        self.agree(expected, found, |_| name.into())
    }

    /// Makes the two sorts equal. If they cannot be, the error is about what `name` gives.
    #[inline]
    fn agree(
        &mut self,
        expected: OpenSort,
        found: OpenSort,
        name: impl FnOnce(&Self) -> Name,
    ) -> Result<(), SortError> {
        if self.constraints.unify(expected, found) {
            return Ok(());
        }
        let mut resolver = self.constraints.resolver(&self.is_reserved);
        Err(match (resolver.sort(expected), resolver.sort(found)) {
            (Some(expected), Some(found)) => SortError::Clash { name: name(self), expected, found },
            _ => SortError::Infinite,
        })
    }
}
