//! Leftmost-outermost reduction, with each step a theorem.
//!
//! Where a rule matches only modulo C or AC, the machine says how the term must be rearranged, and
//! that is a step of its own. The brackets of sums are left alone until no other rule applies.
//! If `add` is commutative, the rule `add(zero, n) = n` gives two steps:
//!
//! ```text
//! add(x, zero) = add(zero, x)    by commutativity
//!              = x               by the rule
//! ```
//!
//! A *sum* is a nest of one associative and commutative (AC) operator, whatever that is called: `add(a, add(b, c))`
//! has the *operands* `a`, `b` and `c`. A *redex* is a subterm that a rule matches.

use soas_families::{Metavariable, deep};
use soas_initial::Term;
use soas_signatures::Operation;

use super::limits::{Meter, NODE_BYTES};
use super::rules::{Family, RewriteRule};
use super::{Limits, Rewriter, Stopped, Unfinished, machine};
use soas_equational::derived::{Path, subterm};
use soas_equational::kernel::Refusal;
use soas_equational::matching::Direction;
use soas_equational::rearrange::{Freedom, Law};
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
        matches!(trace.next(term), Ok(Some(_)))
    }

    /// Whether the right side of `rule` has an instance of its left side, but only once it is rearranged.
    pub(crate) fn loops_only_modulo(&self, rule: &RewriteRule) -> bool {
        if !rule.is_modulo || rule.law.is_some() || !matches!(rule.family, Family::One) {
            return false;
        }
        let (lemma, limits) = (&rule.lemma, Limits::steps(1));
        let written = lemma.equation();
        let theory = lemma.theorem().theory();
        let trace = Trace {
            only: Some(rule),
            ..Trace::new(self, theory, written.metavariables(), &limits)
        };
        let finds = |is_modulo| {
            matches!(trace.redex(written.right(), None, is_modulo, &mut vec![]), Ok(Some(_)))
        };
        written.right().size() <= LARGEST_LOOKED_INTO && finds(true) && !finds(false)
    }
}

/// A right side may share its parts, and so be too large to walk.
const LARGEST_LOOKED_INTO: usize = 10_000;

/// What to do next at some place.
struct Move<'a> {
    /// What the term there must first be rearranged to.
    rearranged: Option<Term>,
    /// The step that a rule then takes in that term.
    step: Option<RuleStep<'a>>,
}

/// One use of a rule.
struct RuleStep<'a> {
    lemma: &'a Lemma,
    /// Where it applies, from the place of its [`Move`] down.
    path: Path,
    theorem: Theorem,
}

/// An earlier term, to which the reduction may come back.
struct Landmark {
    term: Term,
    /// How many steps came before it.
    steps: usize,
}

