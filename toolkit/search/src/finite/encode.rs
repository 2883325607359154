//! "Is there a model of these sizes?" as a propositional formula.
//!
//! Each cell of each table has a literal for each value. Every axiom is then evaluated at every
//! assignment, with those unknown cells for its operators.
//!
//! Take `f(f(a)) = a` over {0, 1}, at a = 0. The inner `f(0)` is a cell. Which cell the outer `f`
//! reads depends on that, so its value `r` gets fresh literals, and clauses that say:
//!
//! ```text
//! if f(0) = 0 then r = f(0)
//! if f(0) = 1 then r = f(1)
//! r = 0
//! ```

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;
use soas_equational::Equation;
use soas_families::{Metavariable, Sort};
use soas_initial::{Head, Term};
use soas_meter::Effort;
use soas_patterns::tuples;
use soas_signatures::Operation;

use super::model::FiniteModel;
use super::question::Question;
use super::sizes::{Sizes, count_tuples, declared, places, position};
use crate::ending::Ending;

/// A formula with more literals than this is not built, which bounds the memory.
const MOST_LITERALS: usize = 8_000_000;

pub enum SolverAnswer {
    Found(FiniteModel),
    /// There is none, or the formula is too large.
    Closed,
    /// The solver needs more work.
    Undecided,
}

/// An element of a sort. An open one has a literal for each element that it may be, and just one is true.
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

/// A table whose cells the solver is to fill.
struct OpenTable {
    columns: Vec<usize>,
    /// The number of values that a cell can have.
    size: usize,
    cells: Vec<CellValue>,
}

/// Stops the solver when it has done its `work`, or the whole `effort` is spent.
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

/// Its methods return `None` once it is too large or plainly false, or the effort is spent.
struct Formula<'a> {
    solver: Solver<Interrupt<'a>>,
    sizes: &'a Sizes,
    effort: &'a Effort<'a>,
    literals: usize,
    operations: FxHashMap<Operation, Rc<OpenTable>>,
    metavariables: FxHashMap<Metavariable, Rc<OpenTable>>,
    /// What a table gave at arguments that were not all known. The key has the table's address, so
    /// the table is kept too, lest another get that address.
    applied: FxHashMap<(usize, Vec<CellValue>), (CellValue, Rc<OpenTable>)>,
}

pub fn solve(
    question: &Question,
    sizes: &Sizes,
    work: usize,
    effort: &Effort,
) -> Result<SolverAnswer, Ending> {
    let solver = Solver::new(SolverOpts::default(), Interrupt { effort, work: work.into() });
    let mut formula = Formula {
        solver,
        sizes,
        effort,
        literals: 0,
        operations: FxHashMap::default(),
        metavariables: FxHashMap::default(),
        applied: FxHashMap::default(),
    };
    let built = formula.build(question);
    effort.spend(50)?;
    let Some(assignment) = built else { return Ok(SolverAnswer::Closed) };
    let answer = formula.solver.solve_limited(&[]);
    if answer != lbool::TRUE {
        effort.spend(1)?;
        if answer == lbool::FALSE {
            return Ok(SolverAnswer::Closed);
        }
        return Ok(SolverAnswer::Undecided);
    }
    let mut tables = vec![];
    for operation in &question.operations {
        tables.push((operation.clone(), formula.read(&formula.operations[operation])));
    }
    let assignment = assignment.iter().map(|table| formula.read(table)).collect();
    let model = FiniteModel::new(sizes.clone(), tables, question.goal.clone(), assignment);
    Ok(SolverAnswer::Found(model))
}

