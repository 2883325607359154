//! Unifying and matching sorts. Only [flexible](Sort::flexible) variables are bound.

use rustc_hash::FxHashSet;

use crate::sort::LARGE;
use crate::{Sort, deep};

/// What the flexible variables stand for. Cloning it, to try something, is cheap.
#[derive(Clone, Default)]
pub struct Unifier {
    /// By the variable's number.
    images: im::GenericOrdMap<usize, Sort, im::shared_ptr::RcK>,
    /// The variables, in the order they were bound.
    order: im::GenericVector<Sort, im::shared_ptr::RcK>,
}

/// The pairs of large sorts that one unification has met, so that it walks a shared part once.
type Met = FxHashSet<(Sort, Sort)>;

impl Unifier {
    /// The variables that are bound, in the order they were.
    pub fn bound(&self) -> impl ExactSizeIterator<Item = &Sort> {
        self.order.iter()
    }

    /// What `sort` is bound to, if it is a variable that is.
    fn image(&self, sort: &Sort) -> Option<&Sort> {
        self.images.get(&sort.flexible_number()?)
    }

    /// Binds `variable`, if it is flexible and still open, and `sort` does not contain it.
    fn bind(&mut self, variable: &Sort, sort: &Sort) -> bool {
        let Some(number) = variable.flexible_number() else { return false };
        if sort.has_flexible() && Sort::variables([&self.resolve(sort)]).contains(variable) {
            return false;
        }
        self.order.push_back(variable.clone());
        self.images.insert(number, sort.clone());
        true
    }

    /// `earlier`, with all that this has added to it except the bindings of `variables`.
    pub fn without(&self, variables: &[Sort], earlier: &Unifier) -> Unifier {
        let mut kept = earlier.clone();
        for variable in self.order.iter().skip(earlier.order.len()) {
            if !variables.contains(variable) {
                kept.bind(variable, &self.resolve(variable));
            }
        }
        kept
    }

    /// `sort` with all that is known put in.
    pub fn resolve(&self, sort: &Sort) -> Sort {
        if self.images.is_empty() || !sort.has_flexible() {
            return sort.clone();
        }
        sort.rewrite(&mut |part| self.image(part).map(|image| deep(|| self.resolve(image))))
    }

    /// `sort` resolved, with `any` for what is still open.
    pub fn settle(&self, sort: &Sort, any: &Sort) -> Sort {
        let resolved = self.resolve(sort);
        if !resolved.has_flexible() {
            return resolved;
        }
        resolved.rewrite(&mut |part| part.flexible_number().map(|_| any.clone()))
    }

    /// Each of `variables` with what is known of it.
    pub fn on<'a, T: FromIterator<(Sort, Sort)>>(
        &self,
        variables: impl IntoIterator<Item = &'a Sort>,
    ) -> T {
        variables.into_iter().map(|variable| (variable.clone(), self.resolve(variable))).collect()
    }

    /// Binds variables so that the two are equal, and returns whether it could. If not, some may be bound all the same.
    pub fn unify(&mut self, a: &Sort, b: &Sort) -> bool {
        self.walk(a, b, &mut Met::default())
    }

    /// [`unify`](Self::unify), for each pair in turn.
    pub fn unify_all(&mut self, a: &[Sort], b: &[Sort]) -> bool {
        a.iter().zip(b).all(|(a, b)| self.unify(a, b))
    }

    fn walk(&mut self, a: &Sort, b: &Sort, met: &mut Met) -> bool {
        if !a.has_flexible() && !b.has_flexible() {
            return a == b;
        }
        let (a, b) = (self.follow(a), self.follow(b));
        if a == b || a.size() > LARGE && !met.insert((a.clone(), b.clone())) {
            return true;
        }
        match (a.constructor(), b.constructor()) {
            (Some(f), Some(g)) => {
                let mut pairs = a.arguments().iter().zip(b.arguments());
                f == g && deep(|| pairs.all(|(a, b)| self.walk(a, b, met)))
            }
            _ => self.bind(&a, &b) || self.bind(&b, &a),
        }
    }

    /// `sort`, or the end of the chain of bindings that starts at it.
    fn follow<'a>(&'a self, mut sort: &'a Sort) -> Sort {
        while let Some(image) = self.image(sort) {
            sort = image;
        }
        sort.clone()
    }
}

impl Sort {
    /// Extends `found`, a list of (variable, sort), so that it turns this sort into `target`.
    /// Returns whether that is possible.
    pub fn matches(&self, target: &Sort, found: &mut Vec<(Sort, Sort)>) -> bool {
        let (variables, mut unifier) = (Sort::variables([self]), Unifier::default());
        let image = |(number, variable): (usize, &Sort)| {
            let known = found.iter().find(|(known, _)| known == variable);
            known.map_or_else(|| Sort::flexible(number), |(_, sort)| sort.clone())
        };
        let images: Vec<_> = variables.iter().enumerate().map(image).collect();
        let is_instance = unifier.unify(&self.substitute(&variables, &images), target);
        for (variable, image) in variables.into_iter().zip(&images) {
            found.extend(unifier.image(image).map(|sort| (variable, sort.clone())));
        }
        is_instance
    }
}
