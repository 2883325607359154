//! Whether a claim holds of one case.

use std::ops::ControlFlow;
use std::time::Instant;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use soas_families::Context;
use soas_rewrite::Limits;

use super::counterexample::{Counterexample, Values};
use super::sorted::{Pool, pools};
use super::{Claim, ClaimData};
use crate::derivation::Assignment;
use crate::machine::{Cut, Machine, Mode, Tables, Task};
use crate::system::System;

/// The steps for the premises of one case, and for each alternative.
const FUEL: u64 = 20_000;
const MEMORY: usize = 4 << 20;
/// The most different solutions of the premises that are tried for one case.
const SOLUTIONS: usize = 64;

type Check<'a> = &'a (dyn Fn(&Values) -> Result<(), String> + Sync);

/// What the threads that test one claim share.
pub struct Tester<'p> {
    pub system: &'p System,
    pub claim: &'p ClaimData,
    pub pools: Vec<Pool>,
    pub threads: Option<usize>,
    tables: Tables,
    check: Option<Check<'p>>,
    deadline: Option<Instant>,
}

pub enum Verdict<T> {
    /// The premises do not hold.
    NoCase,
    /// With the rules that it took.
    Holds(FixedBitSet),
    /// A search was cut short. If the claim held for some solution before that, with the rules that it took.
    Undecided(Option<FixedBitSet>),
    Fails(T),
}

impl<'p> Tester<'p> {
    pub fn new(claim: &'p Claim, check: Option<Check<'p>>) -> Self {
        let system = &*claim.system;
        let mut tables = claim.tables.as_deref().unwrap_or(&system.tables).clone();
        let pools = pools(&system.signature, &mut tables);
        system.signature.base_sorts().iter().for_each(|sort| _ = tables.sort(sort));
        let deadline = claim.time.and_then(|time| Instant::now().checked_add(time));
        Tester {
            system,
            claim: &claim.data,
            pools,
            threads: claim.threads,
            tables,
            check,
            deadline,
        }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    pub fn machine(&self) -> Machine<'p> {
        let mut limits = Limits::steps(u64::MAX);
        limits.memory = MEMORY + self.tables.literal_bytes;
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
        mut failure: impl FnMut(&mut Machine<'p>, u32, Option<String>) -> Result<T, Cut>,
    ) -> Verdict<T> {
        let mode = std::mem::replace(&mut machine.mode, Mode::Solving);
        let mut used = FixedBitSet::with_capacity(self.system.clauses.len());
        let (mut seen, mut held) = (FxHashSet::default(), false);
        machine.refuting.clear();
        let found = |machine: &mut Machine<'p>, root| {
            used.extend(machine.rules_used(root));
            if !seen.insert(machine.hash(&self.claim.clause, slots, &self.claim.outputs)) {
                return Ok(ControlFlow::Continue(()));
            }
            if seen.len() > SOLUTIONS {
                return Err(Cut::Fuel);
            }
            let message = match self.concludes(machine, slots, &mut used)? {
                true => match self.users_objection(machine, slots)? {
                    None => {
                        held = true;
                        return Ok(ControlFlow::Continue(()));
                    }
                    message => message,
                },
                false => None,
            };
            failure(machine, root, message).map(ControlFlow::Break)
        };
        let ending =
            machine.with_fuel(FUEL, |machine| machine.solve_all(self.task(0, slots), found));
        machine.mode = mode;
        used.union_with(&machine.refuting);
        match ending {
            Ok(Some(failure)) => Verdict::Fails(failure),
            Ok(None) if held => Verdict::Holds(used),
            Ok(None) => Verdict::NoCase,
            Err(_) => Verdict::Undecided(held.then_some(used)),
        }
    }

    /// Whether some alternative holds. One that is cut short does not keep the others from being tried.
    fn concludes(
        &self,
        machine: &mut Machine<'p>,
        slots: u32,
        used: &mut FixedBitSet,
    ) -> Result<bool, Cut> {
        let mut otherwise = Ok(false);
        for group in 1..self.claim.clause.groups.len() {
            let note = |machine: &mut Machine, root| {
                used.extend(machine.rules_used(root));
                Ok(())
            };
            match machine
                .with_fuel(FUEL, |machine| machine.solve_once(self.task(group, slots), note))
            {
                Ok(Some(())) => return Ok(true),
                Ok(None) => {}
                Err(cut) => otherwise = Err(cut),
            }
        }
        otherwise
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

    pub fn fails(&self, machine: &mut Machine<'p>, case: &Assignment) -> bool {
        let mark = machine.mark();
        let slots = machine.import_assignment(&self.claim.clause, case, 0);
        let verdict = slots.map(|slots| self.judge(machine, slots, |_, _, _| Ok(())));
        machine.undo(mark);
        matches!(verdict, Some(Verdict::Fails(())))
    }

    /// The counterexample that `case` is, if the checker accepts the derivations of its premises.
    pub fn confirm(&self, case: &Assignment) -> Option<Counterexample> {
        let (mut machine, clause, nothing) = (self.machine(), &self.claim.clause, &Context::EMPTY);
        let slots = machine.import_assignment(clause, case, 0)?;
        let verdict = self.judge(&mut machine, slots, |machine, root, message| {
            let premises = machine.derivations((clause, 0), self.task(0, slots), root, nothing)?;
            let values = Values::new(clause, self.export(machine, slots).ok_or(Cut::Refused)?);
            let explain = |group| {
                let task = self.task(group, slots);
                machine
                    .with_fuel(4 * FUEL, |machine| machine.explain(task, (clause, group), nothing))
            };
            let alternatives = (1..clause.groups.len()).filter(|_| message.is_none());
            let dead_ends = alternatives.filter_map(explain).collect();
            Ok(Counterexample { values, premises, dead_ends, message })
        });
        if let Verdict::Fails(counterexample) = verdict { Some(counterexample) } else { None }
    }
}
