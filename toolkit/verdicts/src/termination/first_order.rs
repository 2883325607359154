//! Termination of rules that substitute only variables for variables.
//!
//! Erasing sorts and the names of variables turns each of their steps into a first-order one. Then
//! an ordering in which no rule grows, and some shrink, shows that those can be left out.
//!
//! So `lam(x. app(m[x], x))` is erased to `lam(app(m, •))`, where one constant stands for every bound
//! variable. The right side of β, `m[n]`, cannot be erased.

use std::collections::BTreeSet;

use batsat::Lit;
use soas_meter::Effort;
use soas_patterns::rules::{Rule, TERMS};
use soas_patterns::{Expr, ExprHead, SORTS};

use super::matrices::Matrices;
use super::{dependency_pairs, path_order::PathOrder};
use crate::circuit::Circuit;

/// The names of the methods that have been of use.
pub type Methods = BTreeSet<&'static str>;

/// The work that the solver may take for one ordering, in each round.
const ROUNDS: [u64; 3] = [15_000, 150_000, 3_000_000];

/// What shows that no reduction has infinitely many steps by `strict` rules, among any by `weak` ones.
pub fn terminates(strict: &[Rule], weak: &[Rule], effort: &Effort) -> Option<String> {
    let mut rules = erase_rules(strict)?;
    let weak = erase_rules(weak)?;
    let mut methods = Methods::new();
    for work in ROUNDS {
        let cheap = [Order::Path, Order::Matrices(1)];
        remove_shrinking(&mut rules, &weak, &cheap, &mut methods, work, effort);
        if rules.is_empty() {
            return Some(in_words(methods));
        }
        if weak.is_empty()
            && let Some(more) = dependency_pairs::terminate(&rules, work, effort)
        {
            methods.extend(more);
            return Some(in_words(methods));
        }
        let costly = [Order::Matrices(2), Order::Matrices(3)];
        remove_shrinking(&mut rules, &weak, &costly, &mut methods, work, effort);
        if rules.is_empty() {
            return Some(in_words(methods));
        }
    }
    None
}

/// Removes `rules` for as long as one of the `orders` can, and adds the names of those to `methods`.
fn remove_shrinking(
    rules: &mut Vec<Rule>,
    weak: &[Rule],
    orders: &[Order],
    methods: &mut Methods,
    work: u64,
    effort: &Effort,
) {
    while !rules.is_empty() {
        let found = orders
            .iter()
            .find(|order| effort.within(work, |effort| order.remove(rules, weak, true, effort)));
        let Some(order) = found else { return };
        methods.insert(order.name());
    }
}

fn in_words(methods: Methods) -> String {
    match &Vec::from_iter(methods)[..] {
        [] => "there being none".into(),
        [only] => only.to_string(),
        [first @ .., last] => format!("{} and {last}", first.join(", ")),
    }
}

fn erase_rules(rules: &[Rule]) -> Option<Vec<Rule>> {
    let erased = |rule: &Rule| Some(Rule { left: erase(&rule.left)?, right: erase(&rule.right)? });
    rules.iter().map(erased).collect()
}

/// `None` if a metavariable has an argument that is no variable.
fn erase(expr: &Expr) -> Option<Expr> {
    let is_bound = |expr: &Expr| matches!(expr.head, ExprHead::Bound(_));
    match expr.head {
        ExprHead::Variable(number) => {
            expr.arguments.iter().all(is_bound).then(|| Expr::variable(number, TERMS))
        }
        ExprHead::Bind => erase(&expr.arguments[0]),
        ExprHead::Bound(_) => {
            Some(Expr::new(ExprHead::Symbol(usize::MAX), TERMS, Default::default()))
        }
        head => {
            let terms = expr.arguments.iter().filter(|argument| argument.sort != SORTS);
            Some(Expr::new(head, TERMS, terms.map(erase).collect::<Option<_>>()?))
        }
    }
}

/// A family of orderings, of which the solver chooses one.
#[derive(Clone, Copy)]
pub enum Order {
    Path,
    /// Of this dimension.
    Matrices(usize),
}

/// The conditions on which a left side is at least its right side, and on which it is greater.
pub struct Comparison {
    pub weak: Lit,
    pub strict: Lit,
}

impl Order {
    pub fn name(self) -> &'static str {
        match self {
            Order::Path => "a lexicographic path order",
            Order::Matrices(1) => "a linear interpretation",
            Order::Matrices(_) => "a matrix interpretation",
        }
    }

    /// Finds an ordering in which no rule grows and some of `rules` shrink, and removes those. If it
    /// need not be `monotone`, a term may stay as great when an argument shrinks.
    pub fn remove(
        self,
        rules: &mut Vec<Rule>,
        others: &[Rule],
        monotone: bool,
        effort: &Effort,
    ) -> bool {
        let mut circuit = Circuit::new(effort);
        let all = rules.iter().chain(others);
        let comparisons: Vec<Comparison> = match self {
            Order::Path => {
                let mut order = PathOrder::new(&mut circuit);
                all.map(|rule| order.compare(rule)).collect()
            }
            Order::Matrices(dimension) => {
                let mut order = Matrices::new(&mut circuit, dimension, monotone);
                all.map(|rule| order.compare(rule)).collect()
            }
        };
        for comparison in &comparisons {
            circuit.require_any([comparison.weak]);
        }
        circuit.require_any(comparisons[..rules.len()].iter().map(|comparison| comparison.strict));
        if !circuit.solve(&[]) {
            return false;
        }
        let mut shrinks = comparisons.iter().map(|comparison| circuit.holds(comparison.strict));
        rules.retain(|_| shrinks.next() != Some(true));
        true
    }
}
