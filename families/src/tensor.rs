//! The substitution tensor ⊙, which is left adjoint to the hom, and the skew-monoidal structure (§2.2.3).
//!
//! The structure is *skew* because the unitors and the associator have no inverses: an element of
//! a tensor remembers all of its map, even where the first part does not use it.

use crate::coalgebraic::{Coalgebraic, Substitute};
use crate::hom::{Hom, HomElement};
use crate::testing::{Generate, Suite};
use crate::{
    Coalgebra, CoalgebraicMonoid, Context, Element, Family, Function, Map, Renaming, Var, Variables,
};

/// 𝒳 ⊙ 𝒴: an element of 𝒳 in some context, with a map from there into 𝒴.
#[derive(Clone, Debug)]
pub struct Tensor<X, Y>(pub X, pub Y);

/// An element of a [`Tensor`]: a substitution that has not been carried out.
#[derive(Clone)]
pub struct Suspended<X, Y>(pub X, pub Map<Y>);

impl<X: Family, Y: Family> Family for Tensor<X, Y> {
    type Element = Suspended<X::Element, Y::Element>;
}

impl<X: Element, Y: Element> Element for Suspended<X, Y> {
    fn context(&self) -> &Context {
        self.1.codomain()
    }
}

impl<X: Family, Y: Coalgebra> Coalgebra for Tensor<X, Y> {
    fn rename(&self, Suspended(t, sigma): &Self::Element, rho: &Renaming) -> Self::Element {
        Suspended(t.clone(), sigma.map_into(rho.codomain(), |y| self.1.rename(y, rho)))
    }
}

/// Turns a map out of a tensor, 𝒳 ⊙ 𝒴 → 𝒵, into a map to a hom, 𝒳 → ⦅𝒴, 𝒵⦆.
pub fn curry<X: Element, Y: Element, Z: Element>(
    f: impl Fn(&Suspended<X, Y>) -> Z + Clone + 'static,
) -> impl Fn(&X) -> HomElement<Y, Z> + Clone {
    move |t| {
        let (f, first) = (f.clone(), t.clone());
        Function::new(t.context(), move |sigma: &Map<Y>| {
            f(&Suspended(first.clone(), sigma.clone()))
        })
    }
}

/// Turns a map to a hom, 𝒳 → ⦅𝒴, 𝒵⦆, into a map out of a tensor, 𝒳 ⊙ 𝒴 → 𝒵.
pub fn uncurry<X: Element, Y: Element, Z: Element>(
    g: impl Fn(&X) -> HomElement<Y, Z> + Clone,
) -> impl Fn(&Suspended<X, Y>) -> Z + Clone {
    move |Suspended(t, sigma)| g(t).apply(sigma)
}

impl<X: Element, Y: Element> Suspended<X, Y> {
    /// Applies `f` to the element, and keeps the map (f ⊙ 𝒴).
    pub fn map_left<Z>(&self, f: impl FnOnce(&X) -> Z) -> Suspended<Z, Y> {
        Suspended(f(&self.0), self.1.clone())
    }

    /// Applies `g` to each image of the map, and keeps the element (𝒳 ⊙ g).
    pub fn map_right<Z: Element>(&self, g: impl Fn(&Y) -> Z) -> Suspended<X, Z> {
        Suspended(self.0.clone(), self.1.map(g))
    }
}

/// λ : 𝓘 ⊙ 𝒳 → 𝒳, which looks the variable up.
pub fn left_unitor<X: Element>(Suspended(v, sigma): &Suspended<Var, X>) -> X {
    sigma.at(v)
}

/// ρ : 𝒳 → 𝒳 ⊙ 𝓘, which pairs an element with the identity renaming.
pub fn right_unitor<X: Element>(t: &X) -> Suspended<X, Var> {
    Suspended(t.clone(), Map::identity(t.context()))
}

/// α : (𝒳 ⊙ 𝒴) ⊙ 𝒵 → 𝒳 ⊙ (𝒴 ⊙ 𝒵), which hands the outer map to each image of the inner one.
pub fn associator<X: Element, Y: Element, Z: Element>(
    Suspended(Suspended(t, sigma), varsigma): &Suspended<Suspended<X, Y>, Z>,
) -> Suspended<X, Suspended<Y, Z>> {
    let images = sigma.map_into(varsigma.codomain(), |y| Suspended(y.clone(), varsigma.clone()));
    Suspended(t.clone(), images)
}

/// The laws of the tensor, checked on the elements of `m`.
pub fn laws<M: CoalgebraicMonoid + Generate>(suite: &mut Suite, m: &M) {
    suite.framework_law("hom.curry", "§2.2.3", "maps X ⊙ Y → Z and X → ⦅Y, Z⦆ correspond").on(
        m,
        |m, case| {
            let pair = case.element("t ⊙ σ", &Tensor(m.clone(), m.clone()))?;
            let (mu, nu) = (Substitute(m.clone()), m.clone());
            let f = move |Suspended(t, sigma): &Suspended<_, _>| nu.substitute(t, sigma);
            let g = move |t: &M::Element| mu.curried(t);
            case.equal(m, &uncurry(curry(f.clone()))(&pair), &f(&pair))?;
            case.equal(&Hom(m.clone(), m.clone()), &curry(uncurry(g.clone()))(&pair.0), &g(&pair.0))
        },
    );

    let statement = "α ∘ α = (1 ⊙ α) ∘ α ∘ (α ⊙ 1)";
    suite.framework_law("tensor.pentagon", "§2.2.3", statement).on(m, |m, case| {
        let t = case.element("t", &of(&of(&of(m, m), &Variables), m))?;
        let stepwise = associator(&t.map_left(associator)).map_right(associator);
        case.equal(&of(m, &of(m, &of(&Variables, m))), &associator(&associator(&t)), &stepwise)
    });
    let statement = "λ ∘ ρ = id, λ ∘ α = λ ⊙ 1, α ∘ ρ = 1 ⊙ ρ, and (1 ⊙ λ) ∘ α ∘ (ρ ⊙ 1) = id";
    suite.framework_law("tensor.unitors", "§2.2.3", statement).on(m, |m, case| {
        match case.pick(4) {
            0 => {
                let v = case.element("v", &Variables)?;
                case.equal(&Variables, &left_unitor(&right_unitor(&v)), &v)
            }
            1 => {
                let t = case.element("t", &of(&of(&Variables, m), m))?;
                case.equal(&of(m, m), &left_unitor(&associator(&t)), &t.map_left(left_unitor))
            }
            2 => {
                let t = case.element("t", &of(m, m))?;
                case.equal(
                    &of(m, &of(m, &Variables)),
                    &associator(&right_unitor(&t)),
                    &t.map_right(right_unitor),
                )
            }
            _ => {
                let t = case.element("t", &of(m, m))?;
                case.equal(
                    &of(m, m),
                    &associator(&t.map_left(right_unitor)).map_right(left_unitor),
                    &t,
                )
            }
        }
    });
}

fn of<X: Family, Y: Family>(x: &X, y: &Y) -> Tensor<X, Y> {
    Tensor(x.clone(), y.clone())
}
