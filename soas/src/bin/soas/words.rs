//! Notes, warnings and phrases that several commands use.

use std::fmt::Display;
use std::io::{self, Write};

use soas::Diagnostic;

/// Says something on standard error that is neither a result nor a fault.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "note: {message}");
}

pub fn note_all(notes: &[Diagnostic]) {
    for diagnostic in notes {
        note(diagnostic.problem());
    }
}

pub fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {message}");
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn unknown(why: Option<&Diagnostic>) -> String {
    match why {
        Some(why) => format!("unknown: {}", why.problem()),
        None => "unknown".into(),
    }
}
