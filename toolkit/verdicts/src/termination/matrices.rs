//! Matrix interpretations (Endrullis, Waldmann and Zantema), with their entries left to the solver.
//!
//! A term is a vector of natural numbers, and a symbol an affine function of its arguments. One
//! vector is greater than another if no entry is less and its first entry is greater.
//!
//! In one dimension, take `f(x)` as `2x` and `s(x)` as `x + 1`. Then `f(s(x)) → s(f(x))` shrinks,
//! from `2x + 2` to `2x + 1`.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use soas_patterns::rules::Rule;
use soas_patterns::{Expr, ExprHead};

use super::first_order::Comparison;
use crate::circuit::{Circuit, Number};

/// By rows. A vector has one column.
type Matrix = Vec<Vec<Number>>;

/// A square matrix for each variable or argument, and under `None` the constant vector.
type Affine = BTreeMap<Option<usize>, Matrix>;

/// How many binary digits an entry has, in the meaning of a symbol and in that of a term.
struct Digits {
    symbol: usize,
    term: usize,
}

pub struct Matrices<'c, 'a> {
    circuit: &'c mut Circuit<'a>,
    dimension: usize,
    is_monotone: bool,
    symbols: FxHashMap<ExprHead, Rc<Affine>>,
    terms: FxHashMap<Expr, Rc<Affine>>,
}

impl<'c, 'a> Matrices<'c, 'a> {
    pub fn new(circuit: &'c mut Circuit<'a>, dimension: usize, is_monotone: bool) -> Self {
        Matrices {
            circuit,
            dimension,
            is_monotone,
            symbols: FxHashMap::default(),
            terms: FxHashMap::default(),
        }
    }

    /// The size of the entries of a constant vector, or of a square matrix.
    fn digits(&self, is_constant: bool) -> Digits {
        match (self.dimension, is_constant) {
            (1, true) => Digits { symbol: 3, term: 9 },
            (1, false) => Digits { symbol: 2, term: 5 },
            (_, true) => Digits { symbol: 2, term: 4 },
            (_, false) => Digits { symbol: 1, term: 3 },
        }
    }

    pub fn compare(&mut self, rule: &Rule) -> Comparison {
        let [left, right] = rule.sides().map(|side| self.term(side));
        let mut weak = vec![];
        let mut strict = self.circuit.constant(false);
        for (key, matrix) in right.iter() {
            for (i, row) in matrix.iter().enumerate() {
                for (j, on_right) in row.iter().enumerate() {
                    let on_left = left.get(key).map_or(&[][..], |matrix| &matrix[i][j]);
                    weak.push(!self.circuit.exceeds(on_right, on_left));
                    if key.is_none() && i == 0 {
                        strict = self.circuit.exceeds(on_left, on_right);
                    }
                }
            }
        }
        Comparison { weak: self.circuit.all(weak), strict }
    }

    fn matrix(
        &mut self,
        is_constant: bool,
        mut entry: impl FnMut(&mut Self, usize, usize) -> Number,
    ) -> Matrix {
        let columns = if is_constant { 1 } else { self.dimension };
        (0..self.dimension).map(|i| (0..columns).map(|j| entry(self, i, j)).collect()).collect()
    }

    fn symbol(&mut self, term: &Expr) -> Rc<Affine> {
        if !self.symbols.contains_key(&term.head) {
            let mut function = Affine::new();
            for key in (0..term.arguments.len()).map(Some).chain([None]) {
                let digits = self.digits(key.is_none()).symbol;
                let matrix =
                    self.matrix(key.is_none(), |matrices, _, _| matrices.circuit.number(digits));
                if self.is_monotone && key.is_some() {
                    self.circuit.require_any(matrix[0][0].clone());
                }
                function.insert(key, matrix);
            }
            self.symbols.insert(term.head, function.into());
        }
        self.symbols[&term.head].clone()
    }

    fn term(&mut self, term: &Expr) -> Rc<Affine> {
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let mut value = Affine::from([(None, self.matrix(true, |_, _, _| vec![]))]);
        if let ExprHead::Variable(variable) = term.head {
            let identity =
                self.matrix(false, |matrices, i, j| vec![matrices.circuit.constant(i == j)]);
            value.insert(Some(variable), identity);
        } else if !self.circuit.is_abandoned() {
            let function = self.symbol(term);
            value.insert(None, function[&None].clone());
            for (position, argument) in term.arguments.iter().enumerate() {
                for (key, matrix) in self.term(argument).iter() {
                    let sum = self.product_plus(
                        &function[&Some(position)],
                        matrix,
                        value.get(key),
                        key.is_none(),
                    );
                    value.insert(*key, sum);
                }
            }
        }
        self.terms.entry(term.clone()).or_insert(value.into()).clone()
    }

    /// a·b + c.
    fn product_plus(
        &mut self,
        a: &Matrix,
        b: &Matrix,
        c: Option<&Matrix>,
        is_constant: bool,
    ) -> Matrix {
        let digits = self.digits(is_constant).term;
        self.matrix(is_constant, |matrices, i, j| {
            let mut sum = c.map_or(vec![], |c| c[i][j].clone());
            for k in 0..matrices.dimension {
                let product = matrices.circuit.multiply(&a[i][k], &b[k][j], digits);
                sum = matrices.circuit.add(&sum, &product, digits);
            }
            sum
        })
    }
}
