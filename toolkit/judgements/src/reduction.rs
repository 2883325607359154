//! Following a judgement from a term to a term, step after step.
//!
//! For `step : Table Tm -> Tm` it asks `step(p, a, b)` again and again. The table `p` stays as it is, and
//! each `b` that is found is the next `a`.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use soas_equational::Equation;
use soas_families::{Context, Metavariable, Name};
use soas_initial::Term;
use soas_meter::Limits;
use soas_rules::DerivationTree;
use soas_rules::Fault;
use soas_rules::clause::Clause;
use soas_rules::formula::Connective;
use soas_signatures::Operation;

use crate::machine::System;
use crate::machine::{Cut, Id, Machine, Scope, Tables, Task};
use crate::rules::Rules;

/// A term, and a judgement to follow from it.
pub struct Reduction {
    system: Arc<System>,
    tables: Tables,
    /// `step(a, b)` or `step(p, a, b)`, at the sorts of the inputs. Each argument has a slot, in order.
    clause: Clause,
    /// The inputs at the start. All but one stay as they are.
    inputs: Vec<Term>,
    /// The position of that one.
    moving: usize,
}

/// Where following a judgement ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The last term that was reached.
    pub term: Term,
    /// The steps that led there.
    pub steps: u64,
    /// The limit that ended the run. If there is none and no cycle, the last term has no step.
    pub cut: Option<Cut>,
    /// If the run came back to the last term, after how many steps.
    pub cycle: Option<u64>,
}

/// Every term that can be reached, and the steps between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reducts {
    /// The first is where it starts.
    pub terms: Vec<Term>,
    /// From which term to which, by their positions, and why.
    pub steps: Vec<(usize, usize, DerivationTree)>,
    /// How many of the terms, from the first, have all their steps here.
    pub explored: usize,
    /// The limit that ended the search, if one did.
    pub cut: Option<Cut>,
}

/// What all the steps of a reduction share.
struct Setting {
    scope: Scope,
    inputs: Vec<Id>,
}

impl Rules {
    /// The steps of `judgement` from the last of the `inputs` that has the sort of its one output.
    /// The error has no fault if it is that the judgement is not of that shape.
    #[doc(hidden)]
    pub fn reduction(&self, judgement: &str, inputs: &[Term]) -> Result<Reduction, Option<Fault>> {
        for input in inputs {
            self.system().check_term(input)?;
        }
        let operation = self.step_at(judgement, inputs).ok_or(None)?;
        let output = &operation.arguments()[inputs.len()].sort;
        let moving = inputs.iter().rposition(|input| input.sort() == output).ok_or(None)?;
        let context = inputs[moving].context();
        let mut inputs = inputs.to_vec();
        for input in inputs.iter_mut().filter(|input| input.context() != context) {
            let closed = input.strengthen(input.context().len());
            *input = closed.ok_or(Fault::OpenParameter)?.weaken(context);
        }
        let mut tables = self.system().tables.clone();
        let formula = query_of(&operation).ok_or(None)?;
        let clause = Clause::new(Name::default(), &formula, &self.system().relations, &mut tables)?;
        Ok(Reduction { system: self.system().clone(), tables, clause, inputs, moving })
    }

    /// `judgement` at the sorts of the `inputs`, if it takes those and has one output.
    fn step_at(&self, judgement: &str, inputs: &[Term]) -> Option<Operation> {
        let relation = self.system().relations.get(judgement)?;
        let operator = &relation.operator;
        let is_plain = operator.lists().is_none() && !operator.binds();
        let places = operator.arguments();
        if !is_plain || relation.inputs != inputs.len() || places.len() != inputs.len() + 1 {
            return None;
        }
        let mut sorts = vec![];
        for (place, input) in places.iter().zip(inputs) {
            if !place.sort.matches(input.sort(), &mut sorts) {
                return None;
            }
        }
        // The output may have sort variables that no input has.
        for input in inputs.iter().rev() {
            let mut with_output = sorts.clone();
            if places[inputs.len()].sort.matches(input.sort(), &mut with_output) {
                return Some(
                    operator.generic().instantiate(&mut with_output.into_iter().collect()),
                );
            }
        }
        None
    }
}

/// The query that has a metavariable for each argument of `judgement`.
fn query_of(judgement: &Operation) -> Option<Equation> {
    let nothing = &Context::EMPTY;
    let mut holes = vec![];
    for (number, place) in judgement.arguments().iter().enumerate() {
        let m = Metavariable::new(format!("a{number}"), Context::EMPTY, place.sort.clone());
        holes.push(Term::hole(&m, nothing));
    }
    let step = Term::apply(judgement, nothing, holes).ok()?;
    let left = Term::apply(&Connective::All.operator().generic(), nothing, [step]).ok()?;
    let right =
        Term::apply(&Connective::Any.operator().at_lengths(&[0]).ok()?.generic(), nothing, []);
    Equation::new(vec![], left, right.ok()?).ok()
}

impl Reduction {
    /// The position of the input that takes the steps.
    #[doc(hidden)]
    pub fn moving(&self) -> usize {
        self.moving
    }

    fn start(&self) -> &Term {
        &self.inputs[self.moving]
    }

    /// The slot of the term after a step.
    fn output(&self) -> u32 {
        self.inputs.len() as u32
    }

    /// The variables and the inputs, on the heap of `machine`.
    fn import(&self, machine: &mut Machine) -> Option<Setting> {
        let context = self.start().context();
        let scope = machine.import_context(context);
        let inputs = self.inputs.iter().map(|input| machine.import(input, context.len()));
        Some(Setting { scope, inputs: inputs.collect::<Option<_>>()? })
    }

