//! The rules that compute. Each result is a new symbol, so those that are no longer in the heap are freed.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use soas_equational::schema::Computes;
use soas_initial::tree::Symbol;
use soas_signatures::{Literal, Operation};

use super::code::{Facts, Label};
use super::evaluate::{Selected, Until};
use super::heap::{Ref, Tag};
use super::left_sides::Obstacles;
use super::{Machine, Result};
use crate::limits::NODE_BYTES;
use crate::rules::Family;

/// The symbols of the literals that have been computed.
#[derive(Default)]
pub(super) struct Computed {
    /// Those that only the heap can mention.
    mortal: FxHashSet<u32>,
    /// The numbers of those that have been freed.
    free: Vec<u32>,
    bytes: usize,
    /// What they took after the last collection.
    survived: usize,
}

impl Computed {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Makes sure that `symbol` is never freed.
    #[inline]
    pub fn keep(&mut self, symbol: u32) {
        if !self.mortal.is_empty() {
            self.mortal.remove(&symbol);
        }
    }
}

fn value(symbol: &Symbol) -> Option<&Literal> {
    if let Symbol::Operation(operation) = symbol { operation.literal() } else { None }
}

fn bytes(symbol: &Symbol) -> usize {
    3 * NODE_BYTES + value(symbol).map_or(0, Literal::bytes)
}

impl Machine<'_> {
    pub fn literal(&self, object: Ref) -> Option<&Literal> {
        value(self.program.symbol(self.heap.symbol(object)?))
    }

    /// Tries an operator's only rule, which computes, on the arguments at `base`.
    pub fn select_computing(&mut self, rule: usize, base: usize) -> Result<Selected> {
        let Family::Computes(computes) = &self.rewriter.rules[rule].family else {
            return Ok(Selected::Never);
        };
        for register in [base, base + 1] {
            self.stack[register] = self.force(self.stack[register], Until::Stable)?;
            if self.is_paused {
                return Ok(Selected::Undecided);
            }
            if self.literal(self.stack[register]).is_none() {
                return Ok(Selected::Never);
            }
        }
        let Some((code, environment)) =
            self.compute(rule, computes, [self.stack[base], self.stack[base + 1]])?
        else {
            return Ok(Selected::Never);
        };
        self.stack.truncate(base);
        Ok(Selected::Fired(code, environment))
    }

    /// Fires a rule that computes, if its `arguments` are literals as they stand.
    pub fn attempt_computing(
        &mut self,
        rule: usize,
        computes: &Computes,
        arguments: &[Ref],
        obstacles: &mut Obstacles,
    ) -> Result<Option<(Label, Ref)>> {
        let operands =
            [self.force(arguments[0], Until::Visible)?, self.force(arguments[1], Until::Visible)?];
        let is_pending = |operand: Ref| self.heap.tag(operand) == Tag::Pending;
        if operands.iter().all(|&operand| is_pending(operand) || self.literal(operand).is_some()) {
            for (position, operand) in (0..).zip(operands) {
                if is_pending(operand) {
                    obstacles.heads.push(([position][..].into(), operand));
                }
            }
        }
        self.compute(rule, computes, operands)
    }

    pub fn compute(
        &mut self,
        rule: usize,
        computes: &Computes,
        [a, b]: [Ref; 2],
    ) -> Result<Option<(Label, Ref)>> {
        let (Some(a), Some(b)) = (self.literal(a), self.literal(b)) else { return Ok(None) };
        let work = (a.bytes() + b.bytes()) / 8;
        let Some(result) = computes.result(a, b)? else { return Ok(None) };
        self.count_step(rule)?;
        let symbol = self.computed_symbol(result);
        self.spend(1 + work)?;
        let node = self.heap.add(self.facts(symbol).first_tag(), symbol, [].into_iter());
        Ok(Some(self.as_right_side(node)))
    }

    fn computed_symbol(&mut self, literal: Operation) -> u32 {
        let symbol = Symbol::Operation(literal);
        let program = &mut self.program;
        if let Some(&known) = program.straight.classes.get(&symbol).or(program.classes.get(&symbol))
        {
            return known;
        }
        let number = program.computed.free.pop().unwrap_or(program.facts.len() as u32);
        let facts = Facts::new(self.rewriter, &symbol, number);
        program.computed.bytes += bytes(&symbol);
        // A literal that some left side has is never freed, since the tables of right sides remember it.
        if facts.head == 0 {
            program.computed.mortal.insert(number);
        }
        program.classes.insert(symbol.clone(), number);
        if number as usize == program.facts.len() {
            program.symbols.push(Cow::Owned(symbol));
            program.facts.push(facts);
        } else {
            program.symbols[number as usize - program.straight.symbols.len()] = Cow::Owned(symbol);
            program.facts[number as usize] = facts;
        }
        // Long literals fill the memory without filling the heap.
        if program.computed.bytes > 2 * program.computed.survived + 8 * self.collect_at {
            self.collect_at = 0;
        }
        number
    }

    /// Frees the computed literals that the heap does not have. It must just have been collected.
    pub fn collect_literals(&mut self) {
        let program = &mut self.program;
        if program.computed.mortal.is_empty() {
            return;
        }
        let mut dead = program.computed.mortal.clone();
        for symbol in self.heap.symbols() {
            dead.remove(&symbol);
        }
        for number in dead {
            // Nothing reads a freed slot, so any symbol can fill it. The first is the root of the term.
            let filler = program.symbols[0].clone();
            let slot = number as usize - program.straight.symbols.len();
            let symbol = std::mem::replace(&mut program.symbols[slot], filler);
            program.classes.remove(&symbol);
            program.computed.bytes -= bytes(&symbol);
            program.computed.mortal.remove(&number);
            program.computed.free.push(number);
        }
        program.computed.survived = program.computed.bytes;
    }
}
