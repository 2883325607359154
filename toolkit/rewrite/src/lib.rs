//! Rewriting with the axioms of any theory, read from left to right.
//!
//! There are two engines. [`Rewriter::trace`] is leftmost-outermost reduction, one kernel-checked
//! step at a time. [`Rewriter::normalize`] is the lazy abstract machine in `machine`. Both use the
//! rules of `rules`; `tree` compiles those that it can to match trees. Nothing here knows any
//! particular signature.

mod limits;
mod machine;
mod overlap;
mod rules;
pub mod testing;
mod trace;
mod tree;

use rustc_hash::FxHashMap;
use soas_families::Name;
use soas_initial::Term;
use soas_signatures::{HeadKey, Operation};

pub use limits::{Limits, Stopped, Unfinished};
pub use rules::Unusable;
use rules::{Family, RewriteRule};
use tree::MatchTree;

use soas_equational::Lemma;

/// Equations compiled as rewrite rules.
pub struct Rewriter {
    rules: Vec<RewriteRule>,
    left_out: Vec<(Name, Unusable)>,
    /// The operators that the left sides mention, at any lengths. Number 0 stands for all the others.
    heads: Vec<HeadRules>,
    numbers: FxHashMap<HeadKey, u32>,
    class: Class,
}

/// What the rules allow the machine to assume.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// All fit match trees, so every step that the machine takes is needed.
    Sequential,
    /// No two left sides overlap, so the order of steps cannot change the normal form.
    Disjoint,
    /// Neither.
    Overlapping,
}

/// What to do at a node with a certain operator.
#[derive(Default)]
struct HeadRules {
    /// The rules that start with it.
    rules: Vec<usize>,
    /// Those rules as a tree, if they fit one.
    tree: Option<MatchTree>,
    /// Whether it is one rule that computes. That needs both arguments, as a tree would.
    only_computes: bool,
    /// The operators that those rules look for further down.
    looks_for: Vec<u32>,
}

impl Rewriter {
    /// Compiles those of `lemmas` that make rules. Of two that apply at one place, the earlier is used.
    pub fn new(lemmas: impl IntoIterator<Item = Lemma>) -> Rewriter {
        let mut rewriter = Rewriter {
            rules: vec![],
            left_out: vec![],
            heads: vec![HeadRules::default()],
            numbers: FxHashMap::default(),
            class: Class::Sequential,
        };
        for lemma in lemmas {
            let mut number = |operation: &Operation| {
                let next = 1 + rewriter.numbers.len() as u32;
                *rewriter.numbers.entry(operation.key_at_any_length()).or_insert(next)
            };
            match RewriteRule::new(&lemma, &mut number) {
                Ok(rule) => rewriter.rules.push(rule),
                Err(reason) => rewriter.left_out.push((lemma.name().clone(), reason)),
            }
        }
        rewriter.heads.resize_with(1 + rewriter.numbers.len(), HeadRules::default);
        let mut is_inner = vec![false; rewriter.heads.len()];
        for (number, rule) in rewriter.rules.iter().enumerate() {
            let head = &mut rewriter.heads[rule.left.head as usize];
            head.rules.push(number);
            head.looks_for.extend(
                rule.left
                    .inner()
                    .map(|node| node.head)
                    .inspect(|&inner| is_inner[inner as usize] = true),
            );
            head.looks_for.sort_unstable();
            head.looks_for.dedup();
        }
        let rewrites_literals =
            rewriter.rules.iter().any(|rule| rule.left.operation.literal().is_some());
        // A tree reduces an argument as far as its head will go before it looks. That is too far if
        // the head that it wants has rules of its own.
        for (number, is_inner) in is_inner.into_iter().enumerate() {
            let head = &rewriter.heads[number];
            if !is_inner
                && head
                    .looks_for
                    .iter()
                    .all(|&inner| rewriter.heads[inner as usize].rules.is_empty())
            {
                let computes =
                    |rule: usize| matches!(rewriter.rules[rule].family, Family::Computes(_));
                let only_computes =
                    matches!(head.rules[..], [only] if computes(only)) && !rewrites_literals;
                rewriter.heads[number].tree = MatchTree::new(&rewriter.rules, &head.rules);
                rewriter.heads[number].only_computes = only_computes;
            }
        }
        rewriter.class = rewriter.classify();
        rewriter
    }

    fn classify(&self) -> Class {
        // The rules of a tree overlap neither one another nor, at their inner nodes, any other.
        let treeless = self.heads.iter().filter(|head| head.tree.is_none() && !head.only_computes);
        let mut others = treeless.flat_map(|head| &head.rules).map(|&n| &self.rules[n]).peekable();
        let is_overlapped = |outer: &RewriteRule| {
            [&outer.left].into_iter().chain(outer.left.inner()).any(|node| {
                let rivals = self.heads[node.head as usize].rules.iter().map(|&n| &self.rules[n]);
                rivals.filter(|r| node.resembles(&r.left)).any(|r| outer.is_overlapped_by(r))
            }) || matches!(outer.family, Family::Computes(_))
                && self.rules.iter().any(|r| outer.is_overlapped_by(r))
        };
        if others.peek().is_none() {
            Class::Sequential
        } else if others.any(is_overlapped) {
            Class::Overlapping
        } else {
            Class::Disjoint
        }
    }

    /// The lemmas that are used.
    pub fn rules(&self) -> impl Iterator<Item = &Lemma> {
        self.rules.iter().map(|rule| &rule.lemma)
    }

    /// The lemmas that are not, each with the reason.
    pub fn left_out(&self) -> &[(Name, Unusable)] {
        &self.left_out
    }

    /// Whether the rules are known to be orthogonal.
    #[doc(hidden)]
    pub fn is_orthogonal(&self) -> bool {
        self.class != Class::Overlapping && self.rules.iter().all(|rule| rule.is_linear)
    }

    /// A normal form of `term`. If the rules are orthogonal, this finds it whenever
    /// leftmost-outermost reduction does. What the engine shares is shared in the result, which may
    /// therefore be exponentially larger in print than in memory: see [`Term::size`].
    pub fn normalize(&self, term: &Term, limits: &Limits) -> Result<Term, Stopped> {
        self.try_normalize(term, limits).map_err(|unfinished| unfinished.limit)
    }

    /// [`normalize`](Self::normalize), saying more when there is no result.
    #[doc(hidden)]
    pub fn try_normalize(&self, term: &Term, limits: &Limits) -> Result<Term, Unfinished> {
        machine::normalize(self, term, limits)
    }

    fn number(&self, operation: &Operation) -> u32 {
        self.numbers.get(&operation.key_at_any_length()).copied().unwrap_or(0)
    }

    /// As many of the rules as are orthogonal, taking them in turn from the `first`.
    fn orthogonal_part(&self, first: usize) -> Vec<Lemma> {
        let mut chosen: Vec<&RewriteRule> = vec![];
        for rule in self
            .rules
            .iter()
            .cycle()
            .skip(first)
            .take(self.rules.len())
            .filter(|rule| rule.is_linear)
        {
            let clashes =
                |other: &&RewriteRule| rule.is_overlapped_by(other) || other.is_overlapped_by(rule);
            if !clashes(&rule) && !chosen.iter().any(clashes) {
                chosen.push(rule);
            }
        }
        chosen.into_iter().map(|rule| rule.lemma.clone()).collect()
    }
}

impl std::fmt::Debug for Rewriter {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(self.rules()).finish()
    }
}
