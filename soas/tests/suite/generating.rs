//! Generated Rust compiles and passes its laws, and generated Agda checks.

use std::path::Path;
use std::process::Command;

use crate::common::{
    SOAS, agda_failure, corpus, example, failure, folder, given_languages, run_in,
};
use soas::Language;
use soas::generate::{Library, agda, rust};

fn awkward() -> Language {
    Language::parse("awkward", include_str!("data/awkward.soas")).unwrap()
}

fn indexed() -> Language {
    Language::parse("indexed", include_str!("data/indexed.soas")).unwrap()
}

fn bundled() -> Vec<Language> {
    soas::examples::names().map(example).chain([awkward(), indexed()]).collect()
}

/// Builds the packages as one workspace, in which the library is optimised as it is in ours.
/// Tests share their builds, so each needs its own `group`: their packages may share a name.
fn assert_rust_passes(languages: Vec<Language>, group: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let ours = std::fs::read_to_string(root.join("../Cargo.toml")).unwrap();
    let profiles =
        &ours[ours.find("[profile.dev]").unwrap()..ours.find("[profile.release]").unwrap()];
    let manifest = format!("[workspace]\nresolver = \"3\"\nmembers = [\"{group}/*\"]\n{profiles}");
    let lock = std::fs::read(root.join("../Cargo.lock")).unwrap();
    let workspace = folder(&[("Cargo.toml", manifest.as_bytes()), ("Cargo.lock", &lock)]);
    for (number, language) in languages.iter().enumerate() {
        let mut output = rust(language, &Library::Path(root.into()));
        output.files[0].1 = output.files[0].1.replace("[workspace]", "");
        output.write(&workspace.path().join(format!("{group}/{number}")), false).unwrap();
    }
    for arguments in ["fmt --check", "clippy --quiet --all-targets -- -D warnings", "test --quiet"]
    {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("workspaces"));
        failure(cargo.args(arguments.split(' ')).current_dir(workspace.path()))
            .inspect(|output| panic!("{output}"));
    }
}

fn assert_agda_checks(languages: Vec<Language>) {
    let folder = folder(&[]);
    for language in languages {
        let output = agda(&language);
        output.write(folder.path(), false).unwrap();
        agda_failure(folder.path(), &output.files[2].0)
            .inspect(|output| panic!("{}: {output}", language.name()));
    }
}

#[test]
#[ignore = "builds a package for each example"]
fn the_rust_for_each_example_passes() {
    assert_rust_passes(bundled(), "examples");
}

#[test]
#[ignore = "needs SOAS_CORPUS"]
fn the_rust_for_the_corpus_passes() {
    // Two of its files have one name, which the packages of a workspace may not.
    let (lambda, rest): (Vec<_>, _) =
        corpus().into_iter().partition(|(row, _)| row[0].starts_with("lambda/"));
    for part in [lambda, rest] {
        assert_rust_passes(part.into_iter().map(|(_, language)| language).collect(), "corpus");
    }
}

#[test]
#[ignore = "needs Agda and SOAS_LANGUAGES"]
fn the_code_for_the_given_languages_passes() {
    assert_agda_checks(given_languages());
    assert_rust_passes(given_languages(), "given");
}

#[test]
fn what_is_left_out_for_lists_or_computing_is_named() {
    let left_out = [
        "the equation `+` is left out: it computes",
        "the equation `many` is left out: it has lists",
        "the equation `sum` is left out: it needs `+`, which computes",
        "the operator `again` is left out: its definition has lists",
    ];
    assert_eq!(agda(&indexed()).warnings, left_out);
    let rust = rust(&indexed(), &Library::Git("https://example.org/soas".into()));
    assert!(
        rust.warnings[0].starts_with("the module `typed` leaves out `fun`, `zip`, `rec`, `mixed`:")
    );
}

#[test]
#[ignore = "needs Agda"]
fn the_agda_for_each_example_checks() {
    assert_agda_checks(bundled());
}

#[test]
#[ignore = "needs Agda and SOAS_CORPUS"]
fn the_agda_for_the_corpus_checks() {
    assert_agda_checks(corpus().into_iter().map(|(_, language)| language).collect());
}

#[test]
#[ignore = "needs Agda"]
fn agda_accepts_the_chain_rule_and_refuses_a_tampered_copy() {
    let (folder, output) = (folder(&[]), agda(&example("partial-differentiation")));
    let (path, text) = &output.files[2];
    output.write(folder.path(), false).unwrap();
    assert_eq!(agda_failure(folder.path(), path), None);
    let (before, proof) = text.split_at(text.find("\n∂Ch₁ :").unwrap());
    for (right, wrong) in [("𝟘X⊗ᴿ", "𝟙U⊗ᴿ"), ("≈ mult", "≈ add")] {
        assert!(proof.contains(right));
        std::fs::write(
            folder.path().join(path),
            format!("{before}{}", proof.replacen(right, wrong, 1)),
        )
        .unwrap();
        assert!(agda_failure(folder.path(), path).unwrap().contains("!="));
    }
}

#[test]
#[ignore = "needs Agda"]
fn agda_accepts_found_proofs() {
    let found = |name: &str, goal: &[&str]| {
        crate::common::parse(&format!(
            "{}\n{}",
            example(name),
            crate::common::soas(&[&["prove", name], goal].concat()).out
        ))
    };
    let languages = vec![
        found("first-order-logic", &[]),
        found("ring", &["a b |> mult(neg(a), neg(b)) = mult(a, b)"]),
    ];
    assert!(
        languages.iter().all(|language| agda(language).warnings.is_empty())
            && languages[1].proofs().lemma("goal").is_some()
    );
    assert_agda_checks(languages);
}

#[test]
fn output_is_the_same_every_time_and_says_what_it_leaves_out() {
    let library = Library::Git("https://example.org/a\"b".into());
    assert_eq!(
        (agda(&awkward()), rust(&awkward(), &library)),
        (agda(&awkward()), rust(&awkward(), &library))
    );
    assert!(
        rust(&awkward(), &library).files[0].1.contains(r#"git = "https://example.org/a\u0022b""#)
    );
    let left_out = [
        "the equation `open` is left out: it has no proof",
        "the sort `Later` is left out: it has no definition",
    ];
    assert_eq!(agda(&awkward()).warnings[..2], left_out);
}

#[test]
fn a_file_that_was_not_generated_is_kept_unless_forced() {
    let files = folder(&[
        ("out/src/typed.rs", b"mine"),
        ("blocked/tests", b"a file where a folder must go"),
    ]);
    let generate = |more: &[&str]| {
        run_in(files.path(), SOAS, &[&["generate", "rust", "stlc", "-o"], more].concat(), "")
    };
    let listing = |name: &str| std::fs::read_dir(files.path().join(name)).unwrap().count();
    let refused = generate(&["out"]);
    assert!(refused.status == 2 && refused.err.contains("--force"), "{refused:?}");
    assert_eq!(
        (listing("out"), std::fs::read(files.path().join("out/src/typed.rs")).unwrap()),
        (1, b"mine".into())
    );
    assert_eq!((generate(&["out", "--force"]).status, generate(&["out"]).status), (0, 0));
    assert_eq!((generate(&["blocked", "--force"]).status, listing("blocked")), (2, 1));
    assert!(
        generate(&["other", "--library", "nowhere"]).err.contains("--library")
            && !files.path().join("other").exists()
    );
}
