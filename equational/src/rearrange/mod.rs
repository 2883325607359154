//! Equality modulo commutativity (C), and modulo that and associativity (AC).
//!
//! Nested uses of an AC operator make a *sum*, and what it joins are its *operands*. Two terms are
//! *rearrangements* of each other if they differ only in the order and the brackets of operands.
//! So `(a + f(b + c)) + d` and `f(c + b) + (d + a)` are: each has the operands `a`, `d` and an `f` of `b` and `c`.
//!
//! | file | holds |
//! |---|---|
//! | `laws` | which equations say C or A, however they are written |
//! | `shapes` | whether two terms are rearrangements, and which operand goes where |
//! | `sorting` | the kernel's proof that one sum is another |

mod laws;
mod shapes;
mod sorting;

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use soas_families::{Metavariable, Unifier, deep};
use soas_initial::Term;
use soas_signatures::Operation;

pub use laws::Law;
use laws::Laws;
use shapes::{ShapeId, Shapes};
use sorting::Sorting;

use crate::derived::Path;
use crate::{Lemma, Theorem, Theory};

/// What may be done with the arguments of an operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Freedom {
    /// Nothing.
    #[default]
    Fixed,
    /// The two may be swapped.
    Commutative,
    /// It is associative too.
    Sum,
}

/// The rearrangements that some lemmas allow.
#[derive(Default)]
pub struct Rearranging {
    lemmas: Vec<(Law, Lemma)>,
    /// A lemma may be about some of an operator's sorts only, so each operation is looked into.
    known: Mutex<FxHashMap<Operation, Option<Laws>>>,
}

impl Rearranging {
    /// Keeps those of `lemmas` that make an operator commutative, or a commutative one associative.
    pub fn of<'a>(lemmas: impl IntoIterator<Item = &'a Lemma>) -> Rearranging {
        let law = |lemma: &Lemma| Some((Law::of(lemma.equation())?, lemma.clone()));
        let mut all = Vec::from_iter(lemmas.into_iter().filter_map(law));
        all.retain(|(_, lemma)| laws::can_be_used(lemma));
        let key = |lemma: &Lemma| lemma.equation().left().operation().map(|f| f.key().clone());
        let commutes = |lemma: &Lemma| {
            all.iter().any(|(law, other)| *law == Law::Commutativity && key(other) == key(lemma))
        };
        let lemmas = all.iter().filter(|(_, lemma)| commutes(lemma)).cloned().collect();
        Rearranging { lemmas, known: Mutex::default() }
    }

    /// The lemmas that it has kept.
    pub fn lemmas(&self) -> impl Iterator<Item = &Lemma> {
        self.lemmas.iter().map(|(_, lemma)| lemma)
    }

    /// Whether it allows nothing.
    pub fn is_empty(&self) -> bool {
        self.lemmas.is_empty()
    }

    /// The lemmas about the operator of `operation`, at any sorts.
    pub fn about(&self, operation: &Operation) -> impl Iterator<Item = &(Law, Lemma)> {
        let is_about = |lemma: &Lemma| {
            lemma.equation().left().operation().map(Operation::key) == Some(operation.key())
        };
        self.lemmas.iter().filter(move |(_, lemma)| is_about(lemma))
    }

    pub(crate) fn has_laws_about(&self, operation: &Operation) -> bool {
        self.about(operation).next().is_some()
    }

    /// What may be done with the arguments of `operation`.
    pub fn freedom(&self, operation: &Operation) -> Freedom {
        match self.laws(operation) {
            None => Freedom::Fixed,
            Some(Laws { associativity: None, .. }) => Freedom::Commutative,
            Some(_) => Freedom::Sum,
        }
    }

    fn laws(&self, operation: &Operation) -> Option<Laws> {
        if !self.has_laws_about(operation) {
            return None;
        }
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let derive = || Laws::derive(operation, self.about(operation).collect());
        known.entry(operation.clone()).or_insert_with(derive).clone()
    }

    /// Whether the two are rearrangements of each other.
    pub fn equates(&self, a: &Term, b: &Term) -> bool {
        Shapes::of_pair(self, [a, b], false).is_some()
    }

    /// If they are, the lemmas that a step from one to the other must cite.
    pub fn needed(&self, from: &Term, to: &Term) -> Option<Vec<Lemma>> {
        let (shapes, pair) = Shapes::of_pair(self, [from, to], false)?;
        let mut by = Vec::<Lemma>::new();
        let mut agenda = vec![pair];
        while let Some(pair) = agenda.pop() {
            let [from, to] = pair.map(|shape| shapes.term(shape));
            if let Some(mut laws) = from.operation().and_then(|f| self.laws(f))
                && from != to
            {
                laws.by.retain(|law| by.iter().all(|known| known.name() != law.name()));
                by.extend(laws.by);
            }
            agenda.extend(shapes.partners(pair).into_iter().rev().map(|partners| partners.pair));
        }
        Some(by)
    }

    /// The same as [`equates`](Self::equates) once flexible sorts are bound as needed, which `sorts` then records.
    pub(crate) fn could_equate(&self, a: &Term, b: &Term, sorts: &mut Unifier) -> bool {
        Shapes::of_pair(self, [a, b], true).is_some_and(|(shapes, pair)| shapes.unify(pair, sorts))
    }

    /// If `from` is a rearrangement of `to`: the outermost sums that differ, each with its proof over `metavariables`.
    pub fn prove(
        &self,
        metavariables: &[Metavariable],
        from: &Term,
        to: &Term,
    ) -> Option<Vec<(Path, Theorem)>> {
        let theory = self.lemmas().next()?.theorem().theory();
        let (shapes, pair) = Shapes::of_pair(self, [from, to], false)?;
        let prover = Prover { rearranging: self, theory, metavariables, shapes: &shapes };
        let mut places = vec![];
        prover.differences(pair, &mut vec![], &mut places)?;
        Some(places)
    }
}

struct Prover<'a> {
    rearranging: &'a Rearranging,
    theory: &'a Theory,
    metavariables: &'a [Metavariable],
    shapes: &'a Shapes,
}

impl Prover<'_> {
    /// Adds to `places` the outermost sums that differ in `pair`, which stands at `path`.
    fn differences(
        &self,
        pair: [ShapeId; 2],
        path: &mut Path,
        places: &mut Vec<(Path, Theorem)>,
    ) -> Option<()> {
        let [from, to] = pair.map(|shape| self.shapes.term(shape));
        if let Some(laws) = from.operation().and_then(|f| self.rearranging.laws(f)) {
            if from != to {
                places.push((path.clone(), self.sum(pair, &laws)?));
            }
            return Some(());
        }
        for (position, partners) in self.shapes.partners(pair).into_iter().enumerate() {
            path.push(position);
            deep(|| self.differences(partners.pair, path, places))?;
            path.pop();
        }
        Some(())
    }

    /// Makes each operand its partner, and then sorts them.
    fn sum(&self, pair: [ShapeId; 2], laws: &Laws) -> Option<Theorem> {
        let mut operands = vec![];
        for partners in self.shapes.partners(pair) {
            let operand = self.shapes.term(partners.pair[0]);
            let mut places = vec![];
            deep(|| self.differences(partners.pair, &mut vec![], &mut places))?;
            let theorem =
                Theorem::congruence(self.theory, self.metavariables, operand, places).ok()?;
            operands.push((theorem, partners.rank));
        }
        let [from, to] = pair.map(|shape| self.shapes.term(shape));
        Sorting::new(laws, self.metavariables, from.context()).prove(from, operands, to)
    }
}
