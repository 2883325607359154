//! Terms as flat code, which the machine runs in an environment. A node is compiled when it is first
//! reached, as a lazy machine never reaches most of some terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soas_equational::rearrange::Freedom;
use soas_families::{Index, Metavariable};
use soas_initial::Term;
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::Argument;

use super::heap::Tag;
use super::literals::Computed;
use super::straight::{Address, Straight};
use crate::Rewriter;

/// The position of a [`Code`] in the program.
pub(super) type Label = u32;

/// One node. The arguments of a node stand next to each other, from `first`.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// What the environment has at this index.
    Var(u32),
    /// An operation, or a metavariable of the term being normalised, by its number as a [symbol](Program::symbol).
    Node { symbol: u32, first: Label },
    /// `m[arguments]` on a rule's right side: the environment has m's closure at `index`.
    Apply { index: u32, first: Label, count: u32 },
    /// An argument that binds variables, with its body.
    Bind(Label),
    /// A node that is still to be compiled, by its number.
    Later(u32),
}

/// What the machine needs to know of a symbol.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Its operator's number in the rewriter.
    pub head: u32,
    pub arity: u32,
    /// The same for equal symbols, whatever their binders are called.
    pub class: u32,
    pub has_rules: bool,
    pub freedom: Freedom,
    /// Where its rules start, if they are straight-line code.
    pub entry: Option<Address>,
}

impl Facts {
    pub fn new(rewriter: &Rewriter, symbol: &Symbol, class: u32) -> Facts {
        let (head, arity, freedom) = match symbol {
            Symbol::Operation(f) => {
                (rewriter.number(f), f.arguments().len(), rewriter.rearranging.freedom(f))
            }
            Symbol::Metavariable(m) => (0, m.parameters().len(), Freedom::Fixed),
        };
        let has_rules = !rewriter.heads[head as usize].rules.is_empty();
        Facts {
            head,
            arity: arity as u32,
            class,
            has_rules,
            freedom,
            entry: rewriter.straight.entry(head),
        }
    }

    /// The tag of a new node with this symbol.
    pub fn first_tag(&self) -> Tag {
        if self.has_rules { Tag::Pending } else { Tag::Stable }
    }
}

/// The metavariables that an environment holds, each with how many are inside it.
pub(super) type Holes = FxHashMap<Metavariable, usize>;

/// A tree, with what its environment holds: `holes`, and inside those `scope` variables.
struct Uncompiled {
    tree: Tree,
    scope: usize,
    holes: Rc<Holes>,
}

pub(super) struct Program<'r> {
    pub straight: &'r Straight,
    pub code: Vec<Code>,
    /// The length of the environment that each piece of code runs in.
    pub scopes: Vec<u32>,
    /// The symbols that come after those of the straight-line code.
    pub symbols: Vec<Symbol>,
    pub facts: Vec<Facts>,
    /// How many arguments the symbols have in all.
    places: usize,
    later: Vec<Uncompiled>,
    /// The symbols above keep these addresses from being reused.
    by_address: FxHashMap<usize, u32>,
    pub classes: FxHashMap<Symbol, u32>,
    pub computed: Computed,
}

impl<'r> Program<'r> {
    pub fn new(straight: &'r Straight) -> Self {
        let (code, scopes, symbols, later, by_address, classes, computed) = Default::default();
        let facts = straight.facts.clone();
        Program {
            straight,
            code,
            scopes,
            symbols,
            facts,
            places: 0,
            later,
            by_address,
            classes,
            computed,
        }
    }

    pub fn symbol(&self, number: u32) -> &Symbol {
        let first = &self.straight.symbols;
        first.get(number as usize).unwrap_or_else(|| &self.symbols[number as usize - first.len()])
    }

    /// The code of `term`, for an environment that holds `holes`, and inside those its variables.
    pub fn term(&mut self, term: &Term, holes: Rc<Holes>) -> Label {
        self.add(Uncompiled { tree: term.tree().clone(), scope: term.context().len(), holes })
    }

