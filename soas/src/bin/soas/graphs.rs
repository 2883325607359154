//! `--graph OUT`.

use std::path::{Path, PathBuf};

use soas::Lemma;
use soas::proof::Derivation;

use crate::arguments::Graph;
use crate::shell::{Result, refusal};

/// Checks the name early, so that no work is wasted.
pub fn path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let known = [".dot", ".svg"].iter().any(|ending| text.to_lowercase().ends_with(ending));
    if known { Ok(text.into()) } else { Err("the name must end in .dot or .svg") }
}

pub fn write(path: &Path, derivation: &Derivation) -> Result<()> {
    let is_svg = path.to_string_lossy().to_lowercase().ends_with(".svg");
    let text = if is_svg { derivation.svg().map_err(refusal)? } else { derivation.dot() };
    crate::writing::replace(path, &text)
}

impl Graph {
    /// Draws `lemma`'s proof, if that was asked for.
    pub fn draw(&self, lemma: &Lemma) -> Result<()> {
        let derivation = if self.kernel { Derivation::of_rules } else { Derivation::of_steps };
        self.graph.as_ref().map_or(Ok(()), |path| write(path, &derivation(lemma)))
    }
}
