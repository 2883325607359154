//! The completion loop: take the smallest waiting equation, reduce it, and overlap it with the active ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
use soas_meter::Effort;
use soas_patterns::LARGEST_TERM;
use soas_patterns::{Assignment, Expr, ExprHead, ExprPath, Overlap};

use super::symbols::Given;
use super::system::{Chain, KnownEquation, Link, Origin, System, Use};
use crate::Ending;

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

/// Beyond this many waiting equations, the larger half is forgotten. With `MOST_EQUATIONS`, that bounds the memory.
const MOST_WAITING: usize = 1 << 20;
const MOST_EQUATIONS: usize = 20_000;

pub struct Saturation {
    pub system: System,
    active: Vec<usize>,
    /// By weight, and then by age.
    waiting: BinaryHeap<Reverse<(usize, usize, Waiting)>>,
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
            saturation
                .system
                .equations
                .push(KnownEquation::new(sides, lemma.map_or(Origin::Naming, Origin::Given)));
            saturation.wait(0, Waiting::Known(number));
        }
        saturation
    }

    fn wait(&mut self, weight: usize, waiting: Waiting) {
        self.age += 1;
        self.waiting.push(Reverse((weight, self.age, waiting)));
        if self.waiting.len() > MOST_WAITING {
            let mut all = std::mem::take(&mut self.waiting).into_vec();
            all.select_nth_unstable_by(MOST_WAITING / 2, |a, b| b.cmp(a));
            all.truncate(MOST_WAITING / 2);
            self.waiting = all.into();
        }
    }

    /// Makes one more equation active, and says whether there was one.
    pub fn step(&mut self, effort: &Effort) -> Result<bool, Ending> {
        while let Some(Reverse((.., waiting))) =
            self.waiting.pop().filter(|_| self.system.equations.len() < MOST_EQUATIONS)
        {
            let Some(chain) = self.chain(&waiting) else { continue };
            effort.spend(chain.start.size + chain.end().size)?;
            let reduced = self
                .system
                .reduction(&chain.start)
                .reversed()
                .then(chain.clone())
                .then(self.system.reduction(chain.end()));
            // To forget a variable is sound only if it can be filled.
            let stays = |variable| reduced.start.has(variable) || reduced.end().has(variable);
            if !self.is_redundant(&reduced.start, reduced.end())
                && reduced.terms().all(|term| self.system.can_fill(term, &stays))
            {
                let equation = match waiting {
                    Waiting::Known(equation) if reduced.links.len() == 1 => equation,
                    _ => self.record(&reduced),
                };
                self.activate(equation, effort)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn chain(&self, waiting: &Waiting) -> Option<Chain> {
        match *waiting {
            Waiting::Known(equation) => {
                let [left, right] = self.system.equations[equation].sides.clone();
                Some(Chain {
                    start: left,
                    links: vec![Link {
                        by: Use { equation, from: 0 },
                        path: ExprPath::new(),
                        to: right,
                    }],
                })
            }
            // What a retired equation gave, its replacement will give again.
            Waiting::Overlap { outer, inner, .. }
                if ![outer, inner]
                    .iter()
                    .all(|by| self.system.equations[by.equation].is_active) =>
            {
                None
            }
            Waiting::Overlap { outer, place, inner } => {
                let side = &self.system.equations[outer.equation].sides[outer.from];
                let mut numbers = 0..;
                let is_there = &mut |_: &Expr, path: &ExprPath| {
                    (numbers.next() == Some(place)).then(|| path.clone())
                };
                let path = side.find(&mut ExprPath::new(), is_there)?;
                self.overlap(outer, &path, inner)
            }
        }
    }

    /// The critical pair, as the two steps through its peak.
    fn overlap(&self, outer: Use, path: &ExprPath, inner: Use) -> Option<Chain> {
        let (a, b) =
            (&self.system.equations[outer.equation], &self.system.equations[inner.equation]);
        let step = [&b.sides[inner.from], &b.sides[1 - inner.from]];
        let Overlap { unifier, peak, reduct: right } =
            Overlap::at(&a.sides[outer.from], a.variables(), path, step).ok()??;
        let left = unifier.apply_small(&a.sides[1 - outer.from]).ok()?;
        if left.is_greater_than(&peak) || right.is_greater_than(&peak) {
            return None;
        }
        let up =
            Link { by: Use { from: 1 - outer.from, ..outer }, path: ExprPath::new(), to: peak };
        Some(Chain {
            start: left,
            links: vec![up, Link { by: inner, path: path.clone(), to: right }],
        })
    }

    fn is_redundant(&self, a: &Expr, b: &Expr) -> bool {
        // Three variables' worth of permutations suffice to sort any sum, so the larger ones add nothing.
        let permutes = || {
            a.size > 5
                && !self.unordered.is_empty()
                && self.unordered_key(a) == self.unordered_key(b)
        };
        a == b
            || !a.is_pattern() && !b.is_pattern()
            || permutes()
            || self.system.bridge(a, b).is_some()
    }

    /// A hash that is the same for terms that differ only by associativity and commutativity.
    fn unordered_key(&self, expr: &Expr) -> u64 {
        if !self.unordered.contains(&expr.head) {
            return expr.arguments.iter().fold(FxBuildHasher.hash_one(expr.head), |key, a| {
                FxBuildHasher.hash_one((key, self.unordered_key(a)))
            });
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
                order.extend(
                    Some(expr.head).filter(|head| {
                        matches!(head, ExprHead::Variable(_)) && !order.contains(head)
                    }),
                )
            });
        }
        let number = |variable| order.iter().position(|head| *head == ExprHead::Variable(variable));
        let chain = chain.map(|expr| {
            let filled = expr.substitute(0, &|variable, sort| {
                number(variable).is_none().then(|| self.system.inhabitant(sort)).flatten()
            });
            filled.renumbered(0, &|variable| number(variable).unwrap_or(order.len()), &[])
        });
        self.system.equations.push(KnownEquation::new(
            [chain.start.clone(), chain.end().clone()],
            Origin::Derived(chain),
        ));
        self.system.equations.len() - 1
    }

    fn activate(&mut self, new: usize, effort: &Effort) -> Result<(), Ending> {
        let uses = |system: &System, equation: usize| {
            Vec::from_iter(system.equations[equation].sources().map(|from| Use { equation, from }))
        };
        let own = uses(&self.system, new);
        for old in std::mem::take(&mut self.active) {
            let sides = &self.system.equations[old].sides;
            let reduces = |side: &Expr| {
                side.find(&mut ExprPath::new(), &mut |part, _| {
                    own.iter().find_map(|&by| self.system.reduce_by(by, part))
                })
                .is_some()
            };
            if sides.iter().any(reduces) {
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
            for (&mine, theirs) in own
                .iter()
                .flat_map(|mine| {
                    uses(&self.system, other).into_iter().map(move |theirs| (mine, theirs))
                })
                .collect::<Vec<_>>()
            {
                self.overlaps(mine, theirs, effort)?;
                if other != new {
                    self.overlaps(theirs, mine, effort)?;
                }
            }
        }
        Ok(())
    }

    fn overlaps(&mut self, outer: Use, inner: Use, effort: &Effort) -> Result<(), Ending> {
        let (mut found, mut places) = (vec![], 0..);
        self.system.equations[outer.equation].sides[outer.from].each(|part, path| {
            let place = places.next().unwrap_or_default();
            found.extend(
                matches!(part.head, ExprHead::Symbol(_))
                    .then(|| self.overlap(outer, path, inner))
                    .flatten()
                    .map(|chain| (place, chain)),
            );
        });
        for (place, chain) in found {
            effort.spend(chain.start.size + chain.end().size)?;
            let (left, right) = (self.system.normal(&chain.start), self.system.normal(chain.end()));
            if left != right && left.size.max(right.size) <= LARGEST_TERM {
                self.wait(self.weights.of(&left, &right), Waiting::Overlap { outer, place, inner });
            }
        }
        Ok(())
    }
}

/// What makes an equation wait: how much each of these counts.
#[derive(Clone, Copy)]
pub struct Weights {
    /// A node of the larger side. One of the smaller counts 1.
    pub larger: usize,
    /// A distinct variable.
    pub variable: usize,
}

impl Weights {
    fn of(&self, left: &Expr, right: &Expr) -> usize {
        let mut variables = 0u64;
        for side in [left, right].into_iter().filter(|_| self.variable > 0) {
            side.each(|expr, _| {
                variables |= if let ExprHead::Variable(v) = expr.head { 1 << (v % 64) } else { 0 }
            });
        }
        let (larger, smaller) = (left.size.max(right.size), left.size.min(right.size));
        self.larger * larger + smaller + self.variable * variables.count_ones() as usize
    }
}

fn associative_and_commutative(given: &[Given]) -> FxHashSet<ExprHead> {
    type Shape = fn(&dyn Fn(&Expr, &Expr) -> Expr, [Expr; 3]) -> [Expr; 2];
    let holds = |f: &Expr, law: Shape| {
        let variables = [0, 1, 2]
            .map(|number| Expr::new(ExprHead::Variable(number), f.sort, Default::default()));
        let wanted =
            law(&|a, b| Expr::new(f.head, f.sort, [a.clone(), b.clone()].into()), variables);
        given.iter().filter(|Given { sides, .. }| sides.iter().all(Expr::is_pattern)).any(
            |Given { sides, .. }| {
                [0, 1].into_iter().any(|first| {
                    let mut found = Assignment::new(sides[0].variables.max(sides[1].variables));
                    sides[0].head == f.head
                        && found.matches(&sides[first], &wanted[0], 0)
                        && found.matches(&sides[1 - first], &wanted[1], 0)
                })
            },
        )
    };
    let binary = given
        .iter()
        .map(|given| &given.sides[0])
        .filter(|side| side.size == 3 && side.arguments.len() == 2 && side.variables > 1);
    let both = |f: &&Expr| {
        holds(f, |f, [a, b, _]| [f(&a, &b), f(&b, &a)])
            && holds(f, |f, [a, b, c]| [f(&f(&a, &b), &c), f(&a, &f(&b, &c))])
    };
    binary.filter(both).map(|f| f.head).collect()
}
