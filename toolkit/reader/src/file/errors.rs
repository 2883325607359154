//! The errors of one file, without those that only follow from another.
//!
//! If `lam : Tm.Tm -> ` cannot be read, every rule with `lam` in it would be an error too. So the words that a
//! failed entry would have declared are *lost*, and an entry that fails and has a lost word is passed over.
//! It may have a fault of its own, which shows once the first is mended.

use crate::diagnostic::{Diagnostic, Result};
use crate::text::cursor::Cursor;

/// With more, it is not the kind of file that it was taken for.
const MOST_ERRORS: usize = 100;

#[derive(Default)]
pub struct Errors {
    pub found: Vec<Diagnostic>,
    lost: Vec<String>,
}

impl Errors {
    /// What reading `entry` gave, unless that is an error.
    pub fn keep<T>(&mut self, entry: Cursor, result: Result<T>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(_) if self.has_lost_word(entry) => {}
            Err(error) => self.add(error),
        }
        None
    }

    /// The same, for an entry that declares or defines the name that it starts with.
    pub fn keep_declared<T>(&mut self, entry: Cursor, result: Result<T>) -> Option<T> {
        // A lost sort would be read as a sort variable, so even what has been read cannot be trusted.
        let kept = self.keep(entry, result).filter(|_| !self.has_lost_word(entry));
        if kept.is_none() {
            let text = entry.text();
            let name = text.split([':', '(', '=']).next().unwrap_or_default();
            let notation =
                text.split_once('|').and_then(|(_, rest)| rest.split_whitespace().next());
            for words in name.split_whitespace().take(1).chain(notation) {
                self.lose(words);
                for word in words.split('_') {
                    self.lose(word);
                }
            }
        }
        kept
    }

    pub fn add(&mut self, error: Diagnostic) {
        if self.found.len() < MOST_ERRORS {
            self.found.push(error.with_advice_on_comments());
        }
    }

    /// Whether there are so many that no other is kept.
    pub fn is_full(&self) -> bool {
        self.found.len() >= MOST_ERRORS
    }

    pub fn lose(&mut self, word: &str) {
        if !word.is_empty() && self.lost.len() < 10 * MOST_ERRORS {
            self.lost.push(word.into());
        }
    }

    fn has_lost_word(&self, entry: Cursor) -> bool {
        let text = entry.text();
        let is_letter = |c: char| c.is_alphanumeric();
        self.lost.iter().any(|word| {
            text.match_indices(&**word).any(|(at, _)| {
                let goes_back = word.starts_with(is_letter) && text[..at].ends_with(is_letter);
                let goes_on =
                    word.ends_with(is_letter) && text[at + word.len()..].starts_with(is_letter);
                !goes_back && !goes_on
            })
        })
    }
}
