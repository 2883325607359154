//! A case, and one that fails, as users see them.

use std::fmt;

use indexmap::IndexSet;
use soas_families::{Context, Name, Sort, deep};
use soas_initial::{Printer, Term};
use soas_notation::Names;
use soas_rules::DerivationTree;
use soas_rules::clause::Clause;
use soas_rules::derivation::Assignment;
use soas_signatures::Operation;

use crate::machine::DeadEnd;

/// The terms that the metavariables of a claim stand for in one case. Each is in the context of its parameters.
///
/// `values["e"]` is the term for `e`, and panics if there is none. `Display` writes one `e := …` a line.
#[derive(Clone, Debug)]
pub struct Values(Vec<(Name, Vec<Term>)>);

impl Values {
    pub(crate) fn new(clause: &Clause, assignment: Assignment) -> Values {
        let names = clause.equation().metavariables().iter().map(|m| m.name().clone());
        let known = |(name, terms): (Name, Vec<Option<Term>>)| {
            Some((
                name,
                terms.iter().map(|term| as_printed(term.as_ref()?)).collect::<Option<_>>()?,
            ))
        };
        Values(names.zip(assignment.values).filter_map(known).collect())
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().flat_map(|(_, terms)| terms).map(Term::size).sum()
    }

    /// The parts whose sorts do not show in print, such as `nil`, each with its sort.
    fn hidden_sorts(&self, notation: bool) -> Vec<String> {
        let mut lines = IndexSet::new();
        let mut pending = Vec::from_iter(self.0.iter().flat_map(|(_, terms)| terms).rev().cloned());
        while let Some(part) = pending.pop() {
            pending.extend(part.arguments().rev());
            let Some(operator) = part.operation().map(Operation::operator) else { continue };
            let arguments = if part.size() == 1 { &[] } else { operator.arguments() };
            let shown = Sort::variables(arguments.iter().map(|place| &place.sort));
            if operator.parameters().iter().any(|parameter| !shown.contains(parameter)) {
                let text = if notation { format!("{part:#}") } else { part.to_string() };
                lines.insert(format!("{text} : {}", part.sort()));
            }
        }
        lines.into_iter().collect()
    }

    /// The terms for the metavariable `name`: one, unless it is a list.
    pub fn get(&self, name: &str) -> Option<&[Term]> {
        self.0.iter().find(|(own, _)| **own == *name).map(|(_, terms)| &terms[..])
    }

    /// Each name with its terms as text, in prefix form or with `notation`. Parameters are written as binders.
    pub fn texts(&self, notation: bool) -> impl Iterator<Item = (&Name, String)> {
        let text =
            move |term| Printer::new(&[], &Context::EMPTY, [term]).mixfix(notation).print(term);
        self.0
            .iter()
            .map(move |(name, terms)| (name, Vec::from_iter(terms.iter().map(text)).join(", ")))
    }
}

/// `term` with the names that the printer gives its binders. A function that looks at names is then given
/// just what is shown.
fn as_printed(term: &Term) -> Option<Term> {
    fn renamed(term: &Term, names: &mut Names) -> Option<Term> {
        let Some(operation) = term.operation().filter(|_| term.size() > 1) else {
            return Some(term.clone());
        };
        let mut binders = vec![];
        let mut arguments = vec![];
        for (argument, place) in term.arguments().zip(operation.arguments()) {
            let leases = Vec::from_iter(place.binders.iter().map(|(hint, _)| names.take(hint)));
            binders.extend(leases.iter().map(|lease| lease.name.clone()));
            arguments.push(deep(|| renamed(&argument, names))?);
            for lease in leases.into_iter().rev() {
                names.release(lease);
            }
        }
        Term::apply(&operation.with_names(binders), term.context(), arguments).ok()
    }
    let mut names = Names::default();
    for constant in term.operations().iter().filter(|own| own.arguments().is_empty()) {
        names.reserve(constant.operator().name());
        if let Some(notation) = constant.operator().notation() {
            names.reserve(&notation.pattern);
        }
    }
    let parameters =
        term.context().iter().map(|(hint, sort)| (names.take(hint).name, sort.clone()));
    let term = term.stored_alike_in(&parameters.collect())?;
    renamed(&term, &mut names)
}

impl std::ops::Index<&str> for Values {
    type Output = Term;

    fn index(&self, name: &str) -> &Term {
        match self.get(name) {
            Some([term]) => term,
            _ => panic!("this case has no single term for `{name}`"),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines = self.texts(f.alternate()).map(|(name, text)| format!("{name} := {text}"));
        f.write_str(&Vec::from_iter(lines).join("\n"))
    }
}

/// A case in which the premises of a claim hold and its conclusion does not.
///
/// `Display` writes all of it, and the alternate flag uses the declared notation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What the metavariables stand for.
    pub values: Values,
    /// A checked derivation of each premise.
    pub premises: Vec<DerivationTree>,
    /// Why each alternative of the conclusion has none.
    pub dead_ends: Vec<DeadEnd>,
    /// What the user's function said, if it is that which failed.
    pub message: Option<String>,
}

impl Counterexample {
    /// The title and the text of each part that it has.
    pub(super) fn sections(&self, notation: bool) -> impl Iterator<Item = (&str, String)> {
        let text =
            |part: &dyn fmt::Display| if notation { format!("{part:#}") } else { part.to_string() };
        let sections = [
            ("for", vec![text(&self.values)]),
            ("where", self.values.hidden_sorts(notation)),
            ("this holds", self.premises.iter().map(|tree| text(tree)).collect()),
            ("but this fails", self.dead_ends.iter().map(|end| text(end)).collect()),
            ("but the function fails", self.message.iter().cloned().collect()),
        ];
        sections
            .into_iter()
            .map(|(title, texts)| (title, texts.join("\n")))
            .filter(|(_, text)| !text.is_empty())
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let section =
            |(title, text): (&str, String)| format!("{title}\n  {}", text.replace('\n', "\n  "));
        f.write_str(&Vec::from_iter(self.sections(f.alternate()).map(section)).join("\n"))
    }
}
