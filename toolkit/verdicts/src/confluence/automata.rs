//! A tree automaton that accepts every reduct of a first-order term, and perhaps more (Genet's completion).
//!
//! It starts by accepting the term. Wherever a state accepts an instance of a left side, with states
//! for the variables, it is made to accept the right side too. That ends, as it has finitely many states.
//!
//! For the term `f(a)` and the rule `f(x) → f(s(x))`, with no exact states to spare:
//!
//! ```text
//! a → 0       f(0) → 1      the term, accepted at 1
//! s(0) → 2    f(2) → 1      the rule with x at 0; state 2 is for every instance of s(x)
//! s(2) → 2                  the rule with x at 2, after which nothing is new
//! ```

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use soas_meter::Effort;
use soas_patterns::rules::Rules;
use soas_patterns::{Expr, ExprHead};

type State = usize;
/// A head, with states for its arguments.
type Shape = (ExprHead, SmallVec<[State; 2]>);
/// A state for each variable of a left side.
type States = SmallVec<[(usize, State); 4]>;

#[derive(Default)]
pub struct Automaton {
    /// For each state, what it accepts.
    shapes: Vec<IndexSet<Shape, FxBuildHasher>>,
    accepting: State,
    /// The states that were made for one shape.
    exact: FxHashMap<Shape, State>,
    /// Those that stand for all the instances of one part of a right side.
    shared: FxHashMap<(usize, Expr), State>,
    /// How many more exact states the right sides may have.
    spare: usize,
    has_grown: bool,
}

impl Automaton {
    /// The first so many new subterms get `exact` states, which are more precise.
    pub fn of_reducts(
        rules: &Rules,
        term: &Expr,
        exact: usize,
        effort: &Effort,
    ) -> Option<Automaton> {
        let mut automaton = Automaton { spare: exact, ..Automaton::default() };
        automaton.accepting = automaton.state_of_term(term);
        while std::mem::take(&mut automaton.has_grown) {
            for state in 0..automaton.shapes.len() {
                for (number, rule) in rules.all.iter().enumerate() {
                    for states in automaton.matches(&rule.left, state, effort)? {
                        effort.spend(1 + rule.right.size / 4).ok()?;
                        automaton.accept(number, &rule.right, &states, state);
                    }
                }
            }
        }
        Some(automaton)
    }

    /// The term's own variables are constants.
    fn state_of_term(&mut self, term: &Expr) -> State {
        let shape =
            (term.head, term.arguments.iter().map(|part| self.state_of_term(part)).collect());
        self.exact_state(shape)
    }

    fn exact_state(&mut self, shape: Shape) -> State {
        let state = *self.exact.entry(shape.clone()).or_insert(self.shapes.len());
        self.add(shape, state);
        state
    }

    fn add(&mut self, shape: Shape, state: State) {
        self.shapes.resize_with(self.shapes.len().max(state + 1), IndexSet::default);
        self.has_grown |= self.shapes[state].insert(shape);
    }

    /// The ways for `state` to accept an instance of `pattern`. A repeated variable gets a state for each occurrence.
    fn matches(&self, pattern: &Expr, state: State, effort: &Effort) -> Option<Vec<States>> {
        if let ExprHead::Variable(variable) = pattern.head {
            return Some(vec![smallvec::smallvec![(variable, state)]]);
        }
        effort.spend(1).ok()?;
        let mut all = vec![];
        for (_, below) in self.shapes[state].iter().filter(|(head, _)| *head == pattern.head) {
            let mut ways = vec![States::new()];
            for (part, &state) in pattern.arguments.iter().zip(below) {
                let more = self.matches(part, state, effort)?;
                effort.spend(ways.len() * more.len() / 4).ok()?;
                let mut longer = vec![];
                for before in &ways {
                    for after in &more {
                        longer.push(before.iter().chain(after).copied().collect());
                    }
                }
                ways = longer;
            }
            all.extend(ways);
        }
        all.sort();
        all.dedup();
        Some(all)
    }

    /// Makes `state` accept this part of the right side of a `rule`.
    fn accept(&mut self, rule: usize, right: &Expr, states: &States, state: State) {
        if right.is_variable() {
            let from = self.state_of(rule, right, states);
            for shape in self.shapes[from].clone() {
                self.add(shape, state);
            }
        } else {
            let shape = self.shape_of(rule, right, states);
            self.add(shape, state);
        }
    }

    fn shape_of(&mut self, rule: usize, right: &Expr, states: &States) -> Shape {
        (right.head, right.arguments.iter().map(|part| self.state_of(rule, part, states)).collect())
    }

    fn state_of(&mut self, rule: usize, right: &Expr, states: &States) -> State {
        // Any occurrence of a repeated variable will do, as its value is accepted at all of them.
        if let Some((_, state)) = states.iter().find(|(v, _)| right.head == ExprHead::Variable(*v))
        {
            return *state;
        }
        let shape = self.shape_of(rule, right, states);
        if self.exact.contains_key(&shape) || right.variables == 0 {
            return self.exact_state(shape);
        }
        if self.spare > 0 {
            self.spare -= 1;
            return self.exact_state(shape);
        }
        let state = *self.shared.entry((rule, right.clone())).or_insert(self.shapes.len());
        self.add(shape, state);
        state
    }

    /// Whether it is sure that no term is accepted by both.
    pub fn is_disjoint(&self, other: &Automaton, effort: &Effort) -> bool {
        // The pairs of states that accept some term in common.
        let mut common = FxHashSet::default();
        let count =
            |automaton: &Automaton| automaton.shapes.iter().map(IndexSet::len).sum::<usize>();
        loop {
            let known = common.len();
            if effort.spend(1 + count(self) * count(other) / 64).is_err() {
                return false;
            }
            for (p, these) in self.shapes.iter().enumerate() {
                for (q, those) in other.shapes.iter().enumerate() {
                    let share = |(f, a): &Shape, (g, b): &Shape| {
                        f == g && a.iter().zip(b).all(|(&a, &b)| common.contains(&(a, b)))
                    };
                    if !common.contains(&(p, q))
                        && these.iter().any(|a| those.iter().any(|b| share(a, b)))
                    {
                        common.insert((p, q));
                    }
                }
            }
            if common.contains(&(self.accepting, other.accepting)) {
                return false;
            }
            if common.len() == known {
                return true;
            }
        }
    }
}
