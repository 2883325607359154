//! Reducing a term until its head is stable. An argument is reduced when a rule needs its head, and
//! in place, so once for all its copies.
//!
//! With `add(succ(m), n) = succ(add(m, n))`, forcing `add(succ(x), y)` takes one step. That gives a stable
//! `succ`, whose argument `add(x, y)` stays unreduced until something needs it.

use super::code::{Code, Label};
use super::heap::{Ref, Refs, Tag};
use super::{Machine, Result};
use crate::tree::MatchTree;

/// How far to reduce, unless the machine pauses first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// Until the head is stable.
    Stable,
    /// Until then, or until it is one that the rules of this operator look for.
    WantedBy(u32),
    /// Not at all: only until there is a head to see.
    Visible,
}

/// What the rules made of a node.
pub(super) enum Selected {
    /// One fired: its right side, and the environment for that.
    Fired(Label, Ref),
    /// Straight-line code has run, and given this.
    Became(Ref),
    /// None will ever apply.
    Never,
    /// The machine paused before that was clear.
    Undecided,
}

impl Machine<'_> {
    /// Reduces `object` in place, and returns what it has become.
    #[inline]
    pub fn force(&mut self, object: Ref, until: Until) -> Result<Ref> {
        let object = self.heap.resolve(object);
        match self.heap.tag(object) {
            Tag::Suspended => self.resume(object, until),
            Tag::Pending if !self.stops_at(self.heap.word(object), until) => {
                self.advance(object, until)
            }
            _ => Ok(object),
        }
    }

    fn resume(&mut self, suspended: Ref, until: Until) -> Result<Ref> {
        let code = self.heap.word(suspended);
        let environment = self.heap.field(suspended, 0);
        let result = self.descend(|this| this.evaluate(code, environment, until))?;
        self.heap.redirect(suspended, result);
        Ok(result)
    }

    /// [`force`](Self::force) for a pending node, even if its head is one to stop at.
    pub fn advance(&mut self, pending: Ref, until: Until) -> Result<Ref> {
        let symbol = self.heap.word(pending);
        let base = self.stack.len();
        self.stack.extend_from_slice(self.heap.fields(pending));
        let result = self.descend(|this| {
            Ok(match this.select(symbol, base)? {
                Selected::Fired(code, environment) if this.pauses() => {
                    this.heap.suspend(code, environment)
                }
                Selected::Fired(code, environment) => this.evaluate(code, environment, until)?,
                Selected::Became(object) => this.go_on(object, until)?,
                Selected::Never => {
                    this.heap.retag(pending, Tag::Stable);
                    pending
                }
                Selected::Undecided => pending,
            })
        })?;
        self.stack.truncate(base);
        if result != pending {
            self.heap.redirect(pending, result);
        }
        Ok(result)
    }

    fn evaluate(&mut self, mut code: Label, mut environment: Ref, until: Until) -> Result<Ref> {
        loop {
            match self.program.code(code) {
                Code::Var(index) => {
                    return self.force(self.heap.look_up(environment, index), until);
                }
                Code::Bind(body) => return Ok(self.heap.close(body, environment)),
                Code::Later(node) => self.program.compile(self.rewriter, code, node),
                Code::Apply { index, first, count } => {
                    let closure = self.heap.resolve(self.heap.look_up(environment, index));
                    let arguments = (first..first + count).rev();
                    if self.heap.tag(closure) == Tag::Binder {
                        return self.apply_binder(closure, arguments, environment, until);
                    }
                    // This is all that substitution comes to: the arguments join the environment.
                    let mut extended = self.heap.field(closure, 0);
                    for argument in arguments {
                        let argument = self.delay(argument, environment);
                        extended = self.heap.extend(extended, argument);
                    }
                    code = self.heap.word(closure);
                    environment = extended;
                }
                Code::Node { symbol, first } => {
                    let facts = self.facts(symbol);
                    let base = self.stack.len();
                    for argument in first..first + facts.arity {
                        let argument = self.delay(argument, environment);
                        self.stack.push(argument);
                    }
                    if !facts.has_rules {
                        return Ok(self.node(Tag::Stable, symbol, base));
                    }
                    if self.stops_at(symbol, until) {
                        return Ok(self.node(Tag::Pending, symbol, base));
                    }
                    match self.select(symbol, base)? {
                        Selected::Fired(right_side, values) => {
                            code = right_side;
                            environment = values;
                        }
                        Selected::Became(object) => return self.go_on(object, until),
                        Selected::Never => return Ok(self.node(Tag::Stable, symbol, base)),
                        Selected::Undecided => return Ok(self.node(Tag::Pending, symbol, base)),
                    }
                    if self.pauses() {
                        return Ok(self.heap.suspend(code, environment));
                    }
                }
            }
        }
    }

    fn go_on(&mut self, object: Ref, until: Until) -> Result<Ref> {
        if self.is_paused { Ok(object) } else { self.force(object, until) }
    }

    /// `m[arguments]`, where m is a binder that has no code left to run.
    #[inline(never)]
    fn apply_binder(
        &mut self,
        binder: Ref,
        arguments: impl Iterator<Item = Label>,
        environment: Ref,
        until: Until,
    ) -> Result<Ref> {
        let variables = Refs::from_slice(self.heap.variables(binder));
        let images: Refs = arguments.map(|argument| self.delay(argument, environment)).collect();
        let instance = self.substitute(self.heap.body(binder), &variables, &images)?;
        self.force(instance, until)
    }

    /// Called after a step, so that the machine makes progress between any two pauses.
    #[inline]
    pub fn pauses(&mut self) -> bool {
        self.is_paused = self.meter.steps >= self.pause_at || self.heap.len() > self.collect_at;
        self.is_paused
    }

    #[inline]
    fn stops_at(&self, symbol: u32, until: Until) -> bool {
        match until {
            Until::Stable => false,
            Until::WantedBy(parent) => {
                let head = self.facts(symbol).head;
                self.rewriter.heads[parent as usize].looks_for.contains(&head)
            }
            Until::Visible => true,
        }
    }

    /// An argument, with no work done on it.
    #[inline]
    fn delay(&mut self, code: Label, environment: Ref) -> Ref {
        match self.program.code(code) {
            Code::Var(index) => self.heap.look_up(environment, index),
            Code::Bind(body) => self.heap.close(body, environment),
            // A constant at the end of a list would keep the environment, and so the whole list, alive.
            Code::Node { symbol, .. } if self.facts(symbol).arity == 0 => {
                self.heap.add(self.facts(symbol).first_tag(), symbol, [].into_iter())
            }
            _ => self.heap.suspend(code, environment),
        }
    }

    /// A node whose arguments are taken from the stack at `base`.
    #[inline]
    fn node(&mut self, tag: Tag, symbol: u32, base: usize) -> Ref {
        let arity = self.facts(symbol).arity as usize;
        let node = self.heap.add(tag, symbol, self.stack[base..base + arity].iter().copied());
        self.stack.truncate(base);
        node
    }

    /// Tries the rules on `symbol` and the arguments at `base`. One that fires takes those off the stack.
    #[inline(always)]
    fn select(&mut self, symbol: u32, base: usize) -> Result<Selected> {
        let facts = self.facts(symbol);
        if let Some(entry) = facts.entry {
            return self.execute(entry, symbol, base).map(Selected::Became);
        }
        let head = &self.rewriter.heads[facts.head as usize];
        let Some(mut tree) = head.tree.as_ref() else { return self.select_greedily(symbol, base) };
        loop {
            match tree {
                MatchTree::Switch { register, branches } => {
                    let found = self.force(self.stack[base + register], Until::Stable)?;
                    self.stack[base + register] = found;
                    if self.is_paused {
                        return Ok(Selected::Undecided);
                    }
                    let head = self.head(found);
                    let Some((_, branch)) =
                        branches.iter().find(|(wanted, _)| Some(*wanted) == head)
                    else {
                        return Ok(Selected::Never);
                    };
                    for &argument in self.heap.fields(found) {
                        self.stack.push(argument);
                    }
                    tree = branch;
                }
                MatchTree::Fire { rule, kept, inner } => {
                    let inner = |this: &Self| {
                        inner
                            .iter()
                            .map(|register| this.heap.word(this.stack[base + register]))
                            .collect()
                    };
                    let Some(code) = self.right_side(*rule, None, symbol, inner)? else {
                        return Ok(Selected::Never);
                    };
                    self.count_step(*rule)?;
                    let values = kept.iter().map(|register| self.stack[base + register]);
                    let environment = self.heap.frame(values);
                    self.stack.truncate(base);
                    return Ok(Selected::Fired(code, environment));
                }
            }
        }
    }

    #[inline]
    pub fn count_step(&mut self, rule: usize) -> Result<()> {
        self.last_rule = rule;
        Ok(self.meter.step()?)
    }
}
