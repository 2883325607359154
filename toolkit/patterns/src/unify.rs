//! Matching and unification of Miller's patterns, which have at most one most general solution.

use smallvec::SmallVec;

use super::expr::{Expr, ExprHead};

/// An instance may be much larger than the equation that it reduces to.
pub const LARGEST_INSTANCE: usize = 20 * crate::LARGEST_TERM;

/// An instance would have more nodes than that.
pub struct TooLarge;

/// The image of each variable, by its number.
#[derive(Clone, Default)]
pub struct Assignment(SmallVec<[Option<Expr>; 8]>);

/// `target` as the image of a variable whose `arguments` are among `depth` binders, unless it has others of those.
fn abstracted(target: &Expr, arguments: &[Expr], depth: usize) -> Option<Expr> {
    if depth == 0 {
        return Some(target.clone());
    }
    target.map_loose(0, &mut |index, sort, under| {
        let outside = index.checked_sub(depth).map(|outer| outer + arguments.len());
        Some(Expr::bound(
            under
                + outside
                    .or_else(|| arguments.iter().position(|a| a.head == ExprHead::Bound(index)))?,
            sort,
        ))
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
        images.into_iter().for_each(|(variable, image)| all.set(variable, image));
        all
    }

    pub fn set(&mut self, variable: usize, image: Expr) {
        self.0.resize(self.0.len().max(variable + 1), None);
        self.0[variable] = Some(image);
    }

    /// How many variables it fills.
    pub fn filled(&self) -> usize {
        self.0.iter().flatten().count()
    }

    pub fn get(&self, variable: usize) -> Option<Expr> {
        self.0.get(variable)?.clone()
    }

    pub fn apply(&self, expr: &Expr) -> Expr {
        expr.substitute(0, &|variable, _| self.get(variable))
    }

    /// Whether the instance of `expr` may be built. It can be exponential in what it is made from.
    pub fn is_small(&self, expr: &Expr) -> bool {
        self.size_of(expr) <= LARGEST_INSTANCE
    }

    pub fn apply_small(&self, expr: &Expr) -> Result<Expr, TooLarge> {
        self.is_small(expr).then(|| self.apply(expr)).ok_or(TooLarge)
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
        let image = (pattern.sort == target.sort)
            .then(|| abstracted(target, &pattern.arguments, depth))
            .flatten();
        image.is_some_and(|image| *self.0[variable].get_or_insert_with(|| image.clone()) == image)
    }

    /// Fills variables, and makes new ones, so that two patterns become equal. No image mentions a filled variable.
    pub fn unifies(&mut self, a: &Expr, b: &Expr) -> Result<bool, TooLarge> {
        let is_filled = |expr: &Expr| matches!(expr.head, ExprHead::Variable(variable) if self.0[variable].is_some());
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
                let mut parts = a.arguments.iter().zip(&b.arguments);
                parts.try_fold(true, |so_far, (a, b)| Ok(so_far && self.unifies(a, b)?))
            }
            _ => Ok(false),
        }
    }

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
        let occurs = target.has(variable);
        let image = (!occurs).then(|| abstracted(&target, arguments, target.loose)).flatten();
        image.map_or(Ok(false), |image| self.fill(variable, image).map(|()| true))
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
        if let (ExprHead::Variable(variable), true) =
            (occurrence.head, kept.len() < occurrence.arguments.len())
        {
            self.0.push(None);
            self.fill(
                variable,
                Expr::new(ExprHead::Variable(self.0.len() - 1), occurrence.sort, kept),
            )?;
        }
        Ok(())
    }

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
    let own = usize::from(matches!(image.head, ExprHead::Bound(_)));
    image.arguments.iter().filter(|part| part.loose > 0).map(open_leaves).sum::<usize>() + own
}

/// An occurrence of a variable with an argument that is neither bound inside nor `allowed`, and which of its arguments are.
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
