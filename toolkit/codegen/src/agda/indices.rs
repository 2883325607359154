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

    /// `arity`, where its lengths have these `names`. One place of sort `N`, and then a list of them, is
    /// `[ ∅ ⊢ N ] Soas.Indices.places n₁ ∅ N none`.
    pub fn list_arity(&mut self, arity: &ListArity, names: &[String]) -> String {
        let mut rest = String::from("none");
        for place in arity.places().iter().rev() {
            let binders = self.list_binders(place, names);
            let sort = self.sort(&place.argument.sort);
            rest = match place.repeats {
                None => format!("[ {binders} ⊢ {sort} ] {rest}"),
                Some(number) => format!(
                    "Soas.Indices.places {} {} {sort} {}",
                    names[number],
                    atom(binders),
                    atom(rest)
                ),
            };
        }
        rest
    }

    fn list_binders(&mut self, place: &ListPlace, names: &[String]) -> String {
        let sorts = Vec::from_iter(place.argument.binders.sorts().map(|sort| self.sort(sort)));
        let mut rest = String::from("∅");
        for (sort, length) in sorts.iter().zip(&place.binders).rev() {
            rest = match length {
                None => format!("{sort} ∙ {rest}"),
                Some(number) => {
                    format!("Soas.Indices.binders {} {sort} {}", names[*number], atom(rest))
                }
            };
        }
        rest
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
