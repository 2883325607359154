//! Matrix interpretations (Endrullis, Waldmann and Zantema), with their entries left to the solver.
//!
//! A term is a vector of natural numbers, and a symbol an affine function of its arguments. One
//! vector is greater than another if no entry is less and the first is greater.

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

    /// How many binary digits an entry of a symbol has, and one of a term.
    fn digits(&self, is_constant: bool) -> (usize, usize) {
        match (self.dimension, is_constant) {
            (1, true) => (3, 9),
            (1, false) => (2, 5),
            (_, true) => (2, 4),
            (_, false) => (1, 3),
        }
    }

    pub fn compare(&mut self, rule: &Rule) -> Comparison {
        let [left, right] = rule.sides().map(|side| self.term(side));
        let (mut weak, mut strict) = (vec![], self.circuit.constant(false));
        for (key, matrix) in right.iter() {
            for (i, row) in matrix.iter().enumerate() {
                for (j, entry) in row.iter().enumerate() {
                    let own = left.get(key).map_or(&[][..], |own| &own[i][j]);
                    weak.push(!self.circuit.exceeds(entry, own));
                    if key.is_none() && i == 0 {
                        strict = self.circuit.exceeds(own, entry);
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
                let (digits, _) = self.digits(key.is_none());
                let matrix = self.matrix(key.is_none(), |own, _, _| own.circuit.number(digits));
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
            let identity = self.matrix(false, |own, i, j| vec![own.circuit.constant(i == j)]);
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
        let (_, digits) = self.digits(is_constant);
        self.matrix(is_constant, |own, i, j| {
            (0..own.dimension).fold(c.map_or(vec![], |c| c[i][j].clone()), |sum, k| {
                let product = own.circuit.multiply(&a[i][k], &b[k][j], digits);
                own.circuit.add(&sum, &product, digits)
            })
        })
    }
}