struct Trace<'a> {
    rewriter: &'a Rewriter,
    theory: &'a Theory,
    metavariables: &'a [Metavariable],
    /// The one rule to look for, if not all.
    only: Option<&'a RewriteRule>,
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
            only: None,
            meter: Meter::new(limits),
            bytes: 0,
            steps: vec![],
        }
    }

    fn run(&mut self, start: &Term, limits: &Limits) -> Result<(), Unfinished> {
        // Comparing with the term after 0, 1, 2, 4, 8… steps finds any cycle, and needs no table.
        let mut current = start.clone();
        let mut landmark = Landmark { term: start.clone(), steps: 0 };
        self.count(start)?;
        loop {
            let Some((path, next)) = self.next(&current)? else { return Ok(()) };
            self.meter.step()?;
            // Only a term that is too large to be rearranged can fail here.
            current = self.take(&current, path, next).ok_or(Stopped::Memory)?;
            self.count(&current)?;
            if current == landmark.term {
                // The cycle is reported by its rules, without the steps that only rearrange.
                let is_rule = |step: &&Step| !self.rewriter.matches_modulo(step.by[0].name());
                let rules = self.steps[landmark.steps..]
                    .iter()
                    .filter(is_rule)
                    .map(|step| step.by[0].name().clone());
                return Err(Unfinished::circular(rules.collect(), limits));
            }
            if self.meter.steps.is_power_of_two() {
                landmark = Landmark { term: current.clone(), steps: self.steps.len() };
            }
        }
    }

    /// Adds the steps of a move at `path` in `term`, and returns where they end.
    fn take(&mut self, term: &Term, path: Path, next: Move) -> Option<Term> {
        let mut term = term.clone();
        let inside = |inner: Path| [&path[..], &inner].concat();
        if let Some(to) = next.rearranged {
            let laws = &self.rewriter.rearranging;
            let from = subterm(&term, &path)?;
            let places = laws.prove(self.metavariables, &from, &to)?;
            // Its derivation is kept too, which takes some nodes for each operand.
            self.bytes = self.bytes.saturating_add(to.size().saturating_mul(8 * NODE_BYTES));
            let places = places.into_iter().map(|(inner, theorem)| (inside(inner), theorem));
            term = self.add_step(&term, laws.needed(&from, &to)?, places.collect())?;
        }
        let Some(RuleStep { lemma, path: inner, theorem }) = next.step else { return Some(term) };
        // A literal counts as one node, however long it is.
        self.bytes += theorem.equation().right().literal().map_or(0, |value| 4 * value.bytes());
        self.add_step(&term, vec![lemma.clone()], vec![(inside(inner), theorem)])
    }

    fn add_step(
        &mut self,
        from: &Term,
        by: Vec<Lemma>,
        places: Vec<(Path, Theorem)>,
    ) -> Option<Term> {
        let paths = Vec::from_iter(places.iter().map(|(path, _)| path.clone()));
        let link = Theorem::congruence(self.theory, self.metavariables, from, places).ok()?;
        let to = link.equation().right().clone();
        // A rearrangement that changes no place is no step.
        if !paths.is_empty() {
            self.steps.push(Step::checked(link, to.clone(), by, paths));
        }
        Some(to)
    }

    /// Counts `term` at its size without sharing: the search for a redex visits every copy of a shared
    /// subterm, and so will whoever prints the steps.
    fn count(&mut self, term: &Term) -> Result<(), Stopped> {
        let bytes = term.size().saturating_add(64).saturating_mul(NODE_BYTES / 2);
        self.bytes = self.bytes.saturating_add(bytes);
        Ok(self.meter.check(self.bytes)?)
    }

    /// The next move and its place, or `None` if `term` is normal.
    fn next(&self, term: &Term) -> Result<Option<(Path, Move<'a>)>, Stopped> {
        let laws = &self.rewriter.rearranging;
        // The kernel can rearrange only by laws of the theory that the trace is in.
        let is_modulo =
            !laws.is_empty() && laws.lemmas().all(|law| law.theorem().theory().is(self.theory));
        let mut path = vec![];
        if let Some(found) = self.redex(term, None, is_modulo, &mut path)? {
            return Ok(Some((path, found)));
        }
        if is_modulo
            && let Some(to) = self.bracketed(term)
            && to != *term
        {
            return Ok(Some((path, Move { rearranged: Some(to), step: None })));
        }
        Ok(None)
    }

    /// The leftmost-outermost redex of `term`, whose place is added to `path`. `above` is the operation
    /// that `term` is an argument of.
    fn redex(
        &self,
        term: &Term,
        above: Option<&Operation>,
        is_modulo: bool,
        path: &mut Path,
    ) -> Result<Option<Move<'a>>, Stopped> {
        let rewriter = self.rewriter;
        let operation = term.operation();
        let is_sum = is_modulo && self.is_sum(term);
        // A sum is matched as a whole, at its root. Its inner nodes get head 0, which has no rules.
        let is_inside_sum = is_sum && operation == above;
        let head = match operation {
            Some(operation) if !is_inside_sum => rewriter.number(operation),
            _ => 0,
        };
        let is_tried = |&&number: &&usize| {
            let rule = &rewriter.rules[number];
            self.only.is_none_or(|only| std::ptr::eq(only, rule))
                && rule.lemma.theorem().theory().is(self.theory)
                // A rule that only moves brackets is left to `bracketed`.
                && !(is_sum && rule.law.is_some())
        };
        // As in the machine, a left side that needs no rearranging goes first.
        for is_second_pass in [false, true] {
            for &number in rewriter.heads[head as usize].rules.iter().filter(is_tried) {
                let rule = &rewriter.rules[number];
                if !is_second_pass
                    && let Some(step) = self.step_in_sum(&rule.lemma, term, is_sum)?
                {
                    return Ok(Some(Move { rearranged: None, step: Some(step) }));
                }
                // A left side with no C or AC operator may still repeat a metavariable, whose copies
                // are equal only once rearranged: `eq(a, a)` on `eq(add(x, y), add(y, x))`.
                let may_rearrange = if is_second_pass {
                    rule.is_modulo
                } else {
                    !rule.is_modulo && !rule.is_linear
                };
                if is_modulo
                    && may_rearrange
                    && let Some(to) =
                        machine::rearranged(rewriter, number, term, &self.meter.rest())?
                    && let Some(step) = self.step_in_sum(&rule.lemma, &to, is_sum)?
                {
                    return Ok(Some(Move { rearranged: Some(to), step: Some(step) }));
                }
            }
        }
        for (position, argument) in term.arguments().enumerate() {
            path.push(position);
            if let Some(found) = deep(|| self.redex(&argument, operation, is_modulo, path))? {
                return Ok(Some(found));
            }
            path.pop();
        }
        Ok(None)
    }

    fn is_sum(&self, term: &Term) -> bool {
        term.operation().is_some_and(|f| self.rewriter.rearranging.freedom(f) == Freedom::Sum)
    }

    /// The step that `lemma` takes at the root of `term`, or if that `is_sum`, at any node that joins its operands.
    fn step_in_sum(
        &self,
        lemma: &'a Lemma,
        term: &Term,
        is_sum: bool,
    ) -> Result<Option<RuleStep<'a>>, Stopped> {
        // Each node comes with the depth of its parent and its position there, which rebuild its path.
        let mut agenda = vec![(term.clone(), 0, None)];
        let mut path = vec![];
        while let Some((joint, depth, position)) = agenda.pop() {
            path.truncate(depth);
            if let Some(position) = position {
                path.push(position);
            }
            if let Some(theorem) = self.step(lemma, &joint)? {
                return Ok(Some(RuleStep { lemma, path, theorem }));
            }
            if is_sum {
                for (position, part) in joint.arguments().enumerate().rev() {
                    if part.operation() == term.operation() {
                        agenda.push((part, path.len(), Some(position)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// `term` with each sum nested to the left or to the right, as its associative law would leave it.
    fn bracketed(&self, term: &Term) -> Option<Term> {
        let head = match term.operation() {
            Some(operation) if self.is_sum(term) => self.rewriter.number(operation),
            _ => 0,
        };
        let law =
            self.rewriter.heads[head as usize].nests.and_then(|rule| self.rewriter.rules[rule].law);
        let mut parts = vec![];
        let mut agenda = Vec::from_iter(term.arguments().rev());
        while let Some(part) = agenda.pop() {
            if law.is_some() && part.operation() == term.operation() {
                agenda.extend(part.arguments().rev());
            } else {
                parts.push(deep(|| self.bracketed(&part)));
            }
        }
        let join = |a: Option<Term>, b: Option<Term>| term.with_arguments([a?, b?]).ok();
        match law {
            None => term.with_arguments(parts.into_iter().collect::<Option<Vec<_>>>()?).ok(),
            Some(Law::NestsLeft) => parts.into_iter().reduce(join)?,
            Some(_) => parts.into_iter().rev().reduce(|rest, first| join(first, rest))?,
        }
    }

    /// The step that `lemma` takes at the root of `term`.
    fn step(&self, lemma: &Lemma, term: &Term) -> Result<Option<Theorem>, Stopped> {
        let apply = |lemma: &Lemma| lemma.apply(Direction::Forward, self.metavariables, term, None);
        let Some(schema) = lemma.schema() else {
            // One attempt may walk the whole term.
            self.meter.check(self.bytes)?;
            return Ok(apply(lemma));
        };
        // A lemma with lists or computed literals stands for many equations, its members. Try those that could fit.
        for attempt in schema.attempts([Some(term), None]) {
            self.meter.check(self.bytes)?;
            // A step that is too large to take must not make the term look normal.
            let step = match attempt.map(|member| lemma.member(&member)) {
                Some(Ok(member)) => apply(&member),
                Some(Err(Refusal::NoMember(NoMember::TooLarge(_)))) => {
                    return Err(Stopped::Literal);
                }
                // The lengths were read off the term, so they can only be too long.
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
