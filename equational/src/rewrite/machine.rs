//! The lazy machine: reduces a term until its head is stable, then does the same for its arguments.
//!
//! The heap may be collected whenever a rule fires. So an address that is needed after any
//! reduction is kept on `stack`, and read from there again.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soas_families::{Context, Index, Sort, deep};
use soas_initial::Term;
use soas_initial::tree::Symbol;

use super::code::{Code, Label, Program};
use super::heap::{Heap, Ref, Tag};
use super::limits::{Meter, NODE_BYTES};
use super::rules::Rule;
use super::tree::MatchTree;
use super::{Limits, Rewriter, Stopped};
use crate::matching::sorts::Unifier;

pub(super) type Result<T> = std::result::Result<T, Stopped>;

/// The heap is not collected below this many words, which fit in a processor's second cache.
const NURSERY: usize = 1 << 17;
/// About what one level of recursion takes on the call stack.
const LEVEL_BYTES: usize = 512;

pub(super) struct Machine<'r> {
    pub rewriter: &'r Rewriter,
    pub program: Program,
    pub heap: Heap,
    /// The collector's roots.
    pub stack: Vec<Ref>,
    /// The code of each rule's right side, once it has been needed.
    right_sides: Vec<Option<Label>>,
    /// The same for a polymorphic rule at the sorts of certain symbols; `None` where it does not apply.
    specialised: FxHashMap<(usize, SmallVec<[u32; 4]>), Option<Label>>,
    meter: Meter,
    collect_at: usize,
    depth: usize,
    deepest: usize,
    ticks: usize,
    result_nodes: usize,
}

/// How far to reduce.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// Until the head is stable.
    Stable,
    /// Until then, or until it is one that the rules of this operator look for.
    WantedBy(u32),
    /// Not at all: only until there is a head to see.
    Visible,
}

/// The right side of a rule that matched, and its environment.
pub(super) type Fired = Option<(Label, Ref)>;

impl<'r> Machine<'r> {
    pub fn new(rewriter: &'r Rewriter, limits: &Limits) -> Self {
        Machine {
            rewriter,
            program: Program::default(),
            heap: Heap::new(),
            stack: Vec::with_capacity(256),
            right_sides: vec![None; rewriter.rules.len()],
            specialised: FxHashMap::default(),
            meter: Meter::new(limits),
            collect_at: NURSERY,
            depth: 0,
            deepest: 0,
            ticks: 0,
            result_nodes: 0,
        }
    }

    pub fn normalize(mut self, term: &Term) -> Result<Term> {
        let code = self.program.term(term, [].into());
        let variables: Vec<_> =
            (0..term.context().len()).map(|level| self.heap.variable(level)).collect();
        let environment = self.heap.frame(variables.into_iter());
        let root = self.heap.suspend(code, environment);
        self.read_back(root, term.context())
    }

    /// The normal form of `object`, as a term.
    fn read_back(&mut self, object: Ref, context: &Context) -> Result<Term> {
        let object = self.force(object, Until::Stable)?;
        let word = self.heap.word(object) as usize;
        if self.heap.tag(object) == Tag::Variable {
            return Ok(Term::variable(
                &context
                    .var(Index(context.len() - 1 - word))
                    .expect("rules let no variable escape"),
            ));
        }
        self.result_nodes += 1;
        self.tick()?;
        let (symbol, mut arguments) =
            (self.program.symbols[word].clone(), SmallVec::<[Term; 2]>::new());
        // Last argument first, so that each can be let go when its turn comes.
        self.stack.extend(self.heap.fields(object).iter().rev());
        for position in 0..self.program.facts[word].arity as usize {
            let argument = self.pop();
            arguments.push(match &symbol {
                Symbol::Operation(operation) if symbol.binds(position) > 0 => {
                    let (binders, count) =
                        (&operation.arguments()[position].binders, symbol.binds(position));
                    let opened = self.heap.opened(argument, count);
                    (0..count).for_each(|i| {
                        self.heap.set_word(self.heap.field(opened, i), (context.len() + i) as u32)
                    });
                    self.descend(|this| {
                        this.read_back(this.heap.field(opened, count), &(binders + context))
                    })?
                }
                _ => self.descend(|this| this.read_back(argument, context))?,
            });
        }
        let term = match &symbol {
            Symbol::Operation(operation) => Term::apply(operation, context, arguments),
            Symbol::Metavariable(m) => Term::metavariable(m, context, arguments),
        };
        Ok(term.expect("rules preserve sorts"))
    }

    #[inline]
    pub fn pop(&mut self) -> Ref {
        self.stack.pop().expect("what was pushed is still there")
    }

