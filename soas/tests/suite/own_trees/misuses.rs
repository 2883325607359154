//! What the compiler says of `#[derive(Binding)]` in a crate that depends on `soas` alone.

use std::path::Path;
use std::process::{Command, Output};

use crate::common::{folder, folder_from};

/// Runs cargo on a crate whose library is `source`.
fn cargo(name: &str, source: &[u8], arguments: &[&str]) -> Output {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let ours = std::fs::read_to_string(root.join("../Cargo.toml")).unwrap();
    let profiles =
        &ours[ours.find("[profile.dev]").unwrap()..ours.find("[profile.release]").unwrap()];
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\nsoas = {{ path = {root:?}, default-features = false, features = [\"harness\"] }}\n[workspace]\n{profiles}"
    );
    let lock = std::fs::read(root.join("../Cargo.lock")).unwrap();
    let package = folder(&[
        ("Cargo.toml", manifest.as_bytes()),
        ("Cargo.lock", &lock),
        ("src/lib.rs", source),
    ]);
    let mut cargo = Command::new(env!("CARGO"));
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("workspaces"));
    cargo.args(arguments).current_dir(package.path()).output().unwrap()
}

#[test]
#[ignore = "builds a package"]
fn a_misuse_is_an_error_at_its_field_that_says_what_to_write() {
    let source = include_str!("../data/misuses.rs");
    let output = cargo("misuses", source.as_bytes(), &["check", "--message-format=json"]);
    let lines = String::from_utf8(output.stdout).unwrap();
    let messages = lines
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["message"].take());
    let errors = Vec::from_iter(messages.filter(|message| message["level"] == "error"));
    for (number, line) in (1..).zip(source.lines()).skip(1) {
        let Some((_, expected)) = line.split_once("// ") else { continue };
        let (place, all) = (
            format!("--> src/lib.rs:{number}:"),
            errors.iter().map(|error| error["rendered"].as_str().unwrap()),
        );
        let says_it = |error: &str| {
            error.contains(&place) && error.replace(line.trim(), "").contains(expected)
        };
        assert!(all.clone().any(says_it), "{line}\n{}", all.collect::<String>());
    }
}

#[test]
#[ignore = "needs SOAS_LANGUAGES"]
fn the_rust_among_the_given_languages_passes() {
    let source = std::fs::read(folder_from("SOAS_LANGUAGES").join("binding.rs")).unwrap();
    let output = cargo("binding", &source, &["test", "--lib"]);
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !printed.contains(" 0 passed"), "{printed}");
}
