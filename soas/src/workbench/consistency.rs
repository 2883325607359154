//! `soas check --consistency`.

use soas_meter::Deadline;
use soas_search::consistency_within;

use super::prove::{PATIENCE, why_unknown};
use super::{Answer, CheckOptions, time_left, unused_name};
use crate::search::{Budget, Consistency};
use crate::{Diagnostic, Language, Name, Sort};

/// What the axioms do to one base sort.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SortCheck {
    /// The sort.
    pub sort: Sort,
    /// Whether all its terms are equal.
    pub finding: Consistency,
    /// If a model gives it two elements, the sorts that have none there.
    pub empty_sorts: Vec<Sort>,
    /// The axioms by which it collapses once those sorts have terms, if it does.
    pub blame_if_inhabited: Option<Vec<Name>>,
    /// What stopped each search, if nothing was found.
    pub why_unknown: Option<Diagnostic>,
}

/// Asks of one base sort after another whether the axioms make all its terms equal, and tells `each`.
/// The answer is no if one collapses, and otherwise yes. An error from `each` ends it.
pub fn check_consistency<E>(
    language: &Language,
    options: &CheckOptions,
    mut each: impl FnMut(SortCheck) -> Result<(), E>,
) -> Result<Answer, E> {
    let deadline = Deadline::after(Some(options.timeout));
    let mut sorts = language.signature().base_sorts();
    // Where no base sort is declared, one sort variable stands for them all.
    if sorts[0].constructor().is_none() {
        sorts.truncate(1);
    }
    let name = unused_name(language, "collapse");
    let mut answer = Answer::Yes;
    for (number, sort) in sorts.iter().enumerate() {
        let ask = |inhabited: &[Sort], turns: usize| {
            let budget = Budget::Time(time_left(&deadline)).share(turns);
            let axioms = language.axioms();
            let theory = language.theory();
            consistency_within(theory, axioms, &name, sort, inhabited, &budget, Some(PATIENCE))
        };
        let turns = sorts.len() - number;
        let mut check = SortCheck {
            sort: sort.clone(),
            finding: ask(&[], turns),
            empty_sorts: vec![],
            blame_if_inhabited: None,
            why_unknown: None,
        };
        match &check.finding {
            Consistency::Collapses { .. } => answer = Answer::No,
            Consistency::Separated(model) => {
                let sizes = model.sizes();
                let empty = sizes.iter().filter(|(_, size)| *size == 0);
                check.empty_sorts = empty.map(|(sort, _)| sort.clone()).collect();
                if !check.empty_sorts.is_empty()
                    && let Consistency::Collapses { blame, .. } = ask(&check.empty_sorts, turns + 1)
                {
                    check.blame_if_inhabited = Some(blame);
                }
            }
            Consistency::Unknown(unknown) => {
                check.why_unknown = Some(why_unknown(language, unknown, options.timeout));
            }
            _ => {}
        }
        each(check)?;
    }
    Ok(answer)
}
