//! The odds for one attempt at a random case.
//!
//! No one way of choosing suits every system of rules, so each attempt draws its own. The numbers
//! here were chosen by how soon they find the seeded bugs of the benchmark.

use fastrand::Rng;
use smallvec::SmallVec;
use soas_rules::pattern::{Item, Pattern, Rule};

use super::generator::{Wanted, Way};
use crate::machine::{Candidate, Head, Id, Machine};

/// What is drawn for one attempt.
pub struct Plan<'p> {
    pub random: Rng,
    /// A factor for each rule of the file. Attempts that neglect some rules reach rarer mixes of the others.
    favour: Vec<f32>,
    /// A few rules that are taken wherever they fit, whatever size is left, until they have been used.
    pub sought: SmallVec<[usize; 4]>,
    /// A goal with at most so many ways is taken out of turn.
    pub narrow: usize,
    /// The count of steps at which it gives up.
    pub until: u64,
    /// How many more goals may fail before it does. A fresh start is cheaper than a long search.
    pub failures: u32,
    /// The ways that each choice so far has left, with their weights.
    pub options: Vec<(Way<'p>, f32)>,
}

/// The kinds of way.
const RULE: usize = 0;
const ASSUMED: usize = 1;
const AXIOM: usize = 2;

impl Plan<'_> {
    /// A plan for a case of about this `size`, from so many `rules`.
    pub fn new(random: &mut Rng, rules: usize, size: i32) -> Self {
        let factors: &[f32] = if random.bool() { &[1.0] } else { &[0.05, 1.0, 1.0, 2.0] };
        Plan {
            favour: (0..rules).map(|_| factors[random.usize(..factors.len())]).collect(),
            sought: (0..random.usize(..=rules.div_ceil(8)))
                .map(|_| random.usize(..rules))
                .collect(),
            narrow: [2, 2, 4, usize::MAX][random.usize(..4)],
            random: random.fork(),
            until: 0,
            failures: 20 + 2 * size as u32,
            options: Vec::with_capacity(128),
        }
    }

    /// The number of the rule that `way` is, if that was sought until now.
    pub fn stop_seeking(&mut self, way: Way) -> Option<usize> {
        let Way::Derive(Candidate::Rule(rule)) = way else { return None };
        let position = self.sought.iter().position(|&number| rule.number == Some(number))?;
        Some(self.sought.swap_remove(position))
    }

    /// Weighs the options from `first` on. Axioms share one weight, and so do hypotheses. Other rules gain with the size that is left.
    pub fn weigh(&mut self, machine: &Machine, goal: Wanted, first: usize) {
        let options = &mut self.options[first..];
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
                *weight *= rule.number.map_or(1.0, |number| self.favour[number]);
                *weight *= match goal.size {
                    _ if kind == AXIOM => 1.0,
                    1.. => 0.5 * goal.size as f32,
                    -8..=0 if is_directed(machine, goal, rule) => 0.5,
                    -1..=0 => 0.02,
                    _ => 0.0,
                };
                if rule.number.is_some_and(|number| self.sought.contains(&number)) {
                    *weight += 10.0;
                }
            }
        }
    }

    /// One of the options from `first` on, by their weights.
    pub fn pick(&mut self, first: usize) -> Option<usize> {
        let total: f32 = self.options[first..].iter().map(|(_, weight)| weight).sum();
        let mut point = self.random.f32() * total;
        (first..self.options.len()).find(|&position| {
            point -= self.options[position].1;
            point < 0.0
        })
    }

    /// Divides `size` unevenly, so that a case can be deep in one place.
    pub fn share(&mut self, size: i32, goals: &mut [Wanted]) {
        if size <= 0 || goals.len() == 1 {
            return goals.iter_mut().for_each(|goal| goal.size = size);
        }
        goals.iter_mut().for_each(|goal| goal.size = self.random.i32(1..=16).pow(2));
        let total: i32 = goals.iter().map(|goal| goal.size).sum();
        goals.iter_mut().for_each(|goal| goal.size = (size * goal.size + total / 2) / total);
    }
}

/// Whether `rule` takes apart something that `goal` has, as a λ does a function type.
fn is_directed(machine: &Machine, goal: Wanted, Rule { conclusion, .. }: &Rule) -> bool {
    let takes_apart = |(item, &child): (&Item, &Id)| match (&item.body, machine.head(child)) {
        (Pattern::Node { items, .. }, Head::Symbol(_)) => !items.is_empty(),
        _ => false,
    };
    [&conclusion.inputs, &conclusion.outputs].into_iter().zip(goal.tuples).any(|(items, tuple)| {
        let fixed = items.iter().take_while(|item| item.repeats.is_none());
        fixed.zip(machine.heap.children(tuple)).any(takes_apart)
    })
}
