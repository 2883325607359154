//! Proving that one sum is another, by sorting its operands with swaps and rotations.
//!
//! The *rank* of an operand is its position in the sum that is wanted. Both sums are brought to the
//! same form: in the order of the ranks, and nested to the right.
//!
//! To prove `c + (a + b) ≈ (a + b) + c`, write each operand as its rank. The second chain is then reversed.
//!
//! ```text
//! 2 + (0 + 1)  ≈  (2 + 0) + 1  ≈  (0 + 2) + 1  ≈  0 + (2 + 1)  ≈  0 + (1 + 2)
//! (0 + 1) + 2  ≈  0 + (1 + 2)
//! ```

use soas_families::{Context, Metavariable, deep};
use soas_initial::Term;

use super::laws::{Laws, chained};
use crate::Theorem;

/// The position of a [`Node`].
type Sum = usize;

struct Node {
    term: Term,
    halves: Option<[Sum; 2]>,
    ranks: Ranks,
}

/// The least and the greatest rank in a sum.
#[derive(Clone, Copy)]
struct Ranks {
    least: usize,
    greatest: usize,
}

impl Ranks {
    /// The pivot that halves them.
    fn middle(self) -> usize {
        (self.least + self.greatest).div_ceil(2)
    }

    /// The pivot that takes out the least.
    fn second(self) -> usize {
        self.least + 1
    }

    /// Whether they lie on both sides of `pivot`.
    fn straddle(self, pivot: usize) -> bool {
        self.least < pivot && pivot <= self.greatest
    }
}

/// A sum that an earlier one has been turned into.
struct Reached {
    sum: Sum,
    /// That the earlier one equals it, unless they are the same.
    proof: Option<Theorem>,
}

impl Reached {
    fn unchanged(sum: Sum) -> Reached {
        Reached { sum, proof: None }
    }
}

/// What an operand is to become.
struct Operand {
    term: Term,
    rank: usize,
    /// That the operand equals `term`, unless they are the same.
    proof: Option<Theorem>,
}

/// If the operands have further than this to go on average, taking them out one by one is too slow.
const NEAR: usize = 4;

pub(super) struct Sorting<'a> {
    laws: &'a Laws,
    metavariables: &'a [Metavariable],
    context: &'a Context,
    nodes: Vec<Node>,
}

impl<'a> Sorting<'a> {
    pub fn new(laws: &'a Laws, metavariables: &'a [Metavariable], context: &'a Context) -> Self {
        Sorting { laws, metavariables, context, nodes: vec![] }
    }

    /// `from ≈ to`, given for each operand of `from` that it equals the one of `to` at a certain rank.
    pub fn prove(
        &mut self,
        from: &Term,
        operands: Vec<(Theorem, usize)>,
        to: &Term,
    ) -> Option<Theorem> {
        let distance: usize =
            operands.iter().enumerate().map(|(position, (_, rank))| rank.abs_diff(position)).sum();
        let is_scrambled = distance > NEAR * operands.len();
        let mut operands = operands.into_iter();
        let mut reached = self.read(from, &mut |_| {
            let (theorem, rank) = operands.next()?;
            let term = theorem.equation().right().clone();
            let proof = if *theorem.equation().left() == term { None } else { Some(theorem) };
            Some(Operand { term, rank, proof })
        })?;
        if is_scrambled {
            reached = self.then(reached, |this, sum| this.sort(sum, Ranks::middle))?;
        }
        let forth = self.then(reached, |this, sum| this.sort(sum, Ranks::second))?.proof;

        let mut ranks = 0..;
        let wanted = self.read(to, &mut |operand| {
            Some(Operand { term: operand.clone(), rank: ranks.next()?, proof: None })
        })?;
        let back = self.sort(wanted.sum, Ranks::second)?.proof.map(|proof| proof.sy());
        chained([forth, back].into_iter().flatten())
    }

    /// `sum`, with what `operand` gives for each operand from left to right.
    fn read(
        &mut self,
        sum: &Term,
        operand: &mut dyn FnMut(&Term) -> Option<Operand>,
    ) -> Option<Reached> {
        let mut half = |position| {
            let half = sum.argument(position)?;
            if self.laws.associativity.is_some() && half.operation() == Some(&self.laws.operation) {
                return deep(|| self.read(&half, operand));
            }
            let Operand { term, rank, proof } = operand(&half)?;
            let ranks = Ranks { least: rank, greatest: rank };
            self.nodes.push(Node { term, halves: None, ranks });
            Some(Reached { sum: self.nodes.len() - 1, proof })
        };
        let halves = [half(0)?, half(1)?];
        self.both(halves)
    }

    /// Splits `sum` at the rank that `pivot` picks from its ranks, and so on in both halves.
    fn sort(&mut self, sum: Sum, pivot: fn(Ranks) -> usize) -> Option<Reached> {
        if self.nodes[sum].halves.is_none() {
            return Some(Reached::unchanged(sum));
        }
        let split = self.split(sum, pivot(self.nodes[sum].ranks))?;
        self.then(split, |this, sum| {
            let [low, high] = this.nodes[sum].halves?.map(|half| deep(|| this.sort(half, pivot)));
            this.both([low?, high?])
        })
    }

