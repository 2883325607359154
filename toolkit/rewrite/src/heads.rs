//! Filing the rules under the operators that they start with, and what the machine may assume of them.

use rustc_hash::FxHashMap;
use soas_equational::Lemma;
use soas_equational::rearrange::{Law, Rearranging};
use soas_signatures::Operation;

use crate::machine::Straight;
use crate::rules::{Family, RewriteRule};
use crate::tree::MatchTree;
use crate::{Rewriter, Unusable};

/// What the rules allow the machine to assume.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    /// All fit match trees, so every step that the machine takes is needed.
    Sequential,
    /// No two left sides overlap as they are written, so the order of steps matters little or not at all.
    Disjoint,
    /// Neither.
    Overlapping,
}

/// What to do at a node with a certain operator.
#[derive(Default)]
pub(super) struct HeadRules {
    /// How many arguments it has, unless it has lists.
    pub arity: usize,
    /// The rules that start with it.
    pub rules: Vec<usize>,
    /// Those rules as a tree, if they fit one.
    pub tree: Option<MatchTree>,
    /// Whether its only rule computes. Such a rule needs both arguments, so no step on them is wasted.
    pub only_computes: bool,
    /// The operators that those rules look for further down.
    pub looks_for: Vec<u32>,
    /// The first of its rules that is associativity.
    pub nests: Option<usize>,
}

impl Rewriter {
    /// The rules among `lemmas`, matched modulo what `rearranging` allows.
    pub(super) fn modulo(lemmas: &[Lemma], rearranging: Rearranging) -> Rewriter {
        let mut rewriter = Rewriter {
            rules: vec![],
            left_out: vec![],
            heads: vec![HeadRules::default()],
            numbers: FxHashMap::default(),
            class: Class::Sequential,
            rearranging,
            straight: Straight::default(),
        };
        for lemma in lemmas {
            if let Err(reason) = rewriter.add(lemma) {
                rewriter.left_out.push((lemma.name().clone(), reason));
            }
        }
        rewriter.plant_trees();
        rewriter.class = rewriter.classify();
        rewriter.straight = Straight::new(&rewriter);
        rewriter
    }

    fn add(&mut self, lemma: &Lemma) -> Result<(), Unusable> {
        let mut rule = RewriteRule::new(lemma, &mut |operation: &Operation| {
            *self.numbers.entry(operation.key_at_any_length()).or_insert_with(|| {
                self.heads
                    .push(HeadRules { arity: operation.arguments().len(), ..HeadRules::default() });
                self.heads.len() as u32 - 1
            })
        })?;
        let is_rearranged = |operation| self.rearranging.about(operation).next().is_some();
        rule.is_modulo = rule.left.all().any(|node| is_rearranged(&node.operation));
        let nests = matches!(rule.law, Some(Law::NestsLeft | Law::NestsRight));
        let written = lemma.equation();
        if rule.is_modulo && !nests && self.rearranging.equates(written.left(), written.right()) {
            return Err(Unusable::Permutative);
        }
        let head = &mut self.heads[rule.left.head as usize];
        head.rules.push(self.rules.len());
        if nests && head.nests.is_none() {
            head.nests = Some(self.rules.len());
        }
        head.looks_for.extend(rule.left.inner().map(|node| node.head));
        // An operand that turns into a sum is part of the sum around it.
        let is_sum =
            self.rearranging.about(&rule.left.operation).any(|(law, _)| *law != Law::Commutativity);
        if is_sum {
            head.looks_for.push(rule.left.head);
        }
        head.looks_for.sort_unstable();
        head.looks_for.dedup();
        self.rules.push(rule);
        Ok(())
    }

    fn plant_trees(&mut self) {
        let mut is_inner = vec![false; self.heads.len()];
        for head in &self.heads {
            for &inner in &head.looks_for {
                is_inner[inner as usize] = true;
            }
        }
        let rewrites_literals =
            self.rules.iter().any(|rule| rule.left.operation.literal().is_some());
        // A tree reduces an argument as far as its head will go before it looks. That is too far if
        // the head that it wants has rules of its own.
        for (number, is_inner) in is_inner.into_iter().enumerate() {
            let head = &self.heads[number];
            if !is_inner
                && head.looks_for.iter().all(|&inner| self.heads[inner as usize].rules.is_empty())
            {
                let computes = |rule: &RewriteRule| {
                    matches!(rule.family, Family::Computes(_)) && !rule.is_modulo
                };
                let only_computes = matches!(head.rules[..], [only] if computes(&self.rules[only]))
                    && !rewrites_literals;
                self.heads[number].tree = MatchTree::new(&self.rules, &head.rules);
                self.heads[number].only_computes = only_computes;
            }
        }
    }

    fn classify(&self) -> Class {
        // The rules of a tree overlap neither one another nor, at their inner nodes, any other.
        let treeless = self.heads.iter().filter(|head| head.tree.is_none() && !head.only_computes);
        let mut others = treeless.flat_map(|head| &head.rules).map(|&n| &self.rules[n]).peekable();
        if others.peek().is_none() {
            Class::Sequential
        } else if others.any(|rule| self.is_overlapped(rule)) {
            Class::Overlapping
        } else {
            Class::Disjoint
        }
    }

    /// Whether some rule can rewrite a node that `outer` looks at.
    fn is_overlapped(&self, outer: &RewriteRule) -> bool {
        for node in outer.left.all() {
            for &number in &self.heads[node.head as usize].rules {
                let rival = &self.rules[number];
                if node.resembles(&rival.left) && outer.is_overlapped_by(rival) {
                    return true;
                }
            }
        }
        // A rule that computes looks at any literal, not only at those that its left side shows.
        matches!(outer.family, Family::Computes(_))
            && self.rules.iter().any(|rival| outer.is_overlapped_by(rival))
    }
}
