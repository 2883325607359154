//! The rules of a [`Rewriter`] as patterns, for the questions of confluence and termination.
//!
//! A polymorphic rule stays one rule: each operator takes its sorts as extra arguments, which come
//! first and which unification fills like any others.

mod alphabet;
mod choices;
mod pairs;
mod reducts;
mod replay;
mod starts;

pub use alphabet::{Alphabet, Letter, TERMS};
pub use choices::leaves_no_choice;
pub use pairs::{Incomplete, Pair};
pub use reducts::{Reducts, Step};
pub use starts::Starts;

use soas_equational::Lemma;
use soas_equational::schema::Schema;
use soas_rewrite::Rewriter;

use crate::LARGEST_TERM;
use crate::members;
use crate::{Assignment, Expr, ExprHead, PatternIndex, SORTS};

/// A rewrite rule. Its two sides number their variables alike.
#[derive(Clone, PartialEq, Eq)]
pub struct Rule {
    /// A pattern with a symbol at its root.
    pub left: Expr,
    /// What a match of `left` becomes.
    pub right: Expr,
}

impl Rule {
    /// `None` unless matching `left` gives a value to all that `right` has.
    pub fn new(left: &Expr, right: &Expr) -> Option<Rule> {
        let is_new = |part: &Expr| matches!(part.head, ExprHead::Variable(v) if !left.has(v));
        let is_rule = matches!(left.head, ExprHead::Symbol(_)) && left.is_pattern();
        if !is_rule || right.any(&is_new) {
            return None;
        }
        Some(Rule { left: left.clone(), right: right.clone() })
    }

    /// The left, then the right.
    pub fn sides(&self) -> [&Expr; 2] {
        [&self.left, &self.right]
    }

    /// How it matches `term` at the root, if it does.
    fn matches(&self, term: &Expr) -> Option<Assignment> {
        let mut found = Assignment::new(self.left.variables);
        if found.matches(&self.left, term, 0) { Some(found) } else { None }
    }

    /// Its right side under `images`, unless that may be too large to build.
    pub fn result(&self, images: &Assignment) -> Option<Expr> {
        images.apply_small(&self.right).ok()
    }
}

/// Whether no variable is repeated. One that is a sort may be: at each sort, the rule is another rule.
pub fn is_linear(expr: &Expr) -> bool {
    let mut seen = vec![];
    expr.each(|part, _| {
        if part.is_variable() && part.sort != SORTS {
            seen.push(part.head);
        }
    });
    seen.sort();
    seen.windows(2).all(|pair| pair[0] != pair[1])
}

/// Whether it has a binder anywhere.
pub fn binds(expr: &Expr) -> bool {
    expr.any(&|part| part.head == ExprHead::Bind)
}

/// Rules, indexed by their left sides.
pub struct Rules {
    /// A rule's number is its position here, which the index relies on.
    pub all: Vec<Rule>,
    index: PatternIndex<usize>,
}

impl FromIterator<Rule> for Rules {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Rules {
        let all = Vec::from_iter(rules);
        let mut index = PatternIndex::default();
        for (number, rule) in all.iter().enumerate() {
            index.items(&rule.left).push(number);
        }
        Rules { all, index }
    }
}

impl Rules {
    /// Whether each left side [is linear](is_linear).
    pub fn is_left_linear(&self) -> bool {
        self.all.iter().all(|rule| is_linear(&rule.left))
    }

    /// Whether no side has a binder.
    pub fn is_first_order(&self) -> bool {
        !self.all.iter().flat_map(Rule::sides).any(binds)
    }

    /// The numbers of the rules that match `term` at the root, each with its match.
    pub fn matching(&self, term: &Expr) -> Vec<(usize, Assignment)> {
        let mut found = vec![];
        self.index.find::<()>(term, |number| {
            if let Some(images) = self.all[number].matches(term) {
                found.push((number, images));
            }
            None
        });
        found.sort_by_key(|(number, _)| *number);
        found
    }

    /// `term` with a variable for each part whose root some reduction might rewrite. Every reduct of
    /// the term is an instance of that. `variable` says what becomes of its own variables.
    pub fn cap(&self, term: &Expr, variable: &impl Fn(usize) -> ExprHead) -> Expr {
        let capped = term.map(|argument| self.cap(argument, variable));
        match term.head {
            ExprHead::Variable(v) => Expr::new(variable(v), term.sort, capped.arguments.clone()),
            _ if self.all.iter().any(|rule| crate::might_unify(&rule.left, &capped)) => {
                Expr::variable(0, term.sort)
            }
            _ => capped,
        }
    }
}

/// The rules of a rewriter, with the way back to its terms and lemmas.
pub struct Imported {
    /// What the symbols of the rules stand for.
    pub alphabet: Alphabet,
    /// One for each of `lemmas`, in the same order.
    pub rules: Rules,
    /// What each rule was made from.
    pub lemmas: Vec<Lemma>,
    /// Why the rules are not all that the rewriter does, if they are not.
    pub gaps: Vec<Gap>,
}

/// Something that a rewriter does, and that its imported rules do not capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Gap {
    /// Commutativity is used in matching, but imported as a rule.
    #[error("the rules match modulo commutativity")]
    Modulo,
    /// Only members with short lists are imported.
    #[error("a rule has lists")]
    Lists,
    /// Only members at a few literals are imported.
    #[error("an operator computes")]
    Computes,
    /// A rule is left out altogether.
    #[error("a rule has more than {LARGEST_TERM} nodes")]
    TooLarge,
}

impl Imported {
    /// Of a rule that stands for many, this takes a few members. Commutativity is taken as a rule.
    pub fn new(rewriter: &Rewriter) -> Imported {
        let is_rule = |law: &&Lemma| rewriter.rules().any(|rule| rule.name() == law.name());
        let laws = rewriter.rearranging().lemmas().filter(|law| !is_rule(law));
        let given = Vec::from_iter(rewriter.rules().chain(laws).cloned());
        let mut gaps = vec![];
        let mut samples = vec![];
        if !rewriter.rearranging().is_empty() {
            gaps.push(Gap::Modulo);
        }
        for lemma in &given {
            match lemma.schema() {
                Some(Schema::Lists(_)) => gaps.push(Gap::Lists),
                Some(Schema::Computes(_)) => {
                    gaps.push(Gap::Computes);
                    samples.extend(lemma.theorem().equation().operations());
                }
                None => {}
            }
        }
        let mut alphabet = Alphabet::default();
        let mut rules = vec![];
        let mut lemmas = vec![];
        let mut is_missing = vec![true; given.len()];
        for (position, lemma) in members(&given, samples, 2) {
            let pattern = lemma.pattern();
            if pattern.left().size().max(pattern.right().size()) <= LARGEST_TERM
                && let Some(rule) = alphabet.rule(pattern)
            {
                is_missing[position] = false;
                rules.push(rule);
                lemmas.push(lemma);
            }
        }
        if is_missing.contains(&true) {
            gaps.push(Gap::TooLarge);
        }
        Imported { alphabet, rules: rules.into_iter().collect(), lemmas, gaps }
    }

    /// The rules whose lemmas pass `test`.
    pub fn only(mut self, test: impl Fn(&Lemma) -> bool) -> Imported {
        let kept = self.rules.all.into_iter().zip(self.lemmas).filter(|(_, lemma)| test(lemma));
        let (rules, lemmas): (Vec<_>, Vec<_>) = kept.unzip();
        self.lemmas = lemmas;
        self.rules = rules.into_iter().collect();
        self
    }
}
