//! Models of the bundled theories (§5).

mod call_by_value;
mod functions;
mod polynomials;
mod truth;

pub use call_by_value::{is_value, reduction_laws, steps};
pub use functions::{Functions, Value};
pub use polynomials::{Polynomial, Polynomials};
pub use truth::Truth;
