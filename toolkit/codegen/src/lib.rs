//! From a syntax file to code (§4.3, §4.4). As in the paper, what is generated is thin, and a generic
//! library does the work: the `soas` crate for Rust, and the modules in `agda/` for Agda.

mod agda;
mod names;
mod output;
mod rust;

pub use agda::agda;
pub use output::{Output, WriteError};
pub use rust::{Library, rust};

/// Fills each `@{name}` of `template`. What is put in is not looked at again, so a user's text stays text.
fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = template.split("@{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('}').expect("a template's holes are closed");
        let (_, value) =
            values.iter().find(|(known, _)| *known == name).expect("each hole has a value");
        text += value;
        text += rest;
    }
    text
}
