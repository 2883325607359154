//! Programs written against release 0.1 (commit `d9a3fda`), through its documented API alone.

mod json;
mod languages;
mod logic;
mod own_types;
mod terms;

use soas::Language;

type Done = Result<(), Box<dyn std::error::Error>>;

fn stored(name: &str) -> Language {
    Language::load(format!("{}/tests/released/v0_1/files/{name}.soas", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

// Callers may rely on these traits.
const _: () = {
    use std::error::Error;
    use std::fmt::{Debug, Display};
    use std::hash::Hash;

    const fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    const fn key<T: Clone + Debug + Eq + Hash + Send + Sync>() {}
    const fn plain<T: Copy + Debug + Eq + Send + Sync>() {}
    const fn shown<T: Display>() {}
    const fn error<T: Error + Send + Sync + 'static>() {}
    const fn threaded<T: Send + Sync>() {}

    key::<soas::Term>();
    key::<soas::Sort>();
    key::<soas::Context>();
    key::<soas::Var>();
    key::<soas::Metavariable>();
    key::<soas::Operator>();
    key::<soas::Operation>();
    key::<soas::Equation>();
    shared::<soas::Language>();
    shared::<soas::Signature>();
    shared::<soas::Theory>();
    shared::<soas::Theorem>();
    shared::<soas::Lemma>();
    shared::<soas::Statement>();
    shared::<soas::Judgement>();
    shared::<soas::proof::Step>();
    shared::<soas::proof::Proofs>();
    shared::<soas::proof::Derivation>();
    shared::<soas::search::Finding>();
    shared::<soas::search::Consistency>();
    shared::<soas::testing::Outcome>();
    plain::<soas::Index>();
    plain::<soas::Level>();
    plain::<soas::rewrite::Limits>();
    plain::<soas::rewrite::Stopped>();
    plain::<soas::search::Budget>();
    plain::<soas::search::Ending>();
    plain::<soas::search::Unknown>();
    plain::<soas::proof::Kind>();
    plain::<soas::testing::Stop>();
    shown::<soas::Language>();
    shown::<soas::search::FiniteModel>();
    error::<soas::Diagnostic>();
    error::<soas::Mismatch>();
    error::<soas::ast::AstError>();
    error::<soas::generate::WriteError>();
    error::<soas::language::Problem>();
    error::<soas::proof::Flaw>();
    error::<soas::proof::Refusal>();
    error::<soas::proof::TooLarge>();
    error::<soas::rewrite::Stopped>();
    error::<soas::rewrite::Unusable>();
    error::<soas::testing::Broken>();
    threaded::<soas::rewrite::Rewriter>();
    threaded::<soas::testing::Law>();
};
