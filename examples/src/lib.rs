//! The calculi of Fiore and Szamozvancev's §5, and a few more, as embedded syntax files.
//!
//! ```
//! let stlc = soas_examples::load("stlc")?;
//! assert_eq!(stlc.term("lam(x. x)")?.sort().to_string(), "α ↣ α");
//! # Ok::<(), soas_language::Diagnostic>(())
//! ```

pub mod models;

use soas_language::{Diagnostic, Language, Problem};

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../syntax/", $name, ".soas")))),*]
    };
}

const FILES: [(&str, &str); 18] = embed![
    "stlc",
    "utlc",
    "computational",
    "lambda-mu",
    "monoid",
    "commutative-monoid",
    "group",
    "semiring",
    "ring",
    "commutative-ring",
    "partial-differentiation",
    "boolean",
    "first-order-logic",
    "pcf",
    "ml",
    "pi",
    "call-by-value",
    "fsub",
];

/// The names of the examples.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    FILES.into_iter().map(|(name, _)| name)
}

/// The text of the example called `name`.
pub fn text(name: &str) -> Option<&'static str> {
    FILES.into_iter().find(|(known, _)| *known == name).map(|(_, text)| text)
}

/// The example called `name`.
pub fn load(name: &str) -> Result<Language, Diagnostic> {
    if text(name).is_none() {
        return Err(Diagnostic::from(Problem::Unknown { kind: "example", name: name.into() })
            .suggest(name, names()));
    }
    Language::load_from(&FILES, name)
}
