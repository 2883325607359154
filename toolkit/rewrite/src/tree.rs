//! Match trees, for the rules of one operator that can be told apart by looking at one head at a time.
//!
//! A tree works on a row of registers that starts as the operator's arguments. Each switch appends
//! the arguments of the node that it found.

use super::rules::{Family, Pattern, PatternNode, RewriteRule};

pub(super) enum MatchTree {
    /// Every remaining rule needs the head in this register, so reducing it is never wasted.
    Switch { register: usize, branches: Vec<(u32, MatchTree)> },
    Fire {
        rule: usize,
        /// The registers that make the right side's environment.
        kept: Vec<usize>,
        /// Those of the left side's inner nodes, from left to right.
        inner: Vec<usize>,
    },
}

/// A rule, with the register of each of its patterns that has been reached, and which are still to be checked.
struct Candidate<'r> {
    rule: usize,
    reached: Vec<(usize, &'r Pattern, bool)>,
}

impl<'r> Candidate<'r> {
    fn add(&mut self, patterns: &'r [Pattern], first_register: usize) {
        self.reached.extend(
            (first_register..)
                .zip(patterns)
                .map(|(register, p)| (register, p, matches!(p, Pattern::Node(_)))),
        );
    }

    fn unchecked(&self) -> impl Iterator<Item = (usize, &'r PatternNode)> {
        self.reached.iter().filter_map(|&(register, pattern, unchecked)| match pattern {
            Pattern::Node(node) if unchecked => Some((register, node)),
            _ => None,
        })
    }
}

impl MatchTree {
    /// `None` if a rule has conditions or lists or is matched modulo some law, two overlap, or there is no head that all of them need.
    pub fn new(rules: &[RewriteRule], numbers: &[usize]) -> Option<MatchTree> {
        let row = |&rule: &usize| {
            let mut row = Candidate { rule, reached: vec![] };
            row.add(&rules[rule].left.arguments, 0);
            let is_plain = matches!(rules[rule].family, Family::One) && !rules[rule].has_lists();
            (is_plain && !rules[rule].has_conditions && !rules[rule].is_modulo).then_some(row)
        };
        MatchTree::build(
            rules,
            numbers.iter().map(row).collect::<Option<_>>()?,
            rules[*numbers.first()?].left.arguments.len(),
        )
    }

    fn build(rules: &[RewriteRule], rows: Vec<Candidate>, registers: usize) -> Option<MatchTree> {
        let needed = rows[0].unchecked().filter(|(register, _)| {
            rows.iter().all(|row| row.unchecked().any(|(own, _)| own == *register))
        });
        let Some((register, _)) = needed.min_by_key(|(_, node)| &node.path) else {
            let [Candidate { rule, reached }] = &rows[..] else { return None };
            let find = |test: &dyn Fn(&Pattern) -> bool| {
                reached.iter().find(|(_, pattern, _)| test(pattern)).map(|(register, ..)| *register)
            };
            let kept = rules[*rule]
                .kept
                .iter()
                .map(|m| find(&|p| matches!(p, Pattern::Whole(own) if own == m)));
            let inner = rules[*rule]
                .left
                .inner()
                .map(|node| find(&|p| matches!(p, Pattern::Node(own) if own.path == node.path)));
            return Some(MatchTree::Fire {
                rule: *rule,
                kept: kept.collect::<Option<_>>()?,
                inner: inner.collect::<Option<_>>()?,
            });
        };
        let mut groups = std::collections::BTreeMap::<(u32, usize), Vec<Candidate>>::new();
        for mut row in rows {
            let (_, node) = row.unchecked().find(|(own, _)| *own == register)?;
            row.reached.iter_mut().for_each(|(own, _, unchecked)| *unchecked &= *own != register);
            row.add(&node.arguments, registers);
            groups.entry((node.head, node.arguments.len())).or_default().push(row);
        }
        let branches = groups.into_iter().map(|((head, arity), rows)| {
            Some((head, MatchTree::build(rules, rows, registers + arity)?))
        });
        Some(MatchTree::Switch { register, branches: branches.collect::<Option<_>>()? })
    }
}
