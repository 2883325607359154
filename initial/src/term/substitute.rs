//! The tuned renaming and substitution.

use rustc_hash::FxHashMap;
use soas_families::{Context, Element, Index, Level, Map, Mismatch, Renaming, Var};
use soas_signatures::Instantiation;

use super::Term;
use super::rebuild::{Rebuild, anchoring};
use super::tree::{Symbol, Tree};

/// `Γ –[ 𝕋 ]→ Δ`: a term in Δ for each variable of Γ.
pub type Substitution = Map<Term>;

impl Term {
    /// This term in Θ + Γ, where it mentions nothing of Θ.
    pub fn weaken(&self, theta: &Context) -> Term {
        Term { context: theta + &self.context, tree: self.tree.anchor(self.context.len()) }
    }

    /// This term without the `count` innermost variables of its context, if it mentions none of them.
    pub fn strengthen(&self, count: usize) -> Option<Term> {
        let tree = self.tree.anchor(self.context.len());
        let remaining = self.context.len().checked_sub(count)?;
        (tree.levels() <= remaining)
            .then(|| Term { context: self.context.skip(count).clone(), tree })
    }

    /// Renames every free variable. ρ must start at this term's context.
    pub fn rename(&self, rho: &Renaming) -> Result<Term, Mismatch> {
        Mismatch::contexts(&Context::EMPTY, &self.context, rho.domain())?;
        self.put(rho.codomain(), 0, |v| Some(Term::variable(&rho.at(v))))
    }

    /// Substitutes for every free variable at once. σ must start at this term's context.
    pub fn substitute(&self, sigma: &Substitution) -> Result<Term, Mismatch> {
        Mismatch::contexts(&Context::EMPTY, &self.context, sigma.domain())?;
        self.put(sigma.codomain(), 0, |v| Some(sigma.at(v)))
    }

    /// Substitutes for some variables at once, and keeps the others. All are in this term's context.
    /// Where a variable is listed twice, the later entry counts.
    pub fn replace(&self, replacements: &[(Var, Term)]) -> Result<Term, Mismatch> {
        for (v, image) in replacements {
            Mismatch::contexts(&Context::EMPTY, &self.context, v.context())?;
            image.fits(v, &self.context)?;
        }
        let images: FxHashMap<_, _> =
            replacements.iter().map(|(v, image)| (v.level(), image)).collect();
        let first = images.keys().min().map_or(usize::MAX, |level| level.0);
        self.put(&self.context, first, |v| images.get(&v.level()).map(|&image| image.clone()))
    }

    /// [s/] t: puts `s`, a term in Γ, for the innermost variable of this term in α · Γ.
    #[inline]
    pub fn substitute_one(&self, s: &Term) -> Result<Term, Mismatch> {
        self.substitute_innermost([s])
    }

    /// [s₁, s₂/] t: puts terms in Γ for the two innermost variables of this term in α · β · Γ.
    pub fn substitute_two(&self, s1: &Term, s2: &Term) -> Result<Term, Mismatch> {
        self.substitute_innermost([s1, s2])
    }

    #[inline]
    fn substitute_innermost<const N: usize>(&self, images: [&Term; N]) -> Result<Term, Mismatch> {
        let (scope, gamma) = (self.context.len(), self.context.skip(N));
        for (index, image) in images.iter().enumerate() {
            let (_, sort) =
                self.context.get(Index(index)).ok_or(Mismatch::Scope { index, length: scope })?;
            Mismatch::contexts(&Context::EMPTY, gamma, &image.context)?;
            Mismatch::sorts(sort, image.sort())?;
        }
        let mut anchored = [const { None }; N];
        let tree = Rebuild::free(gamma.len()).once(&self.tree, |variable, depth| {
            let level = level(variable, scope + depth);
            let index = scope - 1 - level.0;
            match anchored.get_mut(index) {
                Some(slot) => {
                    slot.get_or_insert_with(|| images[index].tree.anchor(gamma.len())).clone()
                }
                None => Tree::Level(level),
            }
        });
        Ok(Term { context: gamma.clone(), tree })
    }

    /// Puts `image(v)` for each free variable `v` that has one. No level below `first` has.
    fn put(
        &self,
        delta: &Context,
        first: usize,
        image: impl Fn(&Var) -> Option<Term>,
    ) -> Result<Term, Mismatch> {
        let scope = self.context.len();
        let (mut anchor, mut mismatch) = (Rebuild::indices(), None);
        // `anchor` remembers addresses, so the terms that it has seen are kept alive here.
        let mut kept = vec![];
        let mut anchored_image = |level: Level| {
            let v = self.context.var(Index(scope - 1 - level.0)).expect("terms are well-scoped");
            let Some(image) = image(&v) else { return Tree::Level(level) };
            if let Err(error) = image.fits(&v, delta) {
                mismatch = Some(error);
                return Tree::Level(level);
            }
            let anchored = anchor.run(&image.tree, 0, &mut anchoring(delta.len()));
            kept.extend(image.tree.symbol().is_some().then_some(image.tree));
            anchored
        };
        let mut images = FxHashMap::default();
        let tree = Rebuild::free(first).once(&self.tree, |variable, depth| {
            let level = level(variable, scope + depth);
            let tree: &Tree = images.entry(level).or_insert_with(|| anchored_image(level));
            // An index that is still right is left alone, so that what is around it stays shared.
            match variable {
                Tree::Index(index) if tree.index(delta.len() + depth) == Some(*index) => {
                    variable.clone()
                }
                _ => tree.clone(),
            }
        });
        match mismatch {
            None => Ok(Term { context: delta.clone(), tree }),
            Some(mismatch) => Err(mismatch),
        }
    }

    fn fits(&self, v: &Var, context: &Context) -> Result<(), Mismatch> {
        Mismatch::contexts(&Context::EMPTY, context, &self.context)?;
        Mismatch::sorts(v.sort(), self.sort())
    }

    /// This term at an instance of its sort variables, in its context and metavariables too.
    pub fn instantiate(&self, instantiation: &mut Instantiation) -> Term {
        if instantiation.is_identity() {
            return self.clone();
        }
        let context = self.context.map_sorts(|sort| instantiation.apply(sort));
        Term { context, tree: instantiate(&self.tree, instantiation, &mut FxHashMap::default()) }
    }
}

fn instantiate(tree: &Tree, sorts: &mut Instantiation, done: &mut FxHashMap<usize, Tree>) -> Tree {
    if let Some(known) = tree.shared().and_then(|address| done.get(&address)) {
        return known.clone();
    }
    let symbol = match tree.symbol() {
        None => return tree.clone(),
        Some(Symbol::Operation(operation)) => Symbol::Operation(operation.instantiate(sorts)),
        Some(Symbol::Metavariable(m)) => {
            Symbol::Metavariable(m.map_sorts(|sort| sorts.apply(sort)))
        }
    };
    let arguments = tree
        .descend(|| tree.arguments().iter().map(|child| instantiate(child, sorts, done)).collect());
    let result = Tree::node(symbol, arguments);
    done.extend(tree.shared().map(|address| (address, result.clone())));
    result
}

#[inline]
fn level(variable: &Tree, scope: usize) -> Level {
    variable.level(scope).expect("terms are well-scoped")
}
