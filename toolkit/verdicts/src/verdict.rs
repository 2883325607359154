//! The answer to a question about all the reductions of some rules.

use soas_equational::Lemma;
use soas_meter::{Budget, Effort};

/// Whether rules are confluent, or whether they terminate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// They are, or do.
    #[non_exhaustive]
    Yes {
        /// The theorem that says so, and how they meet its conditions.
        reason: String,
    },
    /// They are not, or do not.
    #[non_exhaustive]
    No {
        /// What the reductions show.
        reason: String,
        /// Two from one term that cannot meet, or one that can be repeated for ever.
        reductions: Vec<Lemma>,
    },
    /// Neither was shown.
    #[non_exhaustive]
    Unknown {
        /// What stood in the way.
        reason: String,
    },
}

/// A reason, and the reductions that it is about.
pub type Witness = (String, Vec<Lemma>);

impl Verdict {
    /// Looks for an argument and for a witness against it, side by side. The first fails with what stood in its way.
    pub(crate) fn of(
        budget: &Budget,
        yes: impl Fn(&Effort) -> Result<String, String>,
        no: impl Fn(&Effort) -> Option<Witness> + Sync,
    ) -> Verdict {
        let found = budget.race(
            |effort| {
                let argument = yes(effort);
                if argument.is_ok() {
                    effort.finish();
                }
                argument
            },
            |effort| {
                let witness = no(effort);
                if witness.is_some() {
                    effort.finish();
                }
                witness
            },
        );
        match found {
            (Ok(_), Some(_)) => {
                Verdict::Unknown { reason: "the two searches disagree, which is a bug".into() }
            }
            (Ok(reason), None) => Verdict::Yes { reason },
            (Err(_), Some((reason, reductions))) => Verdict::No { reason, reductions },
            (Err(reason), None) => Verdict::Unknown { reason },
        }
    }
}