    /// Reduces `object` in place, and returns what it has become.
    #[inline]
    pub fn force(&mut self, object: Ref, until: Until) -> Result<Ref> {
        let object = self.heap.resolve(object);
        match self.heap.tag(object) {
            Tag::Suspended => self.run(object, until),
            Tag::Pending
                if !self
                    .stops_at(self.program.facts[self.heap.word(object) as usize].head, until) =>
            {
                self.advance(object, until)
            }
            _ => Ok(object),
        }
    }

    fn run(&mut self, suspended: Ref, until: Until) -> Result<Ref> {
        let (code, environment) = (self.heap.word(suspended), self.heap.field(suspended, 0));
        self.update(suspended, |this| this.evaluate(code, environment, until))
    }

    /// Rewrites a pending node at least once, or finds that it is stable.
    pub fn advance(&mut self, pending: Ref, until: Until) -> Result<Ref> {
        let (symbol, arguments) =
            (self.heap.word(pending), SmallVec::<[Ref; 4]>::from_slice(self.heap.fields(pending)));
        self.update(pending, |this| {
            let base = this.stack.len();
            this.stack.extend(arguments);
            match this.select(symbol, base)? {
                Some((code, environment)) => this.evaluate(code, environment, until),
                None => Ok(this.node(Tag::Stable, symbol, base)),
            }
        })
    }

    /// Makes `object` stand for the result of `work`. Meanwhile it has no fields, so it keeps nothing alive.
    #[inline]
    fn update(&mut self, object: Ref, work: impl FnOnce(&mut Self) -> Result<Ref>) -> Result<Ref> {
        self.heap.retag(object, Tag::Suspended, 0);
        self.stack.push(object);
        let result = self.descend(work)?;
        let object = self.pop();
        self.heap.redirect(object, result);
        Ok(result)
    }

    fn evaluate(&mut self, mut code: Label, mut environment: Ref, until: Until) -> Result<Ref> {
        loop {
            match self.program.code[code as usize] {
                Code::Var(index) => {
                    return self.force(self.heap.look_up(environment, index), until);
                }
                Code::Bind(body) => return Ok(self.heap.close(body, environment)),
                Code::Later(number) => self.program.compile(self.rewriter, code, number),
                // This is all that substitution comes to: the arguments join the closure's environment.
                Code::Apply { index, first, count } => {
                    let closure = self.heap.look_up(environment, index);
                    let mut extended = self.heap.field(closure, 0);
                    for argument in (first..first + count).rev() {
                        let argument = self.delay(argument, environment);
                        extended = self.heap.extend(extended, argument);
                    }
                    (code, environment) = (self.heap.word(closure), extended);
                }
                Code::Node { symbol, first } => {
                    let (facts, base) = (self.program.facts[symbol as usize], self.stack.len());
                    for argument in first..first + facts.arity {
                        let argument = self.delay(argument, environment);
                        self.stack.push(argument);
                    }
                    if !facts.has_rules {
                        return Ok(self.node(Tag::Stable, symbol, base));
                    }
                    if self.stops_at(facts.head, until) {
                        return Ok(self.node(Tag::Pending, symbol, base));
                    }
                    let Some(next) = self.select(symbol, base)? else {
                        return Ok(self.node(Tag::Stable, symbol, base));
                    };
                    (code, environment) = next;
                }
            }
        }
    }

    #[inline]
    fn stops_at(&self, head: u32, until: Until) -> bool {
        match until {
            Until::Stable => false,
            Until::WantedBy(parent) => {
                self.rewriter.heads[parent as usize].looks_for.contains(&head)
            }
            Until::Visible => true,
        }
    }

    /// An argument, with no work done on it.
    #[inline]
    fn delay(&mut self, code: Label, environment: Ref) -> Ref {
        match self.program.code[code as usize] {
            Code::Var(index) => self.heap.look_up(environment, index),
            Code::Bind(body) => self.heap.close(body, environment),
            _ => self.heap.suspend(code, environment),
        }
    }

    /// A node whose arguments are taken from the stack at `base`.
    #[inline]
    fn node(&mut self, tag: Tag, symbol: u32, base: usize) -> Ref {
        let arity = self.program.facts[symbol as usize].arity as usize;
        let node = self.heap.add(tag, symbol, self.stack[base..base + arity].iter().copied());
        self.stack.truncate(base);
        node
    }

