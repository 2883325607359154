//! [`Term`] as an instance of the specification (Theorem 4.3).

use soas_families::{
    Coalgebra, CoalgebraicMonoid, Context, Element, Family, Map, MetaMap, Metavariable, Mismatch,
    Monoid, PointedCoalgebra, Renaming, Var,
};
use soas_signatures::Node;

use super::{Head, Term};
use crate::{Algebra, Initial, Layer, MetaAlgebra, Metasubstitution, SigmaMonoid};

/// The family of [`Term`]s, with the tuned operations.
///
/// Like every instance of these traits it takes well-sorted arguments for granted, and it panics
/// on others. The methods of [`Term`] return an error instead.
#[derive(Clone, Copy, Debug)]
pub struct Terms;

#[track_caller]
fn well_sorted<T>(result: Result<T, Mismatch>) -> T {
    result.unwrap_or_else(|mismatch| panic!("ill-sorted: {mismatch}"))
}

impl Element for Term {
    fn context(&self) -> &Context {
        &self.context
    }
}

impl Family for Terms {
    type Element = Term;
}

impl Algebra for Terms {
    #[inline]
    fn alg(&self, node: &Node<Term>) -> Term {
        well_sorted(Term::apply(node.operation(), node.context(), node.bodies().cloned()))
    }
}

impl MetaAlgebra for Terms {
    #[inline]
    fn var(&self, v: &Var) -> Term {
        Term::variable(v)
    }

    fn mvar(&self, m: &Metavariable, epsilon: &Map<Term>) -> Term {
        well_sorted(Term::metavariable(m, epsilon.codomain(), epsilon.images()))
    }
}

impl Initial for Terms {
    fn unfold(&self, t: &Term) -> Layer<Term> {
        match t.head() {
            Head::Variable(v) => Layer::Variable(v),
            Head::Operation(operation) => Layer::Operation(well_sorted(Node::checked(
                operation,
                &t.context,
                t.arguments().collect(),
            ))),
            Head::Metavariable(m) => Layer::Metavariable(
                m.clone(),
                well_sorted(Map::from_images(m.parameters(), &t.context, t.arguments().collect())),
            ),
        }
    }
}

impl Coalgebra for Terms {
    fn rename(&self, t: &Term, rho: &Renaming) -> Term {
        well_sorted(t.rename(rho))
    }

    fn weaken_right(&self, gamma: &Context, t: &Term) -> Term {
        t.weaken(gamma)
    }
}

impl PointedCoalgebra for Terms {
    fn point(&self, v: &Var) -> Term {
        Term::variable(v)
    }
}

impl Monoid for Terms {
    fn unit(&self, v: &Var) -> Term {
        Term::variable(v)
    }

    fn substitute(&self, t: &Term, sigma: &Map<Term>) -> Term {
        well_sorted(t.substitute(sigma))
    }

    fn substitute_one(&self, s: &Term, t: &Term) -> Term {
        well_sorted(t.substitute_one(s))
    }

    fn substitute_two(&self, s1: &Term, s2: &Term, t: &Term) -> Term {
        well_sorted(t.substitute_two(s1, s2))
    }
}

impl CoalgebraicMonoid for Terms {}

impl SigmaMonoid for Terms {}

impl Metasubstitution for Terms {
    fn metasubstitute(&self, t: &Term, zeta: &MetaMap<Term>) -> Term {
        let images: Vec<_> =
            t.metavariables().into_iter().map(|m| (m.clone(), zeta.apply(&m))).collect();
        well_sorted(t.metasubstitute(&images))
    }
}
