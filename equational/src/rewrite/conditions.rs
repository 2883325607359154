//! What a left side can ask besides heads: that two subterms are equal, and that a subterm mentions
//! only certain bound variables.
//!
//! With `Until::Visible` the question is about the terms as they stand, and with `Until::Stable`
//! about their normal forms.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::code::Code;
use super::heap::{Ref, Tag};
use super::machine::{Machine, Result, Until};

/// Turning part of the heap back into code.
struct Quotation {
    /// What is older than this is captured whole, so it stays shared.
    oldest: Ref,
    /// The variables in scope, outermost first.
    scope: Vec<Ref>,
    captured: Vec<Ref>,
    done: FxHashMap<Ref, Code>,
}

impl Machine<'_> {
    /// The argument of `node` at `position`, opened if it binds: its variables, and then its body.
    fn entered(&mut self, node: Ref, position: usize) -> SmallVec<[Ref; 4]> {
        let argument = self.heap.field(node, position);
        match self.program.symbols[self.heap.word(node) as usize].binds(position) {
            0 => smallvec::smallvec![argument],
            count => {
                let opened = self.heap.opened(argument, count);
                self.heap.fields(opened).into()
            }
        }
    }

    fn body(&mut self, node: Ref, position: usize) -> Ref {
        self.entered(node, position).pop().unwrap_or(node)
    }

    /// Whether two terms, or two closures of this many `parameters`, are equal.
    pub(super) fn equal(
        &mut self,
        a: Ref,
        b: Ref,
        parameters: usize,
        until: Until,
    ) -> Result<bool> {
        if self.heap.resolve(a) == self.heap.resolve(b) {
            return Ok(true);
        }
        self.tick()?;
        let (variables, base): (SmallVec<[Ref; 4]>, _) =
            ((0..parameters).map(|_| self.heap.variable(0)).collect(), self.stack.len());
        for side in [a, b] {
            let side = if parameters == 0 { side } else { self.heap.instantiate(side, &variables) };
            self.stack.push(side);
        }
        for place in [base, base + 1] {
            self.stack[place] = self.force(self.stack[place], until)?;
        }
        let [a, b] = [base, base + 1].map(|place| self.heap.resolve(self.stack[place]));
        let facts = |side| {
            (self.heap.tag(side) != Tag::Variable)
                .then(|| self.program.facts[self.heap.word(side) as usize])
        };
        let (symbol, arity) = (
            self.heap.word(a) as usize,
            facts(a).zip(facts(b)).filter(|(f, g)| f.class == g.class).map(|(f, _)| f.arity),
        );
        let mut equal = a == b || arity.is_some();
        for position in 0..arity.filter(|_| a != b).unwrap_or(0) as usize {
            let [x, y] = [base, base + 1]
                .map(|place| self.heap.field(self.heap.resolve(self.stack[place]), position));
            let binds = self.program.symbols[symbol].binds(position);
            equal = equal && self.descend(|this| this.equal(x, y, binds, until))?;
        }
        self.stack.truncate(base);
        Ok(equal)
    }

    /// At `places` on the stack are a term and then the variables bound above it. If it mentions only
    /// those numbered `parameters`, puts in its place the closure over them, and says so.
    pub(super) fn abstract_over(
        &mut self,
        places: Range<usize>,
        parameters: &[usize],
        until: Until,
    ) -> Result<bool> {
        let variables = places.start + 1..places.end;
        let forbidden = |this: &Self| {
            let others = this.stack[variables.clone()]
                .iter()
                .enumerate()
                .filter(|(number, _)| !parameters.contains(number));
            Vec::from_iter(others.map(|(_, &variable)| variable))
        };
        if !self.mentions(self.stack[places.start], &forbidden(self))? {
            if parameters.is_empty() {
                return Ok(true);
            }
        } else if until == Until::Visible {
            return Ok(false);
        } else {
            self.settle(self.stack[places.start])?;
            if self.mentions(self.stack[places.start], &forbidden(self))? {
                return Ok(false);
            }
        }
        let scope =
            parameters.iter().rev().map(|number| self.stack[variables.start + number]).collect();
        let oldest = self.stack[variables].iter().copied().min().unwrap_or(Ref::MAX);
        let mut quotation =
            Quotation { oldest, scope, captured: vec![], done: FxHashMap::default() };
        let code = self.quote(self.stack[places.start], &mut quotation)?;
        let (code, environment) =
            (self.program.add(code), self.heap.frame(quotation.captured.into_iter().rev()));
        self.stack[places.start] = if parameters.is_empty() {
            self.heap.suspend(code, environment)
        } else {
            self.heap.close(code, environment)
        };
        Ok(true)
    }

    fn mentions(&mut self, object: Ref, variables: &[Ref]) -> Result<bool> {
        let Some(&oldest) = variables.iter().min() else { return Ok(false) };
        let (mut pending, mut seen) = (vec![object], FxHashSet::default());
        while let Some(object) = pending.pop() {
            self.tick()?;
            if object < oldest {
                continue;
            }
            let node = self.force(object, Until::Visible)?;
            if variables.contains(&node) {
                return Ok(true);
            }
            if node >= oldest && seen.insert(node) {
                pending.extend(
                    (0..self.heap.fields(node).len()).map(|position| self.body(node, position)),
                );
            }
        }
        Ok(false)
    }

    /// Reduces `object` to its normal form in place.
    fn settle(&mut self, object: Ref) -> Result<()> {
        let node = self.force(object, Until::Stable)?;
        if self.heap.tag(node) == Tag::Stable {
            let (arity, place) = (self.heap.fields(node).len(), self.stack.len());
            self.stack.push(node);
            for position in 0..arity {
                let body = self.body(self.stack[place], position);
                self.descend(|this| this.settle(body))?;
            }
            let node = self.pop();
            self.heap.retag(node, Tag::Normal, arity);
        }
        Ok(())
    }

    fn quote(&mut self, object: Ref, quotation: &mut Quotation) -> Result<Code> {
        self.tick()?;
        let node =
            if object < quotation.oldest { object } else { self.force(object, Until::Visible)? };
        if let Some(index) = quotation.scope.iter().rev().position(|&variable| variable == node) {
            return Ok(Code::Var(index as u32));
        }
        if node < quotation.oldest || self.heap.tag(node) == Tag::Variable {
            quotation.captured.push(node);
            return Ok(Code::Var((quotation.scope.len() + quotation.captured.len() - 1) as u32));
        }
        let depth = quotation.scope.len();
        if let Some(&known) = quotation.done.get(&node) {
            return Ok(known);
        }
        let arity = self.heap.fields(node).len();
        let first = self.program.reserve(arity);
        for position in 0..arity {
            let mut variables = self.entered(node, position);
            let body = variables.pop().unwrap_or(node);
            quotation.scope.extend(&variables);
            // Code is good only under the binders that it was made for.
            let outer = (!variables.is_empty()).then(|| std::mem::take(&mut quotation.done));
            // A closure that was opened earlier has old variables, and what mentions them cannot be kept whole.
            let oldest = quotation.oldest;
            quotation.oldest = variables.iter().copied().fold(oldest, Ref::min);
            let code = self.descend(|this| this.quote(body, quotation))?;
            quotation.oldest = oldest;
            outer.into_iter().for_each(|outer| quotation.done = outer);
            quotation.scope.truncate(depth);
            self.program.code[first as usize + position] =
                if variables.is_empty() { code } else { Code::Bind(self.program.add(code)) };
        }
        Ok(*quotation
            .done
            .entry(node)
            .or_insert(Code::Node { symbol: self.heap.word(node), first }))
    }
}
