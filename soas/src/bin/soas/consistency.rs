//! `soas check --consistency`.

use std::io::Write;

use soas::Language;
use soas::proof::proof_blocks;
use soas::search::Consistency;
use soas::workbench::{self, Answer, CheckOptions, SortCheck};

use crate::shell::Result;
use crate::words;

pub fn check(out: &mut dyn Write, language: &Language, options: &CheckOptions) -> Result<Answer> {
    workbench::check_consistency(language, options, |check| {
        for (number, line) in detail(language, &check).lines().enumerate() {
            let line = match number {
                0 => format!("  sort {}: {line}", check.sort),
                _ => format!("    {line}"),
            };
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(out.flush()?)
    })
}

fn detail(language: &Language, check: &SortCheck) -> String {
    if let Some(blame) = &check.blame_if_inhabited {
        let empty = Vec::from_iter(check.empty_sorts.iter().map(ToString::to_string)).join(" and ");
        return format!(
            "has two elements only while {empty} is empty; given a term of {empty}, it collapses by {}",
            blame.join(", ")
        );
    }
    match &check.finding {
        Consistency::Trivial(axiom) => {
            format!("all its terms are equal by {axiom} alone, which is taken as meant")
        }
        Consistency::Collapses { proof, blame } => format!(
            "COLLAPSES: any two of its terms are equal, by {}\n\n{}",
            blame.join(", "),
            proof_blocks(language, proof)
        ),
        Consistency::Separated(model) => format!("has two elements in this model\n\n{model}"),
        Consistency::Distinct(forms) => {
            format!(
                "consistent: two metavariables are different normal forms, and {}",
                forms.reason
            )
        }
        _ => words::unknown(check.why_unknown.as_ref()),
    }
}
