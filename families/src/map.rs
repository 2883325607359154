//! Context maps, and the cocartesian category of contexts and renamings (§2.1.1).

use std::rc::Rc;

use smallvec::SmallVec;

use crate::{Context, Element, Function, Index, Mismatch, Var};

/// `Γ –[ 𝒳 ]→ Δ`: for each variable of Γ, an element of its sort in Δ.
#[derive(Clone)]
pub struct Map<E> {
    codomain: Context,
    images: Images<E>,
}

#[derive(Clone)]
enum Images<E> {
    /// Each is computed when it is asked for. The function's context is the domain.
    Computed(Function<Var, E>),
    Listed(Rc<Table<E>>),
}

/// `Sub`: the images of a context map as a list, innermost variable first (§4.3).
struct Table<E> {
    domain: Context,
    images: SmallVec<[E; 4]>,
}

/// Γ ⇝ Δ: a map into variables.
pub type Renaming = Map<Var>;

impl<E: Element> Map<E> {
    /// The map v ↦ `image(v)`, which is computed when it is asked for.
    pub fn new(domain: &Context, codomain: &Context, image: impl Fn(&Var) -> E + 'static) -> Self {
        Map { codomain: codomain.clone(), images: Images::Computed(Function::new(domain, image)) }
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
        Ok(Map::listed(domain, codomain, images.into()))
    }

    fn listed(domain: &Context, codomain: &Context, images: SmallVec<[E; 4]>) -> Self {
        let table = Table { domain: domain.clone(), images };
        Map { codomain: codomain.clone(), images: Images::Listed(table.into()) }
    }

    /// The context of the variables that it maps (Γ).
    pub fn domain(&self) -> &Context {
        match &self.images {
            Images::Computed(image) => image.context(),
            Images::Listed(table) => &table.domain,
        }
    }

    /// The context that the images are in (Δ).
    pub fn codomain(&self) -> &Context {
        &self.codomain
    }

    /// The image of `v` (σ v).
    ///
    /// # Panics
    /// May panic unless `v` is a variable of the domain.
    pub fn at(&self, v: &Var) -> E {
        match &self.images {
            Images::Computed(image) => image.apply(v),
            Images::Listed(table) => table.images[v.index().0].clone(),
        }
    }

    /// The image of the variable at `index`.
    pub(crate) fn at_index(&self, index: usize) -> E {
        match &self.images {
            Images::Computed(image) => image.apply(&var(image.context(), index)),
            Images::Listed(table) => table.images[index].clone(),
        }
    }

    /// The images, innermost variable first.
    pub fn images(&self) -> impl Iterator<Item = E> {
        (0..self.domain().len()).map(|index| self.at_index(index))
    }

    /// f ∘ σ, for a map `f` of families.
    pub fn map<F: Element>(&self, f: impl Fn(&E) -> F) -> Map<F> {
        self.map_into(&self.codomain, f)
    }

    /// v ↦ f (σ v), where `f` moves elements to `codomain`.
    pub fn map_into<F: Element>(&self, codomain: &Context, f: impl Fn(&E) -> F) -> Map<F> {
        self.map_with(codomain, &f)
    }

    /// With `dyn`, so that it is not compiled again for each function.
    fn map_with<F: Element>(&self, codomain: &Context, f: &dyn Fn(&E) -> F) -> Map<F> {
        let mut images = SmallVec::new();
        for index in 0..self.domain().len() {
            images.push(match &self.images {
                Images::Listed(table) => f(&table.images[index]),
                Images::Computed(_) => f(&self.at_index(index)),
            });
        }
        Map::listed(self.domain(), codomain, images)
    }

    /// The map that renames by `rho` first (σ ∘ ρ).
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
                None => left.at_index(v.index().0),
                Some(index) => right.at_index(index),
            }
        })
    }

    /// `add t σ`: σ extended by `t` for the one variable of `new`.
    pub fn add(&self, new: &Context, t: &E) -> Map<E> {
        let t = t.clone();
        Map::new(new, &self.codomain, move |_| t.clone()).copair(self)
    }

    /// The same map, with each image computed now and kept in a list (§4.3).
    #[doc(hidden)]
    pub fn tabulate(&self) -> Map<E> {
        self.map(E::clone)
    }
}

impl Renaming {
    /// The renaming that changes nothing (id : Γ ⇝ Γ).
    pub fn identity(gamma: &Context) -> Renaming {
        Map::new(gamma, gamma, Var::clone)
    }

    /// The variables of `gamma` as the inner ones of a longer context (inl : Γ ⇝ Γ + Δ).
    pub fn left(gamma: &Context, delta: &Context) -> Renaming {
        Map::offset(gamma, gamma + delta, 0)
    }

    /// The variables of `delta` as the outer ones of a longer context (inr : Δ ⇝ Γ + Δ).
    pub fn right(gamma: &Context, delta: &Context) -> Renaming {
        Map::offset(delta, gamma + delta, gamma.len())
    }

    fn offset(domain: &Context, sum: Context, by: usize) -> Renaming {
        Map::new(domain, &sum.clone(), move |v| var(&sum, v.index().0 + by))
    }
}

pub(crate) fn var(context: &Context, index: usize) -> Var {
    context.var(Index(index)).expect("a map is applied to variables of its domain")
}
