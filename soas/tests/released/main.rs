//! The two promises: programs that were written against a release, and files that were stored with
//! one, keep working. Each release has a folder here, which `.ci/run` checks is never edited.

#![allow(clippy::disallowed_methods, reason = "tests use files and run programs")]

#[path = "../common/mod.rs"]
mod common;

#[rustfmt::skip]
#[allow(deprecated, clippy::all, reason = "it cannot follow later advice")]
mod v0_1;

#[rustfmt::skip]
#[allow(deprecated, clippy::all, reason = "it cannot follow later advice")]
mod v0_2;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use soas::Language;
use soas::generate::{Library, agda, rust};
use tempfile::TempDir;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

/// A file or a folder of a release, such as `v0_1/files`.
fn stored(path: &str) -> PathBuf {
    Path::new(CRATE).join("tests/released").join(path)
}

/// Copies the files of one stored folder.
fn copy(from: &str, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(stored(from)).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

/// A folder for a package, with the workspace's versions of all other crates.
fn package() -> TempDir {
    common::folder(&[("Cargo.lock", &fs::read(Path::new(CRATE).join("../Cargo.lock")).unwrap())])
}

fn assert_tests_pass(package: &Path) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated"));
    cargo.env("CARGO_PROFILE_DEV_DEBUG", "false").current_dir(package);
    assert_eq!(common::failure(cargo.args(["test", "--quiet"])), None);
}

#[test]
#[cfg(unix)]
fn stored_files_and_commands_give_what_they_gave() {
    for release in ["v0_1", "v0_2"] {
        let folder = common::folder(&[]);
        copy(&format!("{release}/files"), folder.path());
        let page = stored(&format!("{release}/commands.md"));
        assert!(common::pages::follow(&page, folder.path()) > 40);
    }
}

#[test]
#[ignore = "builds four packages"]
fn a_client_of_generated_rust_runs_on_the_old_output_and_the_new() {
    for (release, file) in [("v0_1", "shapes.soas"), ("v0_2", "ml.soas")] {
        let language = Language::load(stored(&format!("{release}/files/{file}"))).unwrap();
        for is_old in [true, false] {
            let package = package();
            let root = package.path();
            rust(&language, &Library::Path(CRATE.into())).write(root, false).unwrap();
            copy(&format!("{release}/clients"), &root.join("tests"));
            if is_old {
                copy(&format!("{release}/generated/src"), &root.join("src"));
                copy(&format!("{release}/generated/tests"), &root.join("tests"));
            }
            assert_tests_pass(root);
        }
    }
}

#[test]
#[ignore = "builds a package"]
fn a_library_builds_without_default_features() {
    let package = package();
    let manifest = format!(
        "[package]\nname = \"library\"\nedition = \"2024\"\n\n\
         [dependencies]\nsoas = {{ path = {CRATE:?}, default-features = false }}\n"
    );
    fs::write(package.path().join("Cargo.toml"), manifest).unwrap();
    copy("v0_2/library/src", &package.path().join("src"));
    assert_tests_pass(package.path());
}

#[test]
#[ignore = "needs Agda"]
fn a_client_of_generated_agda_checks() {
    let folder = common::folder(&[]);
    let language = Language::load(stored("v0_1/files/stlc.soas")).unwrap();
    agda(&language).write(folder.path(), false).unwrap();
    copy("v0_1/clients", folder.path());
    assert_eq!(common::agda_failure(folder.path(), Path::new("Client.agda")), None);
}