    /// Fires a rule on `symbol` and the arguments at `base`, and takes those off the stack; or leaves them if none applies.
    #[inline]
    fn select(&mut self, symbol: u32, base: usize) -> Result<Fired> {
        let rewriter = self.rewriter;
        let Some(mut tree) =
            rewriter.heads[self.program.facts[symbol as usize].head as usize].tree.as_ref()
        else {
            return self.select_carefully(symbol, base);
        };
        loop {
            match tree {
                MatchTree::Switch { register, branches } => {
                    let found = self.force(self.stack[base + register], Until::Stable)?;
                    self.stack[base + register] = found;
                    let head = (self.heap.tag(found) != Tag::Variable)
                        .then(|| self.program.facts[self.heap.word(found) as usize].head);
                    let Some((_, branch)) =
                        branches.iter().find(|(wanted, _)| Some(*wanted) == head)
                    else {
                        return Ok(None);
                    };
                    self.heap.fields(found).iter().for_each(|&argument| self.stack.push(argument));
                    tree = branch;
                }
                MatchTree::Fire { rule, kept, inner } => {
                    let inner = |this: &Self| {
                        inner
                            .iter()
                            .map(|register| this.heap.word(this.stack[base + register]))
                            .collect()
                    };
                    let Some(code) = self.right_side(*rule, symbol, inner) else { return Ok(None) };
                    return self.fire(code, base, kept.iter().map(|register| base + register));
                }
            }
        }
    }

    /// Takes a step to `code`, whose environment is at these places on the stack.
    #[inline]
    pub fn fire(
        &mut self,
        code: Label,
        base: usize,
        places: impl ExactSizeIterator<Item = usize>,
    ) -> Result<Fired> {
        self.meter.step()?;
        let mut environment = self.heap.frame(places.map(|place| self.stack[place]));
        self.stack.truncate(base);
        if self.heap.len() > self.collect_at {
            environment = self.collect(environment)?;
        }
        Ok(Some((code, environment)))
    }

    #[cold]
    fn collect(&mut self, environment: Ref) -> Result<Ref> {
        self.stack.push(environment);
        self.heap.collect(&mut self.stack);
        // Collecting again only after as much new work as this took keeps the cost linear.
        self.collect_at = NURSERY.max(2 * self.heap.len() + self.stack.len());
        self.check()?;
        Ok(self.pop())
    }

    /// The code of a rule's right side, where its left side matched `root` and the `inner` symbols; `None` if their sorts forbid it.
    #[inline]
    pub fn right_side(
        &mut self,
        number: usize,
        root: u32,
        inner: impl FnOnce(&Self) -> SmallVec<[u32; 4]>,
    ) -> Option<Label> {
        self.right_sides[number].or_else(|| self.specialise(number, root, inner(self)))
    }

    fn specialise(
        &mut self,
        number: usize,
        root: u32,
        mut symbols: SmallVec<[u32; 4]>,
    ) -> Option<Label> {
        let rule = &self.rewriter.rules[number];
        symbols.insert(0, root);
        symbols.iter_mut().for_each(|symbol| *symbol = self.program.facts[*symbol as usize].class);
        let key = (number, symbols);
        if let Some(&known) = self.specialised.get(&key) {
            return known;
        }
        let code = self.compile_at(rule, &key.1);
        if rule.is_polymorphic {
            self.specialised.insert(key, code);
        } else {
            self.right_sides[number] = code;
        }
        code
    }

    fn compile_at(&mut self, rule: &Rule, symbols: &[u32]) -> Option<Label> {
        let mut sorts = Unifier::default();
        for (node, &symbol) in [&rule.left].into_iter().chain(rule.left.inner()).zip(symbols) {
            let Symbol::Operation(found) = &self.program.symbols[symbol as usize] else {
                return None;
            };
            sorts.unify_all(node.operation.sorts(), found.sorts()).then_some(())?;
        }
        // A sort that only the right side has can be any; the kernel-checked engine makes the same choice.
        let any = self.program.symbols[symbols[0] as usize].sort();
        let settled = |variable: &Sort| (variable.clone(), sorts.settle(variable, any));
        let equation = rule
            .lemma
            .pattern()
            .instantiate(&mut rule.lemma.sort_variables().iter().map(settled).collect());
        let holes =
            rule.kept.iter().map(|&position| equation.metavariables()[position].clone()).collect();
        Some(self.program.term(equation.right(), holes))
    }

    /// One level of recursion, which minds the call stack now and then.
    #[inline]
    pub fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        let result =
            if self.depth.is_multiple_of(16) { self.descend_far(work) } else { work(self) };
        self.depth -= 1;
        result
    }

    #[inline(never)]
    fn descend_far<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.deepest = self.deepest.max(self.depth);
        self.tick()?;
        deep(|| work(self))
    }

    /// Counts work that is not a step, and looks at the limits now and then.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.ticks += 1;
        if self.ticks.is_multiple_of(1 << 10) { self.check() } else { Ok(()) }
    }

    fn check(&self) -> Result<()> {
        let words = self.heap.len().max(self.collect_at) + self.stack.len();
        let code = self.program.bytes() + self.specialised.len() * 4 * NODE_BYTES;
        self.meter
            .check(4 * words + code + self.deepest * LEVEL_BYTES + self.result_nodes * NODE_BYTES)
    }
}
