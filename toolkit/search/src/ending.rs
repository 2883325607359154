//! Why a search has no answer.

use soas_meter::Spent;

/// How one search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Ending {
    /// The [`Budget`](soas_meter::Budget) is spent.
    #[error("reached the limit")]
    Spent,
    /// It has nothing more to try that fits in memory. That shows nothing: the searches are not complete.
    #[error("has nothing more to try")]
    Exhausted,
    /// A sort constructor with arguments makes infinitely many sorts, and a finite model needs a set for each.
    #[error("does not apply, as there are infinitely many sorts")]
    InfinitelyManySorts,
    /// Some axioms wait for a definition, and a model of the others need not satisfy them.
    #[error("does not apply, as some axioms are left out")]
    AxiomsLeftOut,
    /// Literals or lists make infinitely many operators, and a finite model needs a table for each.
    #[error("does not apply, as literals or lists make infinitely many operators")]
    InfinitelyManyOperators,
    /// The goal has lists, or says that an operator computes.
    #[error("does not apply, as the goal stands for infinitely many equations")]
    Schema,
}

impl From<Spent> for Ending {
    fn from(_: Spent) -> Ending {
        Ending::Spent
    }
}