    /// Brings the ranks below `pivot` into the left half and the others into the right, each in their order.
    fn split(&mut self, sum: Sum, pivot: usize) -> Option<Reached> {
        let [left, right] = self.nodes[sum].halves?;
        let starts_low = self.nodes[left].ranks.greatest < pivot;
        if self.nodes[left].ranks.straddle(pivot) {
            let rotated = self.nest_right(sum)?;
            return self.then(rotated, |this, sum| deep(|| this.split(sum, pivot)));
        }
        if !self.nodes[right].ranks.straddle(pivot) {
            return if starts_low { Some(Reached::unchanged(sum)) } else { self.swap(sum) };
        }
        // left + (low + high) = (left + low) + high, which is low + (left + high) if need be.
        let right = deep(|| self.split(right, pivot))?;
        let split = self.both([Reached::unchanged(left), right])?;
        let rotated = self.then(split, Self::nest_left)?;
        if starts_low {
            return Some(rotated);
        }
        let swapped = self.then(rotated, |this, sum| {
            let [first, high] = this.nodes[sum].halves?;
            let first = this.swap(first)?;
            this.both([first, Reached::unchanged(high)])
        })?;
        self.then(swapped, Self::nest_right)
    }

    /// a + b ≈ b + a.
    fn swap(&mut self, sum: Sum) -> Option<Reached> {
        let [a, b] = self.nodes[sum].halves?;
        let swapped = self.join(b, a)?;
        let proof = self.instance(&self.laws.commutativity, &[a, b])?;
        Some(Reached { sum: swapped, proof: Some(proof) })
    }

    /// (a + b) + c ≈ a + (b + c).
    fn nest_right(&mut self, sum: Sum) -> Option<Reached> {
        let [first, c] = self.nodes[sum].halves?;
        let [a, b] = self.nodes[first].halves?;
        let last = self.join(b, c)?;
        let law = self.laws.associativity.as_ref()?;
        let nested = self.join(a, last)?;
        let proof = self.instance(law, &[a, b, c])?;
        Some(Reached { sum: nested, proof: Some(proof) })
    }

    /// a + (b + c) ≈ (a + b) + c.
    fn nest_left(&mut self, sum: Sum) -> Option<Reached> {
        let [a, last] = self.nodes[sum].halves?;
        let [b, c] = self.nodes[last].halves?;
        let first = self.join(a, b)?;
        let law = self.laws.associativity.as_ref()?;
        let nested = self.join(first, c)?;
        let proof = self.instance(law, &[a, b, c])?.sy();
        Some(Reached { sum: nested, proof: Some(proof) })
    }

    fn instance(&self, law: &Theorem, sums: &[Sum]) -> Option<Theorem> {
        let terms = Vec::from_iter(sums.iter().map(|&sum| self.nodes[sum].term.clone()));
        law.instance(self.metavariables, self.context, &terms).ok()
    }

    /// The sum of what two halves have reached.
    fn both(&mut self, halves: [Reached; 2]) -> Option<Reached> {
        let sum = self.join(halves[0].sum, halves[1].sum)?;
        if halves.iter().all(|half| half.proof.is_none()) {
            return Some(Reached::unchanged(sum));
        }
        let law = &self.laws.congruence;
        let mut proofs = Vec::with_capacity(halves.len());
        for half in halves {
            let term = &self.nodes[half.sum].term;
            proofs.push(match half.proof {
                Some(proof) => proof,
                None => Theorem::eq(law.theory(), self.metavariables, term).ok()?,
            });
        }
        let proof = law.ms(self.metavariables, self.context, vec![], proofs).ok()?;
        Some(Reached { sum, proof: Some(proof) })
    }

    /// Goes on from `so_far` by the step `next`, and joins the two proofs.
    fn then(
        &mut self,
        so_far: Reached,
        next: impl FnOnce(&mut Self, Sum) -> Option<Reached>,
    ) -> Option<Reached> {
        let reached = next(self, so_far.sum)?;
        let proof = match (so_far.proof, reached.proof) {
            (Some(first), Some(second)) => Some(first.tr(&second).ok()?),
            (first, second) => first.or(second),
        };
        Some(Reached { sum: reached.sum, proof })
    }

    fn join(&mut self, left: Sum, right: Sum) -> Option<Sum> {
        let [a, b] = [left, right].map(|half| &self.nodes[half]);
        let term =
            Term::apply(&self.laws.operation, self.context, [a.term.clone(), b.term.clone()])
                .ok()?;
        let ranks = Ranks {
            least: a.ranks.least.min(b.ranks.least),
            greatest: a.ranks.greatest.max(b.ranks.greatest),
        };
        self.nodes.push(Node { term, halves: Some([left, right]), ranks });
        Some(self.nodes.len() - 1)
    }
}
