//! Every case of one size, or of a few.
//!
//! Only a goal that shares a hole with a root is pursued. Leaving one out can only let more through,
//! and the judge refuses those.

use std::ops::ControlFlow;

use smallvec::SmallVec;
use soas_families::deep;

use super::generator::{Generator, Goals};
use crate::machine::{Head, Id, Mode, Odometer, Symbol};

type Holes = SmallVec<[u32; 16]>;

/// The rules to apply for each node of a case. Past that, the premises are left to the judge.
const RULES_PER_NODE: usize = 6;

pub struct Enumeration<'e, 'p> {
    /// The least and the most nodes that a case may have.
    pub least: usize,
    pub size: usize,
    /// The count of steps at which it gives up.
    pub until: u64,
    /// Whether something has come to that size. If nothing does, there is no larger case.
    pub has_reached_size: bool,
    /// Sees the generator with the slots of each case, perhaps more than once.
    pub found: &'e mut dyn FnMut(&mut Generator<'p>, u32) -> ControlFlow<()>,
}

/// Which goals are on the agenda.
#[derive(Clone, Copy)]
enum Stage {
    /// Those of the premises, for which so many more rules may be applied.
    Premises(usize),
    Sorts,
}

impl<'p> Generator<'p> {
    /// Goes through the cases, and breaks if it does not come to the end.
    pub fn enumerate(&mut self, run: &mut Enumeration<'_, 'p>) -> ControlFlow<()> {
        self.machine.mode = Mode::Enumerating { longest: run.size as u32 };
        let (claim, stage) = (self.tester.claim, Stage::Premises(RULES_PER_NODE * (run.size + 1)));
        self.each_choice(run, stage, |this| {
            let lengths = claim.clause.length_slots().filter(|slot| claim.roots.contains(slot));
            lengths.for_each(|slot| {
                _ = this.machine.count(Some(slot), this.machine.frame(this.slots, 0))
            });
            // This gives each root a hole, so that it has a size.
            this.goals(&claim.sorted, this.slots, 0)?;
            this.goals(&claim.clause.groups[0], this.slots, 0)
        })
    }

    /// Goes on from each way in which `step` can choose.
    fn each_choice(
        &mut self,
        run: &mut Enumeration<'_, 'p>,
        stage: Stage,
        mut step: impl FnMut(&mut Self) -> Option<Goals>,
    ) -> ControlFlow<()> {
        let (mark, known, mut odometer) =
            (self.machine.mark(), self.agenda.len(), Odometer::default());
        loop {
            std::mem::swap(&mut odometer, &mut self.machine.odometer);
            self.machine.unfolded = 0;
            let goals = step(self);
            std::mem::swap(&mut odometer, &mut self.machine.odometer);
            self.machine.meter.steps += 1;
            let mut flow = ControlFlow::Continue(());
            if self.machine.heap.overflow.take().is_some()
                || self.machine.meter.steps > run.until
                || self.tester.is_late()
            {
                flow = ControlFlow::Break(());
            } else if let Some(goals) = goals {
                self.agenda.extend(goals.into_iter().rev());
                flow = deep(|| self.pursue(run, stage));
                self.agenda.truncate(known);
            }
            self.machine.undo(mark);
            if flow.is_break() || !odometer.advance() {
                return flow;
            }
        }
    }

    /// Closes the sorts that are still open in each way, and hands over those cases.
    fn each_case(&mut self, run: &mut Enumeration<'_, 'p>) -> ControlFlow<()> {
        let mark = self.machine.mark();
        let mut odometer = Odometer::default();
        loop {
            std::mem::swap(&mut odometer, &mut self.machine.odometer);
            let case = self.case();
            std::mem::swap(&mut odometer, &mut self.machine.odometer);
            self.machine.heap.overflow = None;
            // A case that cannot be made must not count as tried.
            let flow = case.map_or(ControlFlow::Break(()), |slots| (run.found)(self, slots));
            self.machine.undo(mark);
            if flow.is_break() || !odometer.advance() {
                return flow;
            }
        }
    }

