//! The entries of `type`, `term` and `judgement` blocks.
//!
//! Each is one entry, read from left to right by a [`Cursor`]:
//!
//! ```text
//! type        _↣_  : 2-ary | r30                  a sort constructor, with its fixity
//! term        app  : α ↣ β  α  ->  β | _$_ l20    two arguments, a result and a notation
//!             lam  : α.β  ->  α ↣ β               the argument binds a variable of sort α
//!             {let : α  α.β  ->  β}               braces mark it as *derived*
//! judgement   step : α  ->  α | _⟶_               an input and an output
//! ```
//!
//! A sort may have single spaces in it, so it takes two to separate arguments. A copy of a cursor keeps its
//! place, which serves to look ahead, and to point an error at where something started.

use soas_families::{Context, Dots, LiteralKind, Sort, SortConstructor};
use soas_notation::is_name_character;
use soas_notation::{Associativity, Fixity, Notation};
use soas_rules::formula;
use soas_signatures::{Argument, ListArity, Operator};

use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::read::sorts::SortReader;
use crate::text::cursor::Cursor;
use crate::text::layout::Entry;
use crate::vocabulary::grammar::RESERVED;
use crate::vocabulary::{OperatorItem, SortItem};

/// How a sort of literals is declared.
pub const LITERALS: [(LiteralKind, &str); 2] =
    [(LiteralKind::Integers, "integers"), (LiteralKind::Strings, "strings")];

/// `name :`.
fn name<'a>(text: &mut Cursor<'a>) -> Result<Cursor<'a>> {
    let name = text.take_while(|c| !c.is_whitespace() && c != ':');
    if name.is_empty() {
        return Err(text.expected("a name"));
    }
    text.expect(":")?;
    Ok(name)
}

pub fn fixity(text: Cursor) -> Result<Fixity> {
    Fixity::parse(text.text())
        .ok_or_else(|| text.expected("a fixity, such as `l20`, `r30` or `20`"))
}

/// Refuses a name that could not be read back in a sort.
pub fn check_sort_name(name: &str, arity: usize, at: Cursor) -> Result<()> {
    let holes = name.matches('_').count();
    let mixfix = arity > 0 && holes == arity;
    if let Some(token) =
        RESERVED.iter().chain(&["(", ")", ".", ":", "{", "}"]).find(|token| name.contains(**token))
    {
        return Err(at.error(Problem::ReservedInSort { token: token.to_string() }));
    }
    if name.starts_with([',', '|']) || name.starts_with("_,") || !mixfix && name.contains(',') {
        return Err(at.error(Problem::SeparatorInSort));
    }
    if !mixfix && (name.starts_with('_') || name.ends_with('_'))
        || mixfix && (name.contains("__") || name == "_")
    {
        return Err(at
            .error(Problem::UnmarkedPlaces { name: name.into(), arity })
            .help("write one underscore for each, with a symbol between them, or none at all"));
    }
    Ok(())
}

/// Refuses a name that could not be read back in a term.
pub fn check_operator_name(name: Cursor) -> Result<()> {
    let text = name.text();
    let refuse = |token: String| Err(name.error(Problem::ReservedInOperator { token }));
    if let Some(character) = text.chars().find(|&c| !is_name_character(c) && c != '=' && c != '|') {
        return refuse(character.into());
    }
    if let Some(token) = ["|>", "|-"].into_iter().find(|token| text.contains(token)) {
        return refuse(token.into());
    }
    if text == "=" {
        return refuse(text.into());
    }
    Ok(())
}

/// `name : n-ary [| fixity]`, `name : integers` or `name : strings`.
pub fn sort(Entry { mut text, derived }: Entry) -> Result<SortItem> {
    let name = name(&mut text)?;
    let mut start = text;
    if let Some((kind, _)) = LITERALS.iter().find(|(_, word)| text.eat_keyword(word)) {
        text.finish("the end of the line")?;
        check_sort_name(name.text(), 0, name)?;
        let constructor = SortConstructor::of_literals(name.text(), *kind);
        return Ok(SortItem { constructor, derived, definition: None, place: name.place() });
    }
    let arity = match text.take_while(|c| c.is_ascii_digit()).text().parse::<u8>() {
        Ok(arity) if text.eat("-ary") => usize::from(arity),
        _ => {
            let error =
                start.expected("an arity from `0-ary` to `255-ary`, `integers` or `strings`");
            return Err(error.suggest(start.name().text(), LITERALS.map(|(_, word)| word)));
        }
    };
    let fixity = if text.eat("|") { Some(fixity(text.word())?) } else { None };
    text.finish(if fixity.is_some() {
        "the end of the line"
    } else {
        "`|` and a fixity, or the end of the line"
    })?;
    check_sort_name(name.text(), arity, name)?;
    Ok(SortItem {
        constructor: SortConstructor::new(name.text(), arity, fixity),
        derived,
        definition: None,
        place: name.place(),
    })
}

