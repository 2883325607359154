//! A finite model: checking it, and printing it.

use std::fmt;
use std::sync::Arc;

use soas_equational::Equation;
use soas_families::{Context, Function, Metavariable, Sort};
use soas_initial::environment::{Closure, Denotation, Environments, Semantics};
use soas_initial::{Term, Terms, interpret};
use soas_meter::Effort;
use soas_patterns::tuples;
use soas_signatures::Operation;

use super::{Question, Sizes, declared, places, position};
use crate::Ending;

/// A model of a theory, with an assignment at which the two sides of an equation differ.
///
/// The elements of a sort are numbered from 0. `Display` writes the tables and the assignment.
#[derive(Clone, Debug)]
pub struct FiniteModel(Arc<ModelTables>);

#[derive(Debug)]
struct ModelTables {
    sizes: Sizes,
    tables: Vec<(Operation, Vec<usize>)>,
    goal: Equation,
    /// The values of each metavariable of the goal.
    assignment: Vec<Vec<usize>>,
}

impl Semantics for FiniteModel {
    type Value = usize;

    /// An operation that the theory lacks gives 0.
    fn operate(&self, operation: &Operation, arguments: &[Closure<usize>]) -> usize {
        let sizes = &self.0.sizes;
        let row = places(operation).zip(arguments).flat_map(|((binders, _), argument)| {
            tuples(sizes.each(binders)).map(|point| argument.at(&point))
        });
        let table = self.0.tables.iter().find(|(own, _)| own == operation);
        table
            .and_then(|(_, cells)| cells.get(position(row, &sizes.columns(places(operation))?)))
            .copied()
            .unwrap_or(0)
    }
}

impl FiniteModel {
    pub(super) fn new(
        sizes: Sizes,
        tables: Vec<(Operation, Vec<usize>)>,
        goal: Equation,
        assignment: Vec<Vec<usize>>,
    ) -> Self {
        FiniteModel(Arc::new(ModelTables { sizes, tables, goal, assignment }))
    }

    /// Each sort, with its number of elements.
    pub fn sizes(&self) -> &[(Sort, usize)] {
        &self.0.sizes.0
    }

    /// The values of a closed equation's sides, given those of its metavariables. This is the
    /// interpretation by freeness, and shares nothing with the formula that found the model.
    fn sides(&self, equation: &Equation, assignment: Vec<Vec<usize>>) -> [usize; 2] {
        let (sizes, metavariables) = (self.0.sizes.clone(), equation.metavariables().to_vec());
        let omega = Function::new(&Context::EMPTY, move |m: &Metavariable| {
            let values = metavariables
                .iter()
                .position(|own| own == m)
                .map_or(vec![], |number| assignment[number].clone());
            let sizes = sizes.each(m.parameters());
            Denotation::new(m.sort(), m.parameters(), move |point| {
                values[position(point.iter().copied(), &sizes)]
            })
        });
        [equation.left(), equation.right()]
            .map(|side: &Term| interpret(&Terms, &Environments(self.clone()), &omega, side).at(&[]))
    }

    /// Whether every axiom holds at every assignment, and the goal fails at its own.
    pub(super) fn is_right(&self, question: &Question, effort: &Effort) -> Result<bool, Ending> {
        let sizes = &self.0.sizes;
        for axiom in &question.axioms {
            for values in tuples(sizes.columns(declared(axiom)).ok_or(Ending::Exhausted)?) {
                effort.spend(axiom.left().size() + axiom.right().size())?;
                let mut values = values.into_iter();
                let [left, right] = self.sides(
                    axiom,
                    declared(axiom)
                        .map(|(points, _)| values.by_ref().take(sizes.points(points)).collect())
                        .collect(),
                );
                if left != right {
                    return Ok(false);
                }
            }
        }
        let [left, right] = self.sides(&self.0.goal, self.0.assignment.clone());
        Ok(left != right)
    }

    /// A function of `parameters` as `{0 ↦ 1, 1 ↦ 0}`, or a plain element.
    fn function(&self, parameters: &Context, values: &[usize]) -> String {
        if parameters.is_empty() {
            return values[0].to_string();
        }
        let entries = tuples(self.0.sizes.each(parameters))
            .zip(values)
            .map(|(point, value)| format!("{} ↦ {value}", joined(&point, " ")));
        format!("{{{}}}", Vec::from_iter(entries).join(", "))
    }

    fn table(&self, f: &mut fmt::Formatter, operation: &Operation, cells: &[usize]) -> fmt::Result {
        let (name, sizes) = (format!("{operation:?}"), &self.0.sizes);
        let columns = sizes.columns(places(operation)).unwrap_or_default();
        if let ([rows, count], false) = (&columns[..], operation.operator().binds()) {
            let (width, digits) = (
                name.chars().count().max(2),
                if *count.max(&sizes.of(operation.sort())) > 10 { 2 } else { 1 },
            );
            let line = |values: &[usize]| {
                values.iter().map(|value| format!(" {value:digits$}")).collect::<String>()
            };
            writeln!(f, "{name:>width$} |{}", line(&Vec::from_iter(0..*count)))?;
            writeln!(f, "{}+{}", "-".repeat(width + 1), "-".repeat(count * (digits + 1)))?;
            return (0..*rows).try_for_each(|row| {
                writeln!(f, "{row:>width$} |{}", line(&cells[row * count..][..*count]))
            });
        }
        tuples(columns).zip(cells).try_for_each(|(row, value)| {
            let mut row = &row[..];
            let arguments = places(operation).map(|(binders, _)| {
                self.function(binders, row.split_off(..sizes.points(binders)).unwrap_or_default())
            });
            match &Vec::from_iter(arguments)[..] {
                [] => writeln!(f, "{name} = {value}"),
                arguments => writeln!(f, "{name}({}) = {value}", arguments.join(", ")),
            }
        })
    }
}

fn joined(numbers: &[usize], separator: &str) -> String {
    Vec::from_iter(numbers.iter().map(ToString::to_string)).join(separator)
}

impl fmt::Display for FiniteModel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ModelTables { sizes, tables, goal, assignment } = &*self.0;
        sizes.0.iter().try_for_each(|(sort, size)| {
            writeln!(f, "{sort} = {{{}}}", joined(&Vec::from_iter(0..*size), ", "))
        })?;
        for (operation, cells) in tables.iter().filter(|(_, cells)| !cells.is_empty()) {
            writeln!(f)?;
            self.table(f, operation, cells)?;
        }
        let values =
            goal.metavariables().iter().zip(assignment).map(|(m, values)| {
                format!("{} = {}", m.name(), self.function(m.parameters(), values))
            });
        let (values, [left, right]) =
            (Vec::from_iter(values).join(", "), self.sides(goal, assignment.clone()));
        writeln!(
            f,
            "\n{}",
            if values.is_empty() { "Then".into() } else { format!("With {values},") }
        )?;
        writeln!(f, "  {} = {left}\n  {} = {right}", goal.left(), goal.right())
    }
}