    fn pursue(&mut self, run: &mut Enumeration<'_, 'p>, stage: Stage) -> ControlFlow<()> {
        let (claim, mut open) = (self.tester.claim, Holes::new());
        let terms = claim.roots.iter().filter(|&&root| root < claim.clause.length_slots().start);
        let roots = terms.flat_map(|&root| self.machine.positions(&claim.clause, self.slots, root));
        let roots = roots.filter_map(|position| self.machine.get(position, 0));
        let is_of_binders = |slot: &u32| {
            claim.roots.contains(slot)
                && claim.clause.metavariables.iter().all(|m| m.applied.length != Some(*slot))
        };
        let binders = claim
            .clause
            .length_slots()
            .filter(is_of_binders)
            .filter_map(|slot| self.machine.get(self.slots, slot));
        let size = roots.map(|root| self.measure(root, &mut open)).sum::<usize>()
            + binders.sum::<u32>() as usize;
        // A claim with no roots has one case, which counts as size 1.
        run.has_reached_size |= size >= run.size;
        if size > run.size || size.max(1) < run.least && open.is_empty() {
            return ControlFlow::Continue(());
        }
        let matters = |&position: &usize| {
            let mut own = Holes::new();
            self.agenda[position]
                .tuples
                .iter()
                .for_each(|&tuple| _ = self.measure(tuple, &mut own));
            own.iter().any(|hole| open.contains(hole))
        };
        let (position, next) = match stage {
            Stage::Sorts if self.agenda.is_empty() => return self.each_case(run),
            Stage::Sorts => (Some(self.agenda.len() - 1), stage),
            Stage::Premises(0) => (None, stage),
            Stage::Premises(left) => {
                let positions = (0..self.agenda.len()).rev().filter(matters);
                (
                    positions.min_by_key(|&at| self.count_ways(self.agenda[at])),
                    Stage::Premises(left - 1),
                )
            }
        };
        let Some(position) = position else {
            let rest = std::mem::take(&mut self.agenda);
            let flow = self
                .each_choice(run, Stage::Sorts, |this| this.goals(&claim.sorted, this.slots, 0));
            self.agenda = rest;
            return flow;
        };
        let goal = self.agenda.remove(position);
        let mut ways = vec![];
        self.ways(goal, |way| ways.push(way));
        let flow = ways
            .into_iter()
            .try_for_each(|way| self.each_choice(run, next, |this| this.take(goal, way)));
        self.agenda.insert(position, goal);
        flow
    }

    /// The nodes of `term`, where an open hole is one, and so is a binder of a list that has no other
    /// elements to bound its length. It adds the holes to `open`.
    fn measure(&self, term: Id, open: &mut Holes) -> usize {
        let heap = &self.machine.heap;
        let (own, hidden) = match heap[term].head {
            Head::Hole(hole) => match self.machine.filling(hole) {
                // Here a hole is applied only to variables, which change no size.
                Some(value) => return deep(|| self.measure(value, open)),
                None => {
                    open.push(hole);
                    return 1;
                }
            },
            Head::Binder(_) => (0, 0),
            Head::Symbol(symbol) => match heap.tables.symbol(symbol) {
                Symbol::Operator { operator, .. } => {
                    let lengths =
                        heap.children(term).iter().take(operator.lengths().len()).enumerate();
                    let binders = lengths.filter_map(|(length, &count)| match heap[count].head {
                        Head::Count(count)
                            if operator
                                .lists()?
                                .places()
                                .iter()
                                .all(|place| place.repeats != Some(length)) =>
                        {
                            Some(count as usize)
                        }
                        _ => None,
                    });
                    (
                        1 + binders.sum::<usize>(),
                        operator.lengths().len() + operator.parameters().len(),
                    )
                }
                _ => (0, 0),
            },
            _ => return 1,
        };
        let arguments = heap.children(term)[hidden..].iter();
        own + arguments.map(|&argument| deep(|| self.measure(argument, open))).sum::<usize>()
    }
}
