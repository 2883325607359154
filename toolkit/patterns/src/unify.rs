//! Matching and unification of Miller's patterns, which have at most one most general solution.
//!
//! In a pattern, each metavariable is applied to distinct bound variables. Under binders of `x` and `y`:
//!
//! ```text
//! m[x] = f(n[x, y])    m cannot see y, so n is restricted:   n[x, y] := p[x], with p new
//! m[x] = f(p[x])       now m can be filled:                  m[x] := f(p[x])
//! ```

use smallvec::SmallVec;

use super::expr::{Expr, ExprHead};

/// The most nodes of an instance, which may be much larger than the term that it reduces to.
pub const LARGEST_INSTANCE: usize = 20 * crate::LARGEST_TERM;

/// An instance would have more nodes than [`LARGEST_INSTANCE`].
pub struct TooLarge;

/// The image of each variable, by its number.
#[derive(Clone, Default)]
pub struct Assignment(SmallVec<[Option<Expr>; 8]>);

/// `target` as the image of a variable that has these `arguments` under `depth` binders.
/// `None` if it uses one of those binders that is not among the arguments.
fn abstracted(target: &Expr, arguments: &[Expr], depth: usize) -> Option<Expr> {
    if depth == 0 {
        return Some(target.clone());
    }
    target.map_loose(0, &mut |index, sort, under| {
        let in_image = match index.checked_sub(depth) {
            Some(outside) => outside + arguments.len(),
            None => arguments.iter().position(|a| a.head == ExprHead::Bound(index))?,
        };
        Some(Expr::bound(under + in_image, sort))
    })
}

impl Assignment {
    /// For this many variables, none of them filled.
    pub fn new(variables: usize) -> Assignment {
        Assignment(smallvec::smallvec![None; variables])
    }

    /// With these variables filled.
    pub fn of(images: impl IntoIterator<Item = (usize, Expr)>) -> Assignment {
        let mut all = Assignment::default();
        for (variable, image) in images {
            all.set(variable, image);
        }
        all
    }

    /// Fills `variable`, making room for it if need be. The other images stay as they are.
    pub fn set(&mut self, variable: usize, image: Expr) {
        self.0.resize(self.0.len().max(variable + 1), None);
        self.0[variable] = Some(image);
    }

    /// How many variables it fills.
    pub(crate) fn filled(&self) -> usize {
        self.0.iter().flatten().count()
    }

    /// The image of `variable`, if it is filled.
    pub fn get(&self, variable: usize) -> Option<Expr> {
        self.0.get(variable)?.clone()
    }

    /// The instance of `expr`, however large. Variables that are not filled stay.
    pub fn apply(&self, expr: &Expr) -> Expr {
        expr.substitute(0, &|variable, _| self.get(variable))
    }

    /// Whether the instance of `expr` may be built. It can be exponential in what it is made from.
    pub fn is_small(&self, expr: &Expr) -> bool {
        self.size_of(expr) <= LARGEST_INSTANCE
    }

    /// The instance of `expr`, if it [may be built](Self::is_small).
    pub fn apply_small(&self, expr: &Expr) -> Result<Expr, TooLarge> {
        if self.is_small(expr) { Ok(self.apply(expr)) } else { Err(TooLarge) }
    }

    /// A bound on the size of the instance of `expr`.
    fn size_of(&self, expr: &Expr) -> usize {
        if expr.variables == 0 {
            return expr.size;
        }
        let sizes = expr.arguments.iter().map(|argument| self.size_of(argument));
        let image = if let ExprHead::Variable(v) = expr.head {
            self.0.get(v).and_then(Option::as_ref)
        } else {
            None
        };
        match image {
            Some(image) if expr.is_pattern() => image.size,
            Some(image) => open_leaves(image)
                .saturating_mul(sizes.max().unwrap_or(0))
                .saturating_add(image.size),
            None => sizes.fold(1, usize::saturating_add),
        }
    }

    /// Fills the variables of `pattern` so that it is `target`, whose own variables count as constants.
    pub fn matches(&mut self, pattern: &Expr, target: &Expr, depth: usize) -> bool {
        let ExprHead::Variable(variable) = pattern.head else {
            let mut pairs = pattern.arguments.iter().zip(&target.arguments);
            return pattern.head == target.head
                && pairs.all(|(p, t)| self.matches(p, t, depth + pattern.binds()));
        };
        if pattern.sort != target.sort {
            return false;
        }
        let Some(image) = abstracted(target, &pattern.arguments, depth) else { return false };
        *self.0[variable].get_or_insert_with(|| image.clone()) == image
    }

