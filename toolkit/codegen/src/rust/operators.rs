//! What `src/lib.rs` has for one operator, or for the literals of one sort.
//!
//! An operator `call` that takes one term and then a list of terms has these, among others:
//!
//! ```text
//! Call(Box<Term>, Vec<Term>),
//! "call" => Term::Call(parts.argument(), parts.list()),
//! Term::Call(t0, t1) => View::operator("call").argument(t0).list(t1),
//! ```

use soas_families::LiteralKind;
use soas_signatures::{Literal, Operator};

use super::text::{ROUND, bracketed, declaration};

/// An operator, with the names of its variant and of its functions.
pub struct Named<'a> {
    pub operator: &'a Operator,
    pub variant: String,
    pub function: String,
}

/// What operators put in five parts of `src/lib.rs`.
#[derive(Default)]
pub struct Code {
    /// The variants of `Term`.
    pub variants: String,
    /// The methods of `Interpretation`.
    pub methods: String,
    /// The arms of the matches in `operation`, `view` and `operate`.
    pub build_arms: String,
    pub view_arms: String,
    pub operate_arms: String,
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

impl Field {
    /// The value of a literal.
    fn value(literal: &Literal) -> Field {
        let (stored_as, passed_as, getter) = match literal.kind() {
            LiteralKind::Strings => ("String", "&str", "as_str"),
            _ => ("soas::BigInt", "&soas::BigInt", "as_integer"),
        };
        let passed = format!(
            "operation.literal().and_then(soas::Literal::{getter}).expect(\"it has a value\")"
        );
        Field {
            name: "value".into(),
            stored_as,
            built: format!("{passed}.to_owned()"),
            viewed: String::new(),
            passed_as,
            passed,
        }
    }

    /// How many variables a list of binders has, which is the operation's length of this `number`.
    fn count(number: usize) -> Field {
        Field {
            name: format!("n{number}"),
            stored_as: "usize",
            built: length(number),
            viewed: format!(".binds(*n{number})"),
            passed_as: "usize",
            passed: length(number),
        }
    }

    /// The place at `position`, which is the one argument at `offset`.
    fn single(position: usize, offset: &str) -> Field {
        Field {
            name: format!("t{position}"),
            stored_as: "Box<Term>",
            built: "parts.argument()".into(),
            viewed: format!(".argument(t{position})"),
            passed_as: "Closure<Self::Value>",
            passed: format!("arguments[{offset}].clone()"),
        }
    }

    /// The place at `position`, which is `length` arguments from `offset`.
    fn list(position: usize, offset: &str, length: &str) -> Field {
        Field {
            name: format!("t{position}"),
            stored_as: "Vec<Term>",
            built: "parts.list()".into(),
            viewed: format!(".list(t{position})"),
            passed_as: "&[Closure<Self::Value>]",
            passed: format!("&arguments[{offset}..][..{length}]"),
        }
    }
}

fn length(number: usize) -> String {
    format!("operation.lengths()[{number}]")
}

/// An expression for how many arguments there are in `singles` places and in lists of these `lengths`.
fn offset(singles: usize, lengths: &[String]) -> String {
    if lengths.is_empty() {
        singles.to_string()
    } else if singles == 0 {
        lengths.join(" + ")
    } else {
        format!("{singles} + {}", lengths.join(" + "))
    }
}

impl Named<'_> {
    /// A literal's value; or the lengths that no `Vec` shows, and then the places.
    fn fields(&self) -> Vec<Field> {
        if let Some(literal) = self.operator.literal() {
            return vec![Field::value(literal)];
        }
        let arity = self.operator.arity();
        let mut fields = Vec::from_iter(arity.binder_lengths().map(Field::count));
        let mut singles = 0;
        let mut lengths = vec![];
        for (position, place) in arity.places().iter().enumerate() {
            let offset = offset(singles, &lengths);
            match place.repeats {
                None => {
                    fields.push(Field::single(position, &offset));
                    singles += 1;
                }
                Some(number) => {
                    let length = length(number);
                    fields.push(Field::list(position, &offset, &length));
                    lengths.push(length);
                }
            }
        }
        fields
    }

    pub fn add_to(&self, code: &mut Code) {
        let Named { operator, variant, function } = self;
        let fields = self.fields();
        let name = operator.name();
        let doc = declaration(operator);
        let list = |brackets, part: fn(&Field) -> String| {
            bracketed(brackets, fields.len(), |i| part(&fields[i]))
        };

        let types = list(ROUND, |field| field.stored_as.into());
        code.variants += &format!("{doc}{variant}{types},\n");

        let parameters = list([", ", ""], |field| format!("{}: {}", field.name, field.passed_as));
        code.methods += &format!("\n{doc}fn {function}(&self{parameters}) -> Self::Value;\n");

        let built = list(ROUND, |field| field.built.clone());
        code.build_arms += &format!("{name:?} => Term::{variant}{built},\n");

        let pattern = list(ROUND, |field| field.name.clone());
        let view = if operator.literal().is_some() {
            format!("View::value({:?}, value.clone())", operator.sort().name())
        } else {
            let calls: String = fields.iter().map(|field| &*field.viewed).collect();
            format!("View::operator({name:?}){calls}")
        };
        code.view_arms += &format!("Term::{variant}{pattern} => {view},\n");

        let passed = list([", ", ""], |field| field.passed.clone());
        code.operate_arms += &format!("{name:?} => Interpretation::{function}(&self.0{passed}),\n");
    }
}
