//! Proving that one sum is another, by sorting its operands with swaps and rotations.
//!
//! The *rank* of an operand is its position in the sum that is wanted. Both sums are brought to the
//! same form: in the order of the ranks, and nested to the right.

use soas_families::{Context, Metavariable, deep};
use soas_initial::Term;

use super::laws::{Laws, chained};
use crate::Theorem;

/// The position of a [`Node`].
type Sum = usize;

struct Node {
    term: Term,
    halves: Option<[Sum; 2]>,
    /// The least and the greatest rank in it.
    ranks: (usize, usize),
}

/// A sum, with the proof that an earlier one equals it, unless they are the same.
type Reached = (Sum, Option<Theorem>);

/// What an operand is to become, its rank, and the proof if that is another term.
type Operand = (Term, usize, Option<Theorem>);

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
        let way: usize =
            (0..).zip(&operands).map(|(position, (_, rank))| rank.abs_diff(position)).sum();
        let is_scrambled = way > NEAR * operands.len();
        let mut operands = operands.into_iter();
        let mut reached = self.read(from, &mut |_| {
            let (theorem, rank) = operands.next()?;
            let (before, after) = (theorem.equation().left(), theorem.equation().right().clone());
            let changes = *before != after;
            Some((after, rank, changes.then_some(theorem)))
        })?;
        if is_scrambled {
            let middle = |(least, greatest): (usize, usize)| (least + greatest).div_ceil(2);
            reached = self.then(reached, |this, sum| this.sort(sum, middle))?;
        }
        let second = |(least, _)| least + 1;
        let (_, forth) = self.then(reached, |this, sum| this.sort(sum, second))?;

        let mut ranks = 0..;
        let (wanted, _) =
            self.read(to, &mut |operand| Some((operand.clone(), ranks.next()?, None)))?;
        let (_, back) = self.sort(wanted, second)?;
        chained(forth.into_iter().chain(back.map(|theorem| theorem.sy())))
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
            let (term, rank, theorem) = operand(&half)?;
            self.nodes.push(Node { term, halves: None, ranks: (rank, rank) });
            Some((self.nodes.len() - 1, theorem))
        };
        let halves = [half(0)?, half(1)?];
        self.both(halves)
    }

    /// Splits `sum` at the rank that `pivot` picks from its own, and so on in both halves.
    fn sort(&mut self, sum: Sum, pivot: fn((usize, usize)) -> usize) -> Option<Reached> {
        if self.nodes[sum].halves.is_none() {
            return Some((sum, None));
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
        let is_mixed =
            |half: Sum| self.nodes[half].ranks.0 < pivot && pivot <= self.nodes[half].ranks.1;
        let starts_low = self.nodes[left].ranks.1 < pivot;
        if is_mixed(left) {
            let rotated = self.nest_right(sum)?;
            return self.then(rotated, |this, sum| deep(|| this.split(sum, pivot)));
        }
        if !is_mixed(right) {
            return if starts_low { Some((sum, None)) } else { self.swap(sum) };
        }
        // left + (low + high) = (left + low) + high, which is low + (left + high) if need be.
        let right = deep(|| self.split(right, pivot))?;
        let split = self.both([(left, None), right])?;
        let rotated = self.then(split, Self::nest_left)?;
        if starts_low {
            return Some(rotated);
        }
        let swapped = self.then(rotated, |this, sum| {
            let [first, high] = this.nodes[sum].halves?;
            let first = this.swap(first)?;
            this.both([first, (high, None)])
        })?;
        self.then(swapped, Self::nest_right)
    }

    fn swap(&mut self, sum: Sum) -> Option<Reached> {
        let [a, b] = self.nodes[sum].halves?;
        Some((self.join(b, a)?, Some(self.instance(&self.laws.commutativity, &[a, b])?)))
    }

    fn nest_right(&mut self, sum: Sum) -> Option<Reached> {
        let [first, c] = self.nodes[sum].halves?;
        let [a, b] = self.nodes[first].halves?;
        let (last, law) = (self.join(b, c)?, self.laws.associativity.as_ref()?);
        Some((self.join(a, last)?, Some(self.instance(law, &[a, b, c])?)))
    }

    fn nest_left(&mut self, sum: Sum) -> Option<Reached> {
        let [a, last] = self.nodes[sum].halves?;
        let [b, c] = self.nodes[last].halves?;
        let (first, law) = (self.join(a, b)?, self.laws.associativity.as_ref()?);
        Some((self.join(first, c)?, Some(self.instance(law, &[a, b, c])?.sy())))
    }

    fn instance(&self, law: &Theorem, sums: &[Sum]) -> Option<Theorem> {
        let terms = Vec::from_iter(sums.iter().map(|&sum| self.nodes[sum].term.clone()));
        law.instance(self.metavariables, self.context, &terms).ok()
    }

    /// The sum of what two halves have reached.
    fn both(&mut self, halves: [Reached; 2]) -> Option<Reached> {
        let sum = self.join(halves[0].0, halves[1].0)?;
        if halves.iter().all(|(_, theorem)| theorem.is_none()) {
            return Some((sum, None));
        }
        let law = &self.laws.congruence;
        let same =
            |half: Sum| Theorem::eq(law.theory(), self.metavariables, &self.nodes[half].term).ok();
        let proofs = halves.into_iter().map(|(half, theorem)| theorem.or_else(|| same(half)));
        let theorem =
            law.ms(self.metavariables, self.context, vec![], proofs.collect::<Option<_>>()?);
        Some((sum, Some(theorem.ok()?)))
    }

    fn then(
        &mut self,
        (sum, so_far): Reached,
        next: impl FnOnce(&mut Self, Sum) -> Option<Reached>,
    ) -> Option<Reached> {
        Some(match (so_far, next(self, sum)?) {
            (Some(first), (sum, Some(second))) => (sum, Some(first.tr(&second).ok()?)),
            (first, (sum, second)) => (sum, first.or(second)),
        })
    }

    fn join(&mut self, left: Sum, right: Sum) -> Option<Sum> {
        let [a, b] = [left, right].map(|half| &self.nodes[half]);
        let term =
            Term::apply(&self.laws.operation, self.context, [a.term.clone(), b.term.clone()])
                .ok()?;
        let ranks = (a.ranks.0.min(b.ranks.0), a.ranks.1.max(b.ranks.1));
        self.nodes.push(Node { term, halves: Some([left, right]), ranks });
        Some(self.nodes.len() - 1)
    }
}
