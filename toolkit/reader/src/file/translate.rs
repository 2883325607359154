//! Carrying an imported module's items over to the importer's sorts and operators.
//!
//! Under `(renaming add to mult)`, `add(a, b) = add(b, a)` is built again as `mult(a, b) = mult(b, a)`.

use soas_equational::Equation;
use soas_families::{Context, Metavariable, Mismatch, Name, Sort};
use soas_initial::{Head, Term};
use soas_rules::formula::Connective;
use soas_signatures::{Argument, Instantiation, Operation, Operator, Variety};

use super::imports::{ImportView, Key};
use super::module::Module;
use super::scripts::{WrittenProof, assignable};
use crate::vocabulary::{Items, OperatorItem};

/// A morphism of signatures, from an import to the module being built.
pub struct Translation<'a> {
    pub view: &'a ImportView,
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
            None if sorts.grammar.declares(part.name()) => {
                Some(Sort::variable(format!("{}′", part.name())))
            }
            None => None,
        })
    }

    fn sort(&self, sort: &Sort) -> Sort {
        self.target.sorts.unfold(&self.renamed(sort))
    }

    /// The operator's declaration, without its definition.
    pub fn operator(&self, item: &OperatorItem) -> OperatorItem {
        let (name, notation) = self.view.operator(item.operator.name());
        let arity = item.operator.arity().map_sorts(|sort| self.sort(sort));
        let operator = Operator::with_lists(name, arity, self.sort(item.operator.sort()), notation);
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

    /// A proof of `theirs` as one of `ours`, with the new `names` of the equations; `None` if it needs what was left out.
    pub fn script(
        &self,
        script: &WrittenProof,
        theirs: &Equation,
        ours: &Equation,
        names: &Items<Name>,
    ) -> Option<WrittenProof> {
        // `ours` may have come from elsewhere, with other names for its sort variables and metavariables.
        let theirs = self.equation(theirs).ok()?;
        let from = theirs.sort_variables();
        let to = ours.sort_variables();
        let displaced = to
            .iter()
            .filter(|variable| !from.contains(variable))
            .zip(from.iter().filter(|variable| !to.contains(variable)));
        let mut sorts: Instantiation =
            from.iter().zip(&to).chain(displaced).map(|(a, b)| (a.clone(), b.clone())).collect();
        let metavariables = theirs.instantiate(&mut sorts).metavariables().to_vec();
        let mut term = |old: &Term| {
            for operation in old.operations() {
                if !self.view.keeps(&Key::Operator(operation.operator().name().clone())) {
                    return None;
                }
            }
            let new = self.term_in(old, &self.context(old.context())).ok()?.instantiate(&mut sorts);
            let holes = ours.metavariables().iter().map(|m| Term::hole(m, new.context()));
            new.metasubstitute(&Vec::from_iter(metavariables.iter().cloned().zip(holes))).ok()
        };
        let mut script = script.clone();
        for line in &mut script.lines {
            line.term = term(&line.term)?;
            for citation in &mut line.by {
                let new = names.get(&citation.name)?;
                let before = assignable(&self.view.module.equations[&citation.name].equation);
                let after = assignable(&self.target.equations[new].equation);
                for hint in &mut citation.hints {
                    hint.term = term(&hint.term)?;
                    let position = before.iter().position(|(name, _)| *name == hint.name)?;
                    let (name, _) = after.get(position)?;
                    hint.name = name.clone();
                }
                citation.name = new.clone();
            }
        }
        Some(script)
    }

    fn context(&self, context: &Context) -> Context {
        context.map_sorts(|sort| self.sort(sort))
    }

    fn metavariable(&self, m: &Metavariable) -> Metavariable {
        m.map_sorts(|sort| self.sort(sort))
    }

    /// The importer may have the operator from elsewhere, with other sort variables, so the instance is found again.
    fn operation(&self, old: &Operation) -> Result<Operation, Mismatch> {
        let sort = self.sort(old.sort());
        match old.operator().variety() {
            Variety::Literal(value) => {
                let first =
                    self.target.operators.literals.iter().find(|first| *first.sort() == sort);
                let literal = first.and_then(|first| first.with_literal(value.clone()));
                return Ok(literal
                    .ok_or(Mismatch::Sort { expected: old.sort().clone(), found: sort })?
                    .generic());
            }
            Variety::Dots(_) => return old.operator().at(vec![sort]),
            Variety::Result(computation) => {
                let arguments =
                    old.arguments().iter().map(|place| place.map_sorts(|sort| self.sort(sort)));
                return Ok(Operator::new("", arguments.collect(), sort, None)
                    .result_of(*computation)
                    .generic());
            }
            Variety::Plain | Variety::Lists(..) => {}
        }
        let operator = match Connective::of(old) {
            Some(connective) => connective.operator(),
            None => {
                let (name, _) = self.view.operator(old.operator().name());
                let item = self.target.operators.get(&name);
                &item.unwrap_or_else(|| &self.target.vocabulary()[&name]).operator
            }
        };
        // An empty list would not show its sort.
        let declared = old.at_lengths(operator.lengths())?;
        let patterns =
            operator.arguments().iter().flat_map(Argument::sorts).chain([operator.sort()]);
        let sorts = declared.arguments().iter().flat_map(Argument::sorts).chain([old.sort()]);
        let mut found = vec![];
        for (pattern, sort) in patterns.zip(sorts) {
            pattern.matches(&self.sort(sort), &mut found);
        }
        let names = old
            .arguments()
            .iter()
            .flat_map(|place| place.binders.iter().map(|(name, _)| name.clone()));
        let generic = operator.at_lengths(old.lengths())?.generic();
        Ok(generic.instantiate(&mut found.into_iter().collect()).with_names(names))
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
                let operation = self.operation(old)?;
                let places = operation.arguments().iter().zip(term.arguments());
                let arguments = places
                    .map(|(place, argument)| self.term_in(&argument, &(&place.binders + context)));
                Term::apply(&operation, context, arguments.collect::<Result<Vec<_>, _>>()?)
            }
        })
    }
}
