//! `soas generate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use soas::generate::{Library, WriteError};
use soas::workbench::{self, Answer};

use crate::arguments::{Generate, Target};
use crate::shell::{self, Result};
use crate::words;

pub fn generate(out: &mut dyn Write, arguments: &Generate) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
    let target = match arguments.target {
        Target::Rust => workbench::Target::Rust(library(arguments.library.as_deref())?),
        Target::Agda => workbench::Target::Agda,
    };
    let generated = workbench::generate(&language, &target);
    let output = match &generated.output {
        Ok(output) => output,
        Err(mistakes) => {
            shell::tell_all(mistakes);
            return Ok(generated.answer());
        }
    };
    output.write(&arguments.output, arguments.force).map_err(|error| match error {
        WriteError::Foreign(_) => {
            shell::refusal(error).help("nothing was written; --force replaces it")
        }
        _ => shell::refusal(error),
    })?;
    shell::tell_all(&generated.warnings);
    for warning in &output.warnings {
        words::warn(warning);
    }
    for (path, _) in &output.files {
        writeln!(out, "{}", arguments.output.join(path).display())?;
    }
    Ok(generated.answer())
}

fn library(given: Option<&str>) -> Result<Library> {
    if let Some(url) = given.filter(|text| text.contains("://")) {
        return Ok(Library::Git(url.into()));
    }
    if let Some((host, path)) = given.and_then(|text| text.strip_prefix("git@")?.split_once(':')) {
        return Ok(Library::Git(format!("ssh://git@{host}/{path}")));
    }
    // The crate's folder or the workspace's. It cannot do without the crates beside it.
    let folder = Path::new(given.unwrap_or(env!("CARGO_MANIFEST_DIR")));
    let is_the_crate = |folder: &PathBuf| {
        folder.join("src/bin/soas-report").exists()
            && folder.join("../families/Cargo.toml").exists()
    };
    if let Some(found) = [folder.join("soas"), folder.into()].into_iter().find(is_the_crate)
        && let Ok(path) = found.canonicalize()
    {
        return Ok(Library::Path(path));
    }
    let missing = match given {
        Some(path) => shell::refusal(format!("{path} does not have the sources of soas")),
        None => shell::refusal("the sources that this program was built from are gone"),
    };
    Err(missing.help("say where they are with --library PATH or --library GIT-URL").into())
}
