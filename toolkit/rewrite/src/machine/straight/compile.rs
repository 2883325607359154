//! From a match tree and its right sides to instructions.
//!
//! A subterm that a right side has twice, or that the left side has too, is made once. The rules
//! `add(zero, n) = n` and `add(succ(m), n) = succ(add(m, n))` have their arguments in the registers 4 and 5:
//!
//! ```text
//! Switch on 4, with the arguments of what it finds from 6 on
//!   zero: Step; Return 5
//!   succ: Step; Build add(6, 5) in 7; Give succ(7)
//! ```

use rustc_hash::FxHashMap;
use soas_initial::tree::{Symbol, Tree};

use super::needs::Needs;
use super::{ARGUMENTS, Address, Branch, Instruction, Register, Straight};
use crate::Rewriter;
use crate::machine::code::Facts;
use crate::machine::heap::{Ref, Tag, header};
use crate::rules::RewriteRule;
use crate::tree::MatchTree;

/// A right side is walked without its sharing, so a larger one is not compiled.
const LARGEST_RIGHT_SIDE: usize = 10_000;

impl Straight {
    pub fn new(rewriter: &Rewriter) -> Straight {
        let mut trees = vec![];
        for (head, filed) in (0..).zip(&rewriter.heads) {
            let rules = || filed.rules.iter().map(|&rule| &rewriter.rules[rule]);
            if let Some(tree) = &filed.tree
                && let Some(first) = rules().next()
                && rules().all(is_first_order)
            {
                trees.push((head, first.left.arguments.len(), tree));
            }
        }
        // An operator that runs out of registers is left to its tree, and then its callers differ.
        loop {
            let mut straight = Straight::default();
            straight.entries.resize(rewriter.heads.len(), None);
            for &(head, ..) in &trees {
                straight.entries[head as usize] = Some(0);
            }
            let needs = Needs::new(rewriter, &trees);
            let mut compiler =
                Compiler { rewriter, needs, constants: FxHashMap::default(), straight };
            let count = trees.len();
            trees.retain(|&(head, arity, tree)| {
                compiler.straight.entries[head as usize] = Some(compiler.here());
                compiler.tree(tree, arity).is_some()
            });
            if trees.len() == count {
                return compiler.straight.linked();
            }
        }
    }

    fn linked(mut self) -> Straight {
        for facts in &mut self.facts {
            facts.entry = self.entries[facts.head as usize];
        }
        for instruction in &mut self.code {
            if let Instruction::Call { entry, symbol, .. }
            | Instruction::Jump { entry, symbol, .. } = instruction
            {
                *entry = self.facts[*symbol as usize].entry.expect("only compiled code is called");
            }
        }
        self
    }
}

fn is_first_order(rule: &RewriteRule) -> bool {
    let right = rule.equation.right();
    !rule.is_polymorphic
        && right.size() <= LARGEST_RIGHT_SIDE
        && right.operations().iter().all(|f| f.arguments().iter().all(|a| a.binders.is_empty()))
        && right.metavariables().iter().all(|m| m.parameters().is_empty())
}

struct Compiler<'a> {
    rewriter: &'a Rewriter,
    needs: Needs,
    constants: FxHashMap<(u32, Vec<Ref>), Ref>,
    straight: Straight,
}

/// Where a subterm is to be found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    In(Register),
    Constant(Ref),
}

/// What the registers hold at some point in a right side.
struct Frame {
    /// By the metavariable or the symbol, and the arguments.
    known: FxHashMap<(Symbol, Vec<Value>), Register>,
    loaded: FxHashMap<Ref, Register>,
    free: Register,
}

impl Frame {
    /// A new register, if there is one with room for a frame of `arity` arguments from it on.
    fn take(&mut self, arity: usize) -> Option<Register> {
        register(self.free as usize + arity)?;
        self.free += 1;
        Some(self.free - 1)
    }
}

/// The register that a match tree calls `number`.
fn register(number: usize) -> Option<Register> {
    (ARGUMENTS as usize + number).try_into().ok()
}

