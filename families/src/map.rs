//! Context maps, and the cocartesian category of contexts and renamings (§2.1.1).

use std::rc::Rc;

use crate::{Context, Element, Function, Index, Mismatch, Var};

/// `Γ –[ 𝒳 ]→ Δ`: for each variable of Γ, an element of its sort in Δ.
#[derive(Clone)]
pub struct Map<E> {
    codomain: Context,
    /// Its context is the domain.
    image: Function<Var, E>,
}

/// Γ ⇝ Δ: a map into variables.
pub type Renaming = Map<Var>;

impl<E: Element> Map<E> {
    /// The map v ↦ `image(v)`, which is computed when it is asked for.
    pub fn new(domain: &Context, codomain: &Context, image: impl Fn(&Var) -> E + 'static) -> Self {
        Map { codomain: codomain.clone(), image: Function::new(domain, image) }
    }

    /// The map with these images, innermost variable first.
    pub fn from_images(
        domain: &Context,
        codomain: &Context,
        images: Vec<E>,
    ) -> Result<Self, Mismatch> {
        Mismatch::counts(domain.len(), images.len())?;
        images
            .iter()
            .try_for_each(|e| Mismatch::contexts(&Context::EMPTY, codomain, e.context()))?;
        Ok(Table { domain: domain.clone(), codomain: codomain.clone(), images: images.into() }
            .lookup())
    }

    /// Γ.
    pub fn domain(&self) -> &Context {
        self.image.context()
    }

    /// Δ.
    pub fn codomain(&self) -> &Context {
        &self.codomain
    }

    /// σ v.
    ///
    /// # Panics
    /// May panic unless `v` is a variable of the domain.
    pub fn at(&self, v: &Var) -> E {
        self.image.apply(v)
    }

    /// The images, innermost variable first.
    pub fn images(&self) -> impl Iterator<Item = E> {
        self.domain().vars().map(|v| self.at(&v))
    }

    /// f ∘ σ, for a map `f` of families.
    pub fn map<F: Element>(&self, f: impl Fn(&E) -> F) -> Map<F> {
        self.map_into(&self.codomain, f)
    }

    /// v ↦ f (σ v), where `f` moves elements to `codomain`.
    pub fn map_into<F: Element>(&self, codomain: &Context, f: impl Fn(&E) -> F) -> Map<F> {
        let images = self.images().map(|e| f(&e)).collect();
        Table { domain: self.domain().clone(), codomain: codomain.clone(), images }.lookup()
    }

    /// σ ∘ ρ.
    ///
    /// # Panics
    /// The result may panic unless ρ ends where σ starts.
    pub fn after(&self, rho: &Renaming) -> Map<E> {
        let (sigma, first) = (self.clone(), rho.clone());
        Map::new(rho.domain(), &self.codomain, move |v| sigma.at(&first.at(v)))
    }

    /// [σ, ς]: the map from Γ + Δ that is σ on Γ and ς on Δ. The two must have one codomain.
    pub fn copair(&self, other: &Map<E>) -> Map<E> {
        let (left, right, split) = (self.clone(), other.clone(), self.domain().len());
        Map::new(&(self.domain() + other.domain()), &self.codomain, move |v| {
            match v.index().0.checked_sub(split) {
                None => left.at(&var(left.domain(), v.index().0)),
                Some(index) => right.at(&var(right.domain(), index)),
            }
        })
    }

    /// `add t σ`: σ extended by `t` for the one variable of `new`.
    pub fn add(&self, new: &Context, t: &E) -> Map<E> {
        let t = t.clone();
        Map::new(new, &self.codomain, move |_| t.clone()).copair(self)
    }

    /// The same map as first-order data (§4.3).
    #[doc(hidden)]
    pub fn tabulate(&self) -> Table<E> {
        Table {
            domain: self.domain().clone(),
            codomain: self.codomain.clone(),
            images: self.images().collect(),
        }
    }
}

impl Renaming {
    /// id : Γ ⇝ Γ.
    pub fn identity(gamma: &Context) -> Renaming {
        Map::new(gamma, gamma, Var::clone)
    }

    /// inl : Γ ⇝ Γ + Δ.
    pub fn left(gamma: &Context, delta: &Context) -> Renaming {
        Map::offset(gamma, gamma + delta, 0)
    }

    /// inr : Δ ⇝ Γ + Δ.
    pub fn right(gamma: &Context, delta: &Context) -> Renaming {
        Map::offset(delta, gamma + delta, gamma.len())
    }

    fn offset(domain: &Context, sum: Context, by: usize) -> Renaming {
        Map::new(domain, &sum.clone(), move |v| var(&sum, v.index().0 + by))
    }
}

fn var(context: &Context, index: usize) -> Var {
    context.var(Index(index)).expect("a map is applied to variables of its domain")
}

/// `Sub`: a context map as a list of images (§4.3).
#[derive(Clone)]
pub struct Table<E> {
    domain: Context,
    codomain: Context,
    images: Rc<[E]>,
}

impl<E: Element> Table<E> {
    /// The images, innermost variable first.
    pub fn images(&self) -> &[E] {
        &self.images
    }

    /// The same map as a function.
    pub fn lookup(&self) -> Map<E> {
        let images = self.images.clone();
        Map::new(&self.domain, &self.codomain, move |v| images[v.index().0].clone())
    }
}