    /// Fills variables, and makes new ones, so that two patterns become equal. No image mentions a filled variable.
    pub fn unifies(&mut self, a: &Expr, b: &Expr) -> Result<bool, TooLarge> {
        let is_filled = |expr: &Expr| match expr.head {
            ExprHead::Variable(variable) => self.0[variable].is_some(),
            _ => false,
        };
        if is_filled(a) || is_filled(b) {
            return self.unifies(&self.apply_small(a)?, &self.apply_small(b)?);
        }
        match (a.head, b.head) {
            (ExprHead::Variable(x), ExprHead::Variable(y)) if x == y => {
                self.restrict(a, |position| a.arguments[position] == b.arguments[position])?;
                Ok(true)
            }
            (ExprHead::Variable(x), _) => self.solve(x, &a.arguments, b),
            (_, ExprHead::Variable(y)) => self.solve(y, &b.arguments, a),
            (f, g) if f == g => {
                for (a, b) in a.arguments.iter().zip(&b.arguments) {
                    if !self.unifies(a, b)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Fills `variable` so that, applied to `arguments`, it is `target`, if that can be done.
    fn solve(
        &mut self,
        variable: usize,
        arguments: &[Expr],
        target: &Expr,
    ) -> Result<bool, TooLarge> {
        let mut target = self.apply_small(target)?;
        // A variable in the target must not be given an argument that this one cannot see.
        while let Some((hidden, visible)) = first_to_restrict(&target, arguments, 0) {
            if hidden.head == ExprHead::Variable(variable) {
                return Ok(false);
            }
            self.restrict(&hidden, |position| visible[position])?;
            target = self.apply(&target);
        }
        if target.has(variable) {
            return Ok(false);
        }
        let Some(image) = abstracted(&target, arguments, target.loose) else { return Ok(false) };
        self.fill(variable, image)?;
        Ok(true)
    }

    /// Replaces the variable at the head of `occurrence` by a new one with only the arguments to `keep`.
    fn restrict(
        &mut self,
        occurrence: &Expr,
        keep: impl Fn(usize) -> bool,
    ) -> Result<(), TooLarge> {
        let kept = occurrence.arguments.iter().enumerate().filter(|(position, _)| keep(*position));
        let kept: SmallVec<_> =
            kept.map(|(position, argument)| Expr::bound(position, argument.sort)).collect();
        if let ExprHead::Variable(variable) = occurrence.head
            && kept.len() < occurrence.arguments.len()
        {
            let fresh = ExprHead::Variable(self.0.len());
            self.0.push(None);
            self.fill(variable, Expr::new(fresh, occurrence.sort, kept))?;
        }
        Ok(())
    }

    /// Fills `variable`, in the earlier images too.
    fn fill(&mut self, variable: usize, image: Expr) -> Result<(), TooLarge> {
        if self.0.iter().flatten().any(|earlier| earlier.variables > variable) {
            let only = Assignment::of([(variable, image.clone())]);
            for earlier in self.0.iter_mut().flatten().filter(|earlier| earlier.has(variable)) {
                *earlier = only.apply_small(earlier)?;
            }
        }
        self.0[variable] = Some(image);
        Ok(())
    }
}

/// At least the number of places where `image` has a parameter.
fn open_leaves(image: &Expr) -> usize {
    let at_root = usize::from(matches!(image.head, ExprHead::Bound(_)));
    image.arguments.iter().filter(|part| part.loose > 0).map(open_leaves).sum::<usize>() + at_root
}

/// The first occurrence of a variable that has a hidden argument, and which of its arguments are
/// visible: bound inside `expr`, or `allowed`.
fn first_to_restrict(expr: &Expr, allowed: &[Expr], depth: usize) -> Option<(Expr, Vec<bool>)> {
    if expr.variables == 0 || expr.loose <= depth {
        return None;
    }
    if let ExprHead::Variable(_) = expr.head {
        let is_visible =
            |a: &Expr| a.loose <= depth || allowed.iter().any(|b| b.loose + depth == a.loose);
        let visible: Vec<_> = expr.arguments.iter().map(is_visible).collect();
        return visible.contains(&false).then(|| (expr.clone(), visible));
    }
    expr.arguments
        .iter()
        .find_map(|argument| first_to_restrict(argument, allowed, depth + expr.binds()))
}
