//! `soas new`.

use std::io::Write;
use std::path::Path;

use soas::workbench::{self, Answer};

use crate::shell::Result;
use crate::writing;

pub fn new(out: &mut dyn Write, file: &Path, example: &str) -> Result<Answer> {
    writing::create(file, &workbench::new_file(example)?)?;
    writeln!(out, "{}", file.display())?;
    Ok(Answer::Yes)
}
