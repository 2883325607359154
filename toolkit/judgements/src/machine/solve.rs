//! The search for derivations: premises from left to right, rules from first to last.
//!
//! Modes ensure that the inputs of a goal are known, so this matches and never unifies. Depth-first
//! search is quickest but can lose itself on one endless branch, so it takes turns with searches of
//! growing depth. "No" is said only when one of them has ended without being cut short anywhere.

use std::ops::ControlFlow;

use smallvec::SmallVec;
use soas_rules::pattern::{Premise, Rule, Test};

use super::{Candidate, Cut, Frame, Id, Machine, Mark, Odometer, Result, Scope};

/// A judgement whose inputs are known.
#[derive(Clone, Copy)]
pub struct Goal {
    pub relation: u32,
    pub inputs: Id,
    pub scope: Scope,
}

/// Premises to be solved, with the slots and the scope that they stand in.
#[derive(Clone, Copy)]
pub struct Task<'p> {
    pub premises: &'p [Premise],
    pub slots: u32,
    pub scope: Scope,
}

/// One use of a rule or a hypothesis, or the task at the root.
#[derive(Clone, Copy)]
pub struct Activation<'p> {
    pub rule: Option<&'p Rule>,
    pub task: Task<'p>,
    /// The variables that its slots may mention.
    base: u32,
    pub depth: u32,
    pub caller: Option<Position>,
}

/// A premise of an activation.
#[derive(Clone, Copy)]
pub struct Position {
    pub activation: u32,
    pub premise: u32,
    pub element: u32,
    /// Its scope, once that has been opened.
    scope: Scope,
    /// How many retries there were when it was begun.
    retries: u32,
    /// Its number, when a failure is being explained.
    pub attempt: u32,
}

#[derive(Clone, Copy)]
pub enum State {
    Begin(Position),
    Call(Position, Goal),
    /// These outputs, or this side of an equation, must match the premise.
    Receive(Position, Id),
}

/// A step that has other choices left.
pub struct Retry {
    state: State,
    mark: Mark,
    odometer: Odometer,
}

/// How far one search may go.
struct Bounds {
    depth: u32,
    /// The count of steps at which it ends.
    until: u64,
    /// Whether it has left out a goal for its depth.
    was_cut: bool,
}

/// Why a search pauses.
pub enum Pause {
    Solution,
    Exhausted,
    OutOfSteps,
    /// It has come to the failure that is being explained.
    Watched(State),
}

enum Next {
    Go(State),
    Fail,
    Pause(Pause),
}

/// The steps that each kind of search gets in its first turn.
const FIRST_TURN: u64 = 2_000;

impl<'p> Machine<'p> {
    /// Calls `found` at solutions of `task`, with the position of its activation, until that breaks.
    /// A solution may come more than once. `Ok(None)` means that there are no more. It leaves the machine as it was.
    pub fn solve_all<B>(
        &mut self,
        task: Task<'p>,
        mut found: impl FnMut(&mut Self, u32) -> Result<ControlFlow<B>>,
    ) -> Result<Option<B>> {
        let (mut allowance, mut depth) = (FIRST_TURN, 1);
        loop {
            let mut bounds =
                Bounds { depth: u32::MAX, until: self.meter.steps + allowance, was_cut: false };
            if let Some(result) = self.search(task, &mut bounds, &mut found)? {
                return Ok(result);
            }
            let until = self.meter.steps + allowance / 2;
            while self.meter.steps < until {
                let mut bounds = Bounds { depth, until, was_cut: false };
                match self.search(task, &mut bounds, &mut found)? {
                    Some(None) if bounds.was_cut => depth += 1 + depth / 8,
                    Some(result) => return Ok(result),
                    None => {}
                }
            }
            allowance = allowance.saturating_mul(4).min(u64::MAX / 4);
        }
    }

    /// One search within `bounds`; `None` if it runs out of steps.
    fn search<B>(
        &mut self,
        task: Task<'p>,
        bounds: &mut Bounds,
        found: &mut impl FnMut(&mut Self, u32) -> Result<ControlFlow<B>>,
    ) -> Result<Option<Option<B>>> {
        let (mark, bottom) = (self.mark(), self.retries.len());
        let mut start = Some(self.root(task, self.level(task.scope), 0, 0));
        let result = loop {
            match self.run(start.take(), bottom, bounds) {
                Ok(Pause::Solution) => match found(self, mark.activations) {
                    Ok(ControlFlow::Continue(())) => {}
                    other => break other.map(|flow| Some(flow.break_value())),
                },
                Ok(Pause::Exhausted) => break Ok(Some(None)),
                other => break other.map(|_| None),
            }
        };
        if !matches!(result, Ok(Some(_))) {
            self.note_lost(mark.activations);
        }
        self.retries.truncate(bottom);
        self.undo(mark);
        result
    }

