//! The completion loop: take the smallest waiting equation, reduce it, and overlap it with the active ones.
//!
//! `mul(inv(x), x) = e` applies inside the left side of `mul(mul(x, y), z) = mul(x, mul(y, z))`.
//! That gives a term, the *peak*, that can be rewritten in two ways:
//!
//! ```text
//! mul(inv(x), mul(x, z))  ←  mul(mul(inv(x), x), z)  →  mul(e, z)
//! ```
//!
//! The two ends are a *critical pair*. If their normal forms differ, it waits to become an equation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::{Assignment, Expr, ExprHead, ExprPath, Overlap};

use super::chain::{Chain, Link, Use};
use super::symbols::Given;
use super::system::{KnownEquation, Origin, System};
use crate::ending::Ending;

/// An equation that is not yet active. An overlap is small to keep, and is worked out again when its turn comes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Waiting {
    Known(usize),
    /// `inner` applies at the subterm with this number in `outer`'s side.
    Overlap {
        outer: Use,
        place: usize,
        inner: Use,
    },
}

/// The queue is ordered by weight, and then by age.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    weight: usize,
    age: usize,
    waiting: Waiting,
}

/// Beyond this many waiting equations, the larger half is forgotten. With `MOST_EQUATIONS`, that bounds the memory.
const MOST_WAITING: usize = 1 << 20;
const MOST_EQUATIONS: usize = 20_000;

pub struct Saturation {
    pub system: System,
    active: Vec<usize>,
    waiting: BinaryHeap<Reverse<Queued>>,
    age: usize,
    weights: Weights,
    /// The symbols that are associative and commutative.
    unordered: FxHashSet<ExprHead>,
}

impl Saturation {
    pub fn new(given: Vec<Given>, inhabitants: Vec<Option<Expr>>, weights: Weights) -> Saturation {
        let unordered = associative_and_commutative(&given);
        let mut saturation = Saturation {
            system: System::new(inhabitants),
            active: vec![],
            waiting: BinaryHeap::new(),
            age: 0,
            weights,
            unordered,
        };
        for (number, Given { lemma, sides }) in given.into_iter().enumerate() {
            let origin = lemma.map_or(Origin::Naming, Origin::Given);
            saturation.system.equations.push(KnownEquation::new(sides, origin));
            saturation.wait(0, Waiting::Known(number));
        }
        saturation
    }

    fn wait(&mut self, weight: usize, waiting: Waiting) {
        self.age += 1;
        self.waiting.push(Reverse(Queued { weight, age: self.age, waiting }));
        if self.waiting.len() > MOST_WAITING {
            let mut all = std::mem::take(&mut self.waiting).into_vec();
            all.select_nth_unstable_by(MOST_WAITING / 2, |a, b| b.cmp(a));
            all.truncate(MOST_WAITING / 2);
            self.waiting = all.into();
        }
    }