impl Compiler<'_> {
    fn here(&self) -> Address {
        self.straight.code.len() as Address
    }

    /// `None` if there are too few registers. `filled` is how many the tree has filled so far.
    fn tree(&mut self, tree: &MatchTree, filled: usize) -> Option<()> {
        let free = register(filled)?;
        match tree {
            MatchTree::Switch { register: number, branches } => {
                // It fills two registers whatever it finds.
                register(filled + 2)?;
                let switch = self.here();
                self.straight.code.push(Instruction::Step(0));
                let branches = branches.iter().map(|(head, next)| {
                    let target = self.here();
                    self.tree(next, filled + self.rewriter.heads[*head as usize].arity)?;
                    Some(Branch { head: *head, target })
                });
                let branches = branches.collect::<Option<_>>()?;
                self.straight.code[switch as usize] =
                    Instruction::Switch { register: register(*number)?, free, branches };
                Some(())
            }
            MatchTree::Fire { rule: number, kept, inner } => {
                let rule = &self.rewriter.rules[*number];
                let mut frame =
                    Frame { known: FxHashMap::default(), loaded: FxHashMap::default(), free };
                for (m, &number) in rule.equation.right().metavariables().into_iter().zip(kept) {
                    frame.known.insert((Symbol::Metavariable(m), vec![]), register(number)?);
                }
                let mut inner = inner.iter().map(|&number| register(number));
                for argument in rule.equation.left().tree().arguments() {
                    self.matched(argument, &mut inner, &mut frame);
                }
                self.straight.code.push(Instruction::Step(*number as u32));
                self.result(rule.equation.right().tree(), &mut frame)
            }
        }
    }

    /// Notes the nodes of a left side that the right side could use again. `inner` has their registers.
    fn matched(
        &mut self,
        pattern: &Tree,
        inner: &mut dyn Iterator<Item = Option<Register>>,
        frame: &mut Frame,
    ) -> Option<Value> {
        let symbol = pattern.symbol()?;
        if pattern.operation().is_none() {
            return frame.known.get(&(symbol.clone(), vec![])).copied().map(Value::In);
        }
        let register = inner.next()??;
        // Every part is visited, even after one that cannot be used, since each takes its registers from `inner`.
        let parts =
            Vec::from_iter(pattern.arguments().iter().map(|part| self.matched(part, inner, frame)));
        let parts = parts.into_iter().collect::<Option<Vec<_>>>()?;
        if let Some(constant) = self.constant(symbol, &parts) {
            return Some(constant);
        }
        let first = *frame.known.entry((symbol.clone(), parts)).or_insert(register);
        Some(Value::In(first))
    }

    /// The code that reduces a whole right side.
    fn result(&mut self, right: &Tree, frame: &mut Frame) -> Option<()> {
        let symbol = right.symbol()?;
        let parts = self.parts(right, true, frame)?;
        let last = match self.existing(symbol, &parts, frame) {
            None if self.facts(symbol).entry.is_some() => {
                let arguments = self.registers(&parts, frame)?;
                let spare = frame.take(0)?.max(register(arguments.len())?);
                Instruction::Jump {
                    entry: 0,
                    symbol: self.symbol(symbol),
                    moves: moves(&arguments, spare),
                }
            }
            None if !self.facts(symbol).has_rules => Instruction::Give {
                header: header(Tag::Stable, parts.len()),
                symbol: self.symbol(symbol),
                arguments: self.registers(&parts, frame)?,
            },
            existing => {
                let value = existing.or_else(|| self.node(symbol, parts, false, frame))?;
                Instruction::Return {
                    register: self.registers(&[value], frame)?[0],
                    free: frame.take(0)?,
                }
            }
        };
        self.straight.code.push(last);
        Some(())
    }

    /// The arguments of `tree`. If it `is_needed`, those that it needs come first, and are reduced at once.
    fn parts(&mut self, tree: &Tree, is_needed: bool, frame: &mut Frame) -> Option<Vec<Value>> {
        let head = tree.operation().map_or(0, |operation| self.rewriter.number(operation));
        let need = |position| (is_needed && self.needs.argument(head, position), position);
        let mut order = Vec::from_iter((0..tree.arguments().len()).map(need));
        order.sort_by_key(|&(is_needed, _)| !is_needed);
        let mut values = vec![Value::In(0); order.len()];
        for (is_needed, position) in order {
            let part = &tree.arguments()[position];
            let symbol = part.symbol()?;
            let parts = part.descend(|| self.parts(part, is_needed, frame))?;
            let existing = self.existing(symbol, &parts, frame);
            values[position] = existing.or_else(|| self.node(symbol, parts, is_needed, frame))?;
        }
        Some(values)
    }

    fn existing(&mut self, symbol: &Symbol, parts: &[Value], frame: &Frame) -> Option<Value> {
        let known = frame.known.get(&(symbol.clone(), parts.to_vec()));
        known.copied().map(Value::In).or_else(|| self.constant(symbol, parts))
    }

    fn node(
        &mut self,
        symbol: &Symbol,
        parts: Vec<Value>,
        is_needed: bool,
        frame: &mut Frame,
    ) -> Option<Value> {
        let arguments = self.registers(&parts, frame)?;
        let facts = self.facts(symbol);
        let to = frame.take(parts.len())?;
        let number = self.symbol(symbol);
        let instruction = if is_needed && facts.entry.is_some() {
            Instruction::Call { to, entry: 0, symbol: number, arguments }
        } else {
            let header = header(facts.first_tag(), parts.len());
            Instruction::Build { to, header, symbol: number, arguments }
        };
        self.straight.code.push(instruction);
        frame.known.insert((symbol.clone(), parts), to);
        Some(Value::In(to))
    }

    fn constant(&mut self, symbol: &Symbol, parts: &[Value]) -> Option<Value> {
        let object =
            |part: &Value| if let Value::Constant(object) = part { Some(*object) } else { None };
        let fields = parts.iter().map(object).collect::<Option<Vec<_>>>()?;
        if self.facts(symbol).has_rules {
            return None;
        }
        let number = self.symbol(symbol);
        let heap = &mut self.straight.constants;
        let add = |(number, fields): &(u32, Vec<Ref>)| {
            heap.add(Tag::Stable, *number, fields.iter().copied())
        };
        Some(Value::Constant(*self.constants.entry((number, fields)).or_insert_with_key(add)))
    }

    fn registers(&mut self, values: &[Value], frame: &mut Frame) -> Option<Box<[Register]>> {
        let register = |value: &Value| match *value {
            Value::In(register) => Some(register),
            Value::Constant(object) => {
                if let Some(&loaded) = frame.loaded.get(&object) {
                    return Some(loaded);
                }
                let to = frame.take(0)?;
                self.straight.code.push(Instruction::Constant { to, object });
                frame.loaded.insert(object, to);
                Some(to)
            }
        };
        values.iter().map(register).collect()
    }

    fn facts(&mut self, symbol: &Symbol) -> Facts {
        let number = self.symbol(symbol);
        self.straight.facts[number as usize]
    }

    fn symbol(&mut self, symbol: &Symbol) -> u32 {
        let straight = &mut self.straight;
        if let Some(&known) = straight.classes.get(symbol) {
            return known;
        }
        let number = straight.symbols.len() as u32;
        let facts = Facts::new(self.rewriter, symbol, number);
        straight.facts.push(Facts { entry: straight.entry(facts.head), ..facts });
        straight.symbols.push(symbol.clone());
        straight.classes.insert(symbol.clone(), number);
        number
    }
}

/// Moves that, one after the other, make `sources` the arguments. A circle is broken through `spare`.
fn moves(sources: &[Register], spare: Register) -> Box<[[Register; 2]]> {
    let all = sources.iter().zip(ARGUMENTS..).map(|(&from, to)| [from, to]);
    let mut waiting = Vec::from_iter(all.filter(|[from, to]| from != to));
    let mut done = vec![];
    while let Some(&[_, first]) = waiting.first() {
        match waiting.iter().position(|[_, to]| waiting.iter().all(|[from, _]| from != to)) {
            Some(ready) => done.push(waiting.remove(ready)),
            None => {
                done.push([first, spare]);
                for [from, _] in &mut waiting {
                    if *from == first {
                        *from = spare;
                    }
                }
            }
        }
    }
    done.into()
}
