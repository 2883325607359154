//! `syntax Name [| ShortName] [extends …]`.

use soas_notation::Fixity;

use super::declarations::fixity;
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::text::cursor::Cursor;

pub struct Header<'a> {
    pub name: &'a str,
    pub short_name: Option<&'a str>,
    pub imports: Vec<Import<'a>>,
}

/// A path and its modifiers.
pub struct Import<'a> {
    pub path: Cursor<'a>,
    pub using: Option<Vec<Cursor<'a>>>,
    pub hiding: Vec<Cursor<'a>>,
    pub deriving: Vec<Cursor<'a>>,
    pub renaming: Vec<RenameItem<'a>>,
}

/// `name:symbol to name:symbol:fixity`, or `symbol a to b`.
pub struct RenameItem<'a> {
    pub name: Option<(Cursor<'a>, Cursor<'a>)>,
    pub old_symbol: Option<Cursor<'a>>,
    pub new_symbol: Option<Cursor<'a>>,
    pub fixity: Option<Fixity>,
}

pub fn header(mut text: Cursor<'_>) -> Result<Header<'_>> {
    let name = language_name(&mut text)?;
    let short_name = if text.eat("|") { Some(language_name(&mut text)?) } else { None };
    let mut imports = vec![];
    if text.eat_keyword("extends") {
        while imports.is_empty() || !text.is_empty() {
            text.eat("-");
            imports.push(import(&mut text)?);
            text.eat(",");
        }
    }
    text.finish("`extends`, or a block at the margin")
        .map_err(|error| error.suggest(text.name().text(), ["extends"]))?;
    Ok(Header { name, short_name, imports })
}

fn language_name<'a>(text: &mut Cursor<'a>) -> Result<&'a str> {
    let start = *text;
    let name = text.name().text();
    if name.is_empty() || name == "extends" {
        return Err(start.expected("the language's name"));
    }
    Ok(name)
}

fn import<'a>(text: &mut Cursor<'a>) -> Result<Import<'a>> {
    let path = text.take_while(|c| !matches!(c, ',' | '(' | '\n'));
    if path.is_empty() {
        return Err(text.expected("a path to import"));
    }
    let mut import =
        Import { path, using: None, hiding: vec![], deriving: vec![], renaming: vec![] };
    while text.eat("(") {
        let mut depth = 1;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let inside = text.take(text.rest().find(closes).unwrap_or(text.text().len()));
        text.expect(")")?;
        for part in inside.split(&[";"]) {
            if !part.is_empty() {
                modifier(part, &mut import)?;
            }
        }
    }
    match (&import.using, import.hiding.first()) {
        (Some(_), Some(hidden)) => Err(hidden.error(Problem::UsingAndHiding)),
        _ => Ok(import),
    }
}

fn modifier<'a>(mut text: Cursor<'a>, import: &mut Import<'a>) -> Result<()> {
    let keyword = text.word();
    match keyword.text() {
        "using" => import.using.get_or_insert_default().extend(items(text)?),
        "hiding" => import.hiding.extend(items(text)?),
        "deriving" => import.deriving.extend(items(text)?),
        "renaming" => {
            for item in items(text)? {
                import.renaming.push(rename(item)?);
            }
        }
        _ => return Err(keyword.unknown("modifier", ["using", "hiding", "deriving", "renaming"])),
    }
    Ok(())
}

/// Splits at commas, except inside the brackets of a symbol such as `⟨_,_⟩`.
fn items(mut text: Cursor<'_>) -> Result<Vec<Cursor<'_>>> {
    let mut items = vec![];
    loop {
        let mut depth = 0;
        let separates = |&(at, c): &(usize, char)| {
            depth += i32::from("([⟨⟦⦅⟪〈".contains(c)) - i32::from(")]⟩⟧⦆⟫〉".contains(c));
            let (before, after) = text.rest().split_at(at);
            let spaced = after.chars().nth(1).is_none_or(char::is_whitespace);
            c == ','
                && (spaced || depth <= 0 && !(before.ends_with('_') && after.starts_with(",_")))
        };
        let length = text.rest().char_indices().find(separates);
        let item = text.take(length.map_or(text.rest().len(), |(at, _)| at));
        if item.is_empty() {
            return Err(text.expected("a name"));
        }
        items.push(item);
        if !text.eat(",") {
            return Ok(items);
        }
    }
}

fn rename(mut text: Cursor<'_>) -> Result<RenameItem<'_>> {
    let of_symbol = text.text().split_whitespace().count() == 4 && text.eat_keyword("symbol");
    let old = text.word().split(&[":"]);
    if !text.eat_keyword("to") {
        return Err(text.expected("`to`, as in `add:⊕ to mult:⊗`"));
    }
    let new = text.word().split(&[":"]);
    text.finish("`,` or `;`")?;
    let skipped = usize::from(!of_symbol);
    if let Some(extra) = old.get(1 + skipped).or(new.get(2 + skipped)) {
        return Err(extra
            .error(Problem::LongRenaming)
            .help("write `name:symbol to name:symbol:fixity`"));
    }
    if let Some(missing) = [old[0], new[0]].iter().find(|name| name.is_empty()) {
        return Err(missing.expected("a name"));
    }
    let part = |parts: &[_], i: usize| {
        parts.get(i + skipped).copied().filter(|part| !Cursor::is_empty(part))
    };
    Ok(RenameItem {
        name: if of_symbol { None } else { Some((old[0], new[0])) },
        old_symbol: part(&old, 0),
        new_symbol: part(&new, 0),
        fixity: part(&new, 1).map(fixity).transpose()?,
    })
}
