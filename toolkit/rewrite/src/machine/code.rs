//! Terms as flat code, which the machine runs in an environment. A node of the term itself is compiled
//! when it is first reached, as a lazy machine never reaches most of some terms.
//!
//! The right side `b[a]` of β is an [`Apply`](Code::Apply) of the closure for `b`, whose one argument is
//! the [`Var`](Code::Var) for `a`. Running it adds `a` to that closure's environment, and copies nothing.
//!
//! An environment is a list of values, indexed from the innermost. That of a right side starts with its
//! *holes*, the values that matching gave to its metavariables, and each binder that is entered adds to it.
//!
//! A symbol has three numbers. Its own tells `lam(x. …)` from `lam(y. …)`, so that names survive. Its
//! [`class`](Facts::class) ignores those names, and serves to compare terms. Its [`head`](Facts::head) ignores sorts
//! and the lengths of lists too, and serves to find rules.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use soas_equational::rearrange::Freedom;
use soas_families::{Index, Metavariable};
use soas_initial::Term;
use soas_initial::tree::{Symbol, Tree, TreeNode};
use soas_signatures::Argument;

use super::heap::Tag;
use super::literals::Computed;
use super::straight::{Address, Straight};
use crate::Rewriter;

/// The position of a [`Code`] in the program.
pub(super) type Label = u32;

/// One node. The arguments of a node stand next to each other, from `first`.
#[derive(Clone, Copy)]
pub(super) enum Code<'r> {
    /// What the environment has at this index.
    Var(u32),
    /// An operation, or a metavariable of the term being normalised, by its number as a [symbol](Program::symbol).
    Node { symbol: u32, first: Label },
    /// `m[arguments]` on a rule's right side: the environment has m's closure at `index`.
    Apply { index: u32, first: Label, count: u32 },
    /// An argument that binds variables, with its body.
    Bind(Label),
    /// A node of the term being normalised that is still to be compiled.
    Later(&'r TreeNode),
}

/// What the machine needs to know of a symbol.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Its operator's number in the rewriter, or 0 if no left side mentions it.
    pub head: u32,
    pub arity: u32,
    /// The same for equal symbols, whatever their binders are called.
    pub class: u32,
    pub has_rules: bool,
    /// Whether its arguments may be swapped or regrouped.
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

/// The metavariables that an environment holds, each with its index there before any binder is entered.
pub(super) type Holes = FxHashMap<Metavariable, usize>;

/// The code of each shared node of a right side, by its address and the variables in scope.
type Compiled = FxHashMap<(usize, u32), Label>;

/// The room for a small term, which is made at the start.
const NODES: usize = 512;

pub(super) struct Program<'r> {
    pub straight: &'r Straight,
    /// Each with its [scope](Self::scope).
    code: Vec<(Code<'r>, u32)>,
    /// The symbols that come after those of the straight-line code.
    pub symbols: Vec<Cow<'r, Symbol>>,
    /// By the number of the symbol, those of the straight-line code included.
    pub facts: Vec<Facts>,
    /// How many arguments the symbols have in all.
    places: usize,
    /// The number of each symbol, found without hashing its contents. `symbols` keeps these addresses from being reused.
    by_address: FxHashMap<usize, u32>,
    /// The class of a symbol is the number of the first that was equal to it.
    pub classes: FxHashMap<Symbol, u32>,
    /// The literals that steps have computed, whose symbols can be freed.
    pub computed: Computed,
}

impl<'r> Program<'r> {
    pub fn new(straight: &'r Straight) -> Self {
        let mut facts = Vec::with_capacity(straight.facts.len() + NODES / 8);
        facts.extend_from_slice(&straight.facts);
        Program {
            straight,
            code: Vec::with_capacity(NODES),
            symbols: Vec::with_capacity(NODES / 8),
            facts,
            places: 0,
            by_address: FxHashMap::with_capacity_and_hasher(NODES / 8, Default::default()),
            classes: FxHashMap::default(),
            computed: Computed::default(),
        }
    }

    pub fn symbol(&self, number: u32) -> &Symbol {
        let first = &self.straight.symbols;
        first.get(number as usize).unwrap_or_else(|| &self.symbols[number as usize - first.len()])
    }

