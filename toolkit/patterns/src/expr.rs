//! The search's own terms: small, without contexts, and with one binder to a node.
//!
//! The left side of β, `app(lam(x. m[x]), n)`, with `m` and `n` numbered 0 and 1, is
//!
//! ```text
//! Symbol(app)
//! ├ Symbol(lam) ─ Bind ─ Variable(0) ─ Bound(0)
//! └ Variable(1)
//! ```
//!
//! Its size is 6, and `m[x]` is at the path `[0, 0, 0]`.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// A sort, by its number.
pub type SortId = u32;

/// The sort of a node that is itself a sort, as the argument of a polymorphic operator.
pub const SORTS: SortId = SortId::MAX;

/// What a node is. The order of the variants is the precedence in [`Expr::is_greater_than`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ExprHead {
    /// A metavariable of an equation, which unification and matching fill.
    Variable(usize),
    /// A de Bruijn index.
    Bound(usize),
    /// Binds one variable, of the node's sort, in its one argument.
    Bind,
    /// An operation, or something that the goal declares.
    Symbol(usize),
}

/// A shared term. Equality and hashing look at heads and arguments, and not at sorts.
#[derive(Clone)]
pub struct Expr(Rc<ExprNode>);

/// The root of an [`Expr`], with what is known of the whole term.
pub struct ExprNode {
    /// What stands at the root.
    pub head: ExprHead,
    /// Its sort, or for a binder node that of the variable that it binds.
    pub sort: SortId,
    /// The subterms just below it. A binder node has one, its body.
    pub arguments: SmallVec<[Expr; 2]>,
    /// How many nodes it has, counting a shared one each time.
    pub size: usize,
    /// One more than its largest free index.
    pub loose: usize,
    /// One more than its largest variable.
    pub variables: usize,
    is_pattern: bool,
    hash: u64,
}

impl std::ops::Deref for Expr {
    type Target = ExprNode;

    fn deref(&self) -> &ExprNode {
        &self.0
    }
}

/// Which argument to enter, from the root down.
pub type ExprPath = SmallVec<[usize; 8]>;

impl Expr {
    /// A node over `arguments`. Their number and sorts are not checked.
    pub fn new(head: ExprHead, sort: SortId, arguments: SmallVec<[Expr; 2]>) -> Expr {
        let mut size = 1usize;
        let mut loose = 0;
        let mut variables = 0;
        for argument in &arguments {
            size = size.saturating_add(argument.size);
            loose = loose.max(argument.loose);
            variables = variables.max(argument.variables);
        }
        match head {
            ExprHead::Bound(index) => loose = index + 1,
            ExprHead::Variable(variable) => variables = variables.max(variable + 1),
            ExprHead::Bind => loose = loose.saturating_sub(1),
            ExprHead::Symbol(_) => {}
        }
        let is_new_bound = |(i, a): (usize, &Expr)| {
            matches!(a.head, ExprHead::Bound(_)) && !arguments[..i].contains(a)
        };
        let is_pattern = match head {
            ExprHead::Variable(_) => arguments.iter().enumerate().all(is_new_bound),
            _ => arguments.iter().all(Expr::is_pattern),
        };
        let hash = FxBuildHasher.hash_one((head, &arguments[..]));
        Expr(Rc::new(ExprNode { head, sort, arguments, size, loose, variables, is_pattern, hash }))
    }

    /// The bound variable with this de Bruijn `index`.
    pub fn bound(index: usize, sort: SortId) -> Expr {
        Expr::new(ExprHead::Bound(index), sort, SmallVec::new())
    }

    /// A metavariable with no arguments.
    pub fn variable(number: usize, sort: SortId) -> Expr {
        Expr::new(ExprHead::Variable(number), sort, SmallVec::new())
    }

    /// Whether its head is a metavariable. A bound variable is not one.
    pub fn is_variable(&self) -> bool {
        matches!(self.head, ExprHead::Variable(_))
    }

    /// The same head, with `change` applied to each argument.
    pub fn map(&self, change: impl FnMut(&Expr) -> Expr) -> Expr {
        Expr::new(self.head, self.sort, self.arguments.iter().map(change).collect())
    }

    /// How many variables it binds in its arguments.
    pub fn binds(&self) -> usize {
        usize::from(self.head == ExprHead::Bind)
    }

    /// With `leaf(index, sort, depth)` for each free index, if that gives something for all of them.
    pub(crate) fn map_loose(
        &self,
        depth: usize,
        leaf: &mut impl FnMut(usize, SortId, usize) -> Option<Expr>,
    ) -> Option<Expr> {
        if self.loose <= depth {
            return Some(self.clone());
        }
        if let ExprHead::Bound(index) = self.head {
            return leaf(index - depth, self.sort, depth);
        }
        let arguments = self.arguments.iter().map(|a| a.map_loose(depth + self.binds(), leaf));
        Some(Expr::new(self.head, self.sort, arguments.collect::<Option<_>>()?))
    }

    /// With each free index raised `by` so much.
    fn shifted(&self, by: usize) -> Expr {
        if by == 0 {
            return self.clone();
        }
        let mut raise = |index, sort, depth| Some(Expr::bound(index + depth + by, sort));
        self.map_loose(0, &mut raise).unwrap_or_else(|| self.clone())
    }

