//! Match trees, for the rules of one operator that can be told apart by looking at one head at a time.
//!
//! A tree works on a row of registers that starts as the operator's arguments. Each switch appends
//! the arguments of the node that it found. The rules `add(zero, n) = n` and
//! `add(succ(m), n) = succ(add(m, n))` start with the registers 0 and 1, and make this tree:
//!
//! ```text
//! switch on register 0
//!   zero: fire the first rule, with n in register 1
//!   succ: its argument goes to register 2; fire the second, with m in 2 and n in 1
//! ```

use std::collections::BTreeMap;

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

/// A rule that may still match, with the parts of its left side that the switches so far have reached.
struct Candidate<'r> {
    rule: usize,
    reached: Vec<Reached<'r>>,
}

/// A part of a left side, and the register that holds the term which it must match.
struct Reached<'r> {
    register: usize,
    pattern: &'r Pattern,
    /// Whether a switch has looked at that register.
    is_checked: bool,
}

impl<'r> Candidate<'r> {
    fn add(&mut self, patterns: &'r [Pattern], first_register: usize) {
        for (register, pattern) in (first_register..).zip(patterns) {
            self.reached.push(Reached { register, pattern, is_checked: false });
        }
    }

    /// The nodes that no switch has looked at yet, each with its register.
    fn unchecked(&self) -> impl Iterator<Item = (usize, &'r PatternNode)> {
        self.reached.iter().filter_map(|part| match part.pattern {
            Pattern::Node(node) if !part.is_checked => Some((part.register, node)),
            _ => None,
        })
    }

    /// The node that it needs in `register`, if no switch has looked there yet.
    fn wanted_in(&self, register: usize) -> Option<&'r PatternNode> {
        self.unchecked().find(|&(place, _)| place == register).map(|(_, node)| node)
    }

    fn register_of(&self, test: impl Fn(&Pattern) -> bool) -> Option<usize> {
        self.reached.iter().find(|part| test(part.pattern)).map(|part| part.register)
    }

    /// The leaf that fires it, once all its nodes are checked.
    fn fire(&self, rules: &[RewriteRule]) -> Option<MatchTree> {
        let rule = &rules[self.rule];
        let mut kept = vec![];
        for wanted in &rule.kept {
            kept.push(self.register_of(|p| matches!(p, Pattern::Whole(m) if m == wanted))?);
        }
        let mut inner = vec![];
        for PatternNode { path, .. } in rule.left.inner() {
            inner.push(self.register_of(|p| matches!(p, Pattern::Node(n) if n.path == *path))?);
        }
        Some(MatchTree::Fire { rule: self.rule, kept, inner })
    }
}

impl MatchTree {
    /// The tree for the rules with these `numbers`. There is none if a rule has conditions or lists or is
    /// matched modulo some law, if two overlap, or if there is no head that all of them need.
    pub fn new(rules: &[RewriteRule], numbers: &[usize]) -> Option<MatchTree> {
        let mut rows = vec![];
        for &number in numbers {
            let rule = &rules[number];
            let is_plain = matches!(rule.family, Family::One) && !rule.has_lists();
            if !is_plain || rule.has_conditions || rule.is_modulo {
                return None;
            }
            let mut row = Candidate { rule: number, reached: vec![] };
            row.add(&rule.left.arguments, 0);
            rows.push(row);
        }
        let arity = rules[*numbers.first()?].left.arguments.len();
        MatchTree::build(rules, rows, arity)
    }

    /// The tree that tells `rows` apart, when so many `registers` are filled.
    fn build(rules: &[RewriteRule], rows: Vec<Candidate>, registers: usize) -> Option<MatchTree> {
        let is_needed = |register| rows.iter().all(|row| row.wanted_in(register).is_some());
        let needed = rows[0].unchecked().filter(|&(register, _)| is_needed(register));
        let Some((register, _)) = needed.min_by_key(|(_, node)| &node.path) else {
            let [only] = &rows[..] else { return None };
            return only.fire(rules);
        };
        let mut groups = BTreeMap::<(u32, usize), Vec<Candidate>>::new();
        for mut row in rows {
            let node = row.wanted_in(register)?;
            for part in &mut row.reached {
                if part.register == register {
                    part.is_checked = true;
                }
            }
            row.add(&node.arguments, registers);
            groups.entry((node.head, node.arguments.len())).or_default().push(row);
        }
        let mut branches = vec![];
        for ((head, arity), rows) in groups {
            branches.push((head, MatchTree::build(rules, rows, registers + arity)?));
        }
        Some(MatchTree::Switch { register, branches })
    }
}
