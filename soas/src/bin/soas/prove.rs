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
