//! `soas new`.

use std::io::Write;
use std::path::Path;

use soas::examples;

use crate::shell::{Answer, Result};
use crate::writing;

pub fn new(out: &mut dyn Write, file: &Path, example: &str) -> Result<Answer> {
    let language = examples::load(example)?;
    // The new file must stand alone, so an example that imports others is written out in full.
    let original = examples::text(example).filter(|text| {
        !text.lines().any(|line| line.starts_with("syntax") && line.contains(" extends"))
    });
    let text = original.map_or_else(|| language.to_string(), String::from);
    writing::create(file, &text)?;
    writeln!(out, "{}", file.display())?;
    Ok(Answer::Yes)
}
