//! Running the laws on terms and models: generators, and the catalogue of laws.

mod catalogue;
mod generate;
mod implementation;
mod models;
mod shrink;

use soas_families::testing::{Case, Drawn, Generate, Named, Observe};
use soas_families::{Context, Sort};
use soas_laws::{Stop, Verdict};

pub use catalogue::{model_laws, syntax_laws, term_laws};
pub use generate::{CLASHING_NAMES, Generator, clashing_name, describe};
pub use models::{Fingerprints, Sampled};
pub use shrink::smaller_terms;

use crate::traversal::Derived;
use crate::{Term, Terms};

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
