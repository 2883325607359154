//! Whether a claim holds of one case.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use soas_families::{Context, Sort};
use soas_meter::{Deadline, Limits};
use soas_rules::derivation::Assignment;

use super::counterexample::{Counterexample, Values};
use super::samples::{Pool, likely_sorts, pools};
use super::{Claim, ClaimData};
use crate::machine::System;
use crate::machine::{Cut, Machine, Mode, Tables, Task};

/// The limits on one case.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The steps for its premises, and for each alternative.
    fuel: u64,
    memory: usize,
    /// The most different solutions of the premises that are tried.
    solutions: usize,
}

impl Effort {
    pub const USUAL: Effort = Effort { fuel: 20_000, memory: 4 << 20, solutions: 64 };
    /// For the few cases that are shown, or that a verdict rests on.
    pub const GREAT: Effort = Effort { fuel: 320_000, memory: 512 << 20, solutions: 1_024 };
}

/// The steps for all the solutions of one case together.
const MOST_STEPS: u64 = 1_500_000;

type Check<'a> = &'a (dyn Fn(&Values) -> Result<(), String> + Sync);

/// What the threads that test one claim share.
pub struct Tester<'p> {
    pub system: &'p System,
    pub claim: &'p ClaimData,
    pub pools: Vec<Pool>,
    pub sorts: Vec<Sort>,
    pub threads: Option<usize>,
    pub tables: Tables,
    check: Option<Check<'p>>,
    pub deadline: Deadline,
}

pub enum Verdict<T> {
    /// The premises do not hold.
    NoCase,
    /// With the rules that it took.
    Holds(FixedBitSet),
    /// A search was cut short. If the claim held for some solution before that, with the rules that it took.
    Undecided(Doubt, Option<FixedBitSet>),
    Fails(T),
}

/// What is known of a search that was cut short.
#[derive(Clone, Copy)]
pub struct Doubt {
    pub cut: Cut,
    /// The number of the rule in which it was lost.
    pub rule: Option<usize>,
    /// Whether the claim is false if that search has nothing to find, as is likely of one that goes on and on.
    /// It is so for `halts(e)` as a conclusion, and for `not halts(e)` as a premise.
    pub is_suspect: bool,
    /// Whether it went round in a circle, and so was not merely slow. Only [`Tester::examine`] finds out.
    pub is_circular: bool,
    is_of_conclusion: bool,
    has_too_many_solutions: bool,
}

impl Doubt {
    /// What became of the search.
    pub fn describe(&self) -> String {
        let part = if self.is_of_conclusion { "conclusion" } else { "premises" };
        let ending = match self.cut {
            _ if self.has_too_many_solutions => "found too many solutions",
            _ if self.is_circular => "went round in a circle",
            Cut::Memory => "took too much memory",
            Cut::Literal => "reached the limit on literals",
            _ => "took too many steps",
        };
        format!("the search for its {part} {ending}")
    }
}

impl Machine<'_> {
    /// The doubt that `cut` leaves, which has just ended a search for the conclusion or else for the premises.
    fn doubt(&mut self, cut: Cut, is_of_conclusion: bool) -> Doubt {
        let lost = self.lost.take();
        let is_negated = lost.is_some_and(|lost| lost.is_negated);
        let is_suspect = cut != Cut::Literal && is_negated != is_of_conclusion;
        Doubt {
            cut,
            rule: lost.map(|lost| lost.rule),
            is_suspect,
            is_circular: lost.is_some_and(|lost| lost.is_circular),
            is_of_conclusion,
            has_too_many_solutions: false,
        }
    }
}

impl<'p> Tester<'p> {
    pub fn new(claim: &'p Claim, check: Option<Check<'p>>) -> Self {
        let system = &*claim.system;
        let mut tables = claim.tables.as_deref().unwrap_or(&system.tables).clone();
        let pools = pools(&system.signature, &mut tables);
        system.signature.base_sorts().iter().for_each(|sort| _ = tables.sort(sort));
        let deadline = Deadline::after(claim.time);
        Tester {
            system,
            claim: &claim.data,
            pools,
            sorts: likely_sorts(system),
            threads: claim.threads,
            tables,
            check,
            deadline,
        }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.has_passed()
    }

