//! Showing a tree that may be ill-scoped.

use soas_ast::{Ast, Parts, View};
use soas_families::Metavariable;
use soas_signatures::Operation;

/// A tree that is only its own text, with exactly the names that any other named tree would get.
#[derive(Clone, Debug)]
pub(crate) struct Text(pub String);

impl Ast for Text {
    type Variable = String;

    fn variable(name: String) -> Text {
        Text(name)
    }

    fn operation(operation: &Operation, parts: &mut Parts<Text>) -> Text {
        let arguments = operation.arguments().iter().map(|place| {
            let binders: Vec<String> = place.binders.iter().map(|_| parts.binder()).collect();
            let Text(body) = parts.argument();
            if binders.is_empty() { body } else { format!("{}. {body}", binders.join(" ")) }
        });
        applied(&format!("{:?}", operation.operator()), ['(', ')'], arguments.collect())
    }

    fn metavariable(m: &Metavariable, arguments: Vec<Text>) -> Option<Text> {
        Some(applied(m.name(), ['[', ']'], arguments.into_iter().map(|Text(text)| text).collect()))
    }

    fn view(&self) -> View<'_, Text> {
        View::operator(&self.0)
    }
}

fn applied(name: &str, [open, close]: [char; 2], arguments: Vec<String>) -> Text {
    Text(if arguments.is_empty() {
        name.into()
    } else {
        format!("{name}{open}{}{close}", arguments.join(", "))
    })
}
