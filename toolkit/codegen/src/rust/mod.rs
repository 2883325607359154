//! Rust: a Cargo package with an `enum` of terms, plugged into the library through `Ast`.

mod names;
mod operators;
mod package;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use soas_language::Language;

use crate::{Output, fill};
use package::Package;

/// Where a generated package finds the `soas` crate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Library {
    /// The crate's folder.
    Path(PathBuf),
    /// A git repository's URL.
    Git(String),
}

/// The layout that the package asks rustfmt for.
const STYLE: &str = "use_small_heuristics = \"Max\"\n";

/// A Cargo package for `language`. It is laid out by `rustfmt` if that is installed.
pub fn rust(language: &Language, library: &Library) -> Output {
    let mut output = Output::new(language);
    let package = Package::new(language);
    let library = match library {
        Library::Path(path) => format!("path = {}", toml_string(&path.to_string_lossy())),
        Library::Git(url) => format!("git = {}", toml_string(url)),
    };
    let name = ("package", &*package.name);
    output.add(
        "Cargo.toml",
        "#",
        &fill(include_str!("../../templates/Cargo.toml.in"), &[name, ("library", &library)]),
    );
    output.add("rustfmt.toml", "#", STYLE);
    let mut syntax = String::new();
    // Writing to a string cannot fail.
    let _ = language.write_without_judgements(&mut syntax);
    output.add("src/syntax.soas", "--", &syntax);
    let mut all_formatted = true;
    for (path, text) in [
        ("src/lib.rs", package.library()),
        ("src/typed.rs", package.typed()),
        ("tests/laws.rs", fill(include_str!("../../templates/laws.rs.in"), &[name])),
        ("tests/each_law.rs", fill(include_str!("../../templates/each_law.rs.in"), &[name])),
    ] {
        let formatted = rustfmt(&text);
        all_formatted &= formatted.is_some();
        output.add(path, "//", &formatted.unwrap_or(text));
    }
    if let Some(warning) = package.warning() {
        output.warnings.push(warning);
    }
    if !all_formatted {
        output.warnings.push("rustfmt could not be run, so the code is not laid out".into());
    }
    output
}

fn toml_string(text: &str) -> String {
    let escaped = |c: char| {
        if c.is_control() || c == '"' || c == '\\' {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.into()
        }
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

#[expect(clippy::disallowed_methods, reason = "`rust` is documented to run it, and does without")]
fn rustfmt(text: &str) -> Option<String> {
    // In a folder with its own settings, so that the user's do not change the output.
    let folder = tempfile::tempdir().ok()?;
    std::fs::write(folder.path().join("rustfmt.toml"), STYLE).ok()?;
    let mut command = Command::new("rustfmt");
    command.args(["--edition", "2024", "--config-path"]).arg(folder.path());
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    // rustfmt reads all of its input before it writes.
    let written = child.stdin.take()?.write_all(text.as_bytes());
    let output = child.wait_with_output().ok()?;
    if written.is_err() || !output.status.success() {
        return None;
    }
    String::from_utf8(output.stdout).ok()
}
