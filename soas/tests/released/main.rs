//! The two promises: programs that were written against a release, and files that were stored with
//! one, keep working. Each release has a folder here, which `.ci/run` checks is never edited.

#[path = "../common/mod.rs"]
mod common;

#[rustfmt::skip]
#[allow(deprecated, clippy::all, reason = "it cannot follow later advice")]
mod v0_1;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use soas::Language;
use soas::generate::{Library, agda, rust};

fn release() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/v0_1")
}

/// Copies the files of one folder of the release.
fn copy(from: &str, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(release().join(from)).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

#[test]
#[cfg(unix)]
fn stored_files_and_commands_give_what_they_gave() {
    let folder = common::folder(&[]);
    copy("files", folder.path());
    assert!(common::pages::follow(&release().join("commands.md"), folder.path()) > 40);
}

#[test]
#[ignore = "builds two packages"]
fn a_client_of_generated_rust_runs_on_the_old_output_and_the_new() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let language = Language::load(release().join("files/shapes.soas")).unwrap();
    for is_old in [true, false] {
        let package =
            common::folder(&[("Cargo.lock", &fs::read(root.join("../Cargo.lock")).unwrap())]);
        rust(&language, &Library::Path(root.into())).write(package.path(), false).unwrap();
        copy("clients", &package.path().join("tests"));
        if is_old {
            copy("generated/src", &package.path().join("src"));
            copy("generated/tests", &package.path().join("tests"));
        }
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated"));
        cargo.env("CARGO_PROFILE_DEV_DEBUG", "false").current_dir(package.path());
        assert_eq!(common::failure(cargo.args(["test", "--quiet"])), None);
    }
}

#[test]
#[ignore = "needs Agda"]
fn a_client_of_generated_agda_checks() {
    let folder = common::folder(&[]);
    agda(&Language::load(release().join("files/stlc.soas")).unwrap())
        .write(folder.path(), false)
        .unwrap();
    copy("clients", folder.path());
    assert_eq!(common::agda_failure(folder.path(), Path::new("Client.agda")), None);
}
