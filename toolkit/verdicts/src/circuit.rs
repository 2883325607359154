//! Boolean formulas and small numbers, for a SAT solver to choose an ordering with.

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

    /// From then on its gates mean nothing, and it has no solution.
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
        parts.iter().for_each(|&part| self.require_any([!gate, part]));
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

    /// It requires that the sum fits in so many `digits`.
    pub fn add(&mut self, a: &[Lit], b: &[Lit], digits: usize) -> Number {
        let (mut sum, mut carry) = (vec![], !self.truth);
        for place in 0..=a.len().max(b.len()) {
            let (a, b) = (self.digit(a, place), self.digit(b, place));
            let (both, either) = (self.all([a, b]), self.any([a, b]));
            let odd = self.all([either, !both]);
            let carried = self.all([odd, carry]);
            let some = self.any([odd, carry]);
            sum.push(self.all([some, !carried]));
            carry = self.any([both, carried]);
        }
        sum.split_off(digits.min(sum.len())).into_iter().for_each(|over| self.require_any([!over]));
        while sum.pop_if(|digit| *digit == !self.truth).is_some() {}
        sum
    }

    /// It requires that the product fits in so many `digits`.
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
        (0..a.len().max(b.len())).fold(!self.truth, |below, place| {
            let (a, b) = (self.digit(a, place), self.digit(b, place));
            let at_least = self.any([a, !b]);
            let cases = [self.all([a, !b]), self.all([at_least, below])];
            self.any(cases)
        })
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
