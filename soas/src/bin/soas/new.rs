//! `soas new`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use soas::examples;

use crate::shell::{self, Answer, Result};

pub fn new(out: &mut dyn Write, file: &Path, example: &str) -> Result<Answer> {
    let language = examples::load(example)?;
    // The new file must stand alone, so an example that imports others is written out in full.
    let original = examples::text(example).filter(|text| {
        !text.lines().any(|line| line.starts_with("syntax") && line.contains(" extends"))
    });
    let text = original.map_or_else(|| language.to_string(), String::from);
    File::create_new(file).and_then(|mut new| new.write_all(text.as_bytes())).map_err(|error| {
        match error.kind() {
            ErrorKind::AlreadyExists => {
                shell::refusal(format!("{} exists already", file.display()))
            }
            _ => shell::refusal(format!("cannot write {}: {error}", file.display())),
        }
    })?;
    writeln!(out, "{}", file.display())?;
    Ok(Answer::Yes)
}
