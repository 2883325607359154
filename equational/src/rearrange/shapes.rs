//! Terms with their sums laid flat, and numbered so that rearrangements get the same number.
//!
//! In `(a + b) + c`, the operands get 0, 1 and 2, and the sum gets 3, as `+` of [0, 1, 2]. The operands
//! of `c + (a + b)` are then [2, 0, 1]. Sorted, that is the same list, so this sum gets 3 too.

use rustc_hash::FxHashMap;
use soas_families::{Index, Metavariable, Unifier, deep};
use soas_initial::{Head, Term};
use soas_signatures::{HeadKey, Operation};

use super::{Freedom, Rearranging};
use crate::matching::same_head;

/// Terms are walked without their sharing, so larger ones are not looked into.
const LARGEST: usize = 1 << 20;

pub(super) type ShapeId = usize;

struct Shape {
    term: Term,
    /// Its operands if it is a sum, and otherwise its arguments.
    parts: Vec<ShapeId>,
    /// Whether those may come in any order.
    is_unordered: bool,
    number: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Label {
    Variable(Index),
    Metavariable(Metavariable),
    Operation(Operation),
    AtAnySorts(HeadKey),
}

/// A part of one shape, and the part of another that it becomes.
pub(super) struct Partners {
    pub pair: [ShapeId; 2],
    /// The position of the second among the parts of its shape.
    pub rank: usize,
}

pub(super) struct Shapes {
    all: Vec<Shape>,
    numbers: FxHashMap<(Label, Vec<usize>), usize>,
    ignores_sorts: bool,
}

impl Shapes {
    /// The shapes of the two `terms`, if they are rearrangements of each other.
    pub fn of_pair(
        rearranging: &Rearranging,
        terms: [&Term; 2],
        ignores_sorts: bool,
    ) -> Option<(Shapes, [ShapeId; 2])> {
        if terms[0].size() != terms[1].size() || terms[0].size() > LARGEST {
            return None;
        }
        let mut shapes = Shapes { all: vec![], numbers: FxHashMap::default(), ignores_sorts };
        let [a, b] = terms.map(|term| shapes.add(rearranging, term.clone()));
        if shapes.all[a].number != shapes.all[b].number {
            return None;
        }
        Some((shapes, [a, b]))
    }

    fn add(&mut self, rearranging: &Rearranging, term: Term) -> ShapeId {
        let freedom = term.operation().map(|f| rearranging.freedom(f)).unwrap_or_default();
        let mut parts = vec![];
        let mut pending = Vec::from_iter(term.arguments().rev());
        while let Some(part) = pending.pop() {
            if freedom == Freedom::Sum && part.operation() == term.operation() {
                pending.extend(part.arguments().rev());
            } else {
                parts.push(deep(|| self.add(rearranging, part)));
            }
        }
        let mut numbers = Vec::from_iter(parts.iter().map(|&part| self.all[part].number));
        let is_unordered = freedom != Freedom::Fixed;
        if is_unordered {
            numbers.sort_unstable();
        }
        let label = match term.head() {
            Head::Variable(v) => Label::Variable(v.index()),
            Head::Metavariable(m) => Label::Metavariable(m.clone()),
            Head::Operation(f) if self.ignores_sorts => Label::AtAnySorts(f.key().clone()),
            Head::Operation(f) => Label::Operation(f.clone()),
        };
        let next = self.numbers.len();
        let number = *self.numbers.entry((label, numbers)).or_insert(next);
        self.all.push(Shape { term, parts, is_unordered, number });
        self.all.len() - 1
    }

    pub fn term(&self, shape: ShapeId) -> &Term {
        &self.all[shape].term
    }

    /// Each part of the first shape with the part of the second that it becomes.
    pub fn partners(&self, pair: [ShapeId; 2]) -> Vec<Partners> {
        let [a, b] = pair.map(|shape| &self.all[shape]);
        let [these, those] = [a, b].map(|shape| {
            let mut positions = Vec::from_iter(0..shape.parts.len());
            if shape.is_unordered {
                positions.sort_by_key(|&position| self.all[shape.parts[position]].number);
            }
            positions
        });
        let mut moves = Vec::from_iter(these.into_iter().zip(those));
        moves.sort_unstable();
        let partners =
            |(from, to): (usize, usize)| Partners { pair: [a.parts[from], b.parts[to]], rank: to };
        moves.into_iter().map(partners).collect()
    }

    /// Binds the flexible sorts of two shapes that are alike but for their sorts.
    pub fn unify(&self, pair: [ShapeId; 2], sorts: &mut Unifier) -> bool {
        same_head(self.term(pair[0]), self.term(pair[1]), sorts)
            && deep(|| self.partners(pair).into_iter().all(|parts| self.unify(parts.pair, sorts)))
    }
}
