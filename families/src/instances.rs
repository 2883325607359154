//! Generating and comparing the elements of this crate's families.

use std::rc::Rc;

use soas_laws::{Stop, Verdict};

use crate::coalgebraic::{Coalgebraic, Codomain, LookUp, Rename, Substitute, TestCoalgebraic};
use crate::delta::{Bound, Delta};
use crate::family::{Either, Product, Sum};
use crate::functor::Applied;
use crate::hom::Hom;
use crate::monoid::Induced;
use crate::strength::Pairing;
use crate::tensor::{Suspended, Tensor};
use crate::testing::{Arrows, Case, Drawn, Generate, Named, Observe, TestFunctor};
use crate::{
    Context, Element, Family, Function, Map, Monoid, Name, PointedCoalgebra, Sort, Var, Variables,
};

type Generated<X> = Result<Drawn<<X as Family>::Element>, Stop>;

/// Names a structure after the names of its fields.
macro_rules! named {
    ($($structure:ident<$($parameter:ident),*> = $format:literal $(, $field:tt)*;)*) => {$(
        impl<$($parameter: Named),*> Named for $structure<$($parameter),*> {
            fn name(&self) -> String {
                format!($format $(, self.$field.name())*)
            }
        }
    )*};
}

named! {
    Variables<> = "variables";
    Delta<> = "δ Θ";
    Sum<X, Y> = "({} + {})", 0, 1;
    Product<X, Y> = "({} × {})", 0, 1;
    Tensor<X, Y> = "({} ⊙ {})", 0, 1;
    Hom<P, X> = "⦅{}, {}⦆", 0, 1;
    Applied<F, X> = "{} over {}", 0, 1;
    Pairing<X> = "functions of {}", 0;
    Induced<M> = "{}", 0;
    LookUp<X> = "j on {}", 0;
    Rename<X> = "r on {}", 0;
    Substitute<M> = "μ on {}", 0;
}

impl Observe for Variables {
    fn compare(&self, case: &mut Case, left: &Var, right: &Var) -> Verdict {
        let show = |v: &Var| format!("{} (index {})", v.name(), v.index().0);
        case.check(left == right, || (show(left), show(right)))
    }
}

impl Generate for Variables {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        case.count_node()?;
        let chosen = case.pick(context.sorts().filter(|own| *own == sort).count());
        let v = context
            .nth_of_sort(sort, chosen)
            .ok_or(Stop::Discard("the context has no variable of the sort"))?;
        let drawn = Drawn::new(v.clone(), case.text(|| v.name().to_string()), v.index().0 + 1);
        Ok(Drawn { variable: Some(v.index()), ..drawn })
    }
}

impl<X: Observe, Y: Observe> Observe for Sum<X, Y> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        match (left, right) {
            (Either::Left(a), Either::Left(b)) => case.equal(&self.0, a, b),
            (Either::Right(a), Either::Right(b)) => case.equal(&self.1, a, b),
            _ => Err(case.fail("the two sides are in different summands")),
        }
    }
}

impl<X: Generate, Y: Generate> Generate for Sum<X, Y> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        Ok(match case.pick(2) {
            0 => self
                .0
                .generate(case, sort, context)?
                .map(Either::Left)
                .described(case, |t| format!("inl {t}")),
            _ => self
                .1
                .generate(case, sort, context)?
                .map(Either::Right)
                .described(case, |t| format!("inr {t}")),
        })
    }
}

impl<X: Observe, Y: Observe> Observe for Product<X, Y> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        case.equal(&self.0, &left.0, &right.0)?;
        case.equal(&self.1, &left.1, &right.1)
    }
}

impl<X: Generate, Y: Generate> Generate for Product<X, Y> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        let a = case.part("element", case.fuel, |case| self.0.generate(case, sort, context))?;
        let b = case.part("element", case.fuel, |case| self.1.generate(case, sort, context))?;
        Ok(a.described(case, |a| format!("({a}, {})", b.text)).map(|a| (a, b.value)))
    }
}

impl<X: Observe, Y: Observe> Observe for Tensor<X, Y> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        case.equal(&self.0, &left.0, &right.0)?;
        case.equal_maps(&self.1, &left.1, &right.1)
    }
}

impl<X: Generate, Y: Generate> Generate for Tensor<X, Y> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        // The first part has a context of its own, with only such variables as the map has images for.
        let has_images = |(_, sort): &(&Name, &Sort)| {
            self.1.is_inhabited() || context.sorts().any(|own| own == *sort)
        };
        let any = case.context_for(&self.0, [sort])?;
        let domain = any
            .iter()
            .filter(has_images)
            .map(|(name, sort)| (name.clone(), sort.clone()))
            .collect();
        let t = case.draw("first", &self.0, case.fuel, sort, &domain)?;
        let sigma = case.draw_map("second", &self.1, &domain, context)?;
        let dull = t.dull.or(sigma.dull);
        Ok(Drawn {
            dull,
            ..sigma
                .map(|sigma| Suspended(t.value, sigma))
                .described(case, |_| "first ⊙ second".into())
        })
    }
}

