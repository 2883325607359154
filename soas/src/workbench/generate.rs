//! `soas generate` and `soas new`, which make the texts of files.

use super::Answer;
use crate::generate::{Library, Output, agda, rust};
use crate::proof::Standing;
use crate::{Diagnostic, Language, examples};

/// What to generate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Target {
    /// A Cargo package, which finds `soas` there.
    Rust(Library),
    /// Three modules and their library.
    Agda,
}

/// Code for a language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The files, or the mistakes in proofs that they would have held.
    pub output: Result<Output, Vec<Diagnostic>>,
    /// Those of the language's warnings that bear on the code.
    pub warnings: Vec<Diagnostic>,
}

impl Generated {
    /// Whether there are files.
    pub fn answer(&self) -> Answer {
        if self.output.is_ok() { Answer::Yes } else { Answer::No }
    }
}

/// Generates code, and writes none of it.
pub fn generate(language: &Language, target: &Target) -> Generated {
    match target {
        Target::Rust(library) => Generated {
            output: Ok(rust(language, library)),
            warnings: language.warnings().to_vec(),
        },
        Target::Agda => {
            // A wrong proof is a mistake to mend, not something to leave out.
            let mut wrong = vec![];
            for (_, standing) in language.proofs().iter() {
                if let Standing::Wrong(error) = standing {
                    wrong.push(error.clone());
                }
            }
            let output = if wrong.is_empty() { Ok(agda(language)) } else { Err(wrong) };
            Generated { output, warnings: vec![] }
        }
    }
}

/// The text of a syntax file that starts as the bundled `example`.
pub fn new_file(example: &str) -> Result<String, Diagnostic> {
    let language = examples::load(example)?;
    let is_import = |line: &str| line.starts_with("syntax") && line.contains(" extends");
    match examples::text(example) {
        Some(text) if !text.lines().any(is_import) => Ok(text.into()),
        // The new file must stand alone, so an example that imports others is written out in full.
        _ => Ok(language.to_string()),
    }
}
