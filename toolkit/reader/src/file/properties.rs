//! Algebraic properties, such as `'add' associative`, and the equations that they stand for.
//!
//! If `zero` has the symbol `ε` and `add` has `⊕`, `'zero' unit of 'add'` stands for two:
//!
//! ```text
//! (εU⊕ᴸ) a |> add(zero, a) = a
//! (εU⊕ᴿ) a |> add(a, zero) = a
//! ```

use soas_equational::Equation;
use soas_equational::schema::Computes;
use soas_families::Name;
use soas_signatures::Computation;

use super::module::{EquationItem, Module};
use crate::Source;
use crate::diagnostic::Result;
use crate::problem::Problem;
use crate::read::Reader;
use crate::read::sorts::SortReader;
use crate::text::cursor::Cursor;
use crate::text::layout::Entry;
use crate::vocabulary::{OperatorItem, Operators};

/// A kind of property. In its texts, `0`, `1` and `2` are the operators in the order written.
#[derive(PartialEq, Eq)]
struct PropertyKind {
    /// What follows the first operator; `_` is a further one.
    phrase: &'static str,
    /// What follows the first operator's symbol in the name, before the second's.
    letter: &'static str,
    /// The equation, or its left and right forms.
    forms: &'static [&'static str],
    /// The operator whose commutativity makes one form follow from the other.
    mirror: usize,
}

const COMMUTATIVE: PropertyKind = PropertyKind {
    phrase: "commutative",
    letter: "C",
    forms: &["a b |> 0(a, b) = 0(b, a)"],
    mirror: 0,
};
const ABSORBS: PropertyKind = PropertyKind {
    phrase: "absorbs _",
    letter: "B",
    forms: &["a b |> 0(1(a, b), a) = a", "a b |> 0(a, 1(a, b)) = a"],
    mirror: 0,
};

static KINDS: [PropertyKind; 9] = [
    PropertyKind {
        phrase: "associative",
        letter: "A",
        forms: &["a b c |> 0(0(a, b), c) = 0(a, 0(b, c))"],
        mirror: 0,
    },
    COMMUTATIVE,
    PropertyKind { phrase: "idempotent", letter: "I", forms: &["a |> 0(a, a) = a"], mirror: 0 },
    PropertyKind { phrase: "involutive", letter: "²", forms: &["a |> 0(0(a)) = a"], mirror: 0 },
    PropertyKind {
        phrase: "unit of _",
        letter: "U",
        forms: &["a |> 1(0, a) = a", "a |> 1(a, 0) = a"],
        mirror: 1,
    },
    PropertyKind {
        phrase: "annihilates _",
        letter: "X",
        forms: &["a |> 1(0, a) = 0", "a |> 1(a, 0) = 0"],
        mirror: 1,
    },
    PropertyKind {
        phrase: "inverse of _ with _",
        letter: "N",
        forms: &["a |> 1(0(a), a) = 2", "a |> 1(a, 0(a)) = 2"],
        mirror: 1,
    },
    PropertyKind {
        phrase: "distributes over _",
        letter: "D",
        forms: &[
            "a b c |> 0(a, 1(b, c)) = 1(0(a, b), 0(a, c))",
            "a b c |> 0(1(a, b), c) = 1(0(a, c), 0(b, c))",
        ],
        mirror: 0,
    },
    ABSORBS,
];

/// One form of a property of particular operators.
#[derive(Clone, PartialEq, Eq)]
pub struct Property {
    kind: &'static PropertyKind,
    form: usize,
    pub operators: Vec<Name>,
}

impl Property {
    /// The equation's name, made from the symbols that the operators have in `operators`.
    pub fn name(&self, operators: &Operators) -> String {
        let symbol = |i: usize| {
            let symbol = self.operators.get(i).map(|name| operators[name].symbol());
            // The name must be readable between brackets.
            symbol.unwrap_or_default().replace(['(', ')'], "")
        };
        let side = if self.kind.forms.len() == 1 { "" } else { ["ᴸ", "ᴿ"][self.form] };
        format!("{}{}{}{side}", symbol(0), self.kind.letter, symbol(1))
    }

    /// For a right form that follows from the left by commutativity, the names of those two equations.
    pub fn mirrors<'m>(&self, module: &'m Module) -> Option<[&'m Name; 2]> {
        let named = |wanted: Property| {
            module
                .equations
                .iter()
                .find(|(_, item)| item.property.as_ref() == Some(&wanted))
                .map(|(name, _)| name)
        };
        if self.form != 1 {
            return None;
        }
        let operators = vec![self.operators[self.kind.mirror].clone()];
        Some([
            named(Property { form: 0, ..self.clone() })?,
            named(Property { kind: &COMMUTATIVE, form: 0, operators })?,
        ])
    }
}

/// The equations of an entry that starts with a quoted operator.
pub fn expand(
    entry: Entry,
    sorts: &SortReader,
    operators: &Operators,
) -> Result<Vec<(String, EquationItem)>> {
    let place = entry.text.place();
    let derived = entry.derived;
    let (properties, computations) = parse(entry.text, operators)?;
    let mut equations = vec![];
    for (name, equation) in computations {
        let item = EquationItem { derived, ..EquationItem::new(equation, place.clone()) };
        equations.push((name.to_string(), item));
    }
    for property in properties {
        let items: Vec<_> = property.operators.iter().map(|name| &operators[name]).collect();
        let pattern = Source::new("", property.kind.forms[property.form]);
        let equation =
            Reader::new(sorts, operators).with_placeholders(&items).equation(Cursor::new(&pattern));
        let equation = equation.map_err(|error| {
            error.moved(&place).help("these operators do not fit this property")
        })?;
        let name = property.name(operators);
        let item = EquationItem::new(equation, place.clone());
        equations.push((name, EquationItem { derived, property: Some(property), ..item }));
    }
    Ok(equations)
}

