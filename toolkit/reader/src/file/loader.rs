//! Finding files, and reading each once however often it is imported.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use soas_families::deep;
use soas_notation::is_name_character;

use super::assemble::Assembly;
use super::errors::Errors;
use super::header::{Import, header};
use super::imports::ImportView;
use super::module::Module;
use crate::Source;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::IMPORT_DEPTH;
use crate::mentions::Uses;
use crate::problem::Problem;
use crate::text::layout::Layout;

/// Where syntax files are kept.
pub trait Files {
    /// The file at `path`, and a path that is the same however that file is reached.
    fn open(&self, path: &Path) -> io::Result<(PathBuf, Box<dyn Read + '_>)>;
}

/// The file system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

#[expect(clippy::disallowed_methods, reason = "whoever gives `Disk` asks for this")]
impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<(PathBuf, Box<dyn Read + '_>)> {
        if path.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
        }
        // A pipe can be read but has no canonical path.
        Ok((
            path.canonicalize().unwrap_or_else(|_| path.into()),
            Box::new(std::fs::File::open(path)?),
        ))
    }
}

/// Files in memory, as (path, text).
impl<const N: usize> Files for [(&str, &str); N] {
    fn open(&self, path: &Path) -> io::Result<(PathBuf, Box<dyn Read + '_>)> {
        let (name, text) =
            self.iter().find(|(name, _)| Path::new(name) == path).ok_or(io::ErrorKind::NotFound)?;
        Ok((name.into(), Box::new(text.as_bytes())))
    }
}

pub struct Loader<'f> {
    files: &'f dyn Files,
    loaded: FxHashMap<PathBuf, Arc<Module>>,
    /// The files being read, each imported by the one before: (identity, name).
    reading: Vec<(PathBuf, String)>,
    pub warnings: Vec<Diagnostic>,
    /// Those of the entries that were left out of the module that was last given.
    pub errors: Vec<Diagnostic>,
}

impl<'f> Loader<'f> {
    pub fn new(files: &'f dyn Files) -> Self {
        Loader {
            files,
            loaded: FxHashMap::default(),
            reading: vec![],
            warnings: vec![],
            errors: vec![],
        }
    }

    /// The module at `path`, or at `path` with `.soas` appended.
    pub fn load(&mut self, path: &Path) -> Result<Arc<Module>> {
        let mut extended = path.as_os_str().to_owned();
        extended.push(".soas");
        let open = |path: PathBuf| self.files.open(&path).map(|found| (path, found));
        let opened = open(path.into()).or_else(|first| open(extended.into()).map_err(|_| first));
        let (path, (identity, input)) = opened.map_err(|error| {
            let reason = if error.kind() == io::ErrorKind::NotFound {
                "no such file".into()
            } else {
                error.to_string()
            };
            Problem::Unreadable { path: path.display().to_string(), reason }
        })?;
        if let Some(known) = self.loaded.get(&identity) {
            return Ok(known.clone());
        }
        let name = path.display().to_string();
        if let Some(first) = self.reading.iter().position(|(on, _)| *on == identity) {
            let names =
                self.reading[first..].iter().map(|(_, name)| name.clone()).chain([name]).collect();
            return Err(Problem::Circular { kind: "import", names }.into());
        }
        if self.reading.len() > IMPORT_DEPTH {
            return Err(Problem::Limit { limit: IMPORT_DEPTH, unit: "imports in a chain" }.into());
        }
        let source = Source::read(&name, input)?;
        self.reading.push((identity.clone(), name));
        let module = Arc::new(deep(|| self.assemble(&source, &path))?);
        self.reading.pop();
        Ok(self.loaded.entry(identity).or_insert(module).clone())
    }

    /// The module in `source`, whose imports are relative to `path`.
    pub fn assemble(&mut self, source: &Source, path: &Path) -> Result<Module> {
        let mut errors = Errors::default();
        match self.read(source, path, &mut errors) {
            Ok(module) => {
                self.errors = errors.found;
                Ok(module)
            }
            // It may follow from an entry that was left out.
            Err(error) => {
                Err(Diagnostic::of_all(errors.found).unwrap_or(error.with_advice_on_comments()))
            }
        }
    }

    fn read(&mut self, source: &Source, path: &Path, errors: &mut Errors) -> Result<Module> {
        // Whether quotes make strings depends on the sorts, and a string may hide what looks like a comment.
        let quoted = source.with_strings();
        let mut layout =
            Layout::of(source).or_else(|error| Layout::of(quoted).map_err(|_| error))?;
        let (mut module, mut imports) = (Module::default(), Vec::<ImportView>::new());
        if let Some(header) = layout.header.map(header).transpose()? {
            (module.name, module.short_name) =
                (header.name.into(), header.short_name.map(Into::into));
            imports = header
                .imports
                .iter()
                .map(|import| self.import(import, path))
                .collect::<Result<_>>()?;
        } else {
            let stem = path.file_stem().unwrap_or("Language".as_ref()).to_string_lossy();
            module.name = stem.replace(|c| !is_name_character(c), "_").replace("--", "-");
            // In a header that would be the keyword.
            module.name.extend((module.name == "extends").then_some('_'));
        }
        let has_strings = layout.declares_strings() || imports.iter().any(ImportView::has_strings);
        let source = if has_strings { quoted } else { source };
        if quoted.has_strings() {
            layout = Layout::of(source)?;
        }
        let warnings = &mut self.warnings;
        let uses = &Uses::default();
        Assembly { module, layout: &layout, imports: &imports, warnings, errors, uses }
            .run(source.place(0..0))
    }

    fn import(&mut self, import: &Import, importer: &Path) -> Result<ImportView> {
        let folder = importer.parent().unwrap_or(Path::new(""));
        let located = |error: Diagnostic| {
            if error.place().is_some() { error } else { error.at(&import.path.place(), "") }
        };
        let module = self.load(&folder.join(import.path.text())).map_err(located)?;
        if let Some(error) = Diagnostic::of_all(std::mem::take(&mut self.errors)) {
            return Err(error);
        }
        ImportView::new(module, import, &mut self.warnings)
    }
}
