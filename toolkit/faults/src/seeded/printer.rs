//! A wrong way to print terms.

use soas_initial::{Head, Printer, Term};

/// `term` with its contexts, where each variable has the name that it came with, even if that captures.
pub fn without_renaming(term: &Term) -> String {
    Printer::new(&[], term.context(), [term]).contexts() + &body(term)
}

fn body(term: &Term) -> String {
    let argument = |argument: Term| {
        let binders =
            argument.context().iter().take(argument.context().len() - term.context().len());
        binders.map(|(name, _)| format!("{name}. ")).collect::<String>() + &body(&argument)
    };
    let arguments = Vec::from_iter(term.arguments().map(argument)).join(", ");
    match term.head() {
        Head::Variable(v) => v.name().to_string(),
        Head::Operation(operation) => format!("{}({arguments})", operation.name()),
        Head::Metavariable(m) => format!("{}[{arguments}]", m.name()),
    }
}
