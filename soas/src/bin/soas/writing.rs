//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::shell::{Result, refusal};

/// Makes the file `path`, which must not exist.
pub fn create(path: &Path, text: &str) -> Result<()> {
    let written = staged(path, text).and_then(|file| Ok(file.persist_noclobber(path)?));
    written.map(drop).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            refusal(format!("{} exists already", path.display())).into()
        }
        _ => failure(path, &error),
    })
}

/// Makes or replaces the file `path`, or the one that it links to.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let Ok(old) = fs::metadata(path) else {
            // A link that leads nowhere has no old state to keep.
            if path.is_symlink() {
                return fs::write(path, text);
            }
            return staged(path, text)?.persist(path).map(drop).map_err(io::Error::from);
        };
        if !old.is_file() {
            return fs::write(path, text);
        }
        // Renaming would replace even a file that may not be written.
        File::options().write(true).open(path)?;
        let target = path.canonicalize()?;
        let file = staged(&target, text)?;
        file.as_file().set_permissions(old.permissions())?;
        file.persist(target).map(drop).map_err(io::Error::from)
    };
    write().map_err(|error| failure(path, &error))
}

/// `text` in a temporary file beside `path`, with the usual permissions.
fn staged(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    Ok(file)
}

fn failure(path: &Path, error: &io::Error) -> crate::shell::Error {
    refusal(format!("cannot write {}: {error}", path.display())).into()
}
