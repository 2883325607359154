//! Solving one judgement.
//!
//! A query is compiled as a rule is, but its inputs may be large or have free variables. So each is first
//! taken out: `of(app(not, true), t)` becomes `of(m, t)`, and the search starts with `m` known.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use soas_equational::Equation;
use soas_families::{Context, Map, Metavariable, Name, Renaming, Sort};
use soas_initial::Term;
use soas_meter::Limits;
use soas_rules::DerivationTree;
use soas_rules::clause::Clause;
use soas_rules::clause::modes::Slots;
use soas_rules::derivation::{Assignment, Checker};
use soas_rules::formula::Connective;
use soas_rules::{Fault, Flaw, or_at_the_only_sort};

use crate::machine::System;
use crate::machine::{Cut, DeadEnd, Machine, Tables, Task};
use crate::rules::Rules;

/// A judgement whose inputs are known, and whose outputs may be names.
pub struct Query {
    system: Arc<System>,
    tables: Tables,
    clause: Clause,
    given: Assignment,
    context: Context,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answers {
    /// A derivation for each different answer.
    pub derivations: Vec<DerivationTree>,
    /// The limit that ended the search, if one did. Then there may be more answers.
    pub cut: Option<Cut>,
    /// If there is surely no derivation, the deepest premise that failed.
    pub dead_end: Option<DeadEnd>,
}

impl Rules {
    /// The query that is the one premise of `formula`, with the `named` terms for some of its metavariables.
    #[doc(hidden)]
    pub fn query(&self, formula: &Equation, named: &[(&str, Term)]) -> Result<Query, Flaw> {
        or_at_the_only_sort(&self.system().signature, formula, |formula| {
            self.compile(formula, named)
        })
    }

