//! Unifying sorts. Only *flexible* variables are bound: those whose names start with a space, which
//! no text can give. They belong to the lemma being matched, or are sorts that a proof left open.

use soas_families::{Sort, deep};
use soas_signatures::Instantiation;

pub fn is_flexible(sort: &Sort) -> bool {
    sort.constructor().is_none() && sort.name().starts_with(' ')
}

/// What the flexible variables stand for. Cloning it, to try something, is cheap.
#[derive(Clone, Default)]
pub struct Unifier {
    images: im::GenericHashMap<Sort, Sort, rustc_hash::FxBuildHasher, im::shared_ptr::RcK>,
    /// The variables, in the order they were bound.
    order: im::Vector<Sort>,
}

impl Unifier {
    /// How many variables are bound.
    pub fn len(&self) -> usize {
        self.images.len()
    }

    /// The variables that are bound.
    pub fn bound(&self) -> impl Iterator<Item = &Sort> {
        self.order.iter()
    }

    pub fn bind(&mut self, variable: Sort, sort: Sort) {
        self.order.push_back(variable.clone());
        self.images.insert(variable, sort);
    }

    /// `earlier`, with all that this has added to it except the bindings of `variables`.
    pub fn without(&self, variables: &[Sort], earlier: &Unifier) -> Unifier {
        let mut kept = earlier.clone();
        let added =
            self.order.iter().skip(earlier.len()).filter(|variable| !variables.contains(variable));
        added.for_each(|variable| kept.bind(variable.clone(), self.resolve(variable)));
        kept
    }

    /// `sort` resolved, with `any` for what is still open.
    pub fn settle(&self, sort: &Sort, any: &Sort) -> Sort {
        self.resolve(sort).rewrite(&mut |part| is_flexible(part).then(|| any.clone()))
    }

    fn head(&self, sort: &Sort) -> Sort {
        let chain = std::iter::successors(Some(sort), |sort| {
            is_flexible(sort).then(|| self.images.get(*sort)).flatten()
        });
        chain.last().unwrap_or(sort).clone()
    }

    /// `sort` with all that is known put in.
    pub fn resolve(&self, sort: &Sort) -> Sort {
        if self.images.is_empty() {
            return sort.clone();
        }
        sort.rewrite(&mut |part| self.images.get(part).map(|image| deep(|| self.resolve(image))))
    }

    /// What is known of `variables`.
    pub fn on<'a>(&self, variables: impl IntoIterator<Item = &'a Sort>) -> Instantiation {
        variables.into_iter().map(|variable| (variable.clone(), self.resolve(variable))).collect()
    }

    pub fn unify(&mut self, a: &Sort, b: &Sort) -> bool {
        if a == b {
            return true;
        }
        let (a, b) = (self.head(a), self.head(b));
        match (is_flexible(&a), is_flexible(&b)) {
            _ if a == b => true,
            (true, _) => self.bind_unless_inside(a, b),
            (_, true) => self.bind_unless_inside(b, a),
            _ => {
                a.constructor().is_some()
                    && a.constructor() == b.constructor()
                    && deep(|| self.unify_all(a.arguments(), b.arguments()))
            }
        }
    }

    pub fn unify_all<'a>(
        &mut self,
        a: impl IntoIterator<Item = &'a Sort>,
        b: impl IntoIterator<Item = &'a Sort>,
    ) -> bool {
        a.into_iter().zip(b).all(|(a, b)| self.unify(a, b))
    }

    fn bind_unless_inside(&mut self, variable: Sort, sort: Sort) -> bool {
        let inside = !sort.arguments().is_empty()
            && Sort::variables([&self.resolve(&sort)]).contains(&variable);
        if !inside {
            self.bind(variable, sort);
        }
        !inside
    }
}
