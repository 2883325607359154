//! The graph of a term's typing derivation.

use petgraph::graph::NodeIndex;
use soas_families::{Context, Mismatch, deep};
use soas_initial::{Head, Term};
use soas_notation::Names;

use crate::{Derivation, Edge, Kind, LABEL_NODES, Subject, TooLarge, within};

impl Derivation {
    /// How `term` gets its sort: a judgement for each subterm.
    pub fn of_sorts(term: &Term) -> Result<Derivation, TooLarge> {
        // Each label repeats those above it, so the text is quadratic.
        within(term.size(), LABEL_NODES, "a typing derivation")?;
        let mut names = Names::default();
        let variables = term.context().iter();
        let context = variables.map(|(hint, sort)| (names.take(hint).name, sort.clone())).collect();
        let term = distinctly_named(term, &context, &mut names).unwrap_or_else(|_| term.clone());
        let mut derivation = Derivation::default();
        let conclusion = derivation.sorts(&term);
        derivation.graph[conclusion].kind = Kind::Result;
        Ok(derivation)
    }

    fn sorts(&mut self, term: &Term) -> NodeIndex {
        let mut premises = vec![];
        for (position, argument) in term.arguments().enumerate() {
            let vertex = deep(|| self.sorts(&argument));
            premises.push((vertex, Edge::Argument(position)));
        }
        let (kind, rule) = match term.head() {
            Head::Variable(_) => (Kind::Given, "var".into()),
            Head::Operation(operation) => (Kind::Step, operation.name().to_owned()),
            Head::Metavariable(m) => (Kind::Step, format!("mvar {m}")),
        };
        let variables: Vec<_> =
            term.context().iter().map(|(name, sort)| format!("{name} : {sort:.40}")).collect();
        let text = format!("{} ⊢ {term:#} : {:.80}", variables.join(", "), term.sort());
        self.add(kind, &rule, text.trim_start().into(), Subject::Term(term.clone()), premises)
    }
}

/// `term` with no binder hiding another, so that a variable has one name in every judgement.
fn distinctly_named(term: &Term, context: &Context, names: &mut Names) -> Result<Term, Mismatch> {
    match term.head() {
        Head::Variable(v) => Ok(Term::variable(&context.var(v.index())?)),
        Head::Metavariable(m) => {
            let mut arguments = vec![];
            for argument in term.arguments() {
                arguments.push(deep(|| distinctly_named(&argument, context, names))?);
            }
            Term::metavariable(m, context, arguments)
        }
        Head::Operation(operation) => {
            let mut arguments = vec![];
            let mut bound_names = vec![];
            for (place, argument) in operation.arguments().iter().zip(term.arguments()) {
                let leases: Vec<_> =
                    place.binders.iter().map(|(hint, _)| names.take(hint)).collect();
                let taken = leases.iter().map(|lease| lease.name.clone());
                let binders: Context = taken.zip(place.binders.sorts().cloned()).collect();
                arguments.push(deep(|| distinctly_named(&argument, &(&binders + context), names))?);
                bound_names.extend(leases.iter().map(|lease| lease.name.clone()));
                for lease in leases.into_iter().rev() {
                    names.release(lease);
                }
            }
            Term::apply(&operation.with_names(bound_names), context, arguments)
        }
    }
}
