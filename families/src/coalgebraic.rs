//! Coalgebraic maps (§2.3.1): maps into a hom that respect every renaming and point in sight.

use crate::coalgebra::is_pointed_coalgebra;
use crate::hom::{HomElement, precompose};
use crate::testing::{Generate, Named, Suite};
use crate::{
    Coalgebra, CoalgebraicMonoid, Element, Family, Function, Map, PointedCoalgebra, Renaming, Var,
    Variables,
};

/// The elements of 𝒳, for a map f : 𝒳 → ⦅𝒫, 𝒴⦆.
pub type SourceElement<F> = <<F as Coalgebraic>::Source as Family>::Element;
/// The elements of the parameter family 𝒫.
pub type ParameterElement<F> = <<F as Coalgebraic>::Parameter as Family>::Element;
/// The elements of the target family 𝒴.
pub type TargetElement<F> = <<F as Coalgebraic>::Target as Family>::Element;

/// `Coalgebraic`: a map f : 𝒳 → ⦅𝒫, 𝒴⦆ between pointed coalgebras that obeys [`laws`].
pub trait Coalgebraic: Clone + 'static {
    /// The family whose elements the map takes (𝒳).
    type Source: PointedCoalgebra;
    /// The family of what is put for their variables (𝒫).
    type Parameter: PointedCoalgebra;
    /// The family of the results (𝒴).
    type Target: PointedCoalgebra;

    /// The source, parameter and target families.
    fn families(&self) -> (&Self::Source, &Self::Parameter, &Self::Target);

    /// The result for `t`, where `sigma` says what each variable stands for (f t σ).
    fn apply(
        &self,
        t: &SourceElement<Self>,
        sigma: &Map<ParameterElement<Self>>,
    ) -> TargetElement<Self>;

    /// The result for `t` as a function of the context map (f t).
    fn curried(
        &self,
        t: &SourceElement<Self>,
    ) -> HomElement<ParameterElement<Self>, TargetElement<Self>> {
        let (f, first) = (self.clone(), t.clone());
        Function::new(t.context(), move |sigma| f.apply(&first, sigma))
    }

    /// Applies the map, with `varsigma`, to each entry of `sigma` (v ↦ f (σ v) ς).
    fn compose(
        &self,
        sigma: &Map<SourceElement<Self>>,
        varsigma: &Map<ParameterElement<Self>>,
    ) -> Map<TargetElement<Self>> {
        sigma.map_into(varsigma.codomain(), |t| self.apply(t, varsigma))
    }
}

/// Looking a variable up, as a coalgebraic map (j : 𝓘 → ⦅𝒳, 𝒳⦆).
#[derive(Clone, Debug)]
pub struct LookUp<X>(pub X);

impl<X: PointedCoalgebra> Coalgebraic for LookUp<X> {
    type Source = Variables;
    type Parameter = X;
    type Target = X;

    fn families(&self) -> (&Variables, &X, &X) {
        (&Variables, &self.0, &self.0)
    }

    fn apply(&self, v: &Var, sigma: &Map<X::Element>) -> X::Element {
        crate::hom::j(v).apply(sigma)
    }
}

/// Renaming, as a coalgebraic map (r : 𝒳 → ⦅𝓘, 𝒳⦆).
#[derive(Clone, Debug)]
pub struct Rename<X>(pub X);

impl<X: PointedCoalgebra> Coalgebraic for Rename<X> {
    type Source = X;
    type Parameter = Variables;
    type Target = X;

    fn families(&self) -> (&X, &Variables, &X) {
        (&self.0, &Variables, &self.0)
    }

    fn apply(&self, t: &X::Element, rho: &Renaming) -> X::Element {
        self.0.rename(t, rho)
    }
}

/// Substitution, as a coalgebraic map (μ : ℳ → ⦅ℳ, ℳ⦆).
#[derive(Clone, Debug)]
pub struct Substitute<M>(pub M);

impl<M: CoalgebraicMonoid> Coalgebraic for Substitute<M> {
    type Source = M;
    type Parameter = M;
    type Target = M;

    fn families(&self) -> (&M, &M, &M) {
        (&self.0, &self.0, &self.0)
    }

    fn apply(&self, t: &M::Element, sigma: &Map<M::Element>) -> M::Element {
        self.0.substitute(t, sigma)
    }
}

