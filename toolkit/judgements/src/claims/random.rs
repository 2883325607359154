//! One random case.
//!
//! No one way of choosing suits every system of rules, so each attempt draws its own: how large, which
//! rules it favours, and in what order it takes its goals.

use fastrand::Rng;
use smallvec::SmallVec;
use soas_families::deep;

use super::generator::{Generator, Goals, Wanted, Way, Ways};
use crate::clause::pattern::{Rule, Test};
use crate::machine::{Candidate, Head, Mode};

const SIZES: [i32; 8] = [2, 3, 4, 6, 8, 12, 16, 24];

/// What is drawn for one attempt.
struct Plan {
    random: Rng,
    /// A factor for each rule of the file. Attempts that neglect some rules reach rarer mixes of the others.
    favour: Vec<f32>,
    /// A goal with at most so many ways is taken out of turn.
    narrow: usize,
    /// The count of steps at which it gives up.
    until: u64,
}

impl<'p> Generator<'p> {
    /// Tries to fill the roots. The caller undoes that.
    pub fn guess(&mut self, random: &mut Rng) -> Option<()> {
        let (claim, size) = (self.tester.claim, SIZES[random.usize(..SIZES.len())]);
        self.machine.mode = Mode::Guessing { longest: random.u32(1..=4), random: random.fork() };
        let factors: &[f32] = if random.bool() { &[1.0] } else { &[0.1, 1.0, 1.0, 5.0] };
        let rules = self.machine.system.clauses.iter();
        let favour = rules.map(|_| factors[random.usize(..factors.len())]).collect();
        let narrow = [1, 2, 2, 4][random.usize(..4)];
        let mut plan = Plan { random: random.fork(), favour, narrow, until: 0 };

        let mut goals = self.goals(&claim.clause.groups[0], self.slots, 0)?;
        // A later premise, such as that the term takes a step, can then steer an earlier one.
        random.shuffle(&mut goals);
        goals.iter_mut().for_each(|goal| goal.size = random.i32(0..=size));
        self.fulfil(goals, &mut plan, 100 + 30 * size as u64)?;

        let mut goals = self.goals(&claim.sorted, self.slots, 0)?;
        for goal in &mut goals {
            let [_, term] = self.as_sorted(*goal)?;
            let is_bare = matches!(self.machine.head(term), Head::Hole(_));
            goal.size = random.i32(0..=if is_bare { size } else { size / 4 + 1 });
        }
        plan.narrow = 0;
        self.fulfil(goals, &mut plan, 1_000 + 100 * size as u64)
    }

    fn fulfil(&mut self, goals: Goals, plan: &mut Plan, steps: u64) -> Option<()> {
        plan.until = self.machine.steps + steps;
        self.agenda.clear();
        self.agenda.extend(goals.into_iter().rev());
        self.extend(plan).then_some(())
    }

    /// The next goal is the last, unless an earlier one leaves little choice.
    fn select(&self, narrow: usize) -> Option<(usize, Ways<'p>)> {
        let last = self.agenda.len().checked_sub(1)?;
        let mut best = (last, self.ways(self.agenda[last]));
        for position in (0..last).rev().take_while(|_| narrow > 0) {
            if best.1.len() <= 1 {
                break;
            }
            let ways = self.ways(self.agenda[position]);
            if ways.len() <= narrow && ways.len() < best.1.len() {
                best = (position, ways);
            }
        }
        Some(best)
    }

    /// Whether the agenda could be emptied. If not, all is as it was.
    fn extend(&mut self, plan: &mut Plan) -> bool {
        let Some((position, mut ways)) = self.select(plan.narrow) else { return true };
        let (goal, mark, is_forced) =
            (self.agenda.remove(position), self.machine.mark(), ways.len() == 1);
        let mut weights = plan.weights(goal, &ways);
        while !ways.is_empty() && self.machine.steps < plan.until {
            let mut point = plan.random.f32() * weights.iter().sum::<f32>();
            let is_hit = |weight: &f32| {
                point -= weight;
                point <= 0.0
            };
            let picked = weights.iter().position(is_hit).unwrap_or(0);
            weights.swap_remove(picked);
            if let Some(mut goals) = self.take(goal, ways.swap_remove(picked)) {
                match is_forced {
                    true => goals.iter_mut().for_each(|own| own.size = goal.size),
                    false => plan.share(goal.size - 1, &mut goals),
                }
                let added = position..position + goals.len();
                self.agenda.splice(position..position, goals.into_iter().rev());
                if deep(|| self.extend(plan)) {
                    return true;
                }
                self.agenda.drain(added);
            }
            self.machine.undo(mark);
        }
        self.agenda.insert(position, goal);
        false
    }
}

/// How many goals `rule` gives, if each list has one element.
fn branches(rule: &Rule) -> i32 {
    rule.premises.iter().filter(|premise| matches!(premise.test, Test::Holds(_))).count() as i32
}

impl Plan {
    /// Axioms share one weight, and so do hypotheses. Other rules gain with the size that is left.
    fn weights(&self, goal: Wanted, ways: &[Way]) -> SmallVec<[f32; 16]> {
        let kind = |way: &Way| match way {
            Way::Derive(Candidate::Rule(rule)) if branches(rule) > 0 => 0,
            Way::Derive(Candidate::Hypothesis { .. }) | Way::Variable { .. } => 1,
            _ => 2,
        };
        let mut counts = [0f32; 3];
        ways.iter().for_each(|way| counts[kind(way)] += 1.0);
        let weight = |way: &Way| {
            let own = match way {
                Way::Derive(Candidate::Rule(rule)) => {
                    let growth = match branches(rule) {
                        0 => 1.0,
                        _ if goal.size > 0 => 1.5 * goal.size as f32,
                        count => 0.2f32.powi((count - goal.size).min(20)),
                    };
                    growth * rule.number.map_or(1.0, |number| self.favour[number])
                }
                _ => 1.0,
            };
            own / counts[kind(way)]
        };
        ways.iter().map(weight).collect()
    }

    /// Divides `size` unevenly, so that a case can be deep in one place.
    fn share(&mut self, size: i32, goals: &mut [Wanted]) {
        let shares =
            SmallVec::<[f32; 4]>::from_iter(goals.iter().map(|_| 0.01 + self.random.f32().powi(2)));
        let total: f32 = shares.iter().sum();
        for (goal, share) in goals.iter_mut().zip(shares) {
            goal.size = if size <= 0 { size } else { (size as f32 * share / total).round() as i32 };
        }
    }
}
