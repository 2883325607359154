//! Are the axioms, as rules, confluent? Do they terminate?
//!
//! A "no" comes with reductions that the kernel has checked. A "yes" rests on a theorem of rewriting,
//! which its module names.
//!
//! | file | holds |
//! |---|---|
//! | `verdict` | an answer, and the race between an argument and a counterexample |
//! | `confluence/`, `termination/` | those, for each question |
//! | `circuit` | arithmetic for a SAT solver, which finds the orderings |

mod circuit;
pub mod confluence;
mod termination;
pub mod testing;
mod verdict;

pub use confluence::{CriticalPair, confluence, critical_pairs};
pub use termination::termination;
pub use verdict::Verdict;
