//! Does an equation follow from the axioms? Looks for a proof and for a refutation, side by side.
//!
//! A proof goes through the kernel, and a model is checked against every axiom by plain evaluation.
//! A refutation by normal forms rests on the rules being confluent.
//!
//! Start at [`decide()`], which runs both searches. [`prove`] and [`refute`] each run one.
//!
//! | file | holds |
//! |---|---|
//! | `decide` | the race between the searches |
//! | `finding`, `ending` | their answers, and their reasons for having none |
//! | `problem` | what is to be proved, and the way to the kernel |
//! | `direct`, `completion` | proofs by rewriting, and proofs that need a search |
//! | `finite`, `normal_forms` | refutations by a finite model, and by confluence |
//! | `consistency` | whether the axioms make all terms of a sort equal |
//! | `instantiations` | the sorts at which to take a polymorphic axiom or operator |

mod completion;
mod consistency;
mod decide;
mod direct;
mod ending;
mod finding;
mod finite;
mod instantiations;
mod normal_forms;
mod problem;

pub use consistency::{Consistency, consistency, consistency_within};
pub use decide::{decide, decide_within, prove, refute};
pub use ending::Ending;
pub use finding::{Finding, Unknown};
pub use finite::FiniteModel;
pub use normal_forms::NormalForms;
pub use soas_meter::Budget;