    /// Searches depth first up to the first pause, and leaves the machine there.
    pub(super) fn run_plainly(&mut self, task: Task<'p>) -> Result<Pause> {
        let (start, bottom) = (self.root(task, self.level(task.scope), 0, 0), self.retries.len());
        let mut bounds = Bounds { depth: u32::MAX, until: u64::MAX, was_cut: false };
        let pause = self.run(Some(start), bottom, &mut bounds);
        self.retries.truncate(bottom);
        pause
    }

    fn root(&mut self, task: Task<'p>, base: u32, depth: u32, element: u32) -> State {
        let first = self.activate(Activation { rule: None, task, base, depth, caller: None });
        State::Begin(Position { element, ..first })
    }

    #[inline]
    fn activate(&mut self, activation: Activation<'p>) -> Position {
        self.activations.push(activation);
        let (activation, scope) = (self.activations.len() as u32 - 1, activation.task.scope);
        Position { activation, premise: 0, element: 0, scope, retries: 0, attempt: 0 }
    }

    /// Goes on from `state`, or else from the latest retry above `bottom`.
    fn run(
        &mut self,
        mut state: Option<State>,
        bottom: usize,
        bounds: &mut Bounds,
    ) -> Result<Pause> {
        self.odometer = Odometer::default();
        loop {
            let current = match state {
                Some(state) => state,
                None if self.retries.len() == bottom => return Ok(Pause::Exhausted),
                None => {
                    let Some(retry) = self.retries.pop() else { continue };
                    self.undo(retry.mark);
                    self.odometer = retry.odometer;
                    retry.state
                }
            };
            let mark = self.mark();
            let next = self.advance(current, bounds)?;
            if let Some(cut) = self.heap.overflow {
                return Err(cut);
            }
            if self.odometer.advance() {
                let odometer = std::mem::take(&mut self.odometer);
                self.retries.push(Retry { state: current, mark, odometer });
            }
            state = match next {
                Next::Go(next) => Some(next),
                Next::Fail => None,
                Next::Pause(pause) => return Ok(pause),
            };
        }
    }

    #[inline]
    fn frame_at(&self, at: Position) -> Frame {
        let Activation { task, base, .. } = self.activations[at.activation as usize];
        Frame { base, element: at.element, ..self.frame(task.slots, at.scope) }
    }

    #[inline]
    fn advance(&mut self, state: State, bounds: &mut Bounds) -> Result<Next> {
        match state {
            State::Begin(at) => self.begin(at, bounds),
            State::Call(at, goal) => {
                // Each call looks through all the hypotheses.
                self.meter.steps += u64::from(self.scopes[goal.scope as usize].depth / 64);
                self.step(self.heap[goal.inputs].size)?;
                if self.meter.steps > bounds.until {
                    return Ok(Next::Pause(Pause::OutOfSteps));
                }
                Ok(self.call(at, goal, bounds))
            }
            State::Receive(at, term) => {
                self.step(self.heap[term].size)?;
                if self.watch.as_mut().is_some_and(|watch| watch.receives(at)) {
                    return Ok(Next::Pause(Pause::Watched(state)));
                }
                let (premise, frame) = (self.premise(at), self.frame_at(at));
                let fits = match &premise.test {
                    Test::Holds(atom) if atom.outputs.is_empty() => {
                        // Another derivation would give nothing new, and trying each can take exponential time.
                        self.retries.truncate(at.retries as usize);
                        true
                    }
                    Test::Holds(atom) => self.match_tuple(&atom.outputs, term, frame),
                    Test::Equal([_, pattern]) => self.match_term(pattern, term, frame),
                    Test::Not(_) => false,
                };
                Ok(if fits { self.after(at) } else { Next::Fail })
            }
        }
    }

