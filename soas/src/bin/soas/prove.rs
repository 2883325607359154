//! `soas prove`.

use std::io::Write;
use std::path::Path;

use soas::proof::proof_blocks;

use crate::arguments::Graph;
use crate::shell::{self, Answer, Result};

pub fn prove(out: &mut dyn Write, file: &Path, name: &str, graph: &Graph) -> Result<Answer> {
    let language = shell::open(file)?;
    let Some(lemma) = language.proofs().lemma(name) else { return Ok(Answer::Unknown) };
    graph.draw(lemma)?;
    write!(out, "{}", proof_blocks(&language, lemma))?;
    Ok(Answer::Yes)
}

/// `hint`, with primes until no equation has that name.
pub fn unused_name(language: &soas::Language, hint: &str) -> String {
    (0..)
        .map(|primes| format!("{hint}{}", "'".repeat(primes)))
        .find(|name| language.statement(name).is_none())
        .unwrap_or_default()
}

pub fn unknown_equation(language: &soas::Language, name: &str) -> soas::Diagnostic {
    let problem = soas::language::Problem::Unknown { kind: "equation", name: name.into() };
    soas::Diagnostic::from(problem)
        .suggest(name, language.statements().map(|statement| &*statement.name))
}
