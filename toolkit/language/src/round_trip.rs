//! The laws that tie printing to reading.

use soas_families::testing::{Case, Suite};
use soas_families::{Context, Mismatch, Name, Sort};
use soas_initial::testing::Generator;
use soas_initial::tree::{Symbol, Tree};
use soas_initial::{Head, Printer, Term, Terms};
use soas_laws::{Stop, Verdict};
use soas_reader::limits::SORT_NODES;
use soas_signatures::{Operator, Signature};

use crate::Language;

/// Adds `text.round-trip`, for a way to `print` a term with its contexts.
pub fn round_trip_laws(suite: &mut Suite, language: &Language, print: fn(&Term) -> String) {
    let statement = "reading a printed term gives the same term, whatever its binder names";
    let language = language.clone();
    suite.law("text.round-trip", "§4.4", statement).on(&Terms, move |terms, case| {
        let term = case.element("t", terms)?;
        reads_back(case, &language, print, &term)
    });
}

/// `term` with its contexts, in notation.
pub fn in_notation(term: &Term) -> String {
    let mut printer = Printer::new(&[], term.context(), [term]).mixfix(true);
    printer.contexts() + &printer.print(term)
}

/// Adds `text.notation`, for a way to `print` a term with its contexts in notation, if `language` has any.
pub fn notation_laws(suite: &mut Suite, language: &Language, print: fn(&Term) -> String) {
    let language = language.clone();
    let mut operators = language.signature().operators().to_vec();
    operators.retain(|operator| operator.notation().is_some());
    if operators.is_empty() {
        return;
    }
    let part = Signature::new(language.signature().sorts().to_vec(), operators);
    let statement = "reading a term that was printed in notation gives the same term";
    suite.law("text.notation", "§4.4", statement).on(&Terms, move |terms, case| {
        // Brackets matter where one notation stands inside another, which is rare if few operators have one.
        let term = if case.vary(2) == 0 {
            case.element("t", terms)?
        } else {
            let sort = case.sort();
            let context = case.context()?;
            let drawn = Generator::new(true).within(&part).draw(case, &sort, &context)?;
            case.needs(drawn.dull.is_none(), drawn.dull.unwrap_or_default());
            drawn.value
        };
        reads_back(case, &language, print, &term)
    });
}

/// Checks that `term` reads back as itself, when it has been given awkward names and printed.
fn reads_back(
    case: &mut Case,
    language: &Language,
    print: fn(&Term) -> String,
    term: &Term,
) -> Verdict {
    let metavariables = term.metavariables();
    let declared = metavariables.iter().flat_map(|m| m.parameters().sorts().chain([m.sort()]));
    if declared.chain(term.context().sorts()).any(|sort| sort.size() > SORT_NODES) {
        return Err(Stop::Discard("the sorts are too large to be written"));
    }
    let names = awkward_names(language, term);
    let context = term.context().sorts().map(|sort| (any_of(case, &names), sort.clone())).collect();
    let term = renamed(case, &names, term, &context).map_err(|mismatch| case.fail(mismatch))?;
    let text = print(&term);
    case.note("printed", || text.clone());
    let read = language.term(&text).map_err(|error| case.fail(error.problem()))?;
    // Sort arguments are not printed, so those that nothing determines come back as variables.
    let mut sorts = vec![];
    specialise(read.tree(), term.tree(), &mut sorts);
    case.equal(&Terms, &read.instantiate(&mut sorts.into_iter().collect()), &term)
}

/// Names that invite capture, or that are not names at all.
fn awkward_names(language: &Language, term: &Term) -> Vec<Name> {
    let fixed = ["x", "x1", "x01", "x11", "", "a b", "a--b", "e\u{301}", "λ'"].map(Name::from);
    let operations = term.operations();
    // A literal is written as its value.
    let operators = operations.iter().map(|operation| format!("{:?}", operation.operator()).into());
    let notations = language.signature().operators().iter().filter_map(Operator::notation);
    // No text gives a name an open quote where there are strings, and a term with no operator cannot show that there are.
    let is_usable = |word: &&str| !(word.is_empty() || operations.is_empty() && word.contains('"'));
    let words = notations.flat_map(|notation| notation.pattern.split('_')).filter(is_usable);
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

/// `term` in `context`, with any of the `names` for each binder.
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

/// Adds to `sorts` what the sort variables of `general` are in `particular`.
fn specialise(general: &Tree, particular: &Tree, sorts: &mut Vec<(Sort, Sort)>) {
    if let (Some(Symbol::Operation(a)), Some(Symbol::Operation(b))) =
        (general.symbol(), particular.symbol())
    {
        for (pattern, sort) in a.sorts().iter().zip(b.sorts()) {
            pattern.matches(sort, sorts);
        }
    }
    for (a, b) in general.arguments().iter().zip(particular.arguments()) {
        specialise(a, b, sorts);
    }
}
