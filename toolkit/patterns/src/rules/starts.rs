//! Terms from which to look for a loop, or for reducts that cannot meet.
//!
//! From the left sides, it makes instances in which one more rule applies (narrowing), and terms
//! that reduce to those it has. Small ones come first.
//!
//! With `f(x) → g(x)` and `g(a) → b`, the left side `f(x)` reduces to `g(x)`. The second rule applies
//! to that if `x` is `a`, so `f(a)` is a start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use soas_meter::Effort;

use super::{Imported, Reducts, Rule, TERMS};
use crate::{Expr, ExprHead, ExprPath, Overlap, SORTS};

/// Bounds on the terms that are made from others: how many, and of how many nodes.
const MOST: usize = 100_000;
const LARGEST: usize = 200;

/// An iterator of well-sorted terms, which ends when they or the effort run out.
pub struct Starts<'a> {
    imported: &'a Imported,
    effort: &'a Effort<'a>,
    /// Each with the number of changes that made it.
    terms: Vec<(Expr, usize)>,
    seen: FxHashSet<Expr>,
    /// The weight and number of each term not yet given, the lightest first.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<'a> Starts<'a> {
    /// The `first` come before the left sides, and those before all others.
    pub fn new(imported: &'a Imported, first: &[Expr], effort: &'a Effort) -> Starts<'a> {
        let mut starts = Starts {
            imported,
            effort,
            terms: vec![],
            seen: FxHashSet::default(),
            waiting: BinaryHeap::new(),
        };
        for term in first {
            starts.add(term, 0);
        }
        for rule in &imported.rules.all {
            starts.add(&rule.left, 0);
            for term in self_applications(rule) {
                starts.add(&term, 1);
            }
        }
        starts
    }

    fn add(&mut self, term: &Expr, changes: usize) {
        if changes > 0 && (term.size > LARGEST || self.terms.len() >= MOST) {
            return;
        }
        _ = self.effort.spend(term.size);
        let mut order = vec![];
        term.each(|part, _| {
            if part.is_variable() {
                order.push(part.head);
            }
        });
        let number = |v| order.iter().position(|head| *head == ExprHead::Variable(v)).unwrap_or(0);
        let term = term.renumbered(0, &number, &[]);
        if self.seen.insert(term.clone()) {
            let weight =
                if changes == 0 { term.size } else { LARGEST * 100 + term.size + 3 * changes };
            self.waiting.push(Reverse((weight, self.terms.len())));
            self.terms.push((term, changes));
        }
    }

    /// Adds the instances of `term` in which a rule applies to a near reduct, and the terms that
    /// step to an instance of it.
    fn vary(&mut self, term: &Expr, changes: usize) {
        let rules = &self.imported.rules;
        let reducts = Reducts::of(rules, term, 6, self.effort).nodes;
        let small = reducts.iter().filter(|node| node.term.size <= LARGEST);
        for node in small.filter(|node| node.term.is_pattern()) {
            _ = self.effort.spend(node.term.size * rules.all.len() / 16);
            node.term.each(|part, path| {
                if part.is_variable() {
                    return;
                }
                for rule in &rules.all {
                    let overlap =
                        |sides| Overlap::at(&node.term, term.variables, path, sides).ok()?;
                    if let Some(Overlap { unifier, .. }) = overlap(rule.sides())
                        && let Ok(instance) = unifier.apply_small(term)
                    {
                        self.add(&instance, changes);
                    }
                    if node.from.is_none()
                        && rule.right.is_pattern()
                        && let Some(Overlap { reduct, .. }) = overlap([&rule.right, &rule.left])
                    {
                        self.add(&reduct, changes);
                    }
                }
            });
        }
    }
}

impl Iterator for Starts<'_> {
    type Item = Expr;

    fn next(&mut self) -> Option<Expr> {
        loop {
            let Reverse((_, number)) = self.waiting.pop()?;
            if self.effort.is_spent() {
                return None;
            }
            let (term, changes) = self.terms[number].clone();
            _ = self.effort.spend(term.size);
            if self.imported.alphabet.export(&term).is_some() {
                if term.is_pattern() {
                    self.vary(&term, changes + 1);
                }
                return Some(term);
            }
        }
    }
}

/// Where a rule takes a function out of a subterm, the function may apply the rule to its own
/// argument, and that may be the subterm. From β, this makes Ω. Most of these are not well sorted.
fn self_applications(rule: &Rule) -> Vec<Expr> {
    let mut places = Vec::<(ExprHead, ExprPath)>::new();
    let mut terms = vec![];
    rule.left.each(|part, path| {
        if part.is_variable() && !part.arguments.is_empty() {
            places.extend((1..path.len()).map(|length| (part.head, path[..length].into())));
        }
    });
    for (function, path) in places.into_iter().take(16) {
        let is_open = (0..=path.len()).any(|length| rule.left.at(&path[..length]).binds() > 0);
        if is_open {
            continue;
        }
        for fills_others in [true, false] {
            let around = |inside: Expr| {
                let image = |_, sort| (fills_others && sort != SORTS).then(|| inside.clone());
                rule.left.substitute(0, &image).replaced(&path, inside.clone())
            };
            let body = around(Expr::bound(0, TERMS));
            let image = |v, _| (ExprHead::Variable(v) == function).then(|| body.clone());
            terms.push(around(rule.left.at(&path).substitute(0, &image)));
        }
    }
    terms.retain(|term| term.loose == 0);
    terms
}
