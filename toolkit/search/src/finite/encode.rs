//! "Is there a model of these sizes?" as a propositional formula.
//!
//! Each cell of each table has a literal for each value. Every axiom is then evaluated at every
//! assignment, with those unknown cells for its operators.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;
use soas_families::Metavariable;
use soas_initial::{Head, Term};
use soas_meter::Effort;
use soas_patterns::tuples;
use soas_signatures::Operation;

use super::{FiniteModel, Question, Sizes, declared, places, position};
use crate::Ending;

/// A formula with more literals than this is not built, which bounds the memory.
const MOST_LITERALS: usize = 8_000_000;

pub enum SolverAnswer {
    Found(FiniteModel),
    /// There is none, or the formula is too large.
    Closed,
    /// The solver needs more work.
    Undecided,
}

/// An element: known, or one of several, of which the literal that is true says which.
#[derive(Clone, PartialEq, Eq, Hash)]
enum CellValue {
    Known(usize),
    Open(Rc<[Lit]>),
}

impl CellValue {
    /// Each element that it may be, with the literal that says so, if any.
    fn options(&self) -> Vec<(usize, Option<Lit>)> {
        match self {
            CellValue::Known(element) => vec![(*element, None)],
            CellValue::Open(literals) => literals.iter().copied().map(Some).enumerate().collect(),
        }
    }
}

struct OpenTable {
    columns: Vec<usize>,
    size: usize,
    cells: Vec<CellValue>,
}

struct Interrupt<'a> {
    effort: &'a Effort<'a>,
    work: Cell<usize>,
}

/// What the solver does between two calls of `stop` takes about this much work.
const DECISION: usize = 10;

impl Callbacks for Interrupt<'_> {
    fn stop(&self) -> bool {
        self.work.set(self.work.get().saturating_sub(DECISION));
        self.work.get() == 0 || self.effort.spend(DECISION).is_err()
    }
}

struct Formula<'a> {
    solver: Solver<Interrupt<'a>>,
    sizes: &'a Sizes,
    effort: &'a Effort<'a>,
    literals: usize,
    operations: FxHashMap<Operation, Rc<OpenTable>>,
    metavariables: FxHashMap<Metavariable, Rc<OpenTable>>,
    /// What a table gave at arguments that were not all known. The table is kept so that its address stays its own.
    applied: FxHashMap<(usize, Vec<CellValue>), (CellValue, Rc<OpenTable>)>,
}

pub fn solve(
    question: &Question,
    sizes: &Sizes,
    work: usize,
    effort: &Effort,
) -> Result<SolverAnswer, Ending> {
    let solver = Solver::new(SolverOpts::default(), Interrupt { effort, work: work.into() });
    let (operations, metavariables, applied) = Default::default();
    let mut formula =
        Formula { solver, sizes, effort, literals: 0, operations, metavariables, applied };
    let built = formula.build(question);
    effort.spend(50)?;
    let Some(assignment) = built else { return Ok(SolverAnswer::Closed) };
    let answer = formula.solver.solve_limited(&[]);
    if answer != lbool::TRUE {
        effort.spend(1)?;
        return Ok(if answer == lbool::FALSE {
            SolverAnswer::Closed
        } else {
            SolverAnswer::Undecided
        });
    }
    let is_true = |(_, literal): &(usize, Option<Lit>)| {
        literal.is_none_or(|literal| formula.solver.value_lit(literal) == lbool::TRUE)
    };
    let read = |table: &OpenTable| {
        table
            .cells
            .iter()
            .map(|cell| cell.options().into_iter().find(is_true).map_or(0, |(element, _)| element))
            .collect()
    };
    let tables = question
        .operations
        .iter()
        .map(|operation| (operation.clone(), read(&formula.operations[operation])))
        .collect();
    Ok(SolverAnswer::Found(FiniteModel::new(
        sizes.clone(),
        tables,
        question.goal.clone(),
        assignment.iter().map(|table| read(table)).collect(),
    )))
}

