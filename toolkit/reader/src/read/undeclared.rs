//! A name that nothing declares: a literal, a free variable where those may go undeclared, or a mistake.

use soas_families::{Index, LiteralKind};
use soas_inference::OpenSort;

use super::{Reader, literals};
use crate::diagnostic::{Diagnostic, Result, nearest};
use crate::text::cursor::Cursor;

impl<'a> Reader<'a> {
    /// Takes `name` as the next node, if it can be one.
    pub fn undeclared(&mut self, name: Cursor<'a>, expected: OpenSort) -> Result<()> {
        // A word of some notation is declared, even while only prefix form is read.
        if !self.operators.grammar.is_word(name.raw()) && self.literal(name, None, expected)? {
            return Ok(());
        }
        if !self.takes_undeclared || !self.could_be_a_variable(name.raw()) {
            return Err(self.unknown(name));
        }
        let sort = self.default_sort();
        let index = Index(self.inference.variables().len() + self.inference.undeclared().len());
        self.inference.add_undeclared(name.raw().into(), sort);
        self.inference.variable(index, expected).map_err(|error| name.error(error))
    }

    /// Whether `name` is neither a symbol nor a near miss of an operator.
    fn could_be_a_variable(&self, name: &str) -> bool {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_') && self.near_miss(name).is_none()
    }

    /// The operator that `name` could be a slip for. Short names are all near one another.
    pub(super) fn near_miss(&self, name: &str) -> Option<&'a str> {
        let is_long = |name: &str| name.chars().count() > 2;
        let operators = self.operators.keys().map(|known| &**known);
        nearest(name, operators.filter(|known| is_long(known) || is_long(name)))
    }

    fn unknown(&self, name: Cursor) -> Diagnostic {
        let known = self.operators.keys().map(|known| &**known).chain(self.local_names());
        let help = match literals::kind(name.raw()) {
            Some(LiteralKind::Integers) => {
                "integers need a sort such as `Int : integers` in the `type` block"
            }
            Some(_) => "strings need a sort such as `Text : strings` in the `type` block",
            None if name.sees("“") => "a string goes in straight double quotes",
            None if self.declares_by_use => {
                "the name of a metavariable has letters, digits, `_` and primes, and no word of a notation"
            }
            None => {
                "variables are declared before `|-` and metavariables before `|>`, as in `m : α.β |> x : α |- m[x]`"
            }
        };
        name.unknown("name", known).help(help)
    }

    pub fn unknown_operator(&self, name: Cursor) -> Diagnostic {
        let error = name.unknown("operator", self.operators.keys().map(|known| &**known));
        if self.inference.metavariables().contains_key(name.raw()) {
            error.help(format!("a metavariable takes square brackets: `{}[…]`", name.raw()))
        } else if self.variable(name.raw()).is_some() {
            error.help("a variable takes no arguments")
        } else {
            error
        }
    }
}