    #[inline]
    pub(super) fn premise(&self, at: Position) -> &'p Premise {
        &self.activations[at.activation as usize].task.premises[at.premise as usize]
    }

    /// The premise at `at` holds.
    #[inline]
    fn after(&mut self, at: Position) -> Next {
        if let Some(watch) = &mut self.watch {
            watch.holds(at);
        }
        Next::Go(State::Begin(match self.premise(at).repeats {
            Some(_) => Position { element: at.element + 1, ..at },
            None => Position { premise: at.premise + 1, element: 0, ..at },
        }))
    }

    #[inline]
    fn begin(&mut self, mut at: Position, bounds: &mut Bounds) -> Result<Next> {
        let activation @ Activation { task, .. } = self.activations[at.activation as usize];
        at.scope = task.scope;
        let frame = self.frame_at(at);
        let Some(premise) = task.premises.get(at.premise as usize) else {
            return Ok(match activation.rule.zip(activation.caller) {
                Some((rule, caller)) => {
                    let outputs = self.build_tuple(&rule.conclusion.outputs, frame);
                    self.go_with(outputs, State::Receive(caller, outputs))
                }
                None => Next::Pause(Pause::Solution),
            });
        };
        if premise.repeats.is_some() && at.element == self.count(premise.repeats, frame) {
            return Ok(Next::Go(State::Begin(Position {
                premise: at.premise + 1,
                element: 0,
                ..at
            })));
        }
        if self.watch.as_mut().is_some_and(|watch| watch.begins(&mut at, &activation)) {
            return Ok(Next::Pause(Pause::Watched(State::Begin(at))));
        }
        let (scope, frame) = self.open(premise, task.scope, frame);
        (at.scope, at.retries) = (scope, self.retries.len() as u32);
        if !premise.hypotheses.is_empty() && self.assumes_undefined(scope, task.scope) {
            return Ok(Next::Fail);
        }
        Ok(match &premise.test {
            Test::Holds(atom) => {
                let inputs = self.build_tuple(&atom.inputs, frame);
                let goal = Goal { relation: atom.relation as u32, inputs, scope };
                self.go_with(inputs, State::Call(at, goal))
            }
            Test::Equal([known, _]) => {
                let known = self.build(known, frame);
                self.go_with(known, State::Receive(at, known))
            }
            // What has no result is neither equal to anything nor different.
            Test::Not(inner) if self.is_undefined(&inner.test, frame) => Next::Fail,
            Test::Not(inner) => {
                let task = Task { premises: std::slice::from_ref(inner), scope, ..task };
                soas_families::deep(|| self.refute(task, at, bounds))?
            }
        })
    }

    /// Goes on to `state`, unless the term that was `built` for it has no result.
    #[inline]
    fn go_with(&self, built: Id, state: State) -> Next {
        if self.heap[built].is_undefined { Next::Fail } else { Next::Go(state) }
    }

    /// Goes on from `at` if `task` has no solution.
    fn refute(&mut self, task: Task<'p>, at: Position, bounds: &mut Bounds) -> Result<Next> {
        let (mark, bottom, watch) = (self.mark(), self.retries.len(), self.watch.take());
        let Activation { base, depth, .. } = self.activations[at.activation as usize];
        let (start, mut own) =
            (self.root(task, base, depth, at.element), Bounds { was_cut: false, ..*bounds });
        self.is_negated = !self.is_negated;
        let pause = self.run(Some(start), bottom, &mut own);
        match pause {
            Ok(Pause::Solution) => {
                let mut refuting = std::mem::take(&mut self.refuting);
                refuting.extend(self.rules_used(mark.activations));
                self.refuting = refuting;
            }
            Ok(Pause::OutOfSteps) | Err(_) => self.note_lost(mark.activations),
            Ok(_) => {}
        }
        self.is_negated = !self.is_negated;
        self.retries.truncate(bottom);
        self.undo(mark);
        self.watch = watch;
        self.odometer = Odometer::default();
        Ok(match pause? {
            Pause::Solution => Next::Fail,
            Pause::Exhausted if own.was_cut => {
                bounds.was_cut = true;
                Next::Fail
            }
            Pause::Exhausted => self.after(at),
            other => Next::Pause(other),
        })
    }

    #[inline]
    fn call(&mut self, at: Position, goal: Goal, bounds: &mut Bounds) -> Next {
        let mut candidates = SmallVec::<[Candidate; 8]>::new();
        self.candidates((goal.relation, goal.scope), &[goal.inputs], |found| {
            candidates.push(found)
        });
        let depth = self.activations[at.activation as usize].depth + 1;
        if candidates.is_empty() || depth > bounds.depth {
            bounds.was_cut |= !candidates.is_empty();
            return Next::Fail;
        }
        let (base, caller) = (self.level(goal.scope), Some(at));
        match candidates[self.choose(candidates.len() as u32) as usize] {
            Candidate::Hypothesis { inputs, outputs } if self.unify(inputs, goal.inputs) => {
                let task = Task { premises: &[], slots: 0, scope: goal.scope };
                self.activate(Activation { rule: None, task, base, depth, caller });
                Next::Go(State::Receive(at, outputs))
            }
            Candidate::Hypothesis { .. } => Next::Fail,
            Candidate::Rule(rule) => {
                let slots = self.allocate(rule.slots);
                if !self.match_tuple(
                    &rule.conclusion.inputs,
                    goal.inputs,
                    self.frame(slots, goal.scope),
                ) {
                    return Next::Fail;
                }
                let task = Task { premises: &rule.premises, slots, scope: goal.scope };
                Next::Go(State::Begin(self.activate(Activation {
                    rule: Some(rule),
                    task,
                    base,
                    depth,
                    caller,
                })))
            }
        }
    }

    /// The numbers of the rules in the solution whose activation is at `root`.
    pub fn rules_used(&self, root: u32) -> impl Iterator<Item = usize> {
        self.activations[root as usize..].iter().filter_map(|activation| activation.rule?.number)
    }

    /// Whether `task` has a solution. `found` sees the first.
    pub fn solve_once<T>(
        &mut self,
        task: Task<'p>,
        mut found: impl FnMut(&mut Self, u32) -> Result<T>,
    ) -> std::result::Result<Option<T>, Cut> {
        self.solve_all(task, |machine, root| found(machine, root).map(ControlFlow::Break))
    }
}
