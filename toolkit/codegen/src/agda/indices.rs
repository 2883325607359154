//! Operators that are indexed by lengths or by a literal's value.
//!
//! The names of `Soas.Indices` are always written in full, so that they take none from a language.

use soas_families::LiteralKind;
use soas_signatures::literal::BigInt;
use soas_signatures::{ListArity, ListPlace, Literal, Operator};

use super::terms::{Writer, atom, subscript};

pub const MODULE: &str = include_str!("../../agda/Soas/Indices.agda");

/// The indices of an operator in its declaration.
pub struct Indices {
    /// `(n : Length) → `, or the like.
    pub telescope: String,
    pub variables: Vec<String>,
}

impl Writer<'_> {
    pub fn indices(&mut self, operator: &Operator) -> Indices {
        let (count, kind) = match operator.literal().map(Literal::kind) {
            None => (operator.lengths().len(), "Length"),
            Some(LiteralKind::Strings) => (1, "String"),
            Some(_) => (1, "Integer"),
        };
        let variables = Vec::from_iter(
            (1..=count).map(|number| self.names.index(&format!("n{}", subscript(number)))),
        );
        let telescope =
            variables.iter().map(|name| format!("({name} : Soas.Indices.{kind}) → ")).collect();
        Indices { telescope, variables }
    }

    /// `arity`, where its lengths have these `names`.
    pub fn list_arity(&mut self, arity: &ListArity, names: &[String]) -> String {
        arity.places().iter().rfold("none".into(), |rest, place| {
            let (binders, sort) =
                (self.list_binders(place, names), self.sort(&place.argument.sort));
            match place.repeats {
                None => format!("[ {binders} ⊢ {sort} ] {rest}"),
                Some(number) => format!(
                    "Soas.Indices.places {} {} {sort} {}",
                    names[number],
                    atom(binders),
                    atom(rest)
                ),
            }
        })
    }

    fn list_binders(&mut self, place: &ListPlace, names: &[String]) -> String {
        let sorts = Vec::from_iter(place.argument.binders.sorts().map(|sort| self.sort(sort)));
        sorts.iter().zip(&place.binders).rfold("∅".into(), |rest, (sort, length)| match length {
            None => format!("{sort} ∙ {rest}"),
            Some(number) => {
                format!("Soas.Indices.binders {} {sort} {}", names[*number], atom(rest))
            }
        })
    }
}

/// The indices that `operator` has in a term.
pub fn values(operator: &Operator) -> Vec<String> {
    let escaped = |c: char| match c {
        ' '..='~' if c != '"' && c != '\\' => c.to_string(),
        _ => format!("\\x{:x}\\&", u32::from(c)),
    };
    match operator.literal() {
        Some(Literal::Integer(n)) if *n < BigInt::ZERO => {
            vec![format!("(Soas.Indices.negsuc {})", -n - 1)]
        }
        Some(Literal::String(string)) => {
            vec![format!("\"{}\"", string.chars().map(escaped).collect::<String>())]
        }
        Some(integer) => vec![format!("(Soas.Indices.pos {integer})")],
        None => operator.lengths().iter().map(ToString::to_string).collect(),
    }
}
