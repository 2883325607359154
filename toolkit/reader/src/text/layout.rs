//! Cutting a file into blocks, and blocks into entries.
//!
//! A block starts with a keyword at the margin, and its lines are indented. Each kind of block has
//! a test for whether a line continues the entry before it:
//!
//! ```text
//! term                                      a block
//!   app : α ↣ β  α                          an entry
//!     -> β                                    continued, as the line starts with an arrow
//!   lam : α.β -> α ↣ β                      an entry
//! theory                                    a block
//!   (beta) b : α.β  a : α |>                an entry, as it starts with a name in brackets
//!     app(lam(x. b[x]), a) = b[a]             continued, as this line does not
//! ```

use super::cursor::Cursor;
use super::formulas::Paragraph;
use super::source::Source;
use crate::diagnostic::Result;
use crate::problem::Problem;

const KEYWORDS: [&str; 9] =
    ["syntax", "type", "term", "theory", "define", "proof", "judgement", "rules", "claim"];
/// Where `judgement`, `rules` and `claim` start among the keywords. In a block of any other kind they
/// are ordinary names, which may stand alone on an indented line.
const FIRST_OF_JUDGEMENTS: usize = 6;

/// A file's entries by kind of block. Blocks may come in any order, and more than once.
#[derive(Default)]
pub struct Layout<'a> {
    /// What follows `syntax`.
    pub header: Option<Cursor<'a>>,
    pub sorts: Vec<Entry<'a>>,
    pub operators: Vec<Entry<'a>>,
    pub equations: Vec<Entry<'a>>,
    pub definitions: Vec<Cursor<'a>>,
    /// What follows each `proof`.
    pub proofs: Vec<Cursor<'a>>,
    pub judgements: Vec<Cursor<'a>>,
    pub rules: Vec<Paragraph<'a>>,
    pub claims: Vec<Paragraph<'a>>,
}

/// An entry without its braces.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub text: Cursor<'a>,
    /// Whether it had them.
    pub derived: bool,
}

impl<'a> Layout<'a> {
    pub fn of(source: &'a Source) -> Result<Self> {
        let mut layout = Layout::default();
        let blocks = blocks(source)?;
        for (number, &(keyword, body)) in blocks.iter().enumerate() {
            match keyword.text() {
                "syntax" if number == 0 => layout.header = Some(body),
                "syntax" => {
                    return Err(keyword.error(Problem::MisplacedHeader));
                }
                "type" => {
                    layout.sorts.extend(braced(entries(body.lines(), continues_declaration))?)
                }
                "term" => {
                    layout.operators.extend(braced(entries(body.lines(), continues_declaration))?)
                }
                "theory" => {
                    layout.equations.extend(braced(entries(body.lines(), continues_equation))?)
                }
                "define" => layout.definitions.extend(entries(body.lines(), continues_definition)),
                "judgement" => {
                    layout.judgements.extend(entries(body.lines(), continues_declaration))
                }
                "rules" => {
                    // A line of dashes looks blank, so one at the end is not yet part of the body.
                    let body = match blocks.get(number + 1) {
                        Some(&(next_keyword, _)) => body.until(next_keyword),
                        None => body.through(Cursor::new(source)),
                    };
                    layout.rules.extend(Paragraph::of_rules(body))
                }
                "claim" => layout.claims.push(Paragraph::of_claims(body)),
                _ => layout.proofs.push(body),
            }
        }
        Ok(layout)
    }

    /// Whether a `type` block has a sort of strings.
    pub fn declares_strings(&self) -> bool {
        self.sorts.iter().any(|entry| {
            entry.text.text().split_once(':').is_some_and(|(_, kind)| kind.trim() == "strings")
        })
    }
}

