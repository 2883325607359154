//! Second-order equational logic (§3.7).

mod equation;
pub mod testing;

pub use equation::Equation;
