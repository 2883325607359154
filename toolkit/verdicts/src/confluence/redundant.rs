//! Other rules whose confluence implies that of the given ones (Nagele, Felgenhauer and Middeldorp).
//!
//! A rule may be added if its left side reduces to its right. One may be dropped if the others join its two sides.

use soas_meter::Effort;
use soas_patterns::rules::{Pair, Rule, Rules};

use super::criteria::JOIN;

/// More rules than this are left as they are.
const MOST: usize = 100;
const WORK: u64 = 30_000;

pub fn variants(rules: &Rules, pairs: &[Pair], effort: &Effort) -> Vec<Rules> {
    if rules.all.len() > MOST {
        return vec![];
    }
    let joining = |pair: &Pair, effort: &Effort| {
        let sides = [&pair.outer.to, &pair.inner.to];
        let end = rules.join(sides[0], sides[1], JOIN, effort)?;
        Some(sides.map(|side| Rule::new(side, &end)))
    };
    let longer = |rule: &Rule, effort: &Effort| {
        rules
            .steps(&rule.right, effort)
            .0
            .into_iter()
            .map(|step| Rule::new(&rule.left, &step.to))
            .collect::<Vec<_>>()
    };
    let additions: [Vec<_>; 3] = [
        vec![],
        effort.within(WORK, |effort| {
            pairs.iter().filter_map(|pair| joining(pair, effort)).flatten().collect()
        }),
        effort.within(WORK, |effort| {
            rules.all.iter().flat_map(|rule| longer(rule, effort)).collect()
        }),
    ];
    let mut variants = vec![rules.all.clone()];
    for added in additions {
        let mut all = rules.all.clone();
        for rule in added.into_iter().flatten().take(MOST) {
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
