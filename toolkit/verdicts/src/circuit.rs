//! Boolean formulas and small numbers, for a SAT solver to choose an ordering with.
//!
//! Each gate is a new literal, tied to its inputs by clauses (Tseitin). `all([a, b])` gives a `g` with
//! `¬g ∨ a`, `¬g ∨ b` and `¬a ∨ ¬b ∨ g`. Everything else is built from that.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;
use soas_meter::Effort;

/// Its binary digits, the least first.
pub type Number = Vec<Lit>;

/// This bounds the memory.
const MOST_GATES: usize = 1 << 20;

struct Interrupt<'a>(&'a Effort<'a>);

impl Callbacks for Interrupt<'_> {
    fn stop(&self) -> bool {
        self.0.spend(5).is_err()
    }
}

pub struct Circuit<'a> {
    solver: Solver<Interrupt<'a>>,
    effort: &'a Effort<'a>,
    truth: Lit,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
}

impl<'a> Circuit<'a> {
    pub fn new(effort: &'a Effort) -> Circuit<'a> {
        let mut solver = Solver::new(SolverOpts::default(), Interrupt(effort));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Circuit { solver, effort, truth, conjunctions: FxHashMap::default() }
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn unknown(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// Whether it has run out of effort or room. From then on its gates mean nothing, and it has no solution.
    pub fn is_abandoned(&self) -> bool {
        self.effort.is_spent() || self.conjunctions.len() >= MOST_GATES
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts = Vec::from_iter(parts.into_iter().filter(|part| *part != self.truth));
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => return self.truth,
            [only] => return only,
            _ if parts.contains(&!self.truth) || self.is_abandoned() => return !self.truth,
            _ => {}
        }
        if let Some(&known) = self.conjunctions.get(&parts) {
            return known;
        }
        _ = self.effort.spend(1);
        let gate = self.unknown();
        for &part in &parts {
            self.require_any([!gate, part]);
        }
        self.require_any(parts.iter().map(|&part| !part).chain([gate]));
        self.conjunctions.insert(parts, gate);
        gate
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(parts.into_iter().map(|part| !part))
    }

    pub fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let cases = [self.all([condition, then]), self.all([!condition, otherwise])];
        self.any(cases)
    }

    pub fn require_any(&mut self, parts: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut Vec::from_iter(parts));
    }

    pub fn number(&mut self, digits: usize) -> Number {
        (0..digits).map(|_| self.unknown()).collect()
    }

    fn digit(&self, number: &[Lit], place: usize) -> Lit {
        number.get(place).copied().unwrap_or(!self.truth)
    }

    /// The sum. Only solutions in which it fits in so many `digits` remain.
    pub fn add(&mut self, a: &[Lit], b: &[Lit], digits: usize) -> Number {
        let mut sum = vec![];
        let mut carry = !self.truth;
        for place in 0..=a.len().max(b.len()) {
            let a = self.digit(a, place);
            let b = self.digit(b, place);
            let both = self.all([a, b]);
            let either = self.any([a, b]);
            let odd = self.all([either, !both]);
            let carried = self.all([odd, carry]);
            let some = self.any([odd, carry]);
            sum.push(self.all([some, !carried]));
            carry = self.any([both, carried]);
        }
        for overflow in sum.split_off(digits.min(sum.len())) {
            self.require_any([!overflow]);
        }
        while sum.pop_if(|digit| *digit == !self.truth).is_some() {}
        sum
    }

    /// The product. Only solutions in which it fits in so many `digits` remain.
    pub fn multiply(&mut self, a: &[Lit], b: &[Lit], digits: usize) -> Number {
        let mut product = vec![];
        for (place, &digit) in a.iter().enumerate() {
            let mut row = vec![!self.truth; place];
            row.extend(b.iter().map(|&other| self.all([digit, other])));
            product = self.add(&product, &row, digits);
        }
        product
    }

    /// Whether `a` > `b`.
    pub fn exceeds(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        // Whether it is so for the digits below `place`.
        let mut is_greater = !self.truth;
        for place in 0..a.len().max(b.len()) {
            let a = self.digit(a, place);
            let b = self.digit(b, place);
            let at_least = self.any([a, !b]);
            let cases = [self.all([a, !b]), self.all([at_least, is_greater])];
            is_greater = self.any(cases);
        }
        is_greater
    }

    /// Whether it has found values that meet the requirements, and make the `assumed` true.
    pub fn solve(&mut self, assumed: &[Lit]) -> bool {
        !self.is_abandoned() && self.solver.solve_limited(assumed) == lbool::TRUE
    }

    /// Its value in the last solution.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}
