//! Where the printer writes.

use std::fmt::{self, Write};
use std::ops::Range;

/// Where a term is written.
pub(super) trait TextSink: Write {
    /// A subterm starts here.
    fn enter(&mut self) {}

    /// The innermost one ends here.
    fn leave(&mut self) {}
}

/// Passes text on in large pieces, since most of a term is single brackets.
pub(super) struct Buffered<'a> {
    pub text: String,
    pub out: &'a mut dyn Write,
}

impl Write for Buffered<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.text.len() >= 1 << 15 {
            self.out.write_str(&self.text)?;
            self.text.clear();
        }
        self.text.write_str(text)
    }

    #[inline]
    fn write_char(&mut self, character: char) -> fmt::Result {
        self.text.write_char(character)
    }
}

impl TextSink for Buffered<'_> {}

/// A text, with the bytes that each subterm takes.
#[derive(Default)]
pub(super) struct Spans {
    pub text: String,
    pub spans: Vec<Range<usize>>,
    /// The numbers of those that have not ended.
    open: Vec<usize>,
}

impl Write for Spans {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.write_str(text)
    }
}

impl TextSink for Spans {
    fn enter(&mut self) {
        self.open.push(self.spans.len());
        self.spans.push(self.text.len()..self.text.len());
    }

    fn leave(&mut self) {
        self.open.pop().inspect(|&number| self.spans[number].end = self.text.len());
    }
}