    fn compile(&self, formula: &Equation, named: &[(&str, Term)]) -> Result<Query, Flaw> {
        let system = self.system();
        let name = Name::default();
        let flaw = Flaw::in_whole(&name);
        let (context, mut given) = in_one_context(formula, named).map_err(&flaw)?;
        let formula = closed(system, formula, &context, &mut given)
            .ok_or_else(|| flaw(Fault::NoJudgement))?;
        for (_, term) in &given {
            system.check_term(term).map_err(&flaw)?;
        }
        let mut tables = system.tables.clone();
        let mut clause =
            Clause::new(name.clone(), &formula, &system.relations, &mut tables).map_err(&flaw)?;
        let mut known = Slots::new();
        let mut values = vec![];
        for (slot, m) in (0..).zip(formula.metavariables()) {
            let value = given.iter().find(|(other, _)| other == m).map(|(_, term)| term.clone());
            if value.is_some() {
                known.insert(slot);
            }
            values.push(vec![value]);
        }
        // A sort variable of an input stands only for itself. The search finds the others.
        let fixed = input_sorts(&given);
        let mut sorts = vec![];
        for (slot, sort) in clause.sort_slots().zip(&clause.sort_variables) {
            if fixed.contains(sort) {
                known.insert(slot);
                sorts.push(Some(sort.clone()));
            } else {
                sorts.push(None);
            }
        }
        clause.check_as_query(known)?;
        let given = Assignment { lengths: vec![None; clause.lists.lengths()], sorts, values };
        Ok(Query { system: self.system().clone(), tables, clause, given, context })
    }
}

type Given = Vec<(Metavariable, Term)>;

/// The context of `formula` or of the `named` terms, and those terms in it.
fn in_one_context(formula: &Equation, named: &[(&str, Term)]) -> Result<(Context, Given), Fault> {
    let term = |m: &Metavariable| {
        named.iter().find(|(name, _)| *name == &**m.name()).map(|(_, term)| term)
    };
    let pairs = Vec::from_iter(formula.metavariables().iter().filter_map(|m| Some((m, term(m)?))));
    let outer = pairs
        .iter()
        .map(|(m, term)| term.context().skip(m.parameters().len().min(term.context().len())));
    let context = [formula.context()].into_iter().chain(outer).find(|context| !context.is_empty());
    let context = context.cloned().unwrap_or(Context::EMPTY);
    let mut given = vec![];
    for (m, term) in pairs {
        let elsewhere = || Fault::Context(m.name().clone());
        let moved = if term.context() == m.parameters() {
            term.rename(&Renaming::left(term.context(), &context)).map_err(|_| elsewhere())?
        } else if term.context().is_concatenation(m.parameters(), &context) {
            term.clone()
        } else {
            return Err(elsewhere());
        };
        given.push((m.clone(), moved));
    }
    Ok((context, given))
}

/// `formula` with no free variable, and no argument that is known. New metavariables are `given` those,
/// so that the size of an input does not count against the limit on rules.
fn closed(
    system: &System,
    formula: &Equation,
    context: &Context,
    given: &mut Given,
) -> Option<Equation> {
    let nothing = &Context::EMPTY;
    let left = system.without_inputs(formula.left(), formula.context(), context, given)?;
    let holes = formula.context().vars().map(|v| give(nothing, Term::variable(&v), nothing, given));
    let holes = Map::from_images(formula.context(), nothing, holes.collect()).ok()?;
    Equation::new(vec![], left.substitute(&holes).ok()?, formula.right().substitute(&holes).ok()?)
        .ok()
}

/// A new metavariable for `value`, applied to its `parameters` in `context`.
fn give(parameters: &Context, value: Term, context: &Context, given: &mut Given) -> Term {
    let m =
        Metavariable::new(format!("({})", given.len()), parameters.clone(), value.sort().clone());
    given.push((m.clone(), value));
    Term::hole(&m, context)
}

impl System {
    /// `formula` with a new metavariable for each known argument. Its free variables are `free`, which is
    /// either empty or the `context` of the query.
    fn without_inputs(
        &self,
        formula: &Term,
        free: &Context,
        context: &Context,
        given: &mut Given,
    ) -> Option<Term> {
        let is_connective = Connective::at_root(formula).is_some();
        let operation = formula.operation()?;
        let modes = self.relations.get(operation.name()).map(|relation| relation.modes(operation));
        let hidden = operation.lengths().len() + operation.sorts().len();
        let argument = |(position, argument): (usize, Term)| {
            if is_connective && *argument.sort() == soas_rules::formula::sort() {
                return soas_families::deep(|| {
                    self.without_inputs(&argument, free, context, given)
                });
            }
            // The search is to find the sorts that an output leaves open.
            let is_output = modes.as_ref().is_some_and(|modes| !modes[hidden + position]);
            let is_open = || {
                let known = input_sorts(given);
                let operations = argument.operations();
                let variables = Sort::variables(operations.iter().flat_map(|inner| inner.sorts()));
                variables.iter().any(|sort| !known.contains(sort))
            };
            if argument.tree().has_metavariable() || is_output && is_open() {
                return Some(argument);
            }
            let bound = argument.context().len() - free.len();
            let mut binders = Context::EMPTY;
            for v in argument.context().vars().take(bound).rev() {
                binders = binders.with(v.name().clone(), v.sort().clone());
            }
            let value = if free.is_empty() {
                argument.rename(&Renaming::left(&binders, context)).ok()?
            } else {
                argument
            };
            Some(give(&binders, value, free, given))
        };
        let arguments: Vec<_> =
            formula.arguments().enumerate().map(argument).collect::<Option<_>>()?;
        formula.with_arguments(arguments).ok()
    }
}

/// The sort variables in the `given` terms and their contexts.
fn input_sorts(given: &Given) -> Vec<Sort> {
    let terms = given.iter().map(|(_, term)| term);
    let operations = Vec::from_iter(terms.clone().flat_map(Term::operations));
    let inside = operations.iter().flat_map(|operation| operation.sorts());
    Sort::variables(
        terms.flat_map(|term| term.context().sorts().chain([term.sort()])).chain(inside),
    )
}

impl Query {
    fn start(&self, limits: &Limits) -> Option<(Machine<'_>, Task<'_>)> {
        let mut machine = Machine::new(&self.system, &self.tables, limits);
        let scope = machine.import_context(&self.context);
        let slots = machine.import_assignment(&self.clause, &self.given, self.context.len())?;
        Some((machine, Task { premises: &self.clause.groups[0], slots, scope }))
    }