/// `name : arguments -> sort [| notation [fixity]]`.
pub fn operator(Entry { mut text, derived }: Entry, sorts: &SortReader) -> Result<OperatorItem> {
    let name = name(&mut text)?;
    check_operator_name(name)?;
    let mut arguments = vec![];
    let mut start = text;
    // The loop gives the result, which is read like an argument since it may bind too. `acts` is what it
    // binds: the variables that the operator acts on, as a derivative `d0 : *.* -> *.*` does.
    let (Argument { binders: acts, sort }, dots) = loop {
        if arrow(&mut text) {
            start = text;
            break sorts.argument(&mut text)?;
        }
        let argument = sorts.argument(&mut text)?;
        // A constant needs no arrow: `zero : N`.
        if arguments.is_empty() && ended(&text) {
            break argument;
        }
        arguments.push(argument);
        if ended(&text) {
            return Err(text.expected("`->` and the result's sort"));
        }
        if !text.at_gap() && !sees_arrow(text) {
            let error = text.expected("`->`, or two spaces before the next argument");
            return Err(error.help("two spaces, or a tab, separate the arguments of an operator"));
        }
    };
    if !dots.is_empty() {
        return Err(start
            .until(text)
            .error(Problem::MisplacedDots { place: "in the result of an operator" }));
    }
    if !acts.is_empty() && arguments.iter().any(|(_, dots)| !dots.is_empty()) {
        return Err(
            name.error(Problem::MisplacedDots { place: "in an operator whose result binds" })
        );
    }
    if !acts.is_empty() && !derived {
        let error = start.until(text).error(Problem::BindingResult);
        return Err(error.help("put the entry in braces, and give its meaning in a `define` block"));
    }
    if sees_arrow(text) {
        let help = "two spaces separate arguments, as in `add : N  N -> N`";
        return Err(text.expected("only one arrow").help(help));
    }
    let notation = notation(text)?;
    // What the result binds becomes further arguments, which makes `d0` an ordinary `*.*  * -> *`.
    arguments.extend(
        acts.sorts()
            .map(|sort| (Argument { binders: Context::EMPTY, sort: sort.clone() }, Dots::NONE)),
    );
    Ok(OperatorItem { acts, derived, ..item(name, arguments, sort, notation)? })
}

/// The fixity of a judgement that declares none. It is below every operator's, so `a + b ⟶ c` needs no brackets.
pub const LOOSEST: Fixity =
    Fixity { level: i16::MIN as i32, associativity: Associativity::Neither };

/// `name : inputs [-> outputs] [| notation [fixity]]`.
pub fn judgement(mut text: Cursor, sorts: &SortReader) -> Result<OperatorItem> {
    let name = name(&mut text)?;
    check_operator_name(name)?;
    let mut places = vec![];
    // How many places come before the arrow. With no arrow, all are inputs.
    let mut inputs = None;
    while !ended(&text) {
        if inputs.is_none() && arrow(&mut text) {
            inputs = Some(places.len());
        } else if !places.is_empty() && !text.at_gap() {
            let error =
                text.expected("`->` before the outputs, or two spaces before the next sort");
            return Err(error.help("two spaces, or a tab, separate the places of a judgement"));
        }
        places.push(sorts.argument(&mut text)?);
    }
    // In a notation such as `_-->_`, the `--` starts a comment, which would silently cut it short.
    let mut pattern = text;
    if pattern.eat("|")
        && !pattern.word().is_empty()
        && pattern.with_comments().raw().starts_with("--")
    {
        let error = pattern.with_comments().word().error(Problem::CommentInTerm);
        return Err(
            error.help("write an arrow such as `⟶` or `~>`, or put a space before the comment")
        );
    }
    let notation = notation(text)?
        .map(|written| Notation { fixity: written.fixity.or(Some(LOOSEST)), ..written });
    let inputs = Some(inputs.unwrap_or(places.len()));
    Ok(OperatorItem { inputs, ..item(name, places, formula::sort(), notation)? })
}

fn arrow(text: &mut Cursor) -> bool {
    text.eat("->") || text.eat("→")
}

fn sees_arrow(mut text: Cursor) -> bool {
    arrow(&mut text)
}

/// Whether the sorts are over, and at most a notation is left.
fn ended(text: &Cursor) -> bool {
    text.is_empty() || text.sees("|")
}

fn item(
    name: Cursor,
    places: Vec<(Argument, Dots)>,
    sort: Sort,
    notation: Option<Notation>,
) -> Result<OperatorItem> {
    let arity = ListArity::new(places);
    // A use of the operator does not state the lengths of its lists, so its arguments must settle them.
    if arity.lengths() > 0 && !arity.is_determined() {
        let help = "give lists of one length one name, as in `α...n  (α...n).β`; \
                    or wrap a list in an operator of its own sort";
        return Err(name
            .error(Problem::UndeterminedLengths { name: name.text().into() })
            .help(help));
    }
    let operator = Operator::with_lists(name.text().into(), arity, sort, notation);
    Ok(OperatorItem::new(operator, name.place()))
}

/// `[| notation [fixity]]`, to the end of the line.
fn notation(mut text: Cursor) -> Result<Option<Notation>> {
    if !text.eat("|") {
        text.finish("`|` and a notation, or the end of the line")?;
        return Ok(None);
    }
    let pattern = text.word();
    if pattern.is_empty() {
        return Err(text.expected("a notation, such as `_⊕_ l20`"));
    }
    let fixity = if text.is_empty() { None } else { Some(fixity(text.word())?) };
    text.finish("the end of the line")?;
    Ok(Some(Notation { pattern: pattern.text().into(), fixity }))
}
