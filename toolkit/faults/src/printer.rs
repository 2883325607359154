//! Wrong ways to print terms.

use soas_initial::{Head, Printer, Term};

/// `term` with its contexts, where each variable has the name that it came with, even if that captures.
pub fn without_renaming(term: &Term) -> String {
    Printer::new(&[], term.context(), [term]).contexts() + &body(term)
}

/// `term` with its contexts, where a string has its quotes and backslashes as they are.
pub fn without_escapes(term: &Term) -> String {
    format!("{term:?}").replace(r#"\""#, "\"").replace(r"\\", r"\")
}

/// `term` with its contexts and in notation, where no operand is in brackets.
pub fn without_brackets(term: &Term) -> String {
    let mut printer = Printer::new(&[], term.context(), [term]).mixfix(true);
    let (mut text, spans) = printer.print_with_spans(term);
    for span in spans {
        if text[span.clone()].starts_with('(') && text[span.clone()].ends_with(')') {
            text.replace_range(span.start..=span.start, " ");
            text.replace_range(span.end - 1..span.end, " ");
        }
    }
    printer.contexts() + &text
}

fn body(term: &Term) -> String {
    let argument = |argument: Term| {
        let bound = argument.context().len() - term.context().len();
        let binders = argument.context().iter().take(bound);
        let prefix: String = binders.map(|(name, _)| format!("{name}. ")).collect();
        prefix + &body(&argument)
    };
    let arguments = Vec::from_iter(term.arguments().map(argument)).join(", ");
    match term.head() {
        Head::Variable(v) => v.name().to_string(),
        Head::Operation(operation) => match operation.literal() {
            Some(value) => value.to_string(),
            None => format!("{}({arguments})", operation.name()),
        },
        Head::Metavariable(m) => format!("{}[{arguments}]", m.name()),
    }
}
