//! Terms as flat code, which the machine runs in an environment.

use rustc_hash::FxHashMap;
use soas_families::{Index, Metavariable};
use soas_initial::Term;
use soas_initial::tree::{Symbol, Tree};

use super::Rewriter;

/// The position of a [`Code`] in the program.
pub(super) type Label = u32;

/// One node. The arguments of a node stand next to each other, from `first`.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// What the environment has at this index.
    Var(u32),
    /// An operation, or a metavariable of the term being normalised, by its number in [`Program::symbols`].
    Node { symbol: u32, first: Label },
    /// `m[arguments]` on a rule's right side: the environment has m's closure at `index`.
    Apply { index: u32, first: Label, count: u32 },
    /// An argument that binds variables, with its body.
    Bind(Label),
}

/// What the machine needs to know of a symbol.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// Its operator's number in the rewriter.
    pub head: u32,
    pub arity: u32,
    /// The same for equal symbols, whatever their binders are called.
    pub class: u32,
}

#[derive(Default)]
pub(super) struct Program {
    pub code: Vec<Code>,
    pub symbols: Vec<Symbol>,
    pub facts: Vec<Facts>,
    /// The symbols above keep these addresses from being reused.
    by_address: FxHashMap<usize, u32>,
    classes: FxHashMap<Symbol, u32>,
}

impl Program {
    /// Compiles `term` for an environment that holds `holes`, and inside those its variables.
    pub fn compile(&mut self, rewriter: &Rewriter, term: &Term, holes: &[Metavariable]) -> Label {
        self.code.reserve(term.size().min(1 << 20));
        let code = Compiler { program: self, rewriter, holes, done: FxHashMap::default() }
            .tree(term.tree(), term.context().len());
        self.add(code)
    }

    pub fn add(&mut self, code: Code) -> Label {
        self.code.push(code);
        self.code.len() as Label - 1
    }

    /// Makes room for the arguments of a node.
    pub fn reserve(&mut self, count: usize) -> Label {
        let first = self.code.len();
        self.code.resize(first + count, Code::Var(0));
        first as Label
    }

    fn symbol(&mut self, rewriter: &Rewriter, symbol: &Symbol, arity: usize) -> u32 {
        let (address, next) = (symbol.address(), self.symbols.len() as u32);
        *self.by_address.entry(address).or_insert_with(|| {
            let head = if let Symbol::Operation(operation) = symbol {
                rewriter.number(operation.operator())
            } else {
                0
            };
            let class = *self.classes.entry(symbol.clone()).or_insert(next);
            self.symbols.push(symbol.clone());
            self.facts.push(Facts { head, arity: arity as u32, class });
            next
        })
    }
}

struct Compiler<'a> {
    program: &'a mut Program,
    rewriter: &'a Rewriter,
    holes: &'a [Metavariable],
    done: FxHashMap<(usize, usize), Code>,
}

impl Compiler<'_> {
    #[inline]
    fn tree(&mut self, tree: &Tree, scope: usize) -> Code {
        let Tree::Node(node) = tree else {
            return Code::Var(tree.index(scope).map_or(0, |index| index.0 as u32));
        };
        let key = tree.shared().map(|address| {
            (address, if tree.levels() == 0 && !tree.has_metavariable() { 0 } else { scope })
        });
        if let Some(&known) = key.and_then(|key| self.done.get(&key)) {
            return known;
        }
        let first = self.program.reserve(node.arguments().len());
        for (label, (argument, binds)) in (first as usize..).zip(node.children()) {
            self.program.code[label] = tree.descend(|| self.argument(argument, scope, binds));
        }
        let code = match (self.hole(node.symbol(), scope), node.arguments().len()) {
            (Some(index), 0) => Code::Var(index),
            (Some(index), count) => Code::Apply { index, first, count: count as u32 },
            (None, arity) => Code::Node {
                symbol: self.program.symbol(self.rewriter, node.symbol(), arity),
                first,
            },
        };
        self.done.extend(key.map(|key| (key, code)));
        code
    }

    fn argument(&mut self, tree: &Tree, scope: usize, binds: usize) -> Code {
        if binds == 0 {
            return self.tree(tree, scope);
        }
        // `x y. m[x, y]` is m's own closure. Wrapping it would add a layer at each turn of a recursion.
        let is_whole = || {
            tree.arguments().len() == binds
                && tree.arguments().iter().enumerate().all(|(i, a)| a.is(&Tree::Index(Index(i))))
        };
        match tree.symbol().and_then(|symbol| self.hole(symbol, scope)).filter(|_| is_whole()) {
            Some(index) => Code::Var(index),
            None => {
                let body = self.tree(tree, scope + binds);
                Code::Bind(self.program.add(body))
            }
        }
    }

    fn hole(&self, symbol: &Symbol, scope: usize) -> Option<u32> {
        let Symbol::Metavariable(m) = symbol else { return None };
        Some((scope + self.holes.len() - 1 - self.holes.iter().position(|hole| hole == m)?) as u32)
    }
}
