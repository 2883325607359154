//! Decoding. Whatever way a text was saved, it leaves here as clean UTF-8.

use std::io::Read;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::clean;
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
    /// The text with spaces for its comments and masks in its strings, if it has any.
    code: Option<String>,
    has_strings: bool,
    /// The text as it came, if tidying has changed more than its line ends or if it has a double quote.
    original: Option<Arc<str>>,
    /// If it has a double quote, what [`Source::with_strings`] makes of it.
    quoted: Option<OnceLock<Source>>,
}

impl Source {
    /// `text`, with one kind of line end and of quote, composed accents, and no invisible marks.
    /// In a language that has strings, those stay as they are.
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        let tidy = clean::tidy(text);
        let code = tidy.contains("--").then(|| clean::without_comments(&tidy));
        let quoted = text.contains('"').then(OnceLock::new);
        let is_needed = quoted.is_some() || !text.is_ascii() && tidy != text;
        let original = is_needed.then(|| text.into());
        Source(Arc::new(SourceText {
            name: name.into(),
            text: tidy,
            code,
            has_strings: false,
            original,
            quoted,
        }))
    }

    /// The same text for a language that has strings, in which every character stays as it was.
    #[doc(hidden)]
    pub fn with_strings(&self) -> &Source {
        let (Some(original), Some(view)) = (&self.0.original, &self.0.quoted) else { return self };
        view.get_or_init(|| {
            let (text, code) = clean::around_strings(original);
            let name = self.name().into();
            Source(Arc::new(SourceText {
                name,
                text,
                code: Some(code),
                has_strings: true,
                original: Some(original.clone()),
                quoted: None,
            }))
        })
    }

    /// Whether a double quote starts a string in it.
    pub(crate) fn has_strings(&self) -> bool {
        self.0.has_strings
    }

    /// The text with its comments and strings.
    pub(crate) fn text(&self) -> &str {
        &self.0.text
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
            let bytes = error.as_bytes();
            let good = error.utf8_error().valid_up_to();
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
    // Each control character has one of these bytes, and looking for those is several times as fast.
    let is_suspect = |byte: u8| byte < b' ' && byte != b'\n' || byte == 0x7f || byte == 0xc2;
    if !text.bytes().fold(false, |any, byte| any | is_suspect(byte)) {
        return Ok(text);
    }
    let Some((at, c)) = text.char_indices().find(|(_, c)| c.is_control() && !c.is_whitespace())
    else {
        return Ok(text);
    };
    let line = 1 + text[..at].matches('\n').count();
    let code = u32::from(c);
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

    /// Its first column, in characters from 1, in the text as it was saved.
    pub fn column(&self) -> usize {
        1 + self.before_on_its_line().chars().count()
    }

    /// The line and the column just after its last character.
    pub fn end(&self) -> (usize, usize) {
        let end = self.source.place(self.span.end..self.span.end);
        (end.line(), end.column())
    }

    /// What stands before it on its line, as that was saved.
    fn before_on_its_line(&self) -> &str {
        let before = self.before().rsplit('\n').next().unwrap_or_default();
        let SourceText { original, has_strings, .. } = &*self.source.0;
        let Some(original) = original else { return before };
        clean::start_of_line(original, self.line(), before, *has_strings).unwrap_or(before)
    }

    /// The line that it starts on.
    pub(crate) fn line_text(&self) -> &str {
        let start = self.before().rfind('\n').map_or(0, |end| end + 1);
        self.source.0.text[start..].lines().next().unwrap_or_default()
    }

    /// Where it starts, in bytes of the tidied text.
    pub(crate) fn offset(&self) -> usize {
        self.span.start
    }

    fn before(&self) -> &str {
        &self.source.0.text[..self.span.start]
    }

    /// The text to show around it, and where it is in that.
    pub(crate) fn excerpt(&self) -> (String, Range<usize>) {
        let text = &self.source.0.text;
        let start = self.span.start;
        let boundary = |text: &str, at: usize| {
            (0..=at.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0)
        };
        let before = self.before_on_its_line();
        let before = &before[boundary(before, before.len().saturating_sub(WINDOW))..];
        let end = boundary(text, self.span.end.min(start + 4 * WINDOW));
        let end_of_line = text[end..].find('\n').map_or(text.len(), |i| end + i);
        let to = end_of_line.min(boundary(text, end + WINDOW));
        (format!("{before}{}", &text[start..to]), before.len()..before.len() + end - start)
    }
}