    /// [`symbol`](Self::symbol), to be kept while the program grows.
    pub fn held(&self, number: u32) -> Cow<'r, Symbol> {
        let first = &self.straight.symbols;
        match first.get(number as usize) {
            Some(symbol) => Cow::Borrowed(symbol),
            None => self.symbols[number as usize - first.len()].clone(),
        }
    }

    /// The code of `term`, for an environment that holds its variables.
    pub fn term(&mut self, term: &'r Term) -> Label {
        let scope = term.context().len() as u32;
        self.add(later(term.tree(), scope), scope)
    }

    /// The code of the right side `term`, for an environment that holds `holes`.
    pub fn right_side(&mut self, rewriter: &Rewriter, term: &Term, holes: &Holes) -> Label {
        let scope = term.context().len() as u32;
        let code = self.at_once(rewriter, (term.tree(), scope, 0), holes, &mut Compiled::default());
        self.add(code, scope + holes.len() as u32)
    }

    /// The code that gives the one value of its environment.
    pub fn identity(&mut self) -> Label {
        self.add(Code::Var(0), 1)
    }

    #[inline]
    pub fn code(&self, label: Label) -> Code<'r> {
        self.code[label as usize].0
    }

    /// The length of the environment that the code at `label` runs in.
    #[inline]
    pub fn scope(&self, label: Label) -> u32 {
        self.code[label as usize].1
    }

    #[inline]
    fn add(&mut self, code: Code<'r>, scope: u32) -> Label {
        self.code.push((code, scope));
        self.code.len() as Label - 1
    }

    /// An estimate, for the memory limit.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.code[..])
            + 64 * self.symbols.len()
            + self.places * size_of::<Argument>()
            + self.computed.bytes()
    }

    /// Compiles `node`, which the code at `label` has put off.
    #[inline(never)]
    pub fn compile(&mut self, rewriter: &Rewriter, label: Label, node: &'r TreeNode) {
        let symbol = self.number(rewriter, Cow::Borrowed(node.symbol()));
        let scope = self.scope(label);
        // The arguments must stand side by side, so the bodies of those that bind come first.
        // `let(a, x. b)` adds `b`, then `a`, then `Bind` of the label of `b`.
        let mut body = self.code.len() as Label;
        for (argument, binds) in node.children().filter(|&(_, binds)| binds > 0) {
            let inside = scope + binds as u32;
            self.add(later(argument, inside), inside);
        }
        let first = self.code.len() as Label;
        for (argument, binds) in node.children() {
            self.add(if binds > 0 { Code::Bind(body) } else { later(argument, scope) }, scope);
            body += Label::from(binds > 0);
        }
        self.code[label as usize].0 = Code::Node { symbol, first };
    }

    /// The code of an argument of a right side, where `scope` variables are in scope and it `binds` more.
    /// Nothing in it is put off until [`Later`](Code::Later).
    fn at_once(
        &mut self,
        rewriter: &Rewriter,
        (tree, scope, binds): (&Tree, u32, usize),
        holes: &Holes,
        compiled: &mut Compiled,
    ) -> Code<'r> {
        let hole = match tree.symbol() {
            Some(Symbol::Metavariable(m)) => holes.get(m).map(|&position| scope + position as u32),
            _ => None,
        };
        // `m`, or `x y. m[x, y]`, is what the environment has. Wrapping it would add a layer at each turn of a recursion.
        let is_whole = || {
            tree.arguments().len() == binds
                && tree.arguments().iter().enumerate().all(|(i, a)| a.is(&Tree::Index(Index(i))))
        };
        if let Some(index) = hole
            && is_whole()
        {
            return Code::Var(index);
        }
        // The length of the environment that this code runs in.
        let length = scope + holes.len() as u32;
        if binds > 0 {
            let body = self.at_once(rewriter, (tree, scope + binds as u32, 0), holes, compiled);
            return Code::Bind(self.add(body, length + binds as u32));
        }
        let Tree::Node(node) = tree else { return variable(tree, scope) };
        let key = tree.shared().map(|address| (address, scope));
        let first = if let Some(key) = key
            && let Some(&first) = compiled.get(&key)
        {
            first
        } else {
            let first = self.code.len();
            // Placeholders keep the arguments side by side, as compiling each adds more code.
            self.code.resize(first + node.arguments().len(), (Code::Var(0), length));
            for (label, (part, binds)) in (first..).zip(node.children()) {
                self.code[label].0 =
                    part.descend(|| self.at_once(rewriter, (part, scope, binds), holes, compiled));
            }
            if let Some(key) = key {
                compiled.insert(key, first as Label);
            }
            first as Label
        };
        match hole {
            Some(index) => Code::Apply { index, first, count: node.arguments().len() as u32 },
            None => Code::Node {
                symbol: self.number(rewriter, Cow::Owned(node.symbol().clone())),
                first,
            },
        }
    }

    /// The number of `symbol`, which gets one if it is new.
    #[inline]
    fn number(&mut self, rewriter: &Rewriter, symbol: Cow<'r, Symbol>) -> u32 {
        match self.by_address.get(&symbol.address()) {
            Some(&number) => number,
            None => self.enrol(rewriter, symbol),
        }
    }

    #[inline(never)]
    fn enrol(&mut self, rewriter: &Rewriter, symbol: Cow<'r, Symbol>) -> u32 {
        let next = self.facts.len() as u32;
        let known = self.straight.classes.get(&*symbol).or_else(|| self.classes.get(&*symbol));
        let facts = match known {
            Some(&class) => self.facts[class as usize],
            None => {
                self.classes.insert(Symbol::clone(&symbol), next);
                Facts::new(rewriter, &symbol, next)
            }
        };
        // The class may be that of a computed literal, which code now relies on.
        self.computed.keep(facts.class);
        self.places += facts.arity as usize;
        self.by_address.insert(symbol.address(), next);
        self.symbols.push(symbol);
        self.facts.push(facts);
        next
    }
}

#[inline]
fn later(tree: &Tree, scope: u32) -> Code<'_> {
    if let Tree::Node(node) = tree { Code::Later(node) } else { variable(tree, scope) }
}

#[inline]
fn variable(tree: &Tree, scope: u32) -> Code<'static> {
    Code::Var(tree.index(scope as usize).expect("a term is well scoped").0 as u32)
}
