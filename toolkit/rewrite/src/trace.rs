//! Leftmost-outermost reduction, with each step a theorem.

use soas_families::{Metavariable, deep};
use soas_initial::Term;

use super::limits::{Meter, NODE_BYTES};
use super::{Limits, Rewriter, Stopped, Unfinished};
use soas_equational::derived::Path;
use soas_equational::kernel::Refusal;
use soas_equational::matching::Direction;
use soas_equational::schema::NoMember;
use soas_equational::{Equation, Lemma, Step, Theorem, Theory};

impl Rewriter {
    /// `term` = its normal form, as a lemma called `name` over `metavariables` and those of the term.
    /// The rules must be lemmas of `theory`; any others are passed over.
    pub fn trace(
        &self,
        theory: &Theory,
        name: &str,
        metavariables: &[Metavariable],
        term: &Term,
        limits: &Limits,
    ) -> Result<Lemma, Stopped> {
        self.try_trace(theory, name, metavariables, term, limits).map_err(|stop| stop.limit)
    }

    /// [`trace`](Self::trace), which keeps its steps even if they reach no normal form.
    #[doc(hidden)]
    pub fn try_trace(
        &self,
        theory: &Theory,
        name: &str,
        metavariables: &[Metavariable],
        term: &Term,
        limits: &Limits,
    ) -> Result<Lemma, Unfinished> {
        let equation = |to: &Term| {
            Equation::new(metavariables.to_vec(), term.clone(), to.clone())
                .expect("rules preserve sorts")
        };
        let start = equation(term);
        let mut trace = Trace::new(self, theory, start.metavariables(), limits);
        let ending = trace.run(term, limits);
        let steps = trace.steps;
        let stated = equation(steps.last().map_or(term, |step| &step.term));
        let lemma = Lemma::from_steps(theory, name, &stated, steps)
            .expect("each step starts where the last one ended");
        match ending {
            Ok(()) => Ok(lemma),
            Err(unfinished) => Err(Unfinished { steps: Some(lemma), ..unfinished }),
        }
    }

    /// Whether the kernel derives a step from `term`.
    pub(crate) fn has_a_step(&self, theory: &Theory, term: &Term) -> bool {
        let metavariables = term.metavariables();
        let trace = Trace::new(self, theory, &metavariables, &Limits::steps(0));
        matches!(trace.redex(term, &mut vec![]), Ok(Some(_)))
    }
}

struct Trace<'a> {
    rewriter: &'a Rewriter,
    theory: &'a Theory,
    metavariables: &'a [Metavariable],
    meter: Meter,
    /// What the terms so far would take without sharing.
    bytes: usize,
    steps: Vec<Step>,
}

impl<'a> Trace<'a> {
    fn new(
        rewriter: &'a Rewriter,
        theory: &'a Theory,
        metavariables: &'a [Metavariable],
        limits: &Limits,
    ) -> Self {
        Trace {
            rewriter,
            theory,
            metavariables,
            meter: Meter::new(limits),
            bytes: 0,
            steps: vec![],
        }
    }

    fn run(&mut self, start: &Term, limits: &Limits) -> Result<(), Unfinished> {
        // Comparing with the term after 0, 1, 2, 4, 8… steps finds any cycle, and needs no table.
        let (mut current, mut landmark) = (start.clone(), (0, start.clone()));
        self.count(start)?;
        loop {
            let mut path = vec![];
            let Some((lemma, theorem)) = self.redex(&current, &mut path)? else { return Ok(()) };
            self.meter.step()?;
            // A literal counts as one node, however long it is.
            self.bytes += theorem.equation().right().literal().map_or(0, |value| 4 * value.bytes());
            let place = vec![(path.clone(), theorem)];
            let Ok(link) = Theorem::congruence(self.theory, self.metavariables, &current, place)
            else {
                return Ok(());
            };
            current = link.equation().right().clone();
            self.count(&current)?;
            let by = vec![lemma.clone()];
            self.steps.push(Step::checked(link, current.clone(), by, vec![path]));
            if current == landmark.1 {
                let rules = self.steps[landmark.0..].iter().map(|step| step.by[0].name().clone());
                return Err(Unfinished::circular(rules.collect(), limits));
            }
            if self.steps.len().is_power_of_two() {
                landmark = (self.steps.len(), current.clone());
            }
        }
    }

    /// The search for a redex visits every copy of a shared subterm, and so will whoever prints the steps.
    fn count(&mut self, term: &Term) -> Result<(), Stopped> {
        let bytes = term.size().saturating_add(64).saturating_mul(NODE_BYTES / 2);
        self.bytes = self.bytes.saturating_add(bytes);
        self.meter.check(self.bytes)
    }

    /// The leftmost-outermost redex of `term`, whose place is added to `path`.
    fn redex(&self, term: &Term, path: &mut Path) -> Result<Option<(&'a Lemma, Theorem)>, Stopped> {
        let rewriter = self.rewriter;
        let head = term.operation().map_or(0, |operation| rewriter.number(operation));
        for &number in &rewriter.heads[head as usize].rules {
            let lemma = &rewriter.rules[number].lemma;
            if lemma.theorem().theory().is(self.theory)
                && let Some(step) = self.step(lemma, term)?
            {
                return Ok(Some((lemma, step)));
            }
        }
        for (position, argument) in term.arguments().enumerate() {
            path.push(position);
            if let Some(found) = deep(|| self.redex(&argument, path))? {
                return Ok(Some(found));
            }
            path.pop();
        }
        Ok(None)
    }

    /// The step that `lemma` takes at the root of `term`.
    fn step(&self, lemma: &Lemma, term: &Term) -> Result<Option<Theorem>, Stopped> {
        let apply = |lemma: &Lemma| lemma.apply(Direction::Forward, self.metavariables, term, None);
        let Some(schema) = lemma.schema() else {
            // One attempt may walk the whole term.
            return self.meter.check(self.bytes).map(|()| apply(lemma));
        };
        for attempt in schema.attempts([Some(term), None]) {
            self.meter.check(self.bytes)?;
            // A step that is too large to take must not make the term look normal.
            let step = match attempt.map(|member| lemma.member(&member)) {
                Some(Ok(member)) => apply(&member),
                Some(Err(Refusal::NoMember(NoMember::TooLarge(_)))) => {
                    return Err(Stopped::Literal);
                }
                Some(Err(Refusal::NoMember(NoMember::Mismatch(_)))) => {
                    return Err(Stopped::Memory);
                }
                _ => None,
            };
            if step.is_some() {
                return Ok(step);
            }
        }
        Ok(None)
    }
}
