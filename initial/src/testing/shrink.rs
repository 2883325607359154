//! Shrinking a term that comes with no record of how it was generated.

use soas_families::{Context, Renaming, deep};

use crate::Term;

/// Well-sorted terms with fewer nodes than `term`, the boldest first. They may have other sorts and contexts.
pub fn smaller_terms(term: &Term) -> impl Iterator<Item = Term> + use<> {
    let arguments = Vec::from_iter(term.arguments());
    arguments.into_iter().chain(replacements(with_a_variable_of_each_sort(term)))
}

/// `term` in a longer context, so that any of its subterms could be replaced by a variable.
fn with_a_variable_of_each_sort(term: &Term) -> Term {
    let (gamma, mut more) = (term.context(), Context::EMPTY);
    for operation in term.operations() {
        if !gamma.sorts().chain(more.sorts()).any(|sort| sort == operation.sort()) {
            more = more.with("x", operation.sort().clone());
        }
    }
    term.rename(&Renaming::left(gamma, &more)).unwrap_or_else(|_| term.clone())
}

/// The terms of the same sort and context in which one subterm is a variable, or one of its own parts.
fn replacements(term: Term) -> Box<dyn Iterator<Item = Term>> {
    let mut here = vec![];
    if term.size() > 1 {
        here.extend(
            term.context().vars().filter(|v| v.sort() == term.sort()).map(|v| Term::variable(&v)),
        );
    }
    let mut parts = Vec::from_iter(term.arguments());
    while let Some(part) = parts.pop() {
        parts.extend(part.arguments());
        let hoisted = part.strengthen(part.context().len() - term.context().len());
        here.extend(hoisted.filter(|hoisted| hoisted.sort() == term.sort()));
    }
    here.sort_by_key(Term::size);
    let count = term.arguments().len();
    let inside = (0..count).flat_map(move |position| {
        let (whole, arguments) = (term.clone(), Vec::from_iter(term.arguments()));
        let mut smaller = replacements(arguments[position].clone());
        std::iter::from_fn(move || {
            let mut changed = arguments.clone();
            changed[position] = deep(|| smaller.next())?;
            whole.with_arguments(changed).ok()
        })
    });
    Box::new(here.into_iter().chain(inside))
}
