//! Second-order equational logic (§3.7).

mod equation;

pub use equation::Equation;
