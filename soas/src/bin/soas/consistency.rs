//! `soas check --consistency`.

use std::io::Write;
use std::time::{Duration, Instant};

use soas::proof::proof_blocks;
use soas::search::{Budget, Consistency};
use soas::{Language, Sort};
use soas_search::consistency_within;

use crate::prove::{PATIENCE, unused_name, why};
use crate::shell::{Answer, Result};

pub fn check(out: &mut dyn Write, language: &Language, timeout: Duration) -> Result<Answer> {
    let (deadline, sorts, mut answer) =
        (Instant::now() + timeout, language.signature().base_sorts(), Answer::Yes);
    // Where no base sort is declared, one sort variable stands for them all.
    let sorts = &sorts[..if sorts[0].constructor().is_none() { 1 } else { sorts.len() }];
    for (number, sort) in sorts.iter().enumerate() {
        let ask = |inhabited: &[Sort], turns: usize| {
            let budget =
                Budget::Time(deadline.saturating_duration_since(Instant::now())).share(turns);
            consistency_within(
                language.theory(),
                language.axioms(),
                &unused_name(language, "collapse"),
                sort,
                inhabited,
                &budget,
                Some(PATIENCE),
            )
        };
        let detail = match ask(&[], sorts.len() - number) {
            Consistency::Trivial(axiom) => {
                format!("all its terms are equal by {axiom} alone, which is taken as meant")
            }
            Consistency::Collapses { proof, blame } => {
                answer = Answer::No;
                format!(
                    "COLLAPSES: any two of its terms are equal, by {}\n\n{}",
                    blame.join(", "),
                    proof_blocks(language, &proof)
                )
            }
            Consistency::Separated(model) => {
                let empty: Vec<_> = model
                    .sizes()
                    .iter()
                    .filter(|(_, size)| *size == 0)
                    .map(|(sort, _)| sort.clone())
                    .collect();
                let names = Vec::from_iter(empty.iter().map(ToString::to_string)).join(" and ");
                match (!empty.is_empty()).then(|| ask(&empty, sorts.len() - number + 1)) {
                    Some(Consistency::Collapses { blame, .. }) => {
                        format!(
                            "has two elements only while {names} is empty; given a term of {names}, it collapses by {}",
                            blame.join(", ")
                        )
                    }
                    _ => format!("has two elements in this model\n\n{model}"),
                }
            }
            Consistency::Distinct(forms) => {
                format!(
                    "consistent: two metavariables are different normal forms, and {}",
                    forms.reason
                )
            }
            Consistency::Unknown(unknown) => {
                format!("unknown: {}", why(language, &unknown, timeout))
            }
            _ => "unknown".into(),
        };
        for (number, line) in detail.lines().enumerate() {
            writeln!(
                out,
                "{}",
                if number == 0 { format!("  sort {sort}: {line}") } else { format!("    {line}") }
                    .trim_end()
            )?;
        }
        out.flush()?;
    }
    Ok(answer)
}
