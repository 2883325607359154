//! Finite models. Each sort is a small set and each operator a table; an argument that binds is a
//! function, so an operator that binds is a function of functions.

mod encode;
mod model;

use soas_families::{Context, Sort};
use soas_signatures::{Argument, Operation};

use encode::{SolverAnswer, solve};
pub use model::FiniteModel;

use super::{Ending, instantiations};
use soas_equational::{Equation, Theory};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;

/// What a model must give a meaning to, and make true and false.
struct Question {
    sorts: Vec<Sort>,
    operations: Vec<Operation>,
    /// At every sort, and with metavariables for their variables.
    axioms: Vec<Equation>,
    goal: Equation,
}

/// The number of elements of each sort.
#[derive(Clone, Debug)]
struct Sizes(Vec<(Sort, usize)>);

impl Sizes {
    fn of(&self, sort: &Sort) -> usize {
        self.0.iter().find(|(own, _)| own == sort).map_or(0, |(_, size)| *size)
    }

    /// The sizes of the variables of `context`.
    fn each(&self, context: &Context) -> Vec<usize> {
        context.sorts().map(|sort| self.of(sort)).collect()
    }

    /// The number of tuples of values for `context`.
    fn points(&self, context: &Context) -> usize {
        self.each(context).into_iter().fold(1, usize::saturating_mul)
    }

    /// A row of a table is the value of each argument at each of its points. These are the numbers
    /// of values that those have; `None` if there are more than any table could.
    fn columns<'a>(
        &self,
        places: impl IntoIterator<Item = (&'a Context, &'a Sort)>,
    ) -> Option<Vec<usize>> {
        let columns = places
            .into_iter()
            .flat_map(|(binders, sort)| std::iter::repeat_n(self.of(sort), self.points(binders)));
        Some(Vec::from_iter(columns.take(1 << 12))).filter(|columns| columns.len() < 1 << 12)
    }
}

fn places(operation: &Operation) -> impl Iterator<Item = (&Context, &Sort)> {
    operation.arguments().iter().map(|Argument { binders, sort }| (binders, sort))
}

fn declared(equation: &Equation) -> impl Iterator<Item = (&Context, &Sort)> {
    equation.metavariables().iter().map(|m| (m.parameters(), m.sort()))
}

/// The position of `digits` among the tuples that count up to `sizes`.
fn position(digits: impl IntoIterator<Item = usize>, sizes: &[usize]) -> usize {
    digits.into_iter().zip(sizes).fold(0, |position, (digit, size)| position * size + digit)
}

/// `equation` with metavariables for its variables, unless it is too large.
fn closed(equation: &Equation) -> Option<Equation> {
    equation.closed().ok().filter(|e| e.left().size().max(e.right().size()) <= LARGEST_TERM)
}

/// The most instances of polymorphic operators and axioms, and the most choices of sizes, to consider.
const MOST: usize = 10_000;
const LARGEST_SORT: usize = 16;

impl Question {
    fn new(theory: &Theory, goal: &Equation) -> Result<Question, Ending> {
        if theory.is_partial() {
            return Err(Ending::AxiomsLeftOut);
        }
        if theory.signature().is_infinite() {
            return Err(Ending::InfinitelyManyOperators);
        }
        let bases =
            theory.signature().sorts().iter().map(|constructor| {
                constructor.apply(vec![]).map_err(|_| Ending::InfinitelyManySorts)
            });
        let mut sorts = bases.collect::<Result<Vec<_>, _>>()?;
        sorts.extend(goal.sort_variables());
        let at_each = |operator: &soas_signatures::Operator| {
            Vec::from_iter(
                instantiations(operator.parameters(), &sorts)
                    .take(MOST)
                    .map(|mut at| operator.generic().instantiate(&mut at)),
            )
        };
        let operations: Vec<_> =
            theory.signature().operators().iter().flat_map(at_each).take(MOST).collect();
        let at_each = |axiom: &Equation| {
            Vec::from_iter(
                instantiations(&axiom.sort_variables(), &sorts)
                    .take(MOST)
                    .map(|mut at| closed(&axiom.instantiate(&mut at))),
            )
        };
        let axioms = theory
            .axioms()
            .iter()
            .flat_map(|(_, axiom)| at_each(axiom))
            .take(MOST)
            .collect::<Option<Vec<_>>>();
        let is_known = |operation: Operation| operations.contains(&operation);
        match (axioms, closed(goal)) {
            (Some(axioms), Some(goal))
                if operations.len().max(axioms.len()) < MOST
                    && goal.operations().all(is_known)
                    && goal.sorts().iter().all(|sort| sorts.contains(sort)) =>
            {
                Ok(Question { sorts, operations, axioms, goal })
            }
            _ => Err(Ending::Exhausted),
        }
    }

    /// The ways to give the sorts `extra` elements beyond their `least`.
    fn sizes(&self, least: &[usize], extra: usize) -> Vec<Sizes> {
        let mut all = vec![least.to_vec()];
        for _ in 0..extra {
            // Adding only at or before the first sort that has grown makes each choice once.
            let grown = |sizes: &Vec<usize>| {
                let first = sizes
                    .iter()
                    .zip(least)
                    .position(|(size, least)| size > least)
                    .unwrap_or(sizes.len() - 1);
                Vec::from_iter((0..=first).map(|sort| {
                    Vec::from_iter(
                        sizes.iter().enumerate().map(|(i, size)| size + usize::from(i == sort)),
                    )
                }))
            };
            all = all.iter().flat_map(grown).take(MOST / self.sorts.len().max(1) + 1).collect();
        }
        all.into_iter()
            .map(|sizes| Sizes(self.sorts.iter().cloned().zip(sizes).collect()))
            .collect()
    }
}

/// A model of `theory` in which the sides of `goal` differ.
///
/// Sizes are tried from the smallest, in rounds. Each round takes in larger ones and gives those
/// still open more work, so that a size that is hard to rule out does not hide a model just above it.
pub(super) fn search(
    theory: &Theory,
    goal: &Equation,
    effort: &Effort,
) -> Result<FiniteModel, Ending> {
    let question = Question::new(theory, goal)?;
    let least = |others: usize| {
        Vec::from_iter(
            question.sorts.iter().map(|sort| if sort == goal.left().sort() { 2 } else { others }),
        )
    };
    let mut open: Vec<Sizes> = vec![];
    for round in 0usize.. {
        let work = 20_000usize << round.min(20);
        if round < LARGEST_SORT - 1 {
            open.extend(question.sizes(&least(1), round));
        }
        // A sort may be empty too, though a model without such a one says more, and gets a head start.
        if let Some(extra) = round.checked_sub(3).filter(|extra| *extra < LARGEST_SORT) {
            open.extend(
                question
                    .sizes(&least(0), extra)
                    .into_iter()
                    .filter(|sizes| sizes.0.iter().any(|(_, size)| *size == 0)),
            );
        }
        for sizes in std::mem::take(&mut open) {
            match solve(&question, &sizes, work, effort)? {
                SolverAnswer::Found(model) if model.is_right(&question, effort)? => {
                    return Ok(model);
                }
                SolverAnswer::Undecided => open.push(sizes),
                _ => {}
            }
        }
        if open.is_empty() && round > LARGEST_SORT + 3 {
            break;
        }
    }
    Err(Ending::Exhausted)
}
