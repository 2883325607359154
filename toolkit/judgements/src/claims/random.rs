//! One random case.
//!
//! No one way of choosing suits every system of rules, so each attempt draws its own: how large, which
//! rules it favours, and in what order it takes its goals.

use fastrand::Rng;
use smallvec::SmallVec;
use soas_families::deep;

use super::generator::{Generator, Goals, Wanted, Way};
use crate::clause::pattern::{Pattern, Rule};
use crate::machine::{Candidate, Head, Mode};

/// An attempt has one of five sizes in a row. As the small cases run out, later attempts start further on.
const SIZES: [i32; 12] = [2, 3, 4, 5, 6, 8, 11, 15, 20, 28, 40, 56];

/// How many goals are looked at for one that leaves little choice.
const LOOKAHEAD: usize = 16;

/// What is drawn for one attempt.
struct Plan<'p> {
    random: Rng,
    /// A factor for each rule of the file. Attempts that neglect some rules reach rarer mixes of the others.
    favour: Vec<f32>,
    /// A few rules that are taken wherever they fit, whatever size is left, until they have been used.
    sought: SmallVec<[usize; 4]>,
    /// A goal with at most so many ways is taken out of turn.
    narrow: usize,
    /// The count of steps at which it gives up.
    until: u64,
    /// How many more goals may fail before it does. A fresh start is cheaper than a long search.
    failures: u32,
    /// The ways that each choice so far has left, with their weights.
    options: Vec<(Way<'p>, f32)>,
}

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
        let factors: &[f32] = if random.bool() { &[1.0] } else { &[0.05, 1.0, 1.0, 2.0] };
        let rules = self.machine.system.clauses.iter();
        let favour = rules.map(|_| factors[random.usize(..factors.len())]).collect();
        let count = self.machine.system.clauses.len();
        let sought =
            (0..random.usize(..=count.div_ceil(8))).map(|_| random.usize(..count)).collect();
        let narrow = [2, 2, 4, usize::MAX][random.usize(..4)];
        let mut plan = Plan {
            random: random.fork(),
            favour,
            sought,
            narrow,
            until: 0,
            failures: 20 + 2 * size as u32,
            options: Vec::with_capacity(128),
        };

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
        plan.until = self.machine.steps + steps;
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
        self.weigh(plan, goal, first);
        let mut back = None;
        while let Some(picked) = plan.pick(first).filter(|_| self.machine.steps < plan.until) {
            let before = self.machine.guesses;
            let goals = self.take(goal, plan.options[picked].0);
            // With other guesses inside it, or further on, the same way may yet do.
            let mut may_differ = self.machine.guesses > before;
            if let Some(mut goals) = goals {
                goals.iter_mut().for_each(|own| (own.size, own.parent) = (goal.size, number));
                if !is_forced {
                    plan.share(goal.size - 1, &mut goals);
                }
                let found = plan.sought.iter().position(|&number| {
    matches!(plan.options[picked].0, Way::Derive(Candidate::Rule(rule)) if rule.number == Some(number))
});
                let found = found.map(|position| plan.sought.swap_remove(position));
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
                || self.machine.steps >= plan.until =>
            {
                Back::To(0)
            }
            _ => {
                plan.failures -= 1;
                if plan.random.bool() { Back::Latest } else { Back::To(goal.parent) }
            }
        })
    }

    /// Whether `rule` takes apart something that `goal` has, as a λ does a function type.
    fn is_directed(&self, goal: Wanted, Rule { conclusion, .. }: &Rule) -> bool {
        [&conclusion.inputs, &conclusion.outputs].into_iter().zip(goal.tuples).any(|(items, tuple)| {
            let fixed = items.iter().take_while(|item| item.repeats.is_none());
            fixed.zip(self.machine.heap.children(tuple)).any(|(item, &child)| {
                matches!((&item.body, self.machine.head(child)), (Pattern::Node { items, .. }, Head::Symbol(_)) if !items.is_empty())
            })
        })
    }

    /// Axioms share one weight, and so do hypotheses. Other rules gain with the size that is left.
    fn weigh(&self, plan: &mut Plan, goal: Wanted, first: usize) {
        let options = &mut plan.options[first..];
        if let [(_, only)] = options {
            *only = 1.0;
            return;
        }
        let kind = |way: &Way| match way {
            Way::Derive(Candidate::Rule(rule)) if rule.branches > 0 => RULE,
            Way::Derive(Candidate::Hypothesis { .. }) | Way::Variable { .. } => ASSUMED,
            _ => AXIOM,
        };
        let mut counts = [0f32; 3];
        options.iter().for_each(|(way, _)| counts[kind(way)] += 1.0);
        for (way, weight) in options {
            let kind = kind(way);
            *weight = 1.0 / counts[kind];
            if let Way::Derive(Candidate::Rule(rule)) = way {
                *weight *= rule.number.map_or(1.0, |number| plan.favour[number]);
                *weight *= match goal.size {
                    _ if kind == AXIOM => 1.0,
                    1.. => 0.5 * goal.size as f32,
                    -8..=0 if self.is_directed(goal, rule) => 0.5,
                    -1..=0 => 0.02,
                    _ => 0.0,
                };
                if rule.number.is_some_and(|number| plan.sought.contains(&number)) {
                    *weight += 10.0;
                }
            }
        }
    }
}

/// The kinds of way.
const RULE: usize = 0;
const ASSUMED: usize = 1;
const AXIOM: usize = 2;

impl Plan<'_> {
    /// One of the options from `first` on, by their weights.
    fn pick(&mut self, first: usize) -> Option<usize> {
        let total: f32 = self.options[first..].iter().map(|(_, weight)| weight).sum();
        let mut point = self.random.f32() * total;
        (first..self.options.len()).find(|&position| {
            point -= self.options[position].1;
            point < 0.0
        })
    }

    /// Divides `size` unevenly, so that a case can be deep in one place.
    fn share(&mut self, size: i32, goals: &mut [Wanted]) {
        if size <= 0 || goals.len() == 1 {
            return goals.iter_mut().for_each(|goal| goal.size = size);
        }
        goals.iter_mut().for_each(|goal| goal.size = self.random.i32(1..=16).pow(2));
        let total: i32 = goals.iter().map(|goal| goal.size).sum();
        goals.iter_mut().for_each(|goal| goal.size = (size * goal.size + total / 2) / total);
    }
}