    /// The first answer, if there is one.
    pub fn first(&self, limits: &Limits) -> Answers {
        self.answers(1, limits)
    }

    /// Every answer.
    pub fn all(&self, limits: &Limits) -> Answers {
        self.answers(usize::MAX, limits)
    }

    /// What it derives in each answer, as the plain solver finds them; `None` if that gives up.
    #[doc(hidden)]
    pub fn all_plainly(&self) -> Option<Vec<Term>> {
        let has_fixed_sorts = self.given.sorts.iter().any(Option::is_some);
        if has_fixed_sorts || self.clause.lists.lengths() > 0 {
            return None;
        }
        let (query, values) = self.clause.member(&self.given)?;
        let premise =
            query.left().weaken(&self.context).metasubstitute(&values).ok()?.argument(0)?;
        soas_rules::plain::answers(&self.system, &premise).ok()
    }

    fn answers(&self, most: usize, limits: &Limits) -> Answers {
        let mut derivations = vec![];
        let mut seen = FxHashSet::default();
        let mut lines = 0usize;
        let Some((mut machine, task)) = self.start(limits) else {
            return Answers { derivations, cut: Some(Cut::Refused), dead_end: None };
        };
        let ending = machine.solve_all(task, |machine, root| {
            machine.check_limits()?;
            let answer = machine.exporter().assignment(&self.clause, task.slots, &self.context);
            let Assignment { lengths, values, .. } = answer.ok_or(Cut::Refused)?;
            if seen.insert((lengths, values))
                && let Some(tree) =
                    machine.derivations((&self.clause, 0), task, root, &self.context)?.pop()
            {
                lines = lines.saturating_add(tree.lines().count());
                derivations.push(tree);
            }
            if derivations.len() >= most {
                return Ok(ControlFlow::Break(()));
            }
            if lines > limits.memory / LINE_BYTES {
                return Err(Cut::Memory);
            }
            Ok(ControlFlow::Continue(()))
        });
        let has_none = ending.is_ok() && derivations.is_empty();
        let dead_end = if has_none { self.dead_end(limits) } else { None };
        Answers { derivations, cut: ending.err(), dead_end }
    }

    /// Searches again, this time for the deepest premise that fails.
    fn dead_end(&self, limits: &Limits) -> Option<DeadEnd> {
        let (mut machine, task) = self.start(limits)?;
        machine.explain(task, (&self.clause, 0), &self.context)
    }
}

/// About what one line of a derivation takes.
const LINE_BYTES: usize = 1_024;

impl Machine<'_> {
    /// The checked derivations of the solution at `root` of `task`, which is this `group` of `clause`.
    pub fn derivations(
        &self,
        (clause, group): (&Clause, usize),
        task: Task,
        root: u32,
        context: &Context,
    ) -> Result<Vec<DerivationTree>, Cut> {
        if self.rules_used(root).count() > self.meter.memory / LINE_BYTES {
            return Err(Cut::Memory);
        }
        let mut export = self.exporter();
        let mut checked = || {
            let assignment = export.assignment(clause, task.slots, context)?;
            let steps = export.steps(root)?;
            let groups = clause.instance(&assignment, context, &mut export.evaluator)?;
            Checker::run(&mut export.evaluator, &groups[group], context, steps)
        };
        checked().ok_or_else(|| if export.evaluator.is_late() { Cut::Time } else { Cut::Refused })
    }
}