/// What follows `'name' computes`, as an equation.
fn computes(text: &mut Cursor, name: &Name, operators: &Operators) -> Result<Equation> {
    let word = text.name();
    let all = Computation::ALL.map(|(_, name)| name);
    let Some(&(computation, _)) = Computation::ALL.iter().find(|(_, known)| *known == word.text())
    else {
        let error = if word.is_empty() {
            text.expected("a computation")
        } else {
            word.unknown("computation", all)
        };
        return Err(error.help(format!("the computations are: {}", all.join(", "))));
    };
    let item = &operators[name];
    if !item.derived
        && let Some(computes) =
            Computes::new(&item.operator.generic(), computation, &operators.literals)
        && let Ok(equation) = computes.equation()
    {
        return Ok(equation);
    }
    let wanted = match computation {
        Computation::Concatenation => "two strings and gives a string",
        Computation::Less | Computation::Equality => {
            "two integers or two strings and gives an integer"
        }
        _ => "two integers and gives an integer",
    };
    let problem =
        Problem::CannotCompute { name: name.to_string(), computation: computation.name() };
    let help = format!("that needs an operator, not in braces, that takes {wanted}");
    Err(word.error(problem).help(help))
}

/// An operator, and the equation that says what it computes.
type Computed = (Name, Equation);

fn parse(mut text: Cursor, operators: &Operators) -> Result<(Vec<Property>, Vec<Computed>)> {
    let first = quoted(&mut text, operators)?;
    let mut properties = vec![];
    let mut computed = vec![];
    let side = |text: &mut Cursor| ["left", "right"].iter().position(|word| text.eat_keyword(word));
    loop {
        let mut start = text;
        let mut chosen = side(&mut text);
        let found = if chosen.is_none() && text.eat_keyword("computes") {
            computed.push((first.clone(), computes(&mut text, &first, operators)?));
            vec![]
        } else if text.eat_keyword("and") {
            let second = quoted(&mut text, operators)?;
            chosen = chosen.or_else(|| side(&mut text));
            keyword(&mut text, "absorptive")?;
            vec![
                (&ABSORBS, vec![first.clone(), second.clone()]),
                (&ABSORBS, vec![second, first.clone()]),
            ]
        } else {
            vec![phrase(&mut text, &first, operators)?]
        };
        for (kind, operators) in found {
            if chosen.is_some() && kind.forms.len() == 1 {
                return Err(start.name().error(Problem::OneSided { property: kind.phrase }));
            }
            for form in 0..kind.forms.len() {
                if chosen.is_none_or(|side| side == form) {
                    properties.push(Property { kind, form, operators: operators.clone() });
                }
            }
        }
        if !text.eat(",") {
            text.finish("`,` and another property, or the end of the line")?;
            return Ok((properties, computed));
        }
    }
}

fn phrase(
    text: &mut Cursor,
    first: &Name,
    operators: &Operators,
) -> Result<(&'static PropertyKind, Vec<Name>)> {
    let opening = |kind: &'static PropertyKind| kind.phrase.split(' ').next().unwrap_or_default();
    let mut ahead = *text;
    let word = ahead.name();
    let Some(kind) = KINDS.iter().find(|kind| opening(kind) == word.text()) else {
        let all: Vec<_> = KINDS.iter().map(|kind| kind.phrase.replace('_', "'…'")).collect();
        let error = if word.is_empty() {
            text.expected("a property")
        } else {
            word.unknown("property", KINDS.iter().map(opening).chain(["computes"]))
        };
        return Err(error.help(format!("the properties are: {}, computes …", all.join(", "))));
    };
    let mut named = vec![first.clone()];
    for word in kind.phrase.split(' ') {
        if word == "_" { named.push(quoted(text, operators)?) } else { keyword(text, word)? }
    }
    Ok((kind, named))
}

fn keyword(text: &mut Cursor, word: &str) -> Result<()> {
    if text.eat_keyword(word) { Ok(()) } else { Err(text.expected(format!("`{word}`"))) }
}

/// `'name'` or `'symbol'`. A name may end in a prime, so the last quote of the word closes it.
fn quoted(text: &mut Cursor, operators: &Operators) -> Result<Name> {
    let start = *text;
    let unquoted = || start.expected("an operator in single quotes");
    if !text.eat("'") {
        return Err(unquoted());
    }
    let mut ahead = *text;
    let length = ahead.word().text().rfind('\'').ok_or_else(unquoted)?;
    let name = text.take(length);
    text.eat("'");
    let by_symbol = || operators.values().find(|item| item.symbol() == name.text());
    let item: Option<&OperatorItem> = operators.get(name.text()).or_else(by_symbol);
    item.map(|item| item.operator.name().clone())
        .ok_or_else(|| name.unknown("operator", operators.keys().map(|known| &**known)))
}
