//! The rules that `soas normalize` uses.

use soas::rewrite::{Rewriter, Unusable};
use soas::{Language, Lemma, Name, Statement};

use crate::shell::{self, Result};

/// Those that are `chosen`, or else all, with a note on each that is left out.
pub fn rewriter(language: &Language, chosen: Option<&[String]>) -> Result<Rewriter> {
    let Some(lists) = chosen else {
        let rewriter = language.rewriter();
        for axiom in language.statements().filter(|statement| statement.is_axiom) {
            axiom.waits_for.iter().for_each(|undefined| {
                shell::say(
                    "note",
                    format!("{} is left out: `{undefined}` has no definition", axiom.name),
                )
            });
        }
        unused(&rewriter)
            .for_each(|(name, reason)| shell::say("note", format!("{name} is left out: {reason}")));
        return Ok(rewriter);
    };
    // A name may have a comma in it.
    let names = lists.iter().flat_map(|list| {
        if language.statement(list).is_some() {
            vec![&**list]
        } else {
            list.split(',').map(str::trim).collect()
        }
    });
    let rewriter = Rewriter::new(
        names
            .filter(|name| !name.is_empty())
            .map(|name| lemma(language, name))
            .collect::<Result<Vec<_>>>()?,
    );
    if let Some((name, reason)) = unused(&rewriter).next() {
        return Err(shell::refusal(format!("`{name}` is no rewrite rule: {reason}")).into());
    }
    Ok(rewriter)
}

fn unused(rewriter: &Rewriter) -> impl Iterator<Item = &(Name, Unusable)> {
    rewriter.left_out().iter().filter(|(name, _)| !rewriter.matches_modulo(name))
}

fn lemma(language: &Language, name: &str) -> Result<Lemma> {
    let unknown = || crate::prove::unknown_equation(language, name);
    let Statement { name, waits_for, .. } = language.statement(name).ok_or_else(unknown)?;
    let axiom = language.axioms().iter().find(|axiom| axiom.name() == name);
    let unusable = || match waits_for {
        Some(undefined) => format!("`{name}` cannot be used: `{undefined}` has no definition"),
        None => format!("`{name}` cannot be used: it is not proved"),
    };
    let found = axiom.or_else(|| language.proofs().lemma(name));
    Ok(found.ok_or_else(|| shell::refusal(unusable()))?.clone())
}