/// Each keyword, with all that follows it up to the next.
fn blocks(source: &Source) -> Result<Vec<(Cursor<'_>, Cursor<'_>)>> {
    let mut blocks: Vec<(Cursor, Cursor)> = vec![];
    for mut line in Cursor::new(source).lines() {
        let indented = line.raw().starts_with(char::is_whitespace);
        match blocks.last_mut() {
            Some((keyword, body)) if indented || keyword.text() == "syntax" && line.sees("- ") => {
                let knows_all = KEYWORDS[FIRST_OF_JUDGEMENTS..].contains(&keyword.text());
                let known = if knows_all { KEYWORDS.len() } else { FIRST_OF_JUDGEMENTS };
                if KEYWORDS[1..known].contains(&line.text()) {
                    return Err(line.error(Problem::IndentedKeyword));
                }
                *body = body.through(line);
            }
            _ if KEYWORDS.contains(&line.peek_name().text()) => blocks.push((line.name(), line)),
            _ if line.peek_name().is_empty() || line.rest().contains([':', '=', '\'']) => {
                let error =
                    line.expected("a block's keyword, such as `type`, `term`, `theory` or `rules`");
                return Err(error
                    .suggest(line.peek_name().text(), KEYWORDS)
                    .help("the entries of a block are indented"));
            }
            _ => {
                return Err(line
                    .name()
                    .unknown("block", KEYWORDS)
                    .help(format!("the blocks are {}", KEYWORDS.join(", "))));
            }
        }
    }
    if blocks.is_empty() {
        Err(Problem::Empty { name: source.name().into() }.into())
    } else {
        Ok(blocks)
    }
}

/// What has been seen of an entry so far.
#[derive(Default)]
pub(super) struct EntrySoFar<'a> {
    pub last_line: &'a str,
    pub open_brackets: isize,
    has_equals: bool,
}

impl EntrySoFar<'_> {
    fn dangles(&self) -> bool {
        self.last_line.ends_with(['=', ',', '(', '[', '.'])
    }
}

/// Joins each line that `continues` to the entry before it.
pub(super) fn entries<'a>(
    lines: impl IntoIterator<Item = Cursor<'a>>,
    continues: fn(&EntrySoFar, Cursor) -> bool,
) -> Vec<Cursor<'a>> {
    let mut entries = Vec::<Cursor>::new();
    let mut progress = EntrySoFar::default();
    for line in lines {
        match entries.last_mut() {
            Some(entry) if continues(&progress, line) => *entry = entry.through(line),
            _ => {
                entries.push(line);
                progress = EntrySoFar::default();
            }
        }
        let count = |brackets: [char; 2]| line.text().matches(brackets).count() as isize;
        progress.open_brackets += count(['(', '[']) - count([')', ']']);
        progress.has_equals |= line.text().contains('=');
        progress.last_line = line.text();
    }
    entries
}

fn continues_declaration(before: &EntrySoFar, line: Cursor) -> bool {
    if ["->", "→", "|"].iter().any(|token| line.sees(token)) {
        return true;
    }
    if line.text().contains(':') {
        return false;
    }
    let is_awaited = ["->", "→", ":"].iter().any(|token| before.last_line.ends_with(token));
    is_awaited || line.text().contains("->") && !before.last_line.contains("->")
}

fn continues_equation(before: &EntrySoFar, mut line: Cursor) -> bool {
    let is_misquoted = line.sees("“") || line.sees("\"") && !line.has_strings();
    let starts = line.sees("{") || line.sees("'") || is_misquoted;
    // `(α, N).α` is part of a context, not a name.
    let named = equation_name(&mut line).is_some() && !line.sees(".");
    !(starts || named && !before.dangles())
}

fn continues_definition(before: &EntrySoFar, _: Cursor) -> bool {
    !before.has_equals || before.open_brackets > 0 || before.dangles()
}

/// Takes `(name)`, where the name may have brackets of its own but no space, and returns the name.
pub fn equation_name<'a>(text: &mut Cursor<'a>) -> Option<Cursor<'a>> {
    let mut inside = *text;
    if !inside.eat("(") {
        return None;
    }
    let mut depth = 1;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    let name = inside.take(inside.rest().find(closes)?);
    if name.is_empty() || name.text().contains(char::is_whitespace) || !inside.eat(")") {
        return None;
    }
    *text = inside;
    Some(name)
}

fn braced(entries: Vec<Cursor<'_>>) -> Result<Vec<Entry<'_>>> {
    let mut unwrapped = Vec::with_capacity(entries.len());
    for mut text in entries {
        let derived = text.eat("{");
        if derived && !text.strip_suffix("}") {
            text.take(text.text().len());
            return Err(text.expected("`}`"));
        }
        unwrapped.push(Entry { text, derived });
    }
    Ok(unwrapped)
}
