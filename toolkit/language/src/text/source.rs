//! Decoding. Whatever way a text was saved, it leaves here as clean UTF-8.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::diagnostic::{Diagnostic, Result};
use crate::limits::INPUT_BYTES;
use crate::problem::Problem;

/// A text with a name for messages. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<SourceText>);

#[derive(Debug)]
struct SourceText {
    name: String,
    text: String,
    /// The text with spaces for its comments, if it has any.
    code: Option<String>,
}

impl Source {
    /// `text`, with one kind of line end and of quote, composed accents, and no invisible marks.
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        let mut text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        if !text.is_ascii() {
            text.retain(|c| {
                !matches!(
                    c,
                    '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}'
                )
            });
            text = text.replace(['‘', '’'], "'").replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
            if is_nfc_quick(text.chars()) != IsNormalized::Yes {
                text = text.nfc().collect();
            }
        }
        let blank = |line: &str| match line.find("--") {
            Some(start) => line[..start].to_owned() + &" ".repeat(line.len() - start),
            None => line.to_owned(),
        };
        let code =
            text.contains("--").then(|| text.split('\n').map(blank).collect::<Vec<_>>().join("\n"));
        Source(Arc::new(SourceText { name: name.into(), text, code }))
    }

    /// Reads UTF-8 or UTF-16, up to [`INPUT_BYTES`].
    pub fn read(name: &str, input: impl Read) -> std::result::Result<Source, Diagnostic> {
        let mut bytes = vec![];
        let unreadable = |error: std::io::Error| Problem::Unreadable {
            path: name.into(),
            reason: error.to_string(),
        };
        input.take(INPUT_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > INPUT_BYTES {
            let problem = Problem::Limit { limit: INPUT_BYTES, unit: "bytes" };
            return Err(Diagnostic::from(problem).help(format!("{name} is too large to read")));
        }
        Ok(Source::new(name, &decode(name, bytes)?))
    }

    /// The name used in messages.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text without its comments, at the same offsets.
    pub(crate) fn code(&self) -> &str {
        self.0.code.as_ref().unwrap_or(&self.0.text)
    }

    pub(crate) fn place(&self, span: Range<usize>) -> Place {
        Place { source: self.clone(), span }
    }
}

fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    let refuse = |reason: &str| {
        Diagnostic::from(Problem::Encoding { name: name.into(), reason: reason.into() })
    };
    let binary = || refuse("it looks like a binary file");
    // Without a byte-order mark, UTF-16 shows in the zero beside the first letter.
    let unit: Option<fn([u8; 2]) -> u16> = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(refuse("it is in UTF-32").help("save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    let is_binary = |c: char| c.is_ascii_control() && !c.is_whitespace();
    let text = match (unit, bytes.as_chunks()) {
        (Some(unit), (pairs, [])) => {
            String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit)))
                .map_err(|_| binary())?
        }
        (Some(_), _) => return Err(binary()),
        (None, _) => String::from_utf8(bytes).map_err(|error| {
            let (bytes, good) = (error.as_bytes(), error.utf8_error().valid_up_to());
            if bytes.iter().any(|&byte| is_binary(byte.into())) {
                return binary();
            }
            let line = 1 + bytes[..good].iter().filter(|&&byte| byte == b'\n').count();
            let reason = format!(
                "line {line} has the byte 0x{:02X}, probably from a legacy code page",
                bytes[good]
            );
            refuse(&reason).help("save it as UTF-8")
        })?,
    };
    let Some((at, c)) = text.char_indices().find(|(_, c)| c.is_control() && !c.is_whitespace())
    else {
        return Ok(text);
    };
    let (line, code) = (1 + text[..at].matches('\n').count(), u32::from(c));
    Err(refuse(&format!(
        "line {line} has the control character U+{code:04X}, as a binary file or terminal output would"
    )))
}

/// A stretch of a [`Source`].
#[derive(Clone, Debug)]
pub struct Place {
    source: Source,
    span: Range<usize>,
}

/// How much of a long line is shown on each side of a place, in bytes.
const WINDOW: usize = 100;

impl Place {
    /// The name of its source.
    pub fn file(&self) -> &str {
        self.source.name()
    }

    /// Its first line, from 1.
    pub fn line(&self) -> usize {
        1 + self.before().bytes().filter(|&byte| byte == b'\n').count()
    }

    /// Its first column, in characters from 1.
    pub fn column(&self) -> usize {
        1 + self.before().chars().rev().take_while(|&c| c != '\n').count()
    }

    fn before(&self) -> &str {
        &self.source.0.text[..self.span.start]
    }

    /// The text to show around it, and where it is in that.
    pub(crate) fn excerpt(&self) -> (&str, Range<usize>) {
        let (text, start) = (&self.source.0.text, self.span.start);
        let boundary =
            |at: usize| (0..=at.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let end = boundary(self.span.end.min(start + 4 * WINDOW));
        let from = self
            .before()
            .rfind('\n')
            .map_or(0, |i| i + 1)
            .max(boundary(start.saturating_sub(WINDOW)));
        let to = text[end..].find('\n').map_or(text.len(), |i| end + i).min(boundary(end + WINDOW));
        (&text[from..to], start - from..end - from)
    }
}
