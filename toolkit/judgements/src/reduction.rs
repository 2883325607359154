//! Following a judgement from a term to a term, step after step.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use soas_equational::Equation;
use soas_families::{Context, Metavariable, Name};
use soas_initial::Term;
use soas_rewrite::Limits;

use crate::DerivationTree;
use crate::clause::Clause;
use crate::formula::Connective;
use crate::machine::{Cut, Id, Machine, Tables, Task};
use crate::system::{Fault, Rules, System};

/// A term, and a judgement to follow from it.
pub struct Reduction {
    system: Arc<System>,
    tables: Tables,
    /// `step(a, b)`, at the sort of the term.
    clause: Clause,
    term: Term,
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

impl Rules {
    /// The error has no fault if it is that `judgement` does not go from the sort of `term` to the same.
    #[doc(hidden)]
    pub fn reduction(&self, judgement: &str, term: &Term) -> Result<Reduction, Option<Fault>> {
        self.system.check_term(term)?;
        let mut tables = self.system.tables.clone();
        let formula = self.step(judgement, term).ok_or(None)?;
        let clause = Clause::new(Name::default(), &formula, &self.system.relations, &mut tables)?;
        Ok(Reduction { system: self.system.clone(), tables, clause, term: term.clone() })
    }

    /// The query `judgement(a, b)`, at the sort of `term`.
    fn step(&self, judgement: &str, term: &Term) -> Option<Equation> {
        let (relation, nothing) = (self.system.relations.get(judgement)?, &Context::EMPTY);
        let (operator, mut sorts) = (&relation.operator, vec![]);
        let fits = |place: &soas_signatures::Argument| place.sort.matches(term.sort(), &mut sorts);
        (relation.inputs == 1 && operator.lists().is_none() && !operator.binds()).then_some(())?;
        operator.arguments().iter().all(fits).then_some(())?;
        let operation = operator.generic().instantiate(&mut sorts.into_iter().collect());
        let hole = |name| {
            Term::hole(&Metavariable::new(name, Context::EMPTY, term.sort().clone()), nothing)
        };
        let step = Term::apply(&operation, nothing, ["a", "b"].map(hole)).ok()?;
        let left = Term::apply(&Connective::All.operator().generic(), nothing, [step]).ok()?;
        let right =
            Term::apply(&Connective::Any.operator().at_lengths(&[0]).ok()?.generic(), nothing, []);
        Equation::new(vec![], left, right.ok()?).ok()
    }
}

/// The slots of the two terms.
const FROM: u32 = 0;
const TO: u32 = 1;

impl Reduction {
    fn machine(&self, limits: &Limits) -> Machine<'_> {
        Machine::new(&self.system, &self.tables, limits)
    }

    /// The task of finding a step from `from`. The fuel that was given counts steps of the run, so each search gets the default.
    fn task<'p>(&'p self, machine: &mut Machine<'p>, from: Id, scope: u32) -> Task<'p> {
        machine.fuel = machine.steps + Limits::default().fuel;
        let slots = machine.allocate(self.clause.slots());
        machine.set(slots + FROM, from);
        for (slot, sort) in self.clause.sort_slots().zip(&self.clause.sort_variables) {
            let sort = machine.import_sort(sort);
            machine.set(slots + slot, sort);
        }
        Task { premises: &self.clause.groups[0], slots, scope }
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
        let (mut machine, context) = (self.machine(limits), self.term.context());
        let mut run = Run { term: self.term.clone(), steps: 0, cut: None, cycle: None };
        let (scope, bottom) = (machine.import_context(context), machine.mark());
        // Brent's method: the term is compared with one that is saved after 1, 2, 4, … steps.
        let (mut saved, mut saved_at) = (self.term.clone(), 0);
        loop {
            // Each round starts on an empty heap, which frees what the steps before it built.
            machine.undo(bottom);

            let [Some(mut current), Some(mut earlier)] =
                [&run.term, &saved].map(|term| machine.import(term, context.len()))
            else {
                return Run { cut: Some(Cut::Refused), ..run };
            };
            let (room, mut has_ended) = (4 * machine.heap.bytes() + (1 << 20), false);
            while !has_ended && machine.heap.bytes() < room {
                let task = self.task(&mut machine, current, scope);
                let next = machine.solve_once(task, |machine, root| {
                    if run.steps == limits.fuel {
                        return Err(Cut::Fuel);
                    }
                    if let Some(each) = &mut each {
                        machine
                            .derivations((&self.clause, 0), task, root, context)?
                            .into_iter()
                            .for_each(each);
                    }
                    machine.heap.keep();
                    machine.get(task.slots, TO).ok_or(Cut::Refused)
                });
                machine.heap.release();
                run.cut = next.err();
                let Ok(Some(next)) = next else {
                    has_ended = true;
                    break;
                };
                (current, run.steps) = (next, run.steps + 1);
                run.cycle = machine.unify(current, earlier).then_some(run.steps - saved_at);
                has_ended = run.cycle.is_some();
                if run.steps.is_power_of_two() {
                    (earlier, saved_at) = (current, run.steps);
                }
            }
            let mut export = machine.exporter();
            let [Some(last), Some(earlier)] = [current, earlier].map(|id| export.term(id, context))
            else {
                return Run { cut: Some(Cut::Refused), ..run };
            };
            (run.term, saved) = (last, earlier);
            if has_ended {
                return run;
            }
        }
    }

    /// Every step from every term that can be reached. [`Limits::fuel`] counts these steps.
    pub fn reducts(&self, limits: &Limits) -> Reducts {
        let (mut machine, context) = (self.machine(limits), self.term.context());
        let (scope, bottom) = (machine.import_context(context), machine.mark());
        let mut terms = IndexSet::<Term, FxBuildHasher>::default();
        let (mut steps, mut explored, mut nodes) = (vec![], 0, 0usize);
        let first = machine.import(&self.term, context.len());
        terms.extend(first.and_then(|id| machine.exporter().term(id, context)));
        let mut cut = None;
        while let Some(term) = terms.get_index(explored).filter(|_| cut.is_none()) {
            machine.undo(bottom);
            let Some(from) = machine.import(term, context.len()) else { break };
            let (task, known) = (self.task(&mut machine, from, scope), steps.len());
            let ending = machine.solve_all(task, |machine, root| {
                machine.check_limits()?;
                let to =
                    machine.get(task.slots, TO).and_then(|id| machine.exporter().term(id, context));
                let to = to.ok_or(Cut::Refused)?;
                let is_step_to = |(_, own, _): &(_, usize, _)| terms[*own] == to;
                if steps[known..].iter().any(is_step_to) {
                    return Ok(ControlFlow::<()>::Continue(()));
                }
                nodes = nodes.saturating_add(to.size() + 8 * machine.rules_used(root).count());
                match () {
                    () if steps.len() as u64 == limits.fuel => return Err(Cut::Fuel),
                    () if nodes > machine.heap.largest as usize => return Err(Cut::Memory),
                    () => {}
                }
                let trees = machine.derivations((&self.clause, 0), task, root, context)?;
                let to = terms.insert_full(to).0;
                steps.extend(trees.into_iter().map(|tree| (explored, to, tree)));
                Ok(ControlFlow::Continue(()))
            });
            cut = ending.err();
            explored += usize::from(cut.is_none());
        }
        Reducts { terms: terms.into_iter().collect(), steps, explored, cut }
    }
}
