//! `Tm` (§4.3): terms that cannot be ill-sorted or ill-scoped.

mod compare;
mod indices;
mod instance;
mod metasubstitute;
mod occurrences;
mod print;
mod rebuild;
mod substitute;
pub mod tree;

use smallvec::SmallVec;
use soas_families::{Context, Dots, Index, Metavariable, Mismatch, Sort, Var};
use soas_signatures::{Literal, Operation, Operator};

pub use instance::Terms;
pub use print::Printer;
pub use substitute::Substitution;
use tree::{Symbol, Tree};

/// A well-sorted term in a context.
///
/// Cloning is cheap, and terms share their subterms. Equality and hashing ignore the names of
/// variables, so they are up to α-equivalence.
#[derive(Clone)]
pub struct Term {
    context: Context,
    tree: Tree,
}

/// What a term is at its root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    /// A variable of the term's context.
    Variable(Var),
    /// An operation, applied to [`Term::arguments`].
    Operation(&'a Operation),
    /// A metavariable, applied to [`Term::arguments`].
    Metavariable(&'a Metavariable),
}

impl Term {
    /// The variable `v`, in its context.
    #[inline]
    pub fn variable(v: &Var) -> Term {
        Term { context: soas_families::Element::context(v).clone(), tree: Tree::Index(v.index()) }
    }

    /// `operation` applied in the context Γ. An argument that binds Θ must be in Θ + Γ.
    pub fn apply(
        operation: &Operation,
        gamma: &Context,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Result<Term, Mismatch> {
        let places = operation.arguments().iter().map(|place| (&place.binders, &place.sort));
        let trees = checked(gamma, operation.arguments().len(), places, arguments)?;
        Ok(Term {
            context: gamma.clone(),
            tree: Tree::node(Symbol::Operation(operation.clone()), trees),
        })
    }

    /// `m[arguments]` in the context Γ.
    pub fn metavariable(
        m: &Metavariable,
        gamma: &Context,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Result<Term, Mismatch> {
        let nothing = Context::EMPTY;
        let places = m.parameters().sorts().map(|sort| (&nothing, sort));
        let trees = checked(gamma, m.parameters().len(), places, arguments)?;
        Ok(Term {
            context: gamma.clone(),
            tree: Tree::node(Symbol::Metavariable(m.clone()), trees),
        })
    }

    /// `m` applied to its own parameters Π, in Π + Γ.
    pub fn hole(m: &Metavariable, gamma: &Context) -> Term {
        let parameters = (0..m.parameters().len()).map(|i| Tree::Index(Index(i))).collect();
        Term {
            context: m.parameters() + gamma,
            tree: Tree::node(Symbol::Metavariable(m.clone()), parameters),
        }
    }

    /// This term as an argument that is written with `dots`, in an axiom with lists.
    #[doc(hidden)]
    pub fn with_dots(&self, dots: &Dots) -> Result<Term, Mismatch> {
        if dots.is_empty() {
            return Ok(self.clone());
        }
        let wrapper = Operator::of_dots(dots).at(vec![self.sort().clone()])?;
        Term::apply(&wrapper, &self.context, [self.clone()])
    }

    /// This term with other `arguments`, which must fit as they do for [`Term::apply`].
    pub fn with_arguments(
        &self,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Result<Term, Mismatch> {
        match self.head() {
            Head::Variable(_) => {
                Mismatch::counts(0, arguments.into_iter().count()).map(|()| self.clone())
            }
            Head::Operation(operation) => Term::apply(operation, &self.context, arguments),
            Head::Metavariable(m) => Term::metavariable(m, &self.context, arguments),
        }
    }

    /// The variables in scope.
    #[inline]
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Its sort.
    #[inline]
    pub fn sort(&self) -> &Sort {
        match &self.tree {
            Tree::Node(node) => node.symbol().sort(),
            leaf => self.context.get(self.index_of(leaf)).expect("terms are well-scoped").1,
        }
    }

    /// What it is at the root.
    #[inline]
    pub fn head(&self) -> Head<'_> {
        match &self.tree {
            Tree::Node(node) => match node.symbol() {
                Symbol::Operation(operation) => Head::Operation(operation),
                Symbol::Metavariable(m) => Head::Metavariable(m),
            },
            leaf => Head::Variable(
                self.context.var(self.index_of(leaf)).expect("terms are well-scoped"),
            ),
        }
    }

    /// The operation at the root, if that is what is there.
    #[inline]
    pub fn operation(&self) -> Option<&Operation> {
        self.tree.operation()
    }

    /// Its value, if it is a literal.
    pub fn literal(&self) -> Option<&Literal> {
        self.operation()?.literal()
    }

    fn index_of(&self, leaf: &Tree) -> Index {
        leaf.index(self.context.len()).expect("a leaf is a variable")
    }

    /// The argument at `position`, in this term's context extended by what it binds.
    #[inline]
    pub fn argument(&self, position: usize) -> Option<Term> {
        (position < self.tree.arguments().len()).then(|| self.argument_at(position))
    }

    /// All the arguments, as [`Term::argument`] gives them.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Term> + DoubleEndedIterator {
        (0..self.tree.arguments().len()).map(|position| self.argument_at(position))
    }

    #[inline]
    fn argument_at(&self, position: usize) -> Term {
        let context = match self.operation() {
            Some(operation) => &operation.arguments()[position].binders + &self.context,
            None => self.context.clone(),
        };
        Term { context, tree: self.tree.arguments()[position].clone() }
    }

    /// The number of nodes when it is written out, up to `usize::MAX`.
    pub fn size(&self) -> usize {
        self.tree.size()
    }

    /// Whether the two are one node in memory, or the same variable.
    #[doc(hidden)]
    pub fn is_shared_with(&self, other: &Term) -> bool {
        self.tree.is(&other.tree)
    }

    /// The term in `context` that has the same [`tree`](Self::tree), if each index and level that the
    /// tree could have means a variable of the same sort there. It does not walk the term.
    #[doc(hidden)]
    pub fn stored_alike_in(&self, context: &Context) -> Option<Term> {
        let (indices, levels) = (self.tree.indices(), self.tree.levels());
        let outermost = |context: &Context| context.skip(context.len() - levels).clone();
        let fits = context.len() >= indices.max(levels)
            && outermost(context) == outermost(&self.context)
            && context.sorts().take(indices).eq(self.context.sorts().take(indices));
        fits.then(|| Term { context: context.clone(), tree: self.tree.clone() })
    }

    /// The representation, for code that walks a term without building anything.
    #[inline]
    #[doc(hidden)]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }
}

/// The trees of `arguments`, each checked against the binders and sort of its place.
#[inline]
fn checked<'a>(
    gamma: &Context,
    expected: usize,
    places: impl Iterator<Item = (&'a Context, &'a Sort)>,
    arguments: impl IntoIterator<Item = Term>,
) -> Result<SmallVec<[Tree; 2]>, Mismatch> {
    let (mut trees, mut arguments) = (SmallVec::new(), arguments.into_iter());
    for ((binders, sort), argument) in places.zip(&mut arguments) {
        Mismatch::contexts(binders, gamma, &argument.context)?;
        Mismatch::sorts(sort, argument.sort())?;
        trees.push(argument.tree.bind(gamma.len(), binders.len()));
    }
    Mismatch::counts(expected, trees.len() + arguments.count())?;
    Ok(trees)
}