impl Formula<'_> {
    /// Says that the axioms hold and the goal fails. Returns the tables of the goal's metavariables.
    fn build(&mut self, question: &Question) -> Option<Vec<Rc<OpenTable>>> {
        let sizes = self.sizes;
        for axiom in &question.axioms {
            if count_tuples(&sizes.columns(declared(axiom))?) >= MOST_LITERALS / 8 {
                return None;
            }
        }
        let mut constants = FxHashMap::default();
        let mut assignment = vec![];
        for (parameters, sort) in declared(&question.goal) {
            assignment.push(self.open_table(sizes.each(parameters), sort, &mut constants)?);
        }
        for operation in &question.operations {
            let columns = sizes.columns(places(operation))?;
            let table = self.open_table(columns, operation.sort(), &mut constants)?;
            self.operations.insert(operation.clone(), table);
        }
        for axiom in &question.axioms {
            self.holds(axiom)?;
        }
        self.fails(&question.goal, &assignment)?;
        Some(assignment)
    }

    /// A table of unknown elements of `sort`. `constants` counts each sort's tables with no columns.
    fn open_table<'s>(
        &mut self,
        columns: Vec<usize>,
        sort: &'s Sort,
        constants: &mut FxHashMap<&'s Sort, usize>,
    ) -> Option<Rc<OpenTable>> {
        let size = self.sizes.of(sort);
        let mut options = size;
        if columns.is_empty() {
            // Elements can be renamed, so the n-th constant of a sort may as well be among its first n.
            let count = constants.entry(sort).or_insert(0);
            *count += 1;
            options = size.min(*count);
        }
        let rows = count_tuples(&columns);
        self.grow(rows.saturating_mul(1 + size * size))?;
        let cells = (0..rows).map(|_| self.choice(options)).collect::<Option<_>>()?;
        Some(Rc::new(OpenTable { columns, size, cells }))
    }

    /// The sides of `axiom` are equal at every assignment.
    fn holds(&mut self, axiom: &Equation) -> Option<()> {
        let sizes = self.sizes;
        for assignment in tuples(sizes.columns(declared(axiom))?) {
            let mut values = assignment.into_iter().map(CellValue::Known);
            for m in axiom.metavariables() {
                let cells = values.by_ref().take(sizes.points(m.parameters())).collect();
                let columns = sizes.each(m.parameters());
                let table = OpenTable { columns, size: sizes.of(m.sort()), cells };
                self.metavariables.insert(m.clone(), Rc::new(table));
            }
            let left = self.evaluate(axiom.left(), &[])?;
            let right = self.evaluate(axiom.right(), &[])?;
            self.implies(&[], &left, &right)?;
            self.implies(&[], &right, &left)?;
        }
        Some(())
    }

    /// The sides of `goal` differ at this `assignment`.
    fn fails(&mut self, goal: &Equation, assignment: &[Rc<OpenTable>]) -> Option<()> {
        self.metavariables =
            goal.metavariables().iter().cloned().zip(assignment.iter().cloned()).collect();
        let left = self.evaluate(goal.left(), &[])?;
        let right = self.evaluate(goal.right(), &[])?;
        for (element, on_left) in left.options() {
            for (other, on_right) in right.options() {
                if other == element {
                    let both = [on_left, on_right].into_iter().flatten();
                    self.clause(both.map(|literal| !literal))?;
                }
            }
        }
        Some(())
    }

    /// The elements that the solver has put into `table`.
    fn read(&self, table: &OpenTable) -> Vec<usize> {
        let is_true = |literal: &Lit| self.solver.value_lit(*literal) == lbool::TRUE;
        let element = |cell: &CellValue| match cell {
            CellValue::Known(element) => *element,
            CellValue::Open(literals) => literals.iter().position(is_true).unwrap_or(0),
        };
        table.cells.iter().map(element).collect()
    }

    /// Counts so many more `literals` against the limit.
    fn grow(&mut self, literals: usize) -> Option<()> {
        self.literals = self.literals.saturating_add(literals);
        if self.literals >= MOST_LITERALS {
            return None;
        }
        self.effort.spend(1).ok()
    }

    /// At least one of `literals` is true.
    fn clause(&mut self, literals: impl Iterator<Item = Lit>) -> Option<()> {
        let mut literals: Vec<_> = literals.collect();
        self.grow(literals.len())?;
        let may_be_satisfiable = self.solver.add_clause_reuse(&mut literals);
        if may_be_satisfiable { Some(()) } else { None }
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
            for &b in &literals[..i] {
                self.clause([!a, !b].into_iter())?;
            }
        }
        Some(CellValue::Open(literals))
    }

    /// If all the `conditions` hold, then `b` is whatever `a` is.
    fn implies(&mut self, conditions: &[Lit], a: &CellValue, b: &CellValue) -> Option<()> {
        let options_of_b = b.options();
        for (element, a_is_it) in a.options() {
            let b_is_it = match options_of_b.iter().find(|(other, _)| *other == element) {
                // `b` is known to be this element.
                Some((_, None)) => continue,
                Some((_, Some(literal))) => Some(*literal),
                // `b` cannot be this element, so one of the premises must fail.
                None => None,
            };
            let premises = conditions.iter().copied().chain(a_is_it);
            self.clause(premises.map(|premise| !premise).chain(b_is_it))?;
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

    /// The value of `table` at `arguments`.
    fn apply(&mut self, table: Rc<OpenTable>, arguments: Vec<CellValue>) -> Option<CellValue> {
        let options: Vec<_> = arguments.iter().map(CellValue::options).collect();
        let cell = |row: &[usize]| {
            let elements = row.iter().zip(&options).map(|(&i, options)| options[i].0);
            &table.cells[position(elements, &table.columns)]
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
