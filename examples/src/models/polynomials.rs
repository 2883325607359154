//! Partial differentiation in polynomials with integer coefficients (§5.2).
//!
//! This is a Σ-monoid given directly: an element in Γ is a polynomial in Γ's variables, and
//! substitution is composition.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use smallvec::{SmallVec, smallvec};
use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{Context, Element, Family, Index, Map, Monoid, Sort, Var};
use soas_initial::{Algebra, SigmaMonoid};
use soas_laws::{Stop, Verdict};
use soas_signatures::Node;

/// The model.
#[derive(Clone, Copy, Debug)]
pub struct Polynomials;

/// Composition multiplies degrees, so a small term can mean an enormous polynomial. A product of
/// more pairs of monomials than this, or of a higher degree, is not worked out.
const LARGEST_PRODUCT: usize = 400;

/// A polynomial in the variables of a context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    context: Context,
    /// In the order of their exponents, with no coefficient 0; `None` if it was too large to work out.
    monomials: Option<Arc<[Monomial]>>,
}

/// The exponent of each variable, innermost first, and the coefficient.
type Monomial = (SmallVec<[usize; 8]>, BigInt);

impl Polynomial {
    fn sum(context: &Context, monomials: Option<Vec<Monomial>>) -> Polynomial {
        Polynomial {
            context: context.clone(),
            monomials: monomials.map(|all| added_up(all).into()),
        }
    }

    fn constant(context: &Context, value: impl Into<BigInt>) -> Polynomial {
        Polynomial::sum(context, Some(vec![(smallvec![0; context.len()], value.into())]))
    }

    fn plus(&self, other: &Polynomial) -> Polynomial {
        let both = self.monomials.as_deref().zip(other.monomials.as_deref());
        Polynomial::sum(&self.context, both.map(|(a, b)| [a, b].concat()))
    }

    fn times(&self, other: &Polynomial) -> Polynomial {
        let both = self.monomials.as_deref().zip(other.monomials.as_deref());
        Polynomial::sum(&self.context, both.and_then(|(a, b)| products(a, b)))
    }

    /// By the innermost variable.
    fn derivative(&self) -> Polynomial {
        let lower = |(mut exponents, coefficient): Monomial| {
            let power = exponents[0];
            exponents[0] = power.checked_sub(1)?;
            Some((exponents, coefficient * power))
        };
        let monomials =
            self.monomials.as_ref().map(|all| all.iter().cloned().filter_map(lower).collect());
        Polynomial::sum(&self.context, monomials)
    }

    /// The monomials of this with `images` for its variables, which are in `delta`. Like ones are not yet added up.
    fn at(&self, images: &[Polynomial], delta: &Context) -> Option<Vec<Monomial>> {
        let mut all = vec![];
        for (exponents, coefficient) in self.monomials.as_deref()? {
            let mut product = vec![(smallvec![0; delta.len()], coefficient.clone())];
            for (image, &power) in images.iter().zip(exponents) {
                for _ in 0..power {
                    product = added_up(products(&product, image.monomials.as_deref()?)?);
                }
            }
            all.append(&mut product);
        }
        Some(all)
    }
}

/// `monomials` in order, with like ones added up.
fn added_up(mut monomials: Vec<Monomial>) -> Vec<Monomial> {
    monomials.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    monomials.dedup_by(|later, earlier| {
        let is_alike = later.0 == earlier.0;
        if is_alike {
            earlier.1 += &later.1;
        }
        is_alike
    });
    monomials.retain(|(_, coefficient)| !coefficient.is_zero());
    monomials
}

/// The product of each monomial of `a` with each of `b`, unless those are too many or too large.
fn products(a: &[Monomial], b: &[Monomial]) -> Option<Vec<Monomial>> {
    let mut all =
        Vec::with_capacity(Some(a.len() * b.len()).filter(|&count| count <= LARGEST_PRODUCT)?);
    for (x, c) in a {
        for (y, d) in b {
            let (exponents, coefficient): Monomial =
                (x.iter().zip(y).map(|(i, j)| i + j).collect(), c * d);
            if exponents.iter().sum::<usize>().max(coefficient.bits() as usize) > LARGEST_PRODUCT {
                return None;
            }
            all.push((exponents, coefficient));
        }
    }
    Some(all)
}

