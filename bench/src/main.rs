//! Runs soas and its peers on the same inputs, checks that the answers agree, and prints ratios and peak memory.
//!
//! ```text
//! cargo run --release --manifest-path bench/Cargo.toml -- [--workloads FOLDER]... [lambda] [first-order] [scaling] [fsub] [redex]
//! ```
//!
//! Each engine runs in a process of its own, so that its memory can be measured, and all use one allocator.

mod first_order;
mod lambda;
mod measure;
mod peers;
mod redex;
mod scaling;
mod tables;
mod workloads;

use std::path::{Path, PathBuf};
use std::process::Command;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Result<()> {
    let mut arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, engine, file, repeat] = &arguments[..]
        && flag == "--engine"
    {
        return peers::run(engine, file.as_ref(), repeat == "repeat");
    }
    if let [flag, program, rest @ ..] = &arguments[..]
        && flag == "--memory"
    {
        return measure::print_peak(program, rest);
    }
    let mut given: Vec<PathBuf> = vec![];
    while let Some(at) = arguments.windows(2).position(|pair| pair[0] == "--workloads") {
        given.extend(arguments.drain(at..at + 2).next_back().map(Into::into));
    }
    if let Some(other) = arguments.iter().find(|part| {
        !["lambda", "first-order", "scaling", "fsub", "redex"].contains(&part.as_str())
    }) {
        return Err(format!("unknown argument {other}").into());
    }
    let wanted =
        |part: &str| arguments.is_empty() || arguments.iter().any(|argument| argument == part);
    let (own, soas) = (tempfile::tempdir()?, build_soas()?);
    workloads::generate(own.path())?;
    let workloads = workloads::find(given.iter().map(PathBuf::as_path).chain([own.path()]))?;
    let (first_order, lambda): (Vec<_>, Vec<_>) =
        workloads.into_iter().partition(|terms| terms.with_extension("soas").exists());
    if wanted("lambda") {
        tables::lambda(&soas, &lambda)?;
    }
    if wanted("first-order") {
        first_order::compare(&soas, &first_order, own.path())?;
    }
    if wanted("scaling") {
        scaling::run()?;
    }
    if wanted("fsub") {
        redex::fsub()?;
    }
    if wanted("redex") {
        redex::compare()?;
    }
    Ok(())
}

fn build_soas() -> Result<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments = ["build", "--quiet", "--release", "--bin", "soas", "--target-dir", "target"];
    let built = Command::new(env!("CARGO")).args(arguments).current_dir(&root).status()?.success();
    if built { Ok(root.join("target/release/soas")) } else { Err("soas does not build".into()) }
}