    /// With `image(variable, sort)` for each variable that has one. In an image, the first indices are
    /// the variable's parameters, and any others are variables from outside this term.
    pub fn substitute(&self, depth: usize, image: &impl Fn(usize, SortId) -> Option<Expr>) -> Expr {
        if self.variables == 0 {
            return self.clone();
        }
        if let (ExprHead::Variable(variable), 0, []) = (self.head, depth, &self.arguments[..]) {
            return image(variable, self.sort).unwrap_or_else(|| self.clone());
        }
        let arguments: SmallVec<[Expr; 2]> =
            self.arguments.iter().map(|a| a.substitute(depth + self.binds(), image)).collect();
        let ExprHead::Variable(variable) = self.head else {
            return Expr::new(self.head, self.sort, arguments);
        };
        let Some(body) = image(variable, self.sort) else {
            return Expr::new(self.head, self.sort, arguments);
        };
        let filled = body.map_loose(0, &mut |index, sort, under| match arguments.get(index) {
            Some(argument) => Some(argument.shifted(under)),
            None => Some(Expr::bound(index - arguments.len() + depth + under, sort)),
        });
        filled.unwrap_or_else(|| Expr::new(self.head, self.sort, arguments))
    }

    /// With each variable renumbered, and given `more` arguments: indices from outside this term.
    pub fn renumbered(
        &self,
        depth: usize,
        number: &impl Fn(usize) -> usize,
        more: &[Expr],
    ) -> Expr {
        if self.variables == 0 {
            return self.clone();
        }
        let arguments =
            self.arguments.iter().map(|a| a.renumbered(depth + self.binds(), number, more));
        match self.head {
            // No sort depends on a term.
            ExprHead::Variable(old) if self.sort == SORTS => Expr::variable(number(old), SORTS),
            ExprHead::Variable(old) => Expr::new(
                ExprHead::Variable(number(old)),
                self.sort,
                arguments.chain(more.iter().map(|a| a.shifted(depth))).collect(),
            ),
            head => Expr::new(head, self.sort, arguments.collect()),
        }
    }

    /// The subterm at `path`. Panics if there is none.
    pub fn at(&self, path: &[usize]) -> &Expr {
        path.iter().fold(self, |expr, &position| &expr.arguments[position])
    }

    /// With `by` at `path`. Its indices are not shifted, so the binders above capture them.
    pub fn replaced(&self, path: &[usize], by: Expr) -> Expr {
        let Some((&position, rest)) = path.split_first() else { return by };
        let mut arguments = self.arguments.clone();
        arguments[position] = arguments[position].replaced(rest, by);
        Expr::new(self.head, self.sort, arguments)
    }

    /// The variables that are bound above `path`, as they are written there, innermost first.
    pub fn bound_above(&self, path: &[usize]) -> Vec<Expr> {
        let mut here = self;
        let mut sorts = vec![];
        for &position in path {
            if here.head == ExprHead::Bind {
                sorts.push(here.sort);
            }
            here = &here.arguments[position];
        }
        sorts.into_iter().rev().enumerate().map(|(index, sort)| Expr::bound(index, sort)).collect()
    }

    /// Calls `visit` on each subterm that is not a binder node, from the left, until it finds something.
    pub fn find<T>(
        &self,
        path: &mut ExprPath,
        visit: &mut impl FnMut(&Expr, &ExprPath) -> Option<T>,
    ) -> Option<T> {
        if self.head != ExprHead::Bind
            && let Some(found) = visit(self, path)
        {
            return Some(found);
        }
        for (position, argument) in self.arguments.iter().enumerate() {
            path.push(position);
            let found = argument.find(path, visit);
            path.pop();
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Calls `visit` on each subterm that is not a binder node, parents first and from the left.
    pub fn each(&self, mut visit: impl FnMut(&Expr, &ExprPath)) {
        self.find::<()>(&mut ExprPath::new(), &mut |expr, path| {
            visit(expr, path);
            None
        });
    }

    /// Whether it, or a node below it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.arguments.iter().any(|argument| argument.any(test))
    }

    /// Whether `variable` occurs in it.
    pub fn has(&self, variable: usize) -> bool {
        self.variables > variable
            && (self.head == ExprHead::Variable(variable)
                || self.arguments.iter().any(|a| a.has(variable)))
    }

    /// Adds `weight` to the count of each variable, once for each occurrence.
    fn count(&self, weight: isize, counts: &mut [isize]) {
        if let ExprHead::Variable(variable) = self.head {
            counts[variable] += weight;
        }
        for argument in &self.arguments {
            if argument.variables > 0 {
                argument.count(weight, counts);
            }
        }
    }

    /// Whether each variable is applied to distinct bound variables.
    pub fn is_pattern(&self) -> bool {
        self.0.is_pattern
    }

    /// The Knuth–Bendix order, with every node of weight 1.
    pub fn is_greater_than(&self, other: &Expr) -> bool {
        if self.size < other.size || self.variables < other.variables {
            return false;
        }
        let mut counts: SmallVec<[isize; 8]> = smallvec::smallvec![0; self.variables];
        if other.variables > 0 {
            self.count(1, &mut counts);
            other.count(-1, &mut counts);
        }
        if counts.iter().any(|&count| count < 0) {
            return false;
        }
        if self.size > other.size {
            return true;
        }
        if self.is_variable() || other.is_variable() {
            return false;
        }
        match self.head.cmp(&other.head) {
            Ordering::Equal => {
                let first_difference =
                    self.arguments.iter().zip(&other.arguments).find(|(a, b)| a != b);
                first_difference.is_some_and(|(a, b)| a.is_greater_than(b))
            }
            order => order.is_gt(),
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash
                && self.head == other.head
                && self.arguments == other.arguments
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