/// `Cod∗□`: the codomain ⦅𝒫, 𝒴⦆ of a coalgebraic map, which that map makes pointed.
#[derive(Clone, Debug)]
pub struct Codomain<F>(pub F);

impl<F: Coalgebraic> Family for Codomain<F> {
    type Element = HomElement<ParameterElement<F>, TargetElement<F>>;
}

impl<F: Coalgebraic> Coalgebra for Codomain<F> {
    fn rename(&self, h: &Self::Element, rho: &Renaming) -> Self::Element {
        precompose(h, rho)
    }
}

impl<F: Coalgebraic> PointedCoalgebra for Codomain<F> {
    fn point(&self, v: &Var) -> Self::Element {
        self.0.curried(&self.0.families().0.point(v))
    }
}

/// A coalgebraic map whose families can all be tested.
pub trait TestCoalgebraic:
    Coalgebraic<Source: Generate, Parameter: Generate, Target: Generate> + Named
{
}

impl<F: Coalgebraic<Source: Generate, Parameter: Generate, Target: Generate> + Named>
    TestCoalgebraic for F
{
}

/// The laws of a coalgebraic map.
pub fn laws<F: TestCoalgebraic>(suite: &mut Suite, f: &F) {
    suite.law("coalgebraic.rename-after", "§2.3.1", "r (f t σ) ϱ = f t (v ↦ r (σ v) ϱ)").on(
        f,
        |f, case| {
            let (x, p, y) = f.families();
            let t = case.element("t", x)?;
            let sigma = case.map("σ", p, t.context())?;
            let varrho = case.renaming("ϱ", sigma.codomain())?;
            let renamed = Rename(p.clone()).compose(&sigma, &varrho);
            case.equal(y, &y.rename(&f.apply(&t, &sigma), &varrho), &f.apply(&t, &renamed))
        },
    );
    suite.law("coalgebraic.rename-before", "§2.3.1", "f (r t ρ) ς = f t (ς ∘ ρ)").on(
        f,
        |f, case| {
            let (x, p, y) = f.families();
            let t = case.element("t", x)?;
            let rho = case.renaming("ρ", t.context())?;
            let varsigma = case.map("ς", p, rho.codomain())?;
            case.equal(
                y,
                &f.apply(&x.rename(&t, &rho), &varsigma),
                &f.apply(&t, &varsigma.after(&rho)),
            )
        },
    );
    suite.law("coalgebraic.point", "§2.3.1", "f (η v) η = η v").on(f, |f, case| {
        let (x, p, y) = f.families();
        let v = case.element("v", &Variables)?;
        case.needs(v.context().len() > 1, "the context has one variable");
        case.equal(y, &f.apply(&x.point(&v), &p.points(v.context())), &y.point(&v))
    });
    let statement = "⦅P, Y⦆ is a pointed coalgebra, and f a homomorphism into it";
    suite.law("coalgebraic.codomain", "§2.3.1", statement).on(f, |f, case| {
        let (x, homs) = (f.families().0, Codomain(f.clone()));
        if case.odds(1, 1) {
            return is_pointed_coalgebra(&homs, case);
        }
        let t = case.element("t", x)?;
        let rho = case.renaming("ρ", t.context())?;
        case.equal(&homs, &f.curried(&x.rename(&t, &rho)), &homs.rename(&f.curried(&t), &rho))
    });
}

/// `lift` distributes over composition through `f`. With `f` as j on variables, j on terms,
/// renaming and substitution, these are the four lifting lemmas of §2.3.2.
pub fn lift_laws<F: TestCoalgebraic>(suite: &mut Suite, f: &F) {
    let statement = "lift Θ (v ↦ f (σ v) ς) = v ↦ f (lift Θ σ v) (lift Θ ς)";
    suite.law("lift.compose", "§2.3.2", statement).on(f, |f, case| {
        let (x, p, y) = f.families();
        let (theta, gamma) = (case.binders()?, case.context()?);
        let sigma = case.map("σ", x, &gamma)?;
        let varsigma = case.map("ς", p, sigma.codomain())?;
        let lifted_first = f.compose(&x.lift(&theta, &sigma), &p.lift(&theta, &varsigma));
        case.equal_maps(y, &y.lift(&theta, &f.compose(&sigma, &varsigma)), &lifted_first)
    });
}