    /// Makes one more equation active, and says whether there was one.
    pub fn step(&mut self, effort: &Effort) -> Result<bool, Ending> {
        while let Some(Reverse(Queued { waiting, .. })) = self.waiting.pop() {
            if self.system.equations.len() >= MOST_EQUATIONS {
                break;
            }
            let Some(chain) = self.chain(&waiting) else { continue };
            effort.spend(chain.start.size + chain.end().size)?;
            let left = self.system.reduction(&chain.start);
            let right = self.system.reduction(chain.end());
            let reduced = left.reversed().then(chain).then(right);
            if self.is_redundant(&reduced.start, reduced.end()) {
                continue;
            }
            // To forget a variable is sound only if it can be filled.
            let stays = |variable| reduced.start.has(variable) || reduced.end().has(variable);
            if !reduced.terms().all(|term| self.system.can_fill(term, &stays)) {
                continue;
            }
            let equation = match waiting {
                Waiting::Known(equation) if reduced.links.len() == 1 => equation,
                _ => self.record(&reduced),
            };
            self.activate(equation, effort)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// The steps from one side of a `waiting` equation to the other.
    fn chain(&self, waiting: &Waiting) -> Option<Chain> {
        match *waiting {
            Waiting::Known(equation) => {
                let [left, right] = self.system.equations[equation].sides.clone();
                let link = Link { by: Use { equation, from: 0 }, path: ExprPath::new(), to: right };
                Some(Chain { start: left, links: vec![link] })
            }
            Waiting::Overlap { outer, place, inner } => {
                // What a retired equation gave, its replacement will give again.
                let is_active = |by: Use| self.system.equations[by.equation].is_active;
                if !is_active(outer) || !is_active(inner) {
                    return None;
                }
                let side = &self.system.equations[outer.equation].sides[outer.from];
                let mut passed = 0;
                let path = side.find(&mut ExprPath::new(), &mut |_, path| {
                    if passed == place {
                        return Some(path.clone());
                    }
                    passed += 1;
                    None
                })?;
                self.overlap(outer, &path, inner)
            }
        }
    }

    /// The critical pair, as the two steps through its peak.
    fn overlap(&self, outer: Use, path: &ExprPath, inner: Use) -> Option<Chain> {
        let a = &self.system.equations[outer.equation];
        let b = &self.system.equations[inner.equation];
        let step = [&b.sides[inner.from], &b.sides[1 - inner.from]];
        let Overlap { unifier, peak, reduct: right } =
            Overlap::at(&a.sides[outer.from], a.variables(), path, step).ok()??;
        let left = unifier.apply_small(&a.sides[1 - outer.from]).ok()?;
        if left.is_greater_than(&peak) || right.is_greater_than(&peak) {
            return None;
        }
        let up = Link { by: outer.reversed(), path: ExprPath::new(), to: peak };
        let down = Link { by: inner, path: path.clone(), to: right };
        Some(Chain { start: left, links: vec![up, down] })
    }

    /// Whether the equation `a = b` would add nothing, or could not be used.
    fn is_redundant(&self, a: &Expr, b: &Expr) -> bool {
        if a == b || (!a.is_pattern() && !b.is_pattern()) {
            return true;
        }
        // Three variables' worth of permutations suffice to sort any sum, so the larger ones add nothing.
        let is_large_permutation = a.size > 5
            && !self.unordered.is_empty()
            && self.unordered_key(a) == self.unordered_key(b);
        is_large_permutation || self.system.bridge(a, b).is_some()
    }

    /// A hash that is the same for terms that differ only by associativity and commutativity.
    fn unordered_key(&self, expr: &Expr) -> u64 {
        if !self.unordered.contains(&expr.head) {
            let mut key = FxBuildHasher.hash_one(expr.head);
            for argument in &expr.arguments {
                key = FxBuildHasher.hash_one((key, self.unordered_key(argument)));
            }
            return key;
        }
        let part = |a: &Expr| {
            if a.head == expr.head {
                self.unordered_key(a)
            } else {
                FxBuildHasher.hash_one((expr.head, self.unordered_key(a))).swap_bytes()
            }
        };
        expr.arguments.iter().map(part).fold(0, u64::wrapping_add)
    }

    /// Adds the equation that `chain` proves, with its variables numbered in order. Those that only its middle has are filled.
    fn record(&mut self, chain: &Chain) -> usize {
        let mut order = vec![];
        for side in [&chain.start, chain.end()] {
            side.each(|expr, _| {
                if matches!(expr.head, ExprHead::Variable(_)) && !order.contains(&expr.head) {
                    order.push(expr.head);
                }
            });
        }
        let number = |variable| order.iter().position(|head| *head == ExprHead::Variable(variable));
        let chain = chain.map(|expr| {
            let filled = expr.substitute(0, &|variable, sort| match number(variable) {
                Some(_) => None,
                None => self.system.inhabitant(sort),
            });
            filled.renumbered(0, &|variable| number(variable).unwrap_or(order.len()), &[])
        });
        let sides = [chain.start.clone(), chain.end().clone()];
        self.system.equations.push(KnownEquation::new(sides, Origin::Derived(chain)));
        self.system.equations.len() - 1
    }

    /// The directions in which `equation` rewrites.
    fn uses(&self, equation: usize) -> Vec<Use> {
        self.system.equations[equation].sources().map(|from| Use { equation, from }).collect()
    }

    /// Makes `new` active. The equations that it reduces wait again, and the rest are overlapped with it.
    fn activate(&mut self, new: usize, effort: &Effort) -> Result<(), Ending> {
        let new_uses = self.uses(new);
        for old in std::mem::take(&mut self.active) {
            let is_reducible = |side: &Expr| {
                let reduct = side.find(&mut ExprPath::new(), &mut |part, _| {
                    new_uses.iter().find_map(|&by| self.system.reduce_by(by, part))
                });
                reduct.is_some()
            };
            if self.system.equations[old].sides.iter().any(is_reducible) {
                self.system.set_active(old, false);
                self.wait(0, Waiting::Known(old));
            } else {
                self.active.push(old);
            }
        }
        self.system.set_active(new, true);
        self.active.push(new);
        for other in self.active.clone() {
            effort.spend(2)?;
            for &new_use in &new_uses {
                for other_use in self.uses(other) {
                    self.overlaps(new_use, other_use, effort)?;
                    if other != new {
                        self.overlaps(other_use, new_use, effort)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Queues the critical pairs of `inner` inside `outer` that do not meet yet.
    fn overlaps(&mut self, outer: Use, inner: Use, effort: &Effort) -> Result<(), Ending> {
        let mut found = vec![];
        let mut place = 0;
        self.system.equations[outer.equation].sides[outer.from].each(|part, path| {
            if matches!(part.head, ExprHead::Symbol(_))
                && let Some(chain) = self.overlap(outer, path, inner)
            {
                found.push((place, chain));
            }
            place += 1;
        });
        for (place, chain) in found {
            effort.spend(chain.start.size + chain.end().size)?;
            let left = self.system.normal(&chain.start);
            let right = self.system.normal(chain.end());
            if left != right && left.size.max(right.size) <= LARGEST_TERM {
                self.wait(self.weights.of(&left, &right), Waiting::Overlap { outer, place, inner });
            }
        }
        Ok(())
    }
}

/// How much each part of an equation weighs. A heavier equation waits longer.
#[derive(Clone, Copy)]
pub struct Weights {
    /// A node of the larger side. One of the smaller counts 1.
    pub larger: usize,
    /// A distinct variable.
    pub variable: usize,
}

impl Weights {
    fn of(&self, left: &Expr, right: &Expr) -> usize {
        // A set of bits, in which variables 64 apart count as one.
        let mut variables = 0u64;
        if self.variable > 0 {
            for side in [left, right] {
                side.each(|expr, _| {
                    if let ExprHead::Variable(v) = expr.head {
                        variables |= 1 << (v % 64);
                    }
                });
            }
        }
        let larger = left.size.max(right.size);
        let smaller = left.size.min(right.size);
        self.larger * larger + smaller + self.variable * variables.count_ones() as usize
    }
}

/// The binary symbols for which both laws are among the `given` equations.
fn associative_and_commutative(given: &[Given]) -> FxHashSet<ExprHead> {
    let mut symbols = FxHashSet::default();
    for Given { sides: [side, _], .. } in given {
        let is_binary = side.size == 3 && side.arguments.len() == 2 && side.variables > 1;
        if !is_binary {
            continue;
        }
        let f = |a: &Expr, b: &Expr| Expr::new(side.head, side.sort, [a.clone(), b.clone()].into());
        let [a, b, c] = [0, 1, 2]
            .map(|number| Expr::new(ExprHead::Variable(number), side.sort, Default::default()));
        if is_given(&f(&a, &b), &f(&b, &a), given)
            && is_given(&f(&f(&a, &b), &c), &f(&a, &f(&b, &c)), given)
        {
            symbols.insert(side.head);
        }
    }
    symbols
}

/// Whether `left = right` is an instance, either way round, of a `given` equation with the same head.
fn is_given(left: &Expr, right: &Expr, given: &[Given]) -> bool {
    for Given { sides, .. } in given {
        if !sides.iter().all(Expr::is_pattern) || sides[0].head != left.head {
            continue;
        }
        for first in 0..2 {
            let mut found = Assignment::new(sides[0].variables.max(sides[1].variables));
            if found.matches(&sides[first], left, 0) && found.matches(&sides[1 - first], right, 0) {
                return true;
            }
        }
    }
    false
}
