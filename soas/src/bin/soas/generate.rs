//! `soas generate`.

use std::io::Write;
use std::path::Path;

use soas::generate::{Library, WriteError, agda, rust};
use soas::proof::Standing;

use crate::arguments::{Generate, Target};
use crate::shell::{self, Answer, Result};

pub fn generate(out: &mut dyn Write, arguments: &Generate) -> Result<Answer> {
    let language = shell::open(&arguments.file)?;
    let output = match arguments.target {
        Target::Rust => rust(&language, &library(arguments.library.as_deref())?),
        Target::Agda => {
            // A wrong proof is a mistake to mend, not something to leave out.
            let wrong = language.proofs().iter().filter_map(|(_, standing)| {
                if let Standing::Wrong(error) = standing { Some(error) } else { None }
            });
            if wrong.inspect(|error| shell::tell(error)).count() > 0 {
                return Ok(Answer::No);
            }
            agda(&language)
        }
    };
    output.write(&arguments.output, arguments.force).map_err(|error| match error {
        WriteError::Foreign(_) => {
            shell::refusal(error).help("nothing was written; --force replaces it")
        }
        _ => shell::refusal(error),
    })?;
    if arguments.target == Target::Rust {
        language.warnings().iter().for_each(shell::tell);
    }
    output.warnings.iter().for_each(|warning| shell::say("warning", warning));
    output
        .files
        .iter()
        .try_for_each(|(path, _)| writeln!(out, "{}", arguments.output.join(path).display()))?;
    Ok(Answer::Yes)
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
    let is_the_crate = |folder: &std::path::PathBuf| {
        ["src/bin/soas-report", "../families/Cargo.toml"]
            .iter()
            .all(|part| folder.join(part).exists())
    };
    let found = [folder.join("soas"), folder.into()]
        .into_iter()
        .find(is_the_crate)
        .and_then(|folder| folder.canonicalize().ok());
    let missing = || match given {
        Some(path) => shell::refusal(format!("{path} does not have the sources of soas")),
        None => shell::refusal("the sources that this program was built from are gone"),
    };
    Ok(Library::Path(found.ok_or_else(|| {
        missing().help("say where they are with --library PATH or --library GIT-URL")
    })?))
}
