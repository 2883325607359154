//! Rewriting with the axioms of any theory, read from left to right.
//!
//! There are two engines. [`Rewriter::trace`] is leftmost-outermost reduction, one kernel-checked
//! step at a time. [`Rewriter::normalize`] is the lazy abstract machine in `machine`. Both use the
//! rules of `rules`, which `heads` files under their operators; `tree` compiles those that it can to
//! match trees. Nothing here knows any particular signature.

mod heads;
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

use heads::{Class, HeadRules};
pub use limits::{AMPLE_MEMORY, Limits, Stopped, Unfinished};
use machine::Straight;
use rules::RewriteRule;
pub use rules::Unusable;

use soas_equational::Lemma;
use soas_equational::rearrange::Rearranging;

/// Equations compiled as rewrite rules.
pub struct Rewriter {
    rules: Vec<RewriteRule>,
    left_out: Vec<(Name, Unusable)>,
    /// The operators that the left sides mention, at any lengths. Number 0 stands for all the others.
    heads: Vec<HeadRules>,
    numbers: FxHashMap<HeadKey, u32>,
    class: Class,
    rearranging: Rearranging,
    straight: Straight,
}

impl Rewriter {
    /// Compiles those of `lemmas` that make rules. Of two that apply at one place, the earlier is used.
    ///
    /// If one makes an operator commutative, the rules match modulo that; and if another makes it
    /// associative, modulo both.
    pub fn new(lemmas: impl IntoIterator<Item = Lemma>) -> Rewriter {
        let lemmas = Vec::from_iter(lemmas);
        let mut rewriter = Rewriter::modulo(&lemmas, Rearranging::of(&lemmas));
        // A rule that ends as it is written must not be made to loop.
        let mut dropped = vec![];
        while let Some(rule) = rewriter.rules.iter().find(|rule| rewriter.loops_only_modulo(rule)) {
            let reason = Unusable::WouldLoop(rule.lemma.name().clone());
            for node in rule.left.all() {
                for (_, law) in rewriter.rearranging.about(&node.operation) {
                    dropped.push((law.name().clone(), reason.clone()));
                }
            }
            let kept =
                lemmas.iter().filter(|law| dropped.iter().all(|(name, _)| name != law.name()));
            rewriter = Rewriter::modulo(&lemmas, Rearranging::of(kept));
        }
        for (name, reason) in &mut rewriter.left_out {
            if let Some((_, blame)) = dropped.iter().find(|(law, _)| law == name) {
                *reason = blame.clone();
            }
        }
        rewriter
    }

    /// The lemmas that are rules.
    pub fn rules(&self) -> impl Iterator<Item = &Lemma> {
        self.rules.iter().map(|rule| &rule.lemma)
    }

    /// The lemmas that are not, each with the reason. Commutativity is one, even where matching uses it.
    pub fn left_out(&self) -> &[(Name, Unusable)] {
        &self.left_out
    }

    /// Whether the rules match modulo the lemma called `name`.
    #[doc(hidden)]
    pub fn matches_modulo(&self, name: &str) -> bool {
        self.rearranging.lemmas().any(|law| **law.name() == *name)
    }

    /// The laws that the rules match modulo.
    #[doc(hidden)]
    pub fn rearranging(&self) -> &Rearranging {
        &self.rearranging
    }

    /// Whether the rules are known to be orthogonal.
    #[doc(hidden)]
    pub fn is_orthogonal(&self) -> bool {
        self.class != Class::Overlapping
            && self.rules.iter().all(|rule| rule.is_linear && !rule.is_modulo)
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
        let in_turn = self.rules.iter().cycle().skip(first).take(self.rules.len());
        for rule in in_turn.filter(|rule| rule.is_linear) {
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
