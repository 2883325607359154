//! Theorems that make rules confluent if their critical pairs close in some way.
//!
//! A *development* contracts, all at once, any of the redexes that a term has now. With `a → b` and
//! `f(b, b) → c`, one leads from `f(a, a)` to `f(b, b)`, but none to `c`, whose redex is new.

use soas_meter::Effort;
use soas_patterns::rules::{Alphabet, Pair, Reducts, Rules, is_linear};
use soas_patterns::tuples;
use soas_patterns::{Assignment, Expr, ExprHead};

use super::labelling;
use crate::termination;

pub const ORTHOGONAL: &str =
    "the rules are left-linear and have no critical pair (orthogonality: Klop; Nipkow)";

/// How many reducts of each side of a pair are looked at.
pub const JOIN: usize = 200;
/// The most developments of one term that are kept. Missing some can only lose a proof.
const DEVELOPMENTS: usize = 256;

/// The first theorem that applies. Each may take so much `work`. The `alphabet` is given if the rules are well sorted.
pub fn apply(
    alphabet: Option<&Alphabet>,
    rules: &Rules,
    pairs: &[Pair],
    work: u64,
    effort: &Effort,
) -> Option<String> {
    let is_left_linear = rules.is_left_linear();
    if is_left_linear && pairs.is_empty() {
        return Some(ORTHOGONAL.into());
    }
    let open = Vec::from_iter(pairs.iter().filter(|pair| !pair.is_trivial()));
    if is_left_linear && open.is_empty() {
        return Some("the rules are left-linear and each critical pair is trivial (weak orthogonality: van Oostrom and van Raamsdonk)".into());
    }
    let each = |test: &dyn Fn(&Pair, &Effort) -> bool| {
        effort.within(work, |effort| open.iter().all(|pair| test(pair, effort)))
    };
    if is_left_linear && each(&|pair, effort| is_development_closed(rules, pair, effort)) {
        return Some("the rules are left-linear, and each critical pair is closed by a development (van Oostrom)".into());
    }
    // All the theorems that follow need each pair to meet.
    let most = if work > 1_000_000 { 20 * JOIN } else { JOIN };
    let meets = |pair: &Pair, effort: &Effort| {
        pair.is_mirrored() || rules.join(&pair.outer.to, &pair.inner.to, most, effort).is_some()
    };
    if !each(&meets) {
        return None;
    }
    let is_linear = is_left_linear
        && rules.is_first_order()
        && rules.all.iter().all(|rule| is_linear(&rule.right));
    if is_linear && each(&|pair, effort| is_strongly_closed(rules, pair, effort)) {
        return Some("the rules are linear and first-order, and each critical pair is strongly closed (Huet)".into());
    }
    if let Some(how) = effort.within(work, |effort| termination::of_rules(alphabet, rules, effort))
    {
        return Some(format!(
            "each critical pair meets (Newman's lemma), and termination is shown by {how}"
        ));
    }
    if is_linear && effort.within(work, |effort| labelling::exists(rules, &open, effort)) {
        return Some("the rules are linear and first-order, and can be ranked so that each critical pair has a decreasing diagram (van Oostrom)".into());
    }
    None
}

/// One development leads from the inner reduct to the outer one; or, for an overlay, to a reduct of that.
fn is_development_closed(rules: &Rules, pair: &Pair, effort: &Effort) -> bool {
    let developed = developments(rules, &pair.inner.to, effort);
    if developed.contains(&pair.outer.to) {
        return true;
    }
    if !pair.is_overlay() {
        return false;
    }
    let reducts = Reducts::of(rules, &pair.outer.to, JOIN, effort);
    developed.iter().any(|term| reducts.get(term).is_some())
}

/// Each side is at most one step from a reduct of the other.
fn is_strongly_closed(rules: &Rules, pair: &Pair, effort: &Effort) -> bool {
    let closes = |near: &Expr, far: &Expr| {
        let reducts = Reducts::of(rules, far, JOIN, effort);
        let (steps, _) = rules.steps(near, effort);
        let is_reached = |term: &Expr| reducts.get(term).is_some();
        steps.iter().any(|step| is_reached(&step.to)) || is_reached(near)
    };
    closes(&pair.inner.to, &pair.outer.to) && closes(&pair.outer.to, &pair.inner.to)
}

/// The first ways to pick one term from each of the `parts`.
fn choices(parts: Vec<Vec<Expr>>) -> impl Iterator<Item = Vec<Expr>> {
    let picks = tuples(parts.iter().map(Vec::len).collect()).take(DEVELOPMENTS);
    picks.map(move |picks| parts.iter().zip(picks).map(|(all, pick)| all[pick].clone()).collect())
}

/// What `term` becomes when any of the redexes that it has now are contracted, all at once. The first is `term` itself.
fn developments(rules: &Rules, term: &Expr, effort: &Effort) -> Vec<Expr> {
    if effort.spend(1).is_err() {
        return vec![term.clone()];
    }
    let inside = term.arguments.iter().map(|argument| developments(rules, argument, effort));
    let mut all = Vec::from_iter(
        choices(inside.collect()).map(|parts| Expr::new(term.head, term.sort, parts.into())),
    );
    for (number, images) in rules.matching(term) {
        let rule = &rules.all[number];
        let mut kept = vec![];
        rule.right.each(|part, _| {
            if let ExprHead::Variable(variable) = part.head
                && !kept.contains(&variable)
            {
                kept.push(variable);
            }
        });
        let parts = kept
            .iter()
            .filter_map(|&v| images.get(v))
            .map(|image| developments(rules, &image, effort));
        for chosen in choices(parts.collect()) {
            let developed = Assignment::of(kept.iter().copied().zip(chosen));
            if let Some(result) = rule.result(&developed) {
                all.push(result);
            }
        }
    }
    _ = effort.spend(all.len());
    all.truncate(2 * DEVELOPMENTS);
    all
}
