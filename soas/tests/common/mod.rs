//! Helpers shared by the test files.
#![allow(dead_code, reason = "each test file uses some of them")]

pub mod bugs;
pub mod pages;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use soas::rewrite::Limits;
use soas::{Diagnostic, Language, Source};

/// The cases or the seeds for a sweep of random inputs: `all` where `SOAS_THOROUGH` is set, as in `.ci/run`, and else a tenth.
pub fn sweep(all: usize) -> usize {
    if std::env::var_os("SOAS_THOROUGH").is_some() { all } else { all.div_ceil(10) }
}

pub fn example(name: &str) -> Language {
    soas::examples::load(name).unwrap()
}

pub fn parse(text: &str) -> Language {
    Language::parse("test", text).unwrap()
}

/// The language in the first of `files`.
pub fn load<const N: usize>(files: [(&str, &str); N]) -> Result<Language, Diagnostic> {
    Language::load_from(&files, files[0].0)
}

pub fn sources(texts: &[&str]) -> Vec<Source> {
    texts.iter().map(|text| Source::new("test", text)).collect()
}

/// `line:column: message`.
pub fn brief(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.place().map(|place| format!("{}:{}: ", place.line(), place.column()));
    format!("{}{}", place.unwrap_or_default(), diagnostic.problem())
}

/// The names of the axioms, or of the theorems.
pub fn names(language: &Language, axioms: bool) -> String {
    let wanted = language.statements().filter(|statement| statement.is_axiom == axioms);
    wanted.map(|statement| &*statement.name).collect::<Vec<_>>().join(" ")
}

/// The folder that the environment variable `name` points to.
pub fn folder_from(name: &str) -> PathBuf {
    std::env::var_os(name).unwrap_or_else(|| panic!("set {name} to run this test")).into()
}

/// The rows of the corpus's `expected.tsv`, each with its language.
pub fn corpus() -> Vec<(Vec<String>, Language)> {
    let folder = folder_from("SOAS_CORPUS");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows =
        table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    rows.map(|row| (row.clone(), Language::load(folder.join(&row[0])).unwrap())).collect()
}

/// The files with literals, lists and notation that are given from outside.
pub fn given_languages() -> Vec<Language> {
    vec![Language::load(folder_from("SOAS_LANGUAGES").join("mini-ml.soas")).unwrap()]
}

pub fn corpus_file(name: &str) -> Language {
    Language::load(folder_from("SOAS_CORPUS").join(name)).unwrap()
}

/// What a command did.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run_in(folder: &Path, program: &str, arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The command may end without reading it.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub const SOAS: &str = env!("CARGO_BIN_EXE_soas");
pub const REPORT: &str = env!("CARGO_BIN_EXE_soas-report");

pub fn soas(arguments: &[&str]) -> Run {
    run_in(Path::new("."), SOAS, arguments, "")
}

pub fn report(arguments: &[&str]) -> Run {
    run_in(Path::new("."), REPORT, arguments, "")
}

/// What the command printed, if it failed.
pub fn failure(command: &mut Command) -> Option<String> {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    (!output.status.success()).then(|| {
        format!(
            "{command:?}\n{}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        )
    })
}

/// The program in `AGDA`, or `agda`, on `module` in `folder`.
pub fn agda_failure(folder: &Path, module: &Path) -> Option<String> {
    let mut agda = Command::new(std::env::var_os("AGDA").unwrap_or("agda".into()));
    failure(
        agda.args(["--safe", "--no-libraries", "--warning=error"])
            .arg(module)
            .env("LC_ALL", "C.UTF-8")
            .current_dir(folder),
    )
}

/// A temporary folder that holds `files`.
pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("soas test ").tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// Partial differentiation with ∂₀ and ∂₁ as §5.2 prints them, by weakening; then `more`.
pub fn with_the_printed_d0(more: &str) -> Language {
    let right = example("partial-differentiation").to_string();
    let printed = right
        .replace("pd(w. f[w], u)", "pd(w. f[u], u)")
        .replace("pd(w. f[u, w], v)", "pd(w. f[u, v], v)");
    assert_ne!(printed, right);
    parse(&format!("{printed}\n{more}"))
}

/// A file for others to import.
pub const BASE: &str = "type\n A : 0-ary\n B : 0-ary\n _+_ : 2-ary\nterm\n e : A | ε\n f : A  A -> A | _⊕_ l20\n g : B  B -> B\n \
                    l : α -> α + β\ntheory\n 'e' unit of 'f'\n 'g' associative\n (ε⊕ε) |> f(e, e) = e";

/// Some operators, with rules for `loop` and `id` and then `equations`.
pub fn theory(equations: &str) -> Language {
    parse(&format!(
        "term\n a : *\n b : *\n c : *\n loop : *\n s : * -> *\n id : * -> *\n g : * -> *\n f : *  * -> *\n h : *  *  * -> *\n lam : *.* -> *\n \
         drop : *.* -> *\n two : (*, *).* -> *\n both : *.*  *.* -> *\ntheory\n (loop) |> loop = id(loop)\n (id) x |> id(x) = x\n {equations}"
    ))
}

/// The normal form of `text`, on which the two engines must agree.
pub fn normal(language: &Language, text: &str) -> String {
    let (term, rewriter, limits) =
        (language.term(text).unwrap(), language.rewriter(), Limits::steps(100_000));
    let fast = rewriter.normalize(&term, &limits).unwrap();
    let traced = rewriter.trace(language.theory(), "trace", &[], &term, &limits).unwrap();
    assert_eq!(&fast, traced.equation().right(), "{text}");
    fast.to_string()
}

/// Where reading the file `text` fails, and why.
pub fn mistake(text: &str) -> String {
    brief(&Language::parse("test", text).unwrap_err())
}

/// `operator` applied `count` times to `core`.
pub fn nested(operator: &str, count: usize, core: &str) -> String {
    format!("{}{core}{}", format!("{operator}(").repeat(count), ")".repeat(count))
}

/// `base` with a theorem `goal` and its `proof`.
pub fn attempt(base: &Language, goal: &str, proof: &str) -> Language {
    parse(&format!("{base}\ntheory\n {{(goal) {goal}}}\nproof goal\n {proof}"))
}
