//! Programs written against release 0.2 (commit `9b5b7d6`), through what it added to the documented API.

mod json;
mod members;
mod paper;
mod rules;
mod trees;

use soas::Language;

type Done = Result<(), Box<dyn std::error::Error>>;

fn stored(name: &str) -> Language {
    Language::load(format!("{}/tests/released/v0_2/files/{name}.soas", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

// Callers may rely on these traits.
const _: () = {
    use std::error::Error;
    use std::fmt::{Debug, Display};
    use std::hash::Hash;

    use soas::rules;

    const fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    const fn key<T: Clone + Debug + Eq + Hash + Send + Sync>() {}
    const fn plain<T: Copy + Debug + Eq + Send + Sync>() {}
    const fn shown<T: Display>() {}
    const fn error<T: Error + Clone + Eq + Send + Sync + 'static>() {}
    const fn threaded<T: Send + Sync + 'static>() {}
    const fn empty<T: Default>() {}

    key::<soas::Literal>();
    key::<soas::BigInt>();
    key::<soas::ast::Reference<'static>>();
    shared::<soas::ast::SimpleTree>();
    shared::<soas::proof::Member>();
    shared::<soas::rewrite::Verdict>();
    shared::<soas::search::NormalForms>();
    shared::<rules::Answers>();
    shared::<rules::Claim>();
    shared::<rules::Counterexample>();
    shared::<rules::DeadEnd>();
    shared::<rules::DerivationTree>();
    shared::<rules::Reason>();
    shared::<rules::Reducts>();
    shared::<rules::Report>();
    shared::<rules::Rules>();
    shared::<rules::Run>();
    shared::<rules::Values>();
    plain::<soas::LiteralKind>();
    plain::<rules::Cut>();
    shown::<soas::Literal>();
    shown::<rules::Claim>();
    shown::<rules::Counterexample>();
    shown::<rules::DeadEnd>();
    shown::<rules::DerivationTree>();
    shown::<rules::Values>();
    error::<rules::Cut>();
    error::<rules::Fault>();
    threaded::<rules::Query>();
    threaded::<rules::Reduction>();
    empty::<rules::Report>();
};
