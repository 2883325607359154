//! What `src/lib.rs` has for one operator, or for the literals of one sort.

use soas_families::LiteralKind;
use soas_signatures::Operator;

use super::text::{ROUND, bracketed, declaration};

/// An operator, with the names of its variant and of its functions.
pub struct Named<'a> {
    pub operator: &'a Operator,
    pub variant: String,
    pub function: String,
}

/// One field of a variant, in each of the places where it is written.
struct Field {
    name: String,
    stored_as: &'static str,
    /// How it is got from an operation and its `parts`.
    built: String,
    /// What adds it to a view.
    viewed: String,
    /// Its type in an interpretation, and how it is got from an operation and its `arguments`.
    passed_as: &'static str,
    passed: String,
}

impl Named<'_> {
    /// A literal's value; or the lengths that no `Vec` shows, and then the places.
    fn fields(&self) -> Vec<Field> {
        if let Some(value) = self.operator.literal() {
            let (stored_as, passed_as, getter) = match value.kind() {
                LiteralKind::Strings => ("String", "&str", "as_str"),
                _ => ("soas::BigInt", "&soas::BigInt", "as_integer"),
            };
            let passed = format!(
                "operation.literal().and_then(soas::Literal::{getter}).expect(\"it has a value\")"
            );
            let (name, built) = ("value".into(), format!("{passed}.to_owned()"));
            return vec![Field {
                name,
                stored_as,
                built,
                viewed: String::new(),
                passed_as,
                passed,
            }];
        }
        let (arity, length) =
            (self.operator.arity(), |number: usize| format!("operation.lengths()[{number}]"));
        let count = |number| Field {
            name: format!("n{number}"),
            stored_as: "usize",
            built: length(number),
            viewed: format!(".binds(*n{number})"),
            passed_as: "usize",
            passed: length(number),
        };
        let (mut fields, mut singles, mut lists) =
            (Vec::from_iter(arity.binder_lengths().map(count)), 0, vec![]);
        for (position, place) in arity.places().iter().enumerate() {
            let offset = (singles > 0 || lists.is_empty()).then(|| singles.to_string());
            let (name, offset) = (
                format!("t{position}"),
                Vec::from_iter(offset.into_iter().chain(lists.clone())).join(" + "),
            );
            let (stored_as, method, passed_as, passed) = match place.repeats {
                None => (
                    "Box<Term>",
                    "argument",
                    "Closure<Self::Value>",
                    format!("arguments[{offset}].clone()"),
                ),
                Some(number) => (
                    "Vec<Term>",
                    "list",
                    "&[Closure<Self::Value>]",
                    format!("&arguments[{offset}..][..{}]", length(number)),
                ),
            };
            let (built, viewed) = (format!("parts.{method}()"), format!(".{method}({name})"));
            fields.push(Field { name, stored_as, built, viewed, passed_as, passed });
            singles += usize::from(place.repeats.is_none());
            lists.extend(place.repeats.map(length));
        }
        fields
    }

    /// Its variant, its method of `Interpretation`, and its arms in `operation`, `view` and `operate`.
    pub fn code(&self) -> [String; 5] {
        let (Named { operator, variant, function }, fields) = (self, self.fields());
        let (name, doc) = (operator.name(), declaration(operator));
        let list = |brackets, part: fn(&Field) -> String| {
            bracketed(brackets, fields.len(), |i| part(&fields[i]))
        };
        let view = match operator.literal() {
            Some(_) => format!("View::value({:?}, value.clone())", operator.sort().name()),
            None => fields
                .iter()
                .fold(format!("View::operator({name:?})"), |view, field| view + &field.viewed),
        };
        let parameters = list([", ", ""], |field| format!("{}: {}", field.name, field.passed_as));
        [
            format!("{doc}{variant}{},\n", list(ROUND, |field| field.stored_as.into())),
            format!("\n{doc}fn {function}(&self{parameters}) -> Self::Value;\n"),
            format!("{name:?} => Term::{variant}{},\n", list(ROUND, |field| field.built.clone())),
            format!("Term::{variant}{} => {view},\n", list(ROUND, |field| field.name.clone())),
            format!(
                "{name:?} => Interpretation::{function}(&self.0{}),\n",
                list([", ", ""], |field| field.passed.clone())
            ),
        ]
    }
}