    fn machine(&self, limits: &Limits) -> Machine<'_> {
        Machine::new(&self.system, &self.tables, limits)
    }

    /// The task of finding a step from `from`. The fuel that was given counts steps of the run, so each search gets the default.
    fn task<'p>(&'p self, machine: &mut Machine<'p>, from: Id, setting: &Setting) -> Task<'p> {
        machine.meter.fuel = machine.meter.steps + Limits::default().fuel;
        let slots = machine.allocate(self.clause.slots());
        for (position, &input) in setting.inputs.iter().enumerate() {
            let value = if position == self.moving { from } else { input };
            machine.set(slots + position as u32, value);
        }
        for (slot, sort) in self.clause.sort_slots().zip(&self.clause.sort_variables) {
            let sort = machine.import_sort(sort);
            machine.set(slots + slot, sort);
        }
        Task { premises: &self.clause.groups[0], slots, scope: setting.scope }
    }

    /// Takes the first step that there is, again and again. [`Limits::fuel`] counts these steps.
    pub fn run(&self, limits: &Limits) -> Run {
        self.follow(limits, None)
    }

    /// [`run`](Self::run), with the checked derivation of each step for `each`.
    pub fn trace(&self, limits: &Limits, mut each: impl FnMut(DerivationTree)) -> Run {
        self.follow(limits, Some(&mut each))
    }

    fn follow(&self, limits: &Limits, mut each: Option<&mut dyn FnMut(DerivationTree)>) -> Run {
        let mut machine = self.machine(limits);
        let context = self.start().context();
        let mut run = Run { term: self.start().clone(), steps: 0, cut: None, cycle: None };
        let Some(setting) = self.import(&mut machine) else {
            return Run { cut: Some(Cut::Refused), ..run };
        };
        let bottom = machine.mark();
        // Brent's method: the term is compared with one that is saved after 1, 2, 4, … steps.
        let mut saved = self.start().clone();
        let mut saved_at = 0;
        loop {
            // Each round starts on an empty heap, which frees what the steps before it built.
            machine.undo(bottom);

            let [Some(mut current), Some(mut earlier)] =
                [&run.term, &saved].map(|term| machine.import(term, context.len()))
            else {
                return Run { cut: Some(Cut::Refused), ..run };
            };
            let room = 4 * machine.heap.bytes() + (1 << 20);
            let mut has_ended = false;
            while !has_ended && machine.heap.bytes() < room {
                let task = self.task(&mut machine, current, &setting);
                let next = machine.solve_once(task, |machine, root| {
                    if run.steps == limits.fuel {
                        return Err(Cut::Fuel);
                    }
                    if let Some(each) = &mut each {
                        for tree in machine.derivations((&self.clause, 0), task, root, context)? {
                            each(tree);
                        }
                    }
                    machine.heap.keep();
                    machine.get(task.slots, self.output()).ok_or(Cut::Refused)
                });
                machine.heap.release();
                run.cut = next.err();
                let Ok(Some(next)) = next else {
                    has_ended = true;
                    break;
                };
                current = next;
                run.steps += 1;
                if machine.unify(current, earlier) {
                    run.cycle = Some(run.steps - saved_at);
                    has_ended = true;
                }
                if run.steps.is_power_of_two() {
                    earlier = current;
                    saved_at = run.steps;
                }
            }
            let mut export = machine.exporter();
            let [Some(last), Some(earlier)] = [current, earlier].map(|id| export.term(id, context))
            else {
                return Run { cut: Some(Cut::Refused), ..run };
            };
            run.term = last;
            saved = earlier;
            if has_ended {
                return run;
            }
        }
    }

    /// Every step from every term that can be reached. [`Limits::fuel`] counts these steps.
    pub fn reducts(&self, limits: &Limits) -> Reducts {
        let mut machine = self.machine(limits);
        let context = self.start().context();
        let Some(setting) = self.import(&mut machine) else {
            return Reducts { terms: vec![], steps: vec![], explored: 0, cut: Some(Cut::Refused) };
        };
        let bottom = machine.mark();
        let mut terms = IndexSet::<Term, FxBuildHasher>::default();
        if let Some(start) = machine.exporter().term(setting.inputs[self.moving], context) {
            terms.insert(start);
        }
        let mut steps = vec![];
        let mut explored = 0;
        let mut nodes = 0usize;
        let mut cut = None;
        while let Some(term) = terms.get_index(explored) {
            machine.undo(bottom);
            let Some(from) = machine.import(term, context.len()) else { break };
            let task = self.task(&mut machine, from, &setting);
            let known = steps.len();
            let ending = machine.solve_all(task, |machine, root| {
                machine.check_limits()?;
                let output = machine.get(task.slots, self.output()).ok_or(Cut::Refused)?;
                let to = machine.exporter().term(output, context).ok_or(Cut::Refused)?;
                let is_step_to = |(_, target, _): &(_, usize, _)| terms[*target] == to;
                if steps[known..].iter().any(is_step_to) {
                    return Ok(ControlFlow::<()>::Continue(()));
                }
                nodes = nodes.saturating_add(to.size() + 8 * machine.rules_used(root).count());
                if steps.len() as u64 == limits.fuel {
                    return Err(Cut::Fuel);
                }
                if nodes > machine.heap.largest as usize {
                    return Err(Cut::Memory);
                }
                let trees = machine.derivations((&self.clause, 0), task, root, context)?;
                let to = terms.insert_full(to).0;
                steps.extend(trees.into_iter().map(|tree| (explored, to, tree)));
                Ok(ControlFlow::Continue(()))
            });
            if let Err(limit) = ending {
                cut = Some(limit);
                break;
            }
            explored += 1;
        }
        Reducts { terms: terms.into_iter().collect(), steps, explored, cut }
    }
}
