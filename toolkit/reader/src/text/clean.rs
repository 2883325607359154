//! Tidying a text, and hiding what the reader must not look into: comments, and the insides of strings.

use soas_notation::is_name_character;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const LINE_SEPARATORS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

/// What stands for each byte of a character in a string that would mean something outside one.
const MASK: &str = "\x7f";

/// `text` with one kind of line end and of quote, composed accents, and no invisible marks.
pub fn tidy(text: &str) -> String {
    let mut text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    if !text.is_ascii() {
        text.retain(|c| {
            !matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        });
        text = text.replace(['‘', '’'], "'").replace(LINE_SEPARATORS, "\n");
        if is_nfc_quick(text.chars()) != IsNormalized::Yes {
            text = text.nfc().collect();
        }
    }
    text
}

/// The longest start of line `number` in `original` that becomes `tidied` when it is tidied.
pub fn start_of_line<'a>(
    original: &'a str,
    number: usize,
    tidied: &str,
    has_strings: bool,
) -> Option<&'a str> {
    // Editors do not count a byte-order mark.
    let original = original.strip_prefix('\u{feff}').unwrap_or(original);
    let is_break = |c| c == '\r' || LINE_SEPARATORS.contains(&c);
    let line = original.lines().flat_map(|line| line.split(is_break)).nth(number - 1)?;
    let tidy = |text: &str| if has_strings { around_strings(text).0 } else { tidy(text) };
    let ends = Vec::from_iter(line.char_indices().map(|(at, _)| at).chain([line.len()]));
    let fitting = ends.partition_point(|&end| tidy(&line[..end]).len() <= tidied.len());
    let start = &line[..ends[fitting.checked_sub(1)?]];
    if tidy(start) == tidied { Some(start) } else { None }
}

/// `text` with spaces for its comments.
pub fn without_comments(text: &str) -> String {
    let blank = |line: &str| match line.find("--") {
        Some(start) => line[..start].to_owned() + &" ".repeat(line.len() - start),
        None => line.to_owned(),
    };
    text.split('\n').map(blank).collect::<Vec<_>>().join("\n")
}

/// Two texts of one length. The first is `original`, tidied except in its strings. The second is
/// the first with spaces for its comments, and with its strings masked.
pub fn around_strings(original: &str) -> (String, String) {
    let mut text = String::new();
    let mut code = String::new();
    let mut rest = original;
    loop {
        let string = first_string(rest);
        let before = tidy(&rest[..string.as_ref().map_or(rest.len(), |span| span.start)]);
        code += &without_comments(&before);
        text += &before;
        let Some(span) = string else { return (text, code) };
        code.push('"');
        for c in rest[span.start + 1..span.end - 1].chars() {
            if is_name_character(c) && c != '-' && c != '"' {
                code.push(c);
            } else {
                code += &MASK.repeat(c.len_utf8());
            }
        }
        code.push('"');
        text += &rest[span.clone()];
        rest = &rest[span.end..];
    }
}

/// Where the first string is that is closed on its line, and is in no comment or name.
fn first_string(text: &str) -> Option<std::ops::Range<usize>> {
    // After `--` or a quote that is not closed, the rest of the line has no string.
    let mut is_passed_over = false;
    let mut previous = ' ';
    for (at, c) in text.char_indices() {
        match c {
            '\n' | '\r' => is_passed_over = false,
            '-' if previous == '-' => is_passed_over = true,
            '"' if !is_passed_over && !previous.is_alphanumeric() => {
                match string_length(&text[at..]) {
                    Some(length) => return Some(at..at + length),
                    None => is_passed_over = true,
                }
            }
            _ if LINE_SEPARATORS.contains(&c) => is_passed_over = false,
            _ => {}
        }
        previous = c;
    }
    None
}

/// The bytes of the string that `text` starts with, if that is closed on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            '\n' | '\r' => return None,
            '"' if !is_escaped => return Some(at + 1),
            _ => is_escaped = c == '\\' && !is_escaped,
        }
    }
    None
}
