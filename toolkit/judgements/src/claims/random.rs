//! One random case: a short search backwards, with the odds of a [`Plan`].

use fastrand::Rng;
use soas_families::deep;

use super::generator::{Generator, Goals};
use super::plan::Plan;
use super::samples::swept_integer;
use crate::machine::{Head, Mode};

/// An attempt has one of five sizes in a row. As the small cases run out, later attempts start further on.
const SIZES: [i32; 12] = [2, 3, 4, 5, 6, 8, 11, 15, 20, 28, 40, 56];

/// One attempt in so many may have any literals. Nearly all those are new cases, so more would crowd out the larger ones.
const WIDE_ATTEMPTS: u64 = 8;

/// How many goals are looked at for one that leaves little choice.
const LOOKAHEAD: usize = 16;

/// Where to go on after a goal has failed. The fault may lie with either, and no guess is always right.
#[derive(Clone, Copy, PartialEq)]
enum Back {
    /// The latest choice.
    Latest,
    /// The one with this number, which asked for the goal.
    To(u32),
}

impl<'p> Generator<'p> {
    /// Tries to fill the roots, as the attempt with this `number`. The caller undoes that.
    pub fn guess(&mut self, random: &mut Rng, number: u64) -> Option<()> {
        let first = ((number / 64 + 1).ilog(4) as usize).min(SIZES.len() - 5);
        let (claim, size) = (self.tester.claim, SIZES[first + random.usize(..5)]);
        self.machine.unfolded = 0;
        self.machine.mode = Mode::Guessing {
            longest: [1, 2, 2, 3, 5][random.usize(..5)],
            latest: 1,
            random: random.fork(),
        };
        self.takes_wide_literals = number % WIDE_ATTEMPTS == WIDE_ATTEMPTS - 1;
        self.next_integer = swept_integer(number / WIDE_ATTEMPTS);
        let mut plan = Plan::new(random, self.machine.system.clauses.len(), size);

        let mut goals = self.goals(&claim.clause.groups[0], self.slots, 0)?;
        if !goals.is_empty() && random.u32(..if goals.len() > 1 { 2 } else { 16 }) == 0 {
            // Some premises are far easier to test than to run backwards.
            goals.remove(random.usize(..goals.len()));
        }
        if random.u32(..4) == 0 && claim.clause.groups.len() > 1 {
            // The start of an alternative can steer too, towards cases in which the rest of it matters.
            let group = &claim.clause.groups[random.usize(1..claim.clause.groups.len())];
            goals.extend(self.goals(&group[..group.len().min(1)], self.slots, 0)?);
        }
        // A later premise, such as that the term takes a step, can then steer an earlier one.
        random.shuffle(&mut goals);
        plan.share(size, &mut goals);
        self.fulfil(goals, &mut plan, 100 + 30 * size as u64)?;

        let mut goals = self.goals(&claim.sorted, self.slots, 0)?;
        for goal in &mut goals {
            let [_, term] = self.as_sorted(*goal)?;
            let is_large = matches!(self.machine.head(term), Head::Hole(_)) || random.u32(..4) == 0;
            goal.size = random.i32(0..=if is_large { size } else { size / 4 + 1 });
        }
        plan.narrow = 0;
        self.fulfil(goals, &mut plan, 1_000 + 100 * size as u64)
    }

    fn fulfil(&mut self, goals: Goals, plan: &mut Plan<'p>, steps: u64) -> Option<()> {
        plan.until = self.machine.meter.steps + steps;
        self.agenda.clear();
        self.agenda.extend(goals.into_iter().rev());
        self.extend(plan, 1).ok()
    }

    /// The next goal is the last, unless an earlier one leaves little choice.
    fn select(&self, narrow: usize) -> Option<usize> {
        let last = self.agenda.len().checked_sub(1)?;
        let mut best =
            (last, if narrow > 0 && last > 0 { self.count_ways(self.agenda[last]) } else { 0 });
        for position in (0..last).rev().take(LOOKAHEAD) {
            if best.1 <= 1 {
                break;
            }
            let count = self.count_ways(self.agenda[position]);
            if count <= narrow && count < best.1 {
                best = (position, count);
            }
        }
        Some(best.0)
    }

    /// Empties the agenda, starting with the choice that has this `number`. If it cannot, all is as it was.
    fn extend(&mut self, plan: &mut Plan<'p>, number: u32) -> Result<(), Back> {
        let Some(position) = self.select(plan.narrow) else { return Ok(()) };
        let (goal, mark, first) =
            (self.agenda.remove(position), self.machine.mark(), plan.options.len());
        self.ways(goal, |way| plan.options.push((way, 0.0)));
        let is_forced = plan.options.len() == first + 1;
        plan.weigh(&self.machine, goal, first);
        let mut back = None;
        while let Some(picked) = plan.pick(first).filter(|_| self.machine.meter.steps < plan.until)
        {
            let before = self.machine.guesses;
            let goals = self.take(goal, plan.options[picked].0);
            // With other guesses inside it, or further on, the same way may yet do.
            let mut may_differ = self.machine.guesses > before;
            if let Some(mut goals) = goals {
                goals.iter_mut().for_each(|own| (own.size, own.parent) = (goal.size, number));
                if !is_forced {
                    plan.share(goal.size - 1, &mut goals);
                }
                let found = plan.stop_seeking(plan.options[picked].0);
                let added = position..position + goals.len();
                goals.into_iter().for_each(|own| self.agenda.insert(position, own));
                back = deep(|| self.extend(plan, number + 1)).err();
                let Some(wanted) = back else { return Ok(()) };
                self.agenda.drain(added);
                plan.sought.extend(found);
                may_differ |= wanted == Back::To(number);
            }
            self.machine.undo(mark);
            if matches!(back, Some(Back::To(earlier)) if earlier < number) {
                break;
            }
            if !may_differ || plan.random.u32(..3) == 0 {
                plan.options.swap_remove(picked);
            }
        }
        plan.options.truncate(first);
        self.agenda.insert(position, goal);
        Err(match back {
            Some(Back::To(earlier)) if earlier < number => Back::To(earlier),
            Some(Back::Latest) if is_forced => Back::Latest,
            _ if plan.failures == 0
                || self.machine.heap.overflow.is_some()
                || self.machine.meter.steps >= plan.until =>
            {
                Back::To(0)
            }
            _ => {
                plan.failures -= 1;
                if plan.random.bool() { Back::Latest } else { Back::To(goal.parent) }
            }
        })
    }
}