    /// The code that gives the one value of its environment.
    pub fn identity(&mut self) -> Label {
        self.reserve(1, 1)
    }

    fn add(&mut self, source: Uncompiled) -> Label {
        let length = source.scope + source.holes.len();
        let code = self.argument(source, 0);
        self.code.push(code);
        self.scopes.push(length as u32);
        self.code.len() as Label - 1
    }

    /// Makes room for the arguments of a node, whose environment has this `length`.
    fn reserve(&mut self, count: usize, length: usize) -> Label {
        let first = self.code.len();
        self.code.resize(first + count, Code::Var(0));
        self.scopes.resize(first + count, length as u32);
        first as Label
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.code[..])
            + size_of_val(&self.scopes[..])
            + size_of_val(&self.later[..])
            + 64 * self.symbols.len()
            + self.places * size_of::<Argument>()
            + self.computed.bytes()
    }

    /// Compiles the node at `label`, which is `Code::Later(number)`.
    #[inline(never)]
    pub fn compile(&mut self, rewriter: &Rewriter, label: Label, number: u32) {
        let Uncompiled { tree, scope, holes } = &self.later[number as usize];
        let (Tree::Node(node), scope, holes) = (tree.clone(), *scope, holes.clone()) else {
            return;
        };
        let first = self.reserve(node.arguments().len(), scope + holes.len());
        let count = node.arguments().len() as u32;
        for (label, (argument, binds)) in (first as usize..).zip(node.children()) {
            self.code[label] = self.argument(
                Uncompiled { tree: argument.clone(), scope, holes: holes.clone() },
                binds,
            );
        }
        self.code[label as usize] = match hole(node.symbol(), scope, &holes) {
            Some(index) => Code::Apply { index, first, count },
            None => Code::Node { symbol: self.number(rewriter, node.symbol()), first },
        };
    }

    fn argument(&mut self, source: Uncompiled, binds: usize) -> Code {
        let Uncompiled { tree, scope, holes } = &source;
        // `m`, or `x y. m[x, y]`, is what the environment has. Wrapping it would add a layer at each turn of a recursion.
        let is_whole = || {
            tree.arguments().len() == binds
                && tree.arguments().iter().enumerate().all(|(i, a)| a.is(&Tree::Index(Index(i))))
        };
        if let Some(index) =
            tree.symbol().and_then(|symbol| hole(symbol, *scope, holes)).filter(|_| is_whole())
        {
            return Code::Var(index);
        }
        if binds > 0 {
            return Code::Bind(self.add(Uncompiled { scope: scope + binds, ..source }));
        }
        tree.index(*scope).map(|index| Code::Var(index.0 as u32)).unwrap_or_else(|| {
            self.later.push(source);
            Code::Later(self.later.len() as u32 - 1)
        })
    }

    fn number(&mut self, rewriter: &Rewriter, symbol: &Symbol) -> u32 {
        let next = self.facts.len() as u32;
        *self.by_address.entry(symbol.address()).or_insert_with(|| {
            let known = self.straight.classes.get(symbol).copied();
            let class =
                known.unwrap_or_else(|| *self.classes.entry(symbol.clone()).or_insert(next));
            let facts = self.facts.get(class as usize).copied();
            let facts = facts.unwrap_or_else(|| Facts::new(rewriter, symbol, class));
            self.computed.keep(class);
            self.places += facts.arity as usize;
            self.symbols.push(symbol.clone());
            self.facts.push(facts);
            next
        })
    }
}

/// The index of `symbol` in the environment, if it is one of the holes.
fn hole(symbol: &Symbol, scope: usize, holes: &Holes) -> Option<u32> {
    let Symbol::Metavariable(m) = symbol else { return None };
    holes.get(m).map(|position| (scope + position) as u32)
}
