//! Partial differentiation in polynomials with integer coefficients (§5.2).
//!
//! This is a Σ-monoid given directly: an element in Γ is a polynomial in Γ's variables, and
//! substitution is composition.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{Context, Element, Family, Map, Monoid, Sort, Var};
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
    /// The coefficients that are not 0, by their exponents; `None` if it was too large to work out.
    monomials: Option<BTreeMap<Vec<usize>, BigInt>>,
}

impl Polynomial {
    fn sum(
        context: &Context,
        monomials: Option<impl IntoIterator<Item = (Vec<usize>, BigInt)>>,
    ) -> Polynomial {
        let monomials = monomials.map(|monomials| {
            let mut sum = BTreeMap::<_, BigInt>::new();
            monomials.into_iter().for_each(|(exponents, coefficient)| {
                *sum.entry(exponents).or_default() += coefficient
            });
            sum.retain(|_, coefficient| !coefficient.is_zero());
            sum
        });
        Polynomial { context: context.clone(), monomials }
    }

    fn constant(context: &Context, value: impl Into<BigInt>) -> Polynomial {
        Polynomial::sum(context, Some([(vec![0; context.len()], value.into())]))
    }

    fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::sum(
            &self.context,
            self.monomials
                .clone()
                .zip(other.monomials.clone())
                .map(|(a, b)| a.into_iter().chain(b)),
        )
    }

    fn times(&self, other: &Polynomial) -> Polynomial {
        let factors = self
            .monomials
            .as_ref()
            .zip(other.monomials.as_ref())
            .filter(|(a, b)| a.len() * b.len() <= LARGEST_PRODUCT);
        let products = factors.and_then(|(a, b)| {
            let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
            let product = pairs.map(|((x, c), (y, d))| {
                (Vec::from_iter(x.iter().zip(y).map(|(i, j)| i + j)), c * d)
            });
            let small = |(exponents, c): &(Vec<usize>, BigInt)| {
                exponents.iter().sum::<usize>().max(c.bits() as usize) <= LARGEST_PRODUCT
            };
            product.map(|monomial| Some(monomial).filter(small)).collect::<Option<Vec<_>>>()
        });
        Polynomial::sum(&self.context, products)
    }

    /// By the innermost variable.
    fn derivative(&self) -> Polynomial {
        let lower = |(mut exponents, coefficient): (Vec<usize>, BigInt)| {
            let power = exponents[0];
            exponents[0] = power.checked_sub(1)?;
            Some((exponents, coefficient * power))
        };
        Polynomial::sum(
            &self.context,
            self.monomials.clone().map(|monomials| monomials.into_iter().filter_map(lower)),
        )
    }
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
        Polynomial::sum(
            v.context(),
            Some([(v.context().vars().map(|w| usize::from(w == *v)).collect(), BigInt::one())]),
        )
    }

    fn substitute(&self, p: &Polynomial, sigma: &Map<Polynomial>) -> Polynomial {
        let (delta, images) = (sigma.codomain(), Vec::from_iter(sigma.images()));
        let Some(monomials) = &p.monomials else {
            return Polynomial { context: delta.clone(), monomials: None };
        };
        monomials.iter().fold(Polynomial::constant(delta, 0), |sum, (exponents, coefficient)| {
            let factors = images
                .iter()
                .zip(exponents)
                .flat_map(|(image, &power)| std::iter::repeat_n(image, power));
            sum.plus(
                &factors
                    .fold(Polynomial::constant(delta, coefficient.clone()), |product, factor| {
                        product.times(factor)
                    }),
            )
        })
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
            |(exponents, coefficient): (&Vec<usize>, &BigInt)| {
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
            let mut exponents = vec![0; context.len()];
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
            .flatten()
            .filter_map(|(exponents, _)| exponents.iter().rposition(|&power| power > 0));
        let (reach, text) =
            (used.max().map_or(0, |index| index + 1), case.text(|| polynomial.to_string()));
        let variable = context.vars().find(|v| self.unit(v) == polynomial).map(|v| v.index());
        let mut drawn = Drawn::new(polynomial, text, reach);
        drawn.variable = variable;
        Ok(drawn)
    }

    fn is_inhabited(&self) -> bool {
        true
    }
}
