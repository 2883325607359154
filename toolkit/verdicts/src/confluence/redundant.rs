//! Other rules whose confluence implies that of the given ones (Nagele, Felgenhauer and Middeldorp).
//!
//! A rule may be added if its left side reduces to its right. One may be dropped if the others join its two sides.
//!
//! So `a → c` may be added to `a → b` and `b → c`, or dropped from the three.

use soas_meter::Effort;
use soas_patterns::rules::{Pair, Rule, Rules};

use super::criteria::JOIN;

/// More rules than this are left as they are.
const MOST: usize = 100;
const WORK: u64 = 30_000;

/// Sets of rules that differ from `rules`, and from each other, by such changes.
pub fn variants(rules: &Rules, pairs: &[Pair], effort: &Effort) -> Vec<Rules> {
    if rules.all.len() > MOST {
        return vec![];
    }
    let additions = [
        vec![],
        effort.within(WORK, |effort| joining_rules(rules, pairs, effort)),
        effort.within(WORK, |effort| longer_rules(rules, effort)),
    ];
    let mut variants = vec![rules.all.clone()];
    for added in additions {
        let mut all = rules.all.clone();
        for rule in added.into_iter().take(MOST) {
            if rule.left != rule.right && !all.contains(&rule) {
                all.push(rule);
            }
        }
        let reversed = Vec::from_iter(all.iter().rev().cloned());
        let fewer = [all.clone(), reversed]
            .map(|all| effort.within(WORK, |effort| without_redundant(all, effort)));
        for variant in fewer.into_iter().chain([all]) {
            let is_same = |known: &Vec<Rule>| {
                known.len() == variant.len() && known.iter().all(|rule| variant.contains(rule))
            };
            if !variants.iter().any(is_same) {
                variants.push(variant);
            }
        }
    }
    variants.into_iter().skip(1).map(Rules::from_iter).collect()
}

/// For each pair that meets, a rule from each of its ends to their common reduct.
fn joining_rules(rules: &Rules, pairs: &[Pair], effort: &Effort) -> Vec<Rule> {
    let mut added = vec![];
    for pair in pairs {
        let Some(common) = rules.join(&pair.outer.to, &pair.inner.to, JOIN, effort) else {
            continue;
        };
        let ends = [&pair.outer.to, &pair.inner.to];
        added.extend(ends.into_iter().filter_map(|end| Rule::new(end, &common)));
    }
    added
}

/// Each rule, followed by one more step.
fn longer_rules(rules: &Rules, effort: &Effort) -> Vec<Rule> {
    let mut added = vec![];
    for rule in &rules.all {
        let (steps, _) = rules.steps(&rule.right, effort);
        added.extend(steps.iter().filter_map(|step| Rule::new(&rule.left, &step.to)));
    }
    added
}

/// Drops what it can, from the first rule on.
fn without_redundant(mut rules: Vec<Rule>, effort: &Effort) -> Vec<Rule> {
    let mut position = 0;
    while position < rules.len() && effort.spend(rules.len()).is_ok() {
        let rule = rules.remove(position);
        let others = Rules::from_iter(rules.iter().cloned());
        if others.join(&rule.left, &rule.right, 32, effort).is_none() {
            rules.insert(position, rule);
            position += 1;
        }
    }
    rules
}
