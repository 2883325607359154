//! Whether every reduction ends.
//!
//! Rules that substitute need the General Schema (`schema`). Any others are first-order once their
//! binders are erased (`first_order`). A no is a reduction that can be repeated (`loops`).

mod dependency_pairs;
mod first_order;
mod loops;
mod matrices;
mod path_order;
mod ranks;
mod schema;
mod size_change;

use soas_meter::{Budget, Effort};
use soas_patterns::rules::{Alphabet, Gap, Imported, Rule, Rules, TERMS};
use soas_patterns::{Expr, ExprHead};
use soas_rewrite::Rewriter;

use crate::Verdict;

pub use loops::counterexample;

/// Whether the rules of `rewriter` terminate, on all terms and in whatever order they are used.
pub fn termination(rewriter: &Rewriter, budget: &Budget) -> Verdict {
    Verdict::of(
        budget,
        |effort| argument(rewriter, effort),
        |effort| counterexample(rewriter, effort),
    )
}

/// Why the rules terminate, or else what stands in the way.
pub fn argument(rewriter: &Rewriter, effort: &Effort) -> Result<String, String> {
    let Imported { alphabet, mut rules, lemmas, gaps } = Imported::new(rewriter);
    // Its associativity may be an ordinary rule at other sorts.
    let mut operations =
        rewriter.rearranging().lemmas().filter_map(|law| law.equation().left().operation());
    if operations.any(|operation| !operation.sorts().is_empty()) {
        return Err(
            "a polymorphic operator is commutative, which no ordering here allows for".into()
        );
    }
    if rewriter.rules().all(|rule| rewriter.matches_modulo(rule.name())) {
        return Ok("there is no axiom that takes a step".into());
    }
    if let Some(gap) = gaps.iter().find(|gap| matches!(gap, Gap::Lists | Gap::TooLarge)) {
        return Err(format!("{gap}, which no ordering here allows for"));
    }
    if gaps.contains(&Gap::Computes) {
        // With one literal for each sort, every step is still a step, and the members are finitely many.
        let mut firsts = vec![];
        let mut merged = |side| with_one_literal(side, &alphabet, &mut firsts);
        let all = rules
            .all
            .iter()
            .map(|rule| Rule { left: merged(&rule.left), right: merged(&rule.right) });
        rules = all.collect();
    }
    let how = if gaps.contains(&Gap::Modulo) {
        let mut strict = vec![];
        let mut laws = vec![];
        for (rule, lemma) in rules.all.into_iter().zip(&lemmas) {
            if rewriter.matches_modulo(lemma.name()) {
                laws.extend([Rule { left: rule.right.clone(), right: rule.left.clone() }, rule]);
            } else {
                strict.push(rule);
            }
        }
        first_order::terminates(&strict, &laws, effort)
            .map(|how| format!("{how}, which the commutative and associative laws preserve"))
    } else {
        of_rules(Some(&alphabet), &rules, effort)
    };
    match how {
        Some(how) => Ok(format!("shown by {how}")),
        None => Err("no ordering was found".into()),
    }
}

/// What shows that `rules` terminate. The `alphabet` is given if they are well sorted.
pub fn of_rules(alphabet: Option<&Alphabet>, rules: &Rules, effort: &Effort) -> Option<String> {
    if !rules.is_first_order()
        && let Some(alphabet) = alphabet
        && schema::applies(alphabet, rules, effort)
    {
        return Some("the General Schema (Blanqui)".to_owned());
    }
    first_order::terminates(&rules.all, &[], effort)
}

/// `expr` with the first literal of each sort in place of the others. `firsts` has those met so far.
fn with_one_literal(expr: &Expr, alphabet: &Alphabet, firsts: &mut Vec<ExprHead>) -> Expr {
    if alphabet.letter(expr.head).is_none_or(|letter| letter.operator.literal().is_none()) {
        return expr.map(|argument| with_one_literal(argument, alphabet, firsts));
    }
    let sort = |head| alphabet.letter(head).map(|letter| &letter.sort);
    let first = firsts.iter().copied().find(|first| sort(*first) == sort(expr.head));
    if first.is_none() {
        firsts.push(expr.head);
    }
    Expr::new(first.unwrap_or(expr.head), TERMS, Default::default())
}
