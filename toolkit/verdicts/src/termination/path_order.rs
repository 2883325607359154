//! The lexicographic path order, with its precedence left to the solver.
//!
//! With `add` ranked above `s`, `add(s(x), y)` is greater than `s(add(x, y))`: its root ranks higher,
//! and it is greater than the argument `add(x, y)`, as `s(x)` is greater than `x`.

use batsat::Lit;
use rustc_hash::FxHashMap;
use soas_patterns::rules::Rule;
use soas_patterns::{Expr, ExprHead};

use super::first_order::Comparison;
use crate::circuit::{Circuit, Number};

/// What the solver chooses for a symbol.
#[derive(Clone)]
struct Status {
    rank: Number,
    /// Whether its arguments are compared from the right.
    from_right: Lit,
}

pub struct PathOrder<'c, 'a> {
    circuit: &'c mut Circuit<'a>,
    symbols: FxHashMap<ExprHead, Status>,
    known: FxHashMap<(Expr, Expr), Lit>,
}

impl<'c, 'a> PathOrder<'c, 'a> {
    pub fn new(circuit: &'c mut Circuit<'a>) -> Self {
        PathOrder { circuit, symbols: FxHashMap::default(), known: FxHashMap::default() }
    }

    pub fn compare(&mut self, rule: &Rule) -> Comparison {
        Comparison {
            weak: self.at_least(&rule.left, &rule.right),
            strict: self.greater(&rule.left, &rule.right),
        }
    }

    fn symbol(&mut self, head: ExprHead) -> Status {
        let choose = || Status { rank: self.circuit.number(6), from_right: self.circuit.unknown() };
        self.symbols.entry(head).or_insert_with(choose).clone()
    }

    fn at_least(&mut self, s: &Expr, t: &Expr) -> Lit {
        if s == t { self.circuit.constant(true) } else { self.greater(s, t) }
    }

    fn greater(&mut self, s: &Expr, t: &Expr) -> Lit {
        if s.is_variable() || s == t || self.circuit.is_abandoned() {
            return self.circuit.constant(false);
        }
        if let ExprHead::Variable(variable) = t.head {
            return self.circuit.constant(s.has(variable));
        }
        if let Some(&known) = self.known.get(&(s.clone(), t.clone())) {
            return known;
        }
        let f = self.symbol(s.head);
        let g = self.symbol(t.head);
        let at_the_root = if s.head == t.head {
            let differing =
                Vec::from_iter(s.arguments.iter().zip(&t.arguments).filter(|(a, b)| a != b));
            let [first, last] =
                [0, differing.len() - 1].map(|i| self.greater(differing[i].0, differing[i].1));
            self.circuit.choose(f.from_right, last, first)
        } else {
            self.circuit.exceeds(&f.rank, &g.rank)
        };
        let above_all = Vec::from_iter(
            t.arguments.iter().map(|part| self.greater(s, part)).chain([at_the_root]),
        );
        let mut ways = Vec::from_iter(s.arguments.iter().map(|part| self.at_least(part, t)));
        ways.push(self.circuit.all(above_all));
        let result = self.circuit.any(ways);
        self.known.insert((s.clone(), t.clone()), result);
        result
    }
}
