//! Agda: three modules for the language, beside a copy of the generic library.

mod equality;
mod indices;
mod names;
mod syntax;
mod terms;

use soas_language::Language;

use crate::Output;
use terms::Writer;

macro_rules! library {
    ($($module:literal),*) => { [$(($module, include_str!(concat!("../../agda/Soas/", $module, ".agda")))),*] };
}

const LIBRARY: [(&str, &str); 7] =
    library!["Context", "Equalities", "Initial", "Model", "Substitution", "Theory", "Traversal"];
const SIGNATURE: &str = include_str!("../../templates/Signature.agda.in");
const SYNTAX: &str = include_str!("../../templates/Syntax.agda.in");
const EQUALITY: &str = include_str!("../../templates/Equality.agda.in");

/// `Name/Signature.agda`, `Syntax.agda` and `Equality.agda`, and the library `Soas/`.
/// They check with `agda --safe --no-libraries`.
pub fn agda(language: &Language) -> Output {
    let mut output = Output::new(language);
    let mut writer = Writer::new(language);
    // The equations come first, as they settle how many variables need names.
    let equality = writer.equality(&mut output.warnings);
    let modules = [
        ("Signature", writer.signature(&mut output.warnings)),
        ("Syntax", writer.syntax(&mut output.warnings)),
        ("Equality", equality),
    ];
    let is_indexed = language.signature().is_infinite();
    for (name, mut text) in modules {
        if is_indexed {
            let header = format!("module {}.{name} where\n", writer.names.module);
            text = text.replacen(&header, &format!("{header}\nimport Soas.Indices\n"), 1);
        }
        output.add(format!("{}/{name}.agda", writer.names.module), "--", &tidy(&text));
    }
    for (name, text) in LIBRARY {
        output.add(format!("Soas/{name}.agda"), "--", text);
    }
    if is_indexed {
        output.add("Soas/Indices.agda", "--", indices::MODULE);
    }
    output
}

/// `text` with one blank line for each run of them, which empty parts of a template leave.
fn tidy(text: &str) -> String {
    let mut tidied = String::new();
    let mut follows_a_blank = false;
    for line in text.trim_end().lines().map(str::trim_end) {
        if line.is_empty() && follows_a_blank {
            continue;
        }
        tidied += line;
        tidied += "\n";
        follows_a_blank = line.is_empty();
    }
    tidied
}
