//! Running the laws on terms and models: generators, and the catalogue of laws.

mod catalogue;
mod generate;
mod implementation;
mod meta_maps;
mod models;

use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{CoalgebraicMonoid, Context, Sort};
use soas_laws::{Stop, Verdict};

pub use catalogue::{model_laws, syntax_laws, term_laws};
pub use generate::{CLASHING_NAMES, Generator, describe};
pub(crate) use meta_maps::{closed_meta_map, metavariable, needs_metavariable, with_metavariables};
pub use meta_maps::{meta_map, meta_map_on, valuation};
pub use models::{Fingerprints, Sampled};

use crate::traversal::Derived;
use crate::{Initial, Metasubstitution, Term, Terms};

/// An implementation of terms with all their operations, on which every law can run.
pub trait Syntax: Initial + CoalgebraicMonoid + Metasubstitution + Generate {}

impl<T: Initial + CoalgebraicMonoid + Metasubstitution + Generate> Syntax for T {}

/// The instance of a law about maps from one family into another.
#[derive(Clone, Debug)]
pub struct Between<X, Y>(pub X, pub Y);

impl<X: Named, Y: Named> Named for Between<X, Y> {
    fn name(&self) -> String {
        format!("{} into {}", self.0.name(), self.1.name())
    }
}

impl Named for Terms {
    fn name(&self) -> String {
        "terms".into()
    }
}

impl Observe for Terms {
    fn compare(&self, case: &mut Case, left: &Term, right: &Term) -> Verdict {
        case.check(left == right, || {
            let (a, b) = (left.to_string(), right.to_string());
            // Terms that print alike differ in the sorts of their operations.
            let sorts = |t: &Term| format!("{t} with {:?}", t.operations());
            if a == b { (sorts(left), sorts(right)) } else { (a, b) }
        })
    }
}

impl Generate for Terms {
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<Term>, Stop> {
        Generator::new(true).draw(case, sort, context)
    }

    fn is_inhabited(&self) -> bool {
        true
    }
}

impl<T: Named> Named for Derived<T> {
    fn name(&self) -> String {
        format!("{} by initiality", self.0.name())
    }
}

impl<T: Observe> Observe for Derived<T> {
    fn compare(&self, case: &mut Case, left: &T::Element, right: &T::Element) -> Verdict {
        self.0.compare(case, left, right)
    }
}

impl<T: Generate> Generate for Derived<T> {
    fn generate(
        &self,
        case: &mut Case,
        sort: &Sort,
        context: &Context,
    ) -> Result<Drawn<T::Element>, Stop> {
        self.0.generate(case, sort, context)
    }

    fn is_inhabited(&self) -> bool {
        self.0.is_inhabited()
    }
}
