//! The commands about one term.

use super::{message, remark};
use crate::language::Problem;
use crate::{Diagnostic, Language, ParsedTerm, Source, Term};

/// A shared term or sort can be exponentially larger in print than in memory.
pub const PRINTED_NODES: usize = 500_000_000;

/// Refuses a result of so many `nodes`, if that is too many to print.
pub fn printable(nodes: usize) -> Result<(), Diagnostic> {
    if nodes > PRINTED_NODES {
        return Err(
            Problem::Limit { limit: PRINTED_NODES, unit: "nodes in a printed result" }.into()
        );
    }
    Ok(())
}

/// The note that these `names`, which a term does not declare, are read as its free variables.
pub fn undeclared_note(names: &[&str]) -> Option<Diagnostic> {
    const SHOWN: usize = 20;
    let shown = names[..names.len().min(SHOWN)].join("`, `");
    Some(remark(match names.len() {
        0 => return None,
        1 => format!("`{shown}` is read as a free variable"),
        2..=SHOWN => format!("`{shown}` are read as free variables"),
        count => format!("`{shown}` and {} more are read as free variables", count - SHOWN),
    }))
}

/// A term before and after a substitution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Substituted {
    /// The term as it was read. Its [`printer`](ParsedTerm::printer) prints the result so that it reads back.
    pub input: ParsedTerm,
    /// What it became.
    pub result: Term,
}

/// Carries out `assignments` such as `x := t` on `term`, all at once.
pub fn substitute(
    language: &Language,
    term: &Source,
    assignments: &[Source],
) -> Result<Substituted, Diagnostic> {
    let (input, sigma) = language.substitution(term, assignments)?;
    let result = input.term.replace(&sigma).map_err(message)?;
    Ok(Substituted { input, result })
}

/// Carries out `assignments` such as `m := x y. t` on `term`, all at once.
pub fn metasubstitute(
    language: &Language,
    term: &Source,
    assignments: &[Source],
) -> Result<Substituted, Diagnostic> {
    let (input, zeta) = language.metasubstitution(term, assignments)?;
    let result = input.term.metasubstitute(&zeta).map_err(message)?;
    Ok(Substituted { input, result })
}
