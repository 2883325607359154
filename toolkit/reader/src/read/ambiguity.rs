//! The error for a text with two readings, which shows both: `(a + b) + c` and `a + (b + c)`.

use crate::diagnostic::Diagnostic;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

/// Where two notations want the same word, no fixity decides.
pub const BRACKETS: &str = "write one of those, with its brackets";

/// The last [`Doubt`], if any. One from inside brackets does not count outside them, nor the other way round.
pub type Doubts<'a> = Option<Box<Doubt<'a>>>;

/// A word that was given to one notation though another could have had it.
#[derive(Clone, Copy)]
pub struct Doubt<'a> {
    pub word: Cursor<'a>,
    /// Where the notation that has it starts.
    pub start: Cursor<'a>,
    /// The argument before the word.
    pub before: Cursor<'a>,
    /// Whether that notation could have ended without it.
    pub was_optional: bool,
}

/// The text after `word`, up to where `end` stands.
pub fn after_word<'a>(mut word: Cursor<'a>, end: Cursor<'a>) -> Cursor<'a> {
    word.take(word.raw().len());
    word.until(end)
}

/// The error for a `whole` phrase, with brackets around each of its parts in turn.
pub fn ambiguous(at: Cursor, whole: Cursor, parts: [Cursor; 2]) -> Diagnostic {
    let text = whole.as_written();
    let [first, second] = parts.map(|part| {
        let start = part.offset().saturating_sub(whole.offset()).min(text.len());
        let end = (start + part.as_written().len()).min(text.len());
        format!(
            "{}({}){}",
            abridged(&text[..start]),
            abridged(&text[start..end]),
            abridged(&text[end..])
        )
    });
    let place = if at.is_empty() { whole } else { at };
    place.error(Problem::Ambiguous { first, second })
}

/// `text` on one line, without its middle if it is long.
pub fn abridged(text: &str) -> String {
    const KEPT: usize = 30;
    let all = Vec::from_iter(text.chars().map(|c| if c.is_whitespace() { ' ' } else { c }));
    let kept = if all.len() > 3 * KEPT {
        [&all[..KEPT], &['…'], &all[all.len() - KEPT..]].concat()
    } else {
        all
    };
    kept.into_iter().collect()
}
