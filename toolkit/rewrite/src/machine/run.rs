//! A whole run: make the head stable, then do the same for each argument.

use soas_initial::Term;

use super::heap::{Ref, Tag};
use super::{Machine, Result};
use crate::{Class, Limits, Rewriter, Unfinished};

/// The step after which to look for a cycle for the first time. Each look comes four times as late.
const FIRST_LOOK: u64 = 256;
/// The most greedy steps between two rounds, for each node that a round visits.
const STEPS_FOR_WORK: u64 = 16;
/// The work over which a run comes up to that.
const SHORT_RUN: u64 = 1 << 14;

pub fn normalize(
    rewriter: &Rewriter,
    term: &Term,
    limits: &Limits,
) -> std::result::Result<Term, Unfinished> {
    let mut machine = Machine::new(rewriter, limits);
    let root = machine.load(term);
    // The whole term, and then what is still to be reduced, last first. No other address outlives a pause.
    let mut roots = vec![root, root];
    let mut round_at = if rewriter.class == Class::Sequential { u64::MAX } else { 1 };
    let mut look_at = FIRST_LOOK;
    while let [_, .., focus] = roots[..] {
        if machine.stretch(focus, round_at.min(look_at))? {
            roots.pop();
            machine.enter(focus, &mut roots)?;
        } else if machine.meter.steps >= look_at {
            machine.check()?;
            if let Some(rules) = machine.find_cycle(focus, 128 + look_at / 256)? {
                let name = |&rule: &usize| rewriter.rules[rule].lemma.name().clone();
                return Err(Unfinished::circular(rules.iter().map(name).collect(), limits));
            }
            look_at = machine.meter.steps.saturating_mul(4);
        } else if machine.meter.steps >= round_at {
            let before = machine.work;
            machine.round(focus)?;
            // While the run is short, nearly every step is a round, as it is for a trace.
            let affordable = STEPS_FOR_WORK * (1 + machine.work - before);
            round_at =
                machine.meter.steps + 1 + affordable * machine.work.min(SHORT_RUN) / SHORT_RUN;
        }
        if machine.heap.len() > machine.collect_at {
            machine.collect(&mut roots)?;
        }
    }
    Ok(machine.read_back(roots[0], term.context())?)
}

impl<'r> Machine<'r> {
    pub fn load(&mut self, term: &'r Term) -> Ref {
        let code = self.program.term(term);
        let variables: Vec<_> =
            (0..term.context().len()).map(|level| self.heap.free_variable(level)).collect();
        let environment = self.heap.frame(variables.into_iter());
        self.heap.suspend(code, environment)
    }

    /// Makes a term with a stable head part of the normal form, and puts its arguments on the `agenda`.
    fn enter(&mut self, term: Ref, agenda: &mut Vec<Ref>) -> Result<()> {
        let node = self.heap.resolve(term);
        match self.heap.tag(node) {
            Tag::Stable => {
                self.heap.retag(node, Tag::Final);
                self.result_nodes += 1;
                for position in (0..self.heap.fields(node).len()).rev() {
                    let argument = self.opened(self.heap.field(node, position));
                    let binds = self.heap.tag(argument) == Tag::Binder;
                    agenda.push(if binds { self.heap.body(argument) } else { argument });
                }
            }
            Tag::Final => self.heap.retag(node, Tag::Shared),
            _ => {}
        }
        self.spend(1)
    }

    #[cold]
    fn collect(&mut self, roots: &mut [Ref]) -> Result<()> {
        self.heap.collect(roots);
        self.supports.forget_objects();
        self.digests = Default::default();
        self.collect_literals();
        // Collecting again only after as much new work as this took keeps the cost linear.
        self.collect_at = self.nursery + 2 * self.heap.len() + roots.len();
        self.check()
    }
}