impl Formula<'_> {
    /// Returns the tables of the goal's metavariables, unless the formula is too large or plainly false.
    fn build(&mut self, question: &Question) -> Option<Vec<Rc<OpenTable>>> {
        let sizes = self.sizes;
        let rows = |columns: &[usize]| columns.iter().copied().fold(1, usize::saturating_mul);
        question.axioms.iter().try_for_each(|axiom| {
            (rows(&sizes.columns(declared(axiom))?) < MOST_LITERALS / 8).then_some(())
        })?;
        // Elements can be renamed, so the n-th constant of a sort may as well be among its first n.
        let mut constants = FxHashMap::default();
        let mut unknown = |this: &mut Self, columns: Vec<usize>, sort| {
            let (size, earlier) = (sizes.of(sort), constants.entry(sort).or_insert(0));
            *earlier += usize::from(columns.is_empty());
            let options = if columns.is_empty() { size.min(*earlier) } else { size };
            this.grow(rows(&columns).saturating_mul(1 + size * size))?;
            let cells = (0..rows(&columns)).map(|_| this.choice(options)).collect::<Option<_>>()?;
            Some(Rc::new(OpenTable { columns, size, cells }))
        };
        let goal = declared(&question.goal)
            .map(|(parameters, sort)| unknown(self, sizes.each(parameters), sort))
            .collect::<Option<Vec<_>>>()?;
        for operation in &question.operations {
            let table = unknown(self, sizes.columns(places(operation))?, operation.sort())?;
            self.operations.insert(operation.clone(), table);
        }
        for axiom in &question.axioms {
            for assignment in tuples(sizes.columns(declared(axiom))?) {
                let mut values = assignment.into_iter().map(CellValue::Known);
                for m in axiom.metavariables() {
                    let cells = values.by_ref().take(sizes.points(m.parameters())).collect();
                    self.metavariables.insert(
                        m.clone(),
                        Rc::new(OpenTable {
                            columns: sizes.each(m.parameters()),
                            size: sizes.of(m.sort()),
                            cells,
                        }),
                    );
                }
                let (left, right) =
                    (self.evaluate(axiom.left(), &[])?, self.evaluate(axiom.right(), &[])?);
                self.implies(&[], &left, &right)?;
                self.implies(&[], &right, &left)?;
            }
        }
        self.metavariables =
            question.goal.metavariables().iter().cloned().zip(goal.iter().cloned()).collect();
        let (left, right) =
            (self.evaluate(question.goal.left(), &[])?, self.evaluate(question.goal.right(), &[])?);
        for (element, a) in left.options() {
            right.options().into_iter().filter(|(other, _)| *other == element).try_for_each(
                |(_, b)| self.clause(a.into_iter().chain(b).map(|literal| !literal)),
            )?;
        }
        Some(goal)
    }

    fn grow(&mut self, literals: usize) -> Option<()> {
        self.literals = self.literals.saturating_add(literals);
        (self.literals < MOST_LITERALS && self.effort.spend(1).is_ok()).then_some(())
    }

    fn clause(&mut self, literals: impl Iterator<Item = Lit>) -> Option<()> {
        let mut literals: Vec<_> = literals.collect();
        self.grow(literals.len())?;
        self.solver.add_clause_reuse(&mut literals).then_some(())
    }

    /// Exactly one of `size` elements.
    fn choice(&mut self, size: usize) -> Option<CellValue> {
        if size == 1 {
            return Some(CellValue::Known(0));
        }
        let literals: Rc<[Lit]> =
            (0..size).map(|_| Lit::new(self.solver.new_var_default(), true)).collect();
        self.clause(literals.iter().copied())?;
        for (i, &a) in literals.iter().enumerate() {
            literals[..i].iter().try_for_each(|&b| self.clause([!a, !b].into_iter()))?;
        }
        Some(CellValue::Open(literals))
    }

    /// If all the `conditions` hold, then `b` is whatever `a` is.
    fn implies(&mut self, conditions: &[Lit], a: &CellValue, b: &CellValue) -> Option<()> {
        let theirs = b.options();
        for (element, literal) in a.options() {
            let same = theirs.iter().find(|(other, _)| *other == element);
            if !matches!(same, Some((_, None))) {
                self.clause(
                    conditions
                        .iter()
                        .copied()
                        .chain(literal)
                        .map(|condition| !condition)
                        .chain(same.and_then(|(_, literal)| *literal)),
                )?;
            }
        }
        Some(())
    }

    /// `term`, where its variables have the `bound` elements, innermost first.
    fn evaluate(&mut self, term: &Term, bound: &[usize]) -> Option<CellValue> {
        self.grow(1)?;
        let table = match term.head() {
            Head::Variable(v) => return Some(CellValue::Known(bound[v.index().0])),
            Head::Operation(operation) => self.operations.get(operation)?.clone(),
            Head::Metavariable(m) => self.metavariables.get(m)?.clone(),
        };
        let mut arguments = vec![];
        for argument in term.arguments() {
            let binders = argument.context().sorts().take(argument.context().len() - bound.len());
            for point in tuples(binders.map(|sort| self.sizes.of(sort)).collect()) {
                arguments.push(self.evaluate(&argument, &[&point, bound].concat())?);
            }
        }
        self.apply(table, arguments)
    }

    fn apply(&mut self, table: Rc<OpenTable>, arguments: Vec<CellValue>) -> Option<CellValue> {
        let options: Vec<_> = arguments.iter().map(CellValue::options).collect();
        let cell = |row: &[usize]| {
            &table.cells[position(
                row.iter().zip(&options).map(|(&i, options)| options[i].0),
                &table.columns,
            )]
        };
        if arguments.iter().all(|argument| matches!(argument, CellValue::Known(_))) {
            return Some(cell(&vec![0; arguments.len()]).clone());
        }
        let key = (Rc::as_ptr(&table).addr(), arguments);
        if let Some((known, _)) = self.applied.get(&key) {
            return Some(known.clone());
        }
        self.grow(16)?;
        let result = self.choice(table.size)?;
        for row in tuples(options.iter().map(Vec::len).collect()) {
            let conditions: Vec<_> =
                row.iter().zip(&options).filter_map(|(&i, options)| options[i].1).collect();
            // Both directions say the same, and the solver propagates much better with both.
            self.implies(&conditions, cell(&row), &result)?;
            self.implies(&conditions, &result, cell(&row))?;
        }
        self.applied.insert(key, (result.clone(), table));
        Some(result)
    }
}