impl Element for Polynomial {
    fn context(&self) -> &Context {
        &self.context
    }
}

impl Family for Polynomials {
    type Element = Polynomial;
}

impl Monoid for Polynomials {
    fn unit(&self, v: &Var) -> Polynomial {
        let mut exponents: SmallVec<_> = smallvec![0; v.context().len()];
        exponents[v.index().0] = 1;
        Polynomial::sum(v.context(), Some(vec![(exponents, BigInt::one())]))
    }

    fn substitute(&self, p: &Polynomial, sigma: &Map<Polynomial>) -> Polynomial {
        Polynomial::sum(sigma.codomain(), p.at(&Vec::from_iter(sigma.images()), sigma.codomain()))
    }
}

impl Algebra for Polynomials {
    fn alg(&self, node: &Node<Polynomial>) -> Polynomial {
        let gamma = node.context();
        match (node.operation().name(), &node.bodies().collect::<Vec<_>>()[..]) {
            ("add", [a, b]) => a.plus(b),
            ("mult", [a, b]) => a.times(b),
            ("neg", [a]) => a.times(&Polynomial::constant(gamma, -1)),
            ("pd", [e, at]) => self.substitute_one(at, &e.derivative()),
            (constant, _) => Polynomial::constant(gamma, constant == "one"),
        }
    }
}

impl SigmaMonoid for Polynomials {}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(monomials) = &self.monomials else { return f.write_str("(too large)") };
        let monomial =
            |(exponents, coefficient): &Monomial| {
                let powers = self.context.iter().zip(exponents).filter(|(_, power)| **power > 0);
                let powers = powers.map(|((name, _), &power)| {
                    if power == 1 { name.to_string() } else { format!("{name}^{power}") }
                });
                let shown = !coefficient.is_one() || exponents.iter().all(|&power| power == 0);
                Vec::from_iter(shown.then(|| coefficient.to_string()).into_iter().chain(powers))
                    .join("·")
            };
        f.write_str(&if monomials.is_empty() {
            "0".into()
        } else {
            Vec::from_iter(monomials.iter().rev().map(monomial)).join(" + ")
        })
    }
}

impl Named for Polynomials {
    fn name(&self) -> String {
        "polynomials".into()
    }
}

impl Observe for Polynomials {
    fn compare(&self, case: &mut Case, left: &Polynomial, right: &Polynomial) -> Verdict {
        left.monomials
            .as_ref()
            .and(right.monomials.as_ref())
            .ok_or(Stop::Discard("the polynomials are too large"))?;
        case.check(left == right, || (left, right))
    }
}

impl Generate for Polynomials {
    fn generate(
        &self,
        case: &mut Case,
        _: &Sort,
        context: &Context,
    ) -> Result<Drawn<Polynomial>, Stop> {
        let mut monomials = vec![];
        let counts = [(1, 3), (2, 2 * case.fuel), (3, case.fuel / 2)];
        for _ in 0..case.weighted(&counts).unwrap_or(1) {
            let mut exponents: SmallVec<_> = smallvec![0; context.len()];
            case.count_node()?;
            for _ in 0..case
                .weighted(&[(0, 2), (1, 3), (2, 3), (3, 1)])
                .filter(|_| !context.is_empty())
                .unwrap_or(0)
            {
                case.count_node()?;
                exponents[case.pick(context.len())] += 1;
            }
            monomials.push((exponents, BigInt::from([1, -1, 2, 3, -5][case.vary(5)])));
        }
        let polynomial = Polynomial::sum(context, Some(monomials));
        let used = polynomial
            .monomials
            .iter()
            .flat_map(|all| all.iter())
            .filter_map(|(exponents, _)| exponents.iter().rposition(|&power| power > 0));
        let (reach, text) =
            (used.max().map_or(0, |index| index + 1), case.text(|| polynomial.to_string()));
        let variable = context
            .var(Index(reach.saturating_sub(1)))
            .ok()
            .filter(|v| self.unit(v) == polynomial)
            .map(|v| v.index());
        let mut drawn = Drawn::new(polynomial, text, reach);
        drawn.variable = variable;
        Ok(drawn)
    }

    fn is_inhabited(&self) -> bool {
        true
    }
}
