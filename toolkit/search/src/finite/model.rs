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

use super::question::Question;
use super::sizes::{Sizes, declared, places, position};
use crate::ending::Ending;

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
        let Some((_, cells)) = self.0.tables.iter().find(|(known, _)| known == operation) else {
            return 0;
        };
        let Some(columns) = sizes.columns(places(operation)) else { return 0 };
        cells.get(position(row, &columns)).copied().unwrap_or(0)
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
        let sizes = self.0.sizes.clone();
        let metavariables = equation.metavariables().to_vec();
        let omega = Function::new(&Context::EMPTY, move |m: &Metavariable| {
            let values = match metavariables.iter().position(|known| known == m) {
                Some(number) => assignment[number].clone(),
                None => vec![],
            };
            let sizes = sizes.each(m.parameters());
            Denotation::new(m.sort(), m.parameters(), move |point| {
                values[position(point.iter().copied(), &sizes)]
            })
        });
        [equation.left(), equation.right()]
            .map(|side: &Term| interpret(&Terms, &Environments(self.clone()), &omega, side).at(&[]))
    }

    /// Whether every axiom holds at every assignment, and the goal fails at the model's assignment.
    pub(super) fn is_right(&self, question: &Question, effort: &Effort) -> Result<bool, Ending> {
        let sizes = &self.0.sizes;
        for axiom in &question.axioms {
            let columns = sizes.columns(declared(axiom)).ok_or(Ending::Exhausted)?;
            for values in tuples(columns) {
                effort.spend(axiom.left().size() + axiom.right().size())?;
                let mut values = values.into_iter();
                let mut assignment = vec![];
                for m in axiom.metavariables() {
                    assignment.push(values.by_ref().take(sizes.points(m.parameters())).collect());
                }
                let [left, right] = self.sides(axiom, assignment);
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

    /// Writes a grid if `operation` has two plain arguments, and otherwise a line for each row.
    fn table(&self, f: &mut fmt::Formatter, operation: &Operation, cells: &[usize]) -> fmt::Result {
        let name = format!("{operation:?}");
        let sizes = &self.0.sizes;
        let columns = sizes.columns(places(operation)).unwrap_or_default();
        if let [height, width] = columns[..]
            && !operation.operator().binds()
        {
            let digits = if width.max(sizes.of(operation.sort())) > 10 { 2 } else { 1 };
            let margin = name.chars().count().max(2);
            let line = |values: &[usize]| -> String {
                values.iter().map(|value| format!(" {value:digits$}")).collect()
            };
            writeln!(f, "{name:>margin$} |{}", line(&Vec::from_iter(0..width)))?;
            writeln!(f, "{}+{}", "-".repeat(margin + 1), "-".repeat(width * (digits + 1)))?;
            for row in 0..height {
                writeln!(f, "{row:>margin$} |{}", line(&cells[row * width..][..width]))?;
            }
            return Ok(());
        }
        for (row, value) in tuples(columns).zip(cells) {
            let mut rest = &row[..];
            let mut arguments = vec![];
            for (binders, _) in places(operation) {
                let values = rest.split_off(..sizes.points(binders)).unwrap_or_default();
                arguments.push(self.function(binders, values));
            }
            if arguments.is_empty() {
                writeln!(f, "{name} = {value}")?;
            } else {
                writeln!(f, "{name}({}) = {value}", arguments.join(", "))?;
            }
        }
        Ok(())
    }
}

fn joined(numbers: &[usize], separator: &str) -> String {
    Vec::from_iter(numbers.iter().map(ToString::to_string)).join(separator)
}

impl fmt::Display for FiniteModel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ModelTables { sizes, tables, goal, assignment } = &*self.0;
        for (sort, size) in &sizes.0 {
            writeln!(f, "{sort} = {{{}}}", joined(&Vec::from_iter(0..*size), ", "))?;
        }
        for (operation, cells) in tables.iter().filter(|(_, cells)| !cells.is_empty()) {
            writeln!(f)?;
            self.table(f, operation, cells)?;
        }
        let mut assigned = vec![];
        for (m, values) in goal.metavariables().iter().zip(assignment) {
            assigned.push(format!("{} = {}", m.name(), self.function(m.parameters(), values)));
        }
        let [left, right] = self.sides(goal, assignment.clone());
        if assigned.is_empty() {
            writeln!(f, "\nThen")?;
        } else {
            writeln!(f, "\nWith {},", assigned.join(", "))?;
        }
        writeln!(f, "  {} = {left}\n  {} = {right}", goal.left(), goal.right())
    }
}