/// Two homs are compared by applying both to a generated map.
impl<P: Generate, X: Observe> Observe for Hom<P, X> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        let map = case.map("applied to", &self.0, left.context())?;
        case.equal(&self.1, &left.apply(&map), &right.apply(&map))
    }
}

impl<F: TestCoalgebraic> Named for Codomain<F> {
    fn name(&self) -> String {
        self.hom().name()
    }
}

impl<F: Coalgebraic> Codomain<F> {
    fn hom(&self) -> Hom<F::Parameter, F::Target> {
        let (_, p, y) = self.0.families();
        Hom(p.clone(), y.clone())
    }
}

impl<F: TestCoalgebraic> Observe for Codomain<F> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        self.hom().compare(case, left, right)
    }
}

/// Homs are generated as f t. A hom need not be natural in the map's codomain, so some switch to
/// another t according to its length.
impl<F: TestCoalgebraic> Generate for Codomain<F> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        let (f, x) = (self.0.clone(), self.0.families().0);
        let t = case.part("element", case.fuel, |case| x.generate(case, sort, context))?;
        if case.vary(4) < 3 {
            return Ok(t.map(|t| f.curried(&t)).described(case, |t| format!("(σ ↦ {t} at σ)")));
        }
        let odd =
            case.part("element", case.little_fuel(), |case| x.generate(case, sort, context))?;
        let t = t.described(case, |t| {
            format!("(σ ↦ {t} at σ, but {} at σ if σ ends in an odd context)", odd.text)
        });
        Ok(t.map(|even| {
            Function::new(context, move |sigma: &Map<_>| {
                f.apply(
                    if sigma.codomain().len().is_multiple_of(2) { &even } else { &odd.value },
                    sigma,
                )
            })
        }))
    }

    fn is_inhabited(&self) -> bool {
        self.0.families().0.is_inhabited()
    }
}

impl<M: Monoid + Observe> Observe for Induced<M> {
    fn compare(&self, case: &mut Case, left: &M::Element, right: &M::Element) -> Verdict {
        self.0.compare(case, left, right)
    }
}

impl<M: Monoid + Generate> Generate for Induced<M> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        self.0.generate(case, sort, context)
    }

    fn is_inhabited(&self) -> bool {
        self.0.is_inhabited()
    }
}

impl<X: Generate> Observe for Pairing<X> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        let x = case
            .draw("applied to", &self.0, case.little_fuel(), &case.sort(), left.context())?
            .value;
        case.equal(&Product(self.0.clone(), self.0.clone()), &left.apply(&x), &right.apply(&x))
    }
}

impl<X: Generate> Generate for Pairing<X> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        let t =
            self.0.generate(case, sort, context)?.described(case, |t| format!("(a ↦ (a, {t}))"));
        Ok(t.map(|t| Function::new(context, move |x: &X::Element| (x.clone(), t.clone()))))
    }
}

impl<F: TestFunctor, X: Observe> Observe for Applied<F, X> {
    fn compare(&self, case: &mut Case, left: &Self::Element, right: &Self::Element) -> Verdict {
        self.0.compare(&self.1, case, left, right)
    }
}

impl<F: TestFunctor, X: Generate> Generate for Applied<F, X> {
    fn generate(&self, case: &mut Case, sort: &Sort, context: &Context) -> Generated<Self> {
        self.0.generate(&self.1, case, sort, context)
    }

    fn is_inhabited(&self) -> bool {
        self.1.is_inhabited()
    }
}

impl Delta {
    /// An element of δ Θ 𝒳 for a given Θ.
    pub fn generate_under<X: Generate>(
        x: &X,
        case: &mut Case,
        theta: &Context,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Bound<X::Element>>, Stop> {
        let theta = case.renamed(theta);
        let body =
            case.part("element", case.fuel, |case| x.generate(case, sort, &(&theta + context)))?;
        let text = case.text(|| under(&theta, &body.text));
        let bound =
            Bound::new(&theta, context, body.value).map_err(|mismatch| case.fail(mismatch))?;
        Ok(Drawn::new(bound, text, body.reach.saturating_sub(theta.len())))
    }
}

/// `body` after the names of its binders, if it has any.
fn under(theta: &Context, body: &str) -> String {
    let names: Vec<_> = theta.iter().map(|(name, _)| &**name).collect();
    if theta.is_empty() { body.into() } else { format!("{}. {body}", names.join(" ")) }
}

impl TestFunctor for Delta {
    fn generate<X: Generate>(
        &self,
        x: &X,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Bound<X::Element>>, Stop> {
        let theta = case.context()?;
        case.needs(!theta.is_empty(), "nothing is bound");
        Delta::generate_under(x, case, &theta, sort, context)
    }

    fn compare<X: Observe>(
        &self,
        x: &X,
        case: &mut Case,
        left: &Bound<X::Element>,
        right: &Bound<X::Element>,
    ) -> Verdict {
        case.equal(x, left.body(), right.body())
    }
}

impl<Y: PointedCoalgebra + Named> Arrows<Variables, Y> {
    /// Just the point η.
    pub fn point(target: &Y) -> Self {
        let y = target.clone();
        Arrows::new("η", &Variables, target, move |_| {
            let y = y.clone();
            Ok(Rc::new(move |v| y.point(v)))
        })
    }
}