    pub fn machine(&self, effort: Effort) -> Machine<'p> {
        let mut limits = Limits::steps(u64::MAX);
        limits.memory = effort.memory + self.tables.literal_bytes;
        Machine::new(self.system, &self.tables, &limits)
    }

    fn task(&self, group: usize, slots: u32) -> Task<'p> {
        Task { premises: &self.claim.clause.groups[group], slots, scope: 0 }
    }

    /// Tries the case in `slots`. `failure` sees the solution of the premises for which the claim is false.
    pub fn judge<T>(
        &self,
        machine: &mut Machine<'p>,
        slots: u32,
        effort: Effort,
        mut failure: impl FnMut(&mut Machine<'p>, u32, Option<String>) -> Result<T, Cut>,
    ) -> Verdict<T> {
        let mode = std::mem::replace(&mut machine.mode, Mode::Solving);
        let last_step = machine.meter.steps + MOST_STEPS;
        let mut used = FixedBitSet::with_capacity(self.system.clauses.len());
        let mut seen = FxHashSet::default();
        let mut has_held = false;
        let mut of_conclusion = None;
        machine.refuting.clear();
        machine.lost = None;
        let found = |machine: &mut Machine<'p>, root| {
            used.extend(machine.rules_used(root));
            if !seen.insert(machine.fingerprint(&self.claim.clause, slots, &self.claim.outputs)) {
                return Ok(ControlFlow::Continue(()));
            }
            if seen.len() > effort.solutions || machine.meter.steps > last_step {
                return Err(Cut::Fuel);
            }
            let message = match self.concludes(machine, slots, effort, &mut used) {
                Ok(true) => self.users_objection(machine, slots)?,
                Ok(false) => return failure(machine, root, None).map(ControlFlow::Break),
                Err(doubt) => return Err(of_conclusion.insert(doubt).cut),
            };
            if message.is_some() {
                return failure(machine, root, message).map(ControlFlow::Break);
            }
            has_held = true;
            Ok(ControlFlow::Continue(()))
        };
        let ending =
            machine.with_fuel(effort.fuel, |machine| machine.solve_all(self.task(0, slots), found));
        machine.mode = mode;
        used.union_with(&machine.refuting);
        match ending {
            Ok(Some(failure)) => Verdict::Fails(failure),
            Ok(None) if has_held => Verdict::Holds(used),
            Ok(None) => Verdict::NoCase,
            Err(cut) => {
                let mut doubt = of_conclusion.unwrap_or_else(|| machine.doubt(cut, false));
                doubt.has_too_many_solutions = seen.len() > effort.solutions;
                // A circle that gives new solutions each time round is no loop.
                doubt.is_circular &= seen.len() < Effort::USUAL.solutions;
                Verdict::Undecided(doubt, has_held.then_some(used))
            }
        }
    }

    /// Whether some alternative holds. One that is cut short does not keep the others from being tried.
    fn concludes(
        &self,
        machine: &mut Machine<'p>,
        slots: u32,
        effort: Effort,
        used: &mut FixedBitSet,
    ) -> Result<bool, Doubt> {
        let of_premises = machine.lost.take();
        let mut answer = Ok(false);
        for group in 1..self.claim.clause.groups.len() {
            let note = |machine: &mut Machine, root| {
                used.extend(machine.rules_used(root));
                Ok(())
            };
            let task = self.task(group, slots);
            machine.lost = None;
            match machine.with_fuel(effort.fuel, |machine| machine.solve_once(task, note)) {
                Ok(Some(())) => {
                    answer = Ok(true);
                    break;
                }
                Ok(None) => {}
                // One alternative that is likely to hold is enough.
                Err(_) if answer.is_err_and(|earlier: Doubt| !earlier.is_suspect) => {}
                Err(cut) => answer = Err(machine.doubt(cut, true)),
            }
        }
        machine.lost = of_premises;
        answer
    }

    fn users_objection(&self, machine: &Machine<'p>, slots: u32) -> Result<Option<String>, Cut> {
        let Some(check) = self.check else { return Ok(None) };
        let values =
            Values::new(&self.claim.clause, self.export(machine, slots).ok_or(Cut::Refused)?);
        let mut message = None;
        let caught = soas_laws::catch(|| {
            message = check(&values).err();
            Ok(())
        });
        Ok(caught.err().map(|panic| format!("it panics: {panic}")).or(message))
    }

    pub fn export(&self, machine: &Machine<'p>, slots: u32) -> Option<Assignment> {
        machine.exporter().assignment(&self.claim.clause, slots, &Context::EMPTY)
    }

    /// Tries `case`, with the usual effort.
    pub fn verdict(&self, machine: &mut Machine<'p>, case: &Assignment) -> Verdict<()> {
        let mark = machine.mark();
        let verdict = match machine.import_assignment(&self.claim.clause, case, 0) {
            Some(slots) => self.judge(machine, slots, Effort::USUAL, |_, _, _| Ok(())),
            None => Verdict::NoCase,
        };
        machine.undo(mark);
        verdict
    }

    /// Tries `case` with great effort. It fails only if the checker accepts the derivations of its premises.
    pub fn examine(&self, case: &Assignment) -> Verdict<Counterexample> {
        let clause = &self.claim.clause;
        let nothing = &Context::EMPTY;
        let mut machine = self.machine(Effort::GREAT);
        machine.looks_for_circles = true;
        let Some(slots) = machine.import_assignment(clause, case, 0) else {
            return Verdict::Undecided(machine.doubt(Cut::Refused, false), None);
        };
        self.judge(&mut machine, slots, Effort::GREAT, |machine, root, message| {
            let premises = machine.derivations((clause, 0), self.task(0, slots), root, nothing)?;
            let values = Values::new(clause, self.export(machine, slots).ok_or(Cut::Refused)?);
            let mut dead_ends = vec![];
            if message.is_none() {
                for group in 1..clause.groups.len() {
                    let task = self.task(group, slots);
                    dead_ends.extend(machine.with_fuel(Effort::GREAT.fuel, |machine| {
                        machine.explain(task, (clause, group), nothing)
                    }));
                }
            }
            Ok(Counterexample { values, premises, dead_ends, message })
        })
    }
}
