//! The laws that tie printing to reading.

use soas_families::testing::{Case, Suite};
use soas_families::{Context, Mismatch, Name};
use soas_initial::tree::{Symbol, Tree};
use soas_initial::{Head, Printer, Term, Terms};
use soas_laws::Stop;
use soas_signatures::Operator;

use crate::Language;
use crate::limits::SORT_NODES;

/// Adds `text.round-trip`, for a way to `print` a term with its contexts.
pub fn round_trip_laws(suite: &mut Suite, language: &Language, print: fn(&Term) -> String) {
    let statement = "reading a printed term gives the same term, whatever its binder names";
    add(suite, ("text.round-trip", statement), language.clone(), print);
}

/// `term` with its contexts, in notation.
pub fn in_notation(term: &Term) -> String {
    let mut printer = Printer::new(&[], term.context(), [term]).mixfix(true);
    printer.contexts() + &printer.print(term)
}

/// Adds `text.notation`, for a way to `print` a term with its contexts in notation, if `language` has any.
pub fn notation_laws(suite: &mut Suite, language: &Language, print: fn(&Term) -> String) {
    if language.signature().operators().iter().any(|operator| operator.notation().is_some()) {
        let statement = "reading a term that was printed in notation gives the same term";
        add(suite, ("text.notation", statement), language.clone(), print);
    }
}

fn add(
    suite: &mut Suite,
    (id, statement): (&str, &str),
    language: Language,
    print: fn(&Term) -> String,
) {
    suite.law(id, "§4.4", statement).on(&Terms, move |terms, case| {
        let term = case.element("t", terms)?;
        let metavariables = term.metavariables();
        let declared = metavariables.iter().flat_map(|m| m.parameters().sorts().chain([m.sort()]));
        if declared.chain(term.context().sorts()).any(|sort| sort.size() > SORT_NODES) {
            return Err(Stop::Discard("the sorts are too large to be written"));
        }
        let names = awkward_names(&language, &term);
        let context =
            term.context().sorts().map(|sort| (any_of(case, &names), sort.clone())).collect();
        let term =
            renamed(case, &names, &term, &context).map_err(|mismatch| case.fail(mismatch))?;
        let text = print(&term);
        case.note("printed", || text.clone());
        let read = language.term(&text).map_err(|error| case.fail(error.problem()))?;
        // Sort arguments are not printed, so those that nothing determines come back as variables.
        let mut sorts = vec![];
        specialise(read.tree(), term.tree(), &mut sorts);
        case.equal(terms, &read.instantiate(&mut sorts.into_iter().collect()), &term)
    });
}

/// Names that invite capture, or that are not names at all.
fn awkward_names(language: &Language, term: &Term) -> Vec<Name> {
    let fixed = ["x", "x1", "x01", "x11", "", "a b", "a--b", "e\u{301}", "λ'"].map(Name::from);
    let operations = term.operations();
    // A literal is written as its value.
    let operators = operations.iter().map(|operation| format!("{:?}", operation.operator()).into());
    let notations = language.signature().operators().iter().filter_map(Operator::notation);
    let words =
        notations.flat_map(|notation| notation.pattern.split('_')).filter(|word| !word.is_empty());
    fixed
        .into_iter()
        .chain(operators)
        .chain(words.take(16).map(Name::from))
        .chain(term.metavariables().iter().map(|m| m.name().clone()))
        .collect()
}

fn any_of(case: &mut Case, names: &[Name]) -> Name {
    names[case.vary(names.len())].clone()
}

fn renamed(
    case: &mut Case,
    names: &[Name],
    term: &Term,
    context: &Context,
) -> Result<Term, Mismatch> {
    match term.head() {
        Head::Variable(v) => Ok(Term::variable(&context.var(v.index())?)),
        Head::Metavariable(m) => {
            let arguments =
                term.arguments().map(|argument| renamed(case, names, &argument, context));
            Term::metavariable(m, context, arguments.collect::<Result<Vec<_>, _>>()?)
        }
        Head::Operation(operation) => {
            let operation = operation.with_names(std::iter::repeat_with(|| any_of(case, names)));
            let places = operation.arguments().iter().zip(term.arguments());
            let arguments = places.map(|(place, argument)| {
                renamed(case, names, &argument, &(&place.binders + context))
            });
            Term::apply(&operation, context, arguments.collect::<Result<Vec<_>, _>>()?)
        }
    }
}

fn specialise(
    general: &Tree,
    particular: &Tree,
    sorts: &mut Vec<(soas_families::Sort, soas_families::Sort)>,
) {
    if let (Some(Symbol::Operation(a)), Some(Symbol::Operation(b))) =
        (general.symbol(), particular.symbol())
    {
        for (pattern, sort) in a.sorts().iter().zip(b.sorts()) {
            pattern.matches(sort, sorts);
        }
    }
    general
        .arguments()
        .iter()
        .zip(particular.arguments())
        .for_each(|(a, b)| specialise(a, b, sorts));
}
