//! Carrying an imported module's items over to the importer's sorts and operators.

use soas_equational::Equation;
use soas_families::{Context, Metavariable, Mismatch, Sort};
use soas_initial::{Head, Term};
use soas_signatures::{Argument, Operation, Operator};

use super::imports::View;
use super::module::{Module, OperatorItem};

/// A morphism of signatures, from an import to the module being built.
pub struct Translation<'a> {
    pub view: &'a View,
    pub target: &'a Module,
}

impl Translation<'_> {
    /// `sort` with its constructors renamed.
    pub fn renamed(&self, sort: &Sort) -> Sort {
        let sorts = &self.target.sorts;
        sort.rewrite(&mut |part| match part.constructor() {
            Some(old) => {
                let declared = &sorts.items.get(self.view.sort(old).name())?.constructor;
                Some(sorts.apply(declared, part.arguments().to_vec()))
            }
            // A variable keeps clear of the importer's sorts, or it could not be written down.
            None => sorts
                .grammar
                .declares(part.name())
                .then(|| Sort::variable(format!("{}′", part.name()))),
        })
    }

    fn sort(&self, sort: &Sort) -> Sort {
        self.target.sorts.unfold(&self.renamed(sort))
    }

    /// The operator's declaration, without its definition.
    pub fn operator(&self, item: &OperatorItem) -> OperatorItem {
        let (name, notation) = self.view.operator(item.operator.name());
        let arguments = item
            .operator
            .arguments()
            .iter()
            .map(|argument| argument.map_sorts(|sort| self.sort(sort)));
        let operator =
            Operator::new(name, arguments.collect(), self.sort(item.operator.sort()), notation);
        OperatorItem { operator, acts: self.context(&item.acts), definition: None, ..item.clone() }
    }

    pub fn equation(&self, equation: &Equation) -> Result<Equation, Mismatch> {
        let context = self.context(equation.context());
        let metavariables = equation.metavariables().iter().map(|m| self.metavariable(m)).collect();
        Equation::new(
            metavariables,
            self.term_in(equation.left(), &context)?,
            self.term_in(equation.right(), &context)?,
        )
    }

    fn context(&self, context: &Context) -> Context {
        context.map_sorts(|sort| self.sort(sort))
    }

    fn metavariable(&self, m: &Metavariable) -> Metavariable {
        m.map_sorts(|sort| self.sort(sort))
    }

    /// The importer may have the operator from elsewhere, with other sort variables, so the instance is found again.
    fn operation(&self, old: &Operation) -> Operation {
        let operator =
            &self.target.operators[&self.view.operator(old.operator().name()).0].operator;
        let patterns =
            operator.arguments().iter().flat_map(Argument::sorts).chain([operator.sort()]);
        let sorts = old.arguments().iter().flat_map(Argument::sorts).chain([old.sort()]);
        let mut found = vec![];
        for (pattern, sort) in patterns.zip(sorts) {
            pattern.matches(&self.sort(sort), &mut found);
        }
        let mut instantiation = found.into_iter().collect();
        let names = old
            .arguments()
            .iter()
            .flat_map(|place| place.binders.iter().map(|(name, _)| name.clone()));
        operator.generic().instantiate(&mut instantiation).with_names(names)
    }

    fn term_in(&self, term: &Term, context: &Context) -> Result<Term, Mismatch> {
        soas_families::deep(|| match term.head() {
            Head::Variable(v) => Ok(Term::variable(&context.var(v.index())?)),
            Head::Metavariable(m) => {
                let arguments = term.arguments().map(|argument| self.term_in(&argument, context));
                Term::metavariable(
                    &self.metavariable(m),
                    context,
                    arguments.collect::<Result<Vec<_>, _>>()?,
                )
            }
            Head::Operation(old) => {
                let operation = self.operation(old);
                let places = operation.arguments().iter().zip(term.arguments());
                let arguments = places
                    .map(|(place, argument)| self.term_in(&argument, &(&place.binders + context)));
                Term::apply(&operation, context, arguments.collect::<Result<Vec<_>, _>>()?)
            }
        })
    }
}
