//! Matching a left side modulo C and AC, by backtracking.
//!
//! Each function here places one more part of the left side, and calls [`Machine::solve`] for the
//! rest. If that fails, it leaves all as it found it. A metavariable that is an operand of a sum has
//! a *share* of it, and waits until every node has its place, which mostly settles its value.
//!
//! To match `a + neg(a)` with `neg(x) + y + x`, the node `neg(a)` is placed first, on `neg(x)`, which makes
//! `a` be `x`. Then the share of `a` need only find an `x` among the operands that are left.

use smallvec::SmallVec;
use soas_equational::rearrange::Freedom;

use super::sums::Sum;
use super::{Fired, Seen};
use crate::machine::code::Label;
use crate::machine::evaluate::Until;
use crate::machine::heap::{EMPTY, Ref, Refs, Tag};
use crate::machine::left_sides::{Hole, Redex};
use crate::machine::right_sides::MatchedSymbols;
use crate::machine::{Machine, Result};
use crate::rules::{Pattern, PatternNode, RewriteRule};

pub(super) struct Search<'a> {
    /// The rule, with its number among the right sides.
    rule: (usize, &'a RewriteRule),
    /// What has no place yet, the next thing last.
    goals: Vec<Goal<'a>>,
    /// The symbol that each node has met, by its number.
    symbols: MatchedSymbols,
    pub sums: Vec<Sum>,
    pub shares: Vec<Share>,
    /// By metavariable. One that has no value yet has no contents.
    pub values: Vec<Hole>,
    pub seen: &'a mut Seen,
}

pub(super) struct Share {
    pub sum: usize,
    pub hole: Hole,
    pub is_settled: bool,
}

struct Goal<'a> {
    pattern: &'a Pattern,
    place: Place,
    /// The variables bound above it, outermost first.
    bound: Refs,
}

#[derive(Clone, Copy)]
enum Place {
    At(Ref),
    /// Any operand of this sum.
    In(usize),
}

impl Machine<'_> {
    /// Fires one ordinary `rule` if it matches, as a step of the rule `number`. What it takes of a sum at the root is noted in `seen`.
    pub(super) fn search(
        &mut self,
        number: usize,
        rule: (usize, &RewriteRule),
        redex: Redex,
        seen: &mut Seen,
    ) -> Result<Option<Fired>> {
        let (_, ordinary) = rule;
        let left = &ordinary.left;
        if !self.has_lengths_of(left, redex.symbol) {
            return Ok(None);
        }
        let sums = Vec::from_iter(seen.root.take());
        let is_sum = !sums.is_empty();
        let symbols = smallvec::smallvec![redex.symbol; ordinary.nodes];
        let values = vec![Hole::default(); ordinary.holes];
        let search =
            &mut Search { rule, goals: vec![], symbols, sums, shares: vec![], values, seen };
        let matches = if is_sum {
            self.enter_sum(left, 0, &Refs::new(), search)?
        } else {
            self.enter_node(left, redex, &Refs::new(), search)?
        };
        let mut fired = None;
        if matches && let Some(code) = self.code_of(search)? {
            self.count_step(number)?;
            self.join_shares(search);
            fired = Some((code, self.environment(ordinary, &search.values)?));
        }
        if is_sum {
            search.seen.root = search.sums.drain(..).next();
        }
        Ok(fired)
    }

    /// The right side, unless the sorts of what was matched forbid it.
    fn code_of(&mut self, search: &Search) -> Result<Option<Label>> {
        let (number, rule) = search.rule;
        self.right_side(number, Some(rule), search.symbols[0], |_| search.symbols[1..].into())
    }

    fn solve(&mut self, search: &mut Search) -> Result<bool> {
        let Some(goal) = search.goals.pop() else {
            return Ok(self.code_of(search)?.is_some() && self.share_out(search)?);
        };
        let matches = self.descend(|this| match goal.place {
            Place::At(object) => this.meet(goal.pattern, object, &goal.bound, search),
            Place::In(sum) => this.choose(goal.pattern, sum, &goal.bound, search),
        })?;
        search.goals.push(goal);
        Ok(matches)
    }

    fn choose<'a>(
        &mut self,
        pattern: &'a Pattern,
        number: usize,
        bound: &Refs,
        search: &mut Search<'a>,
    ) -> Result<bool> {
        let before = search.sums[number].takings.len();
        for position in search.sums[number].choices() {
            let sum = &mut search.sums[number];
            if !sum.is_taken(position) {
                sum.take(position, None);
                if self.meet(pattern, sum.operands[position], bound, search)? {
                    return Ok(true);
                }
                search.sums[number].give_back(before);
            }
        }
        Ok(false)
    }

    fn meet<'a>(
        &mut self,
        pattern: &'a Pattern,
        object: Ref,
        bound: &Refs,
        search: &mut Search<'a>,
    ) -> Result<bool> {
        if let Some(hole) = Hole::of(pattern, object, bound) {
            return self.fill(hole, search);
        }
        let found = self.inspect(object, Until::Visible)?;
        if self.heap.tag(found) == Tag::Pending {
            search.seen.heads.insert(found);
        }
        match pattern {
            Pattern::Under(_, body) => {
                let inside = bound.iter().chain(self.heap.variables(found)).copied().collect();
                self.meet(body, self.heap.body(found), &inside, search)
            }
            Pattern::Bound(number) if bound[*number] == found => self.solve(search),
            Pattern::Node(node)
                if self.head(found) == Some(node.head)
                    && self.has_lengths_of(node, self.heap.word(found)) =>
            {
                let redex =
                    Redex { symbol: self.heap.word(found), arguments: &self.heap.parts(found) };
                self.enter_node(node, redex, bound, search)
            }
            _ => Ok(false),
        }
    }

    fn fill(&mut self, hole: Hole, search: &mut Search) -> Result<bool> {
        let first = &search.values[hole.metavariable];
        if !self.admits(&hole, hole.contents, search.seen)? {
            return Ok(false);
        }
        if first.contents == EMPTY {
            let metavariable = hole.metavariable;
            search.values[metavariable] = hole;
            let matches = self.solve(search)?;
            if !matches {
                search.values[metavariable] = Hole::default();
            }
            return Ok(matches);
        }
        let sides = [self.abstraction(first), self.abstraction(&hole)];
        if !self.are_equal(sides, Until::Visible, &mut vec![])? {
            search.seen.suspects.extend([first.contents, hole.contents]);
            return Ok(false);
        }
        self.heap.commit(first.contents);
        self.solve(search)
    }

    /// Whether `term` has no variable that is forbidden in `hole`.
    pub(super) fn admits(&mut self, hole: &Hole, term: Ref, seen: &mut Seen) -> Result<bool> {
        let is_clean = self.avoids(term, &hole.forbidden, Until::Visible, &mut vec![])?;
        if !is_clean {
            seen.suspects.insert(term);
        }
        Ok(is_clean)
    }

    /// Goes on below `node`, whose head is that of `found`.
    fn enter_node<'a>(
        &mut self,
        node: &'a PatternNode,
        found: Redex,
        bound: &Refs,
        search: &mut Search<'a>,
    ) -> Result<bool> {
        search.symbols[node.number] = found.symbol;
        let freedom = self.facts(found.symbol).freedom;
        if freedom == Freedom::Sum {
            let sum = self.flatten(found.symbol, found.arguments)?;
            let pending = |&&operand: &&Ref| self.heap.tag(operand) == Tag::Pending;
            search.seen.heads.extend(sum.operands.iter().filter(pending));
            search.sums.push(sum);
            let matches = self.enter_sum(node, search.sums.len() - 1, bound, search)?;
            if !matches {
                search.sums.pop();
            }
            return Ok(matches);
        }
        let mut arguments = Refs::from_slice(found.arguments);
        let orders = if freedom == Freedom::Commutative { 2 } else { 1 };
        for _ in 0..orders {
            let goal = |(pattern, &argument)| Goal {
                pattern,
                place: Place::At(argument),
                bound: bound.clone(),
            };
            let before = search.goals.len();
            search.goals.extend(node.arguments.iter().zip(&arguments).rev().map(goal));
            if self.solve(search)? {
                return Ok(true);
            }
            search.goals.truncate(before);
            arguments.reverse();
        }
        Ok(false)
    }

    fn enter_sum<'a>(
        &mut self,
        node: &'a PatternNode,
        sum: usize,
        bound: &Refs,
        search: &mut Search<'a>,
    ) -> Result<bool> {
        let goals_before = search.goals.len();
        let shares_before = search.shares.len();
        let mut agenda = SmallVec::<[_; 4]>::from_iter(node.arguments.iter().rev());
        while let Some(pattern) = agenda.pop() {
            match (pattern, Hole::of(pattern, EMPTY, bound)) {
                (_, Some(hole)) => search.shares.push(Share { sum, hole, is_settled: false }),
                (Pattern::Node(joint), _) if joint.head == node.head => {
                    search.symbols[joint.number] = search.sums[sum].symbol;
                    agenda.extend(joint.arguments.iter().rev());
                }
                _ => {
                    search.goals.push(Goal { pattern, place: Place::In(sum), bound: bound.clone() })
                }
            }
        }
        search.goals[goals_before..].reverse();
        let nodes = search.goals.len() - goals_before;
        let holes = search.shares.len() - shares_before;
        let left = search.sums[sum].left();
        let may_have_more = search.sums[sum].may_have_more;
        let has_room =
            if holes > 0 || may_have_more { left >= nodes + holes } else { left == nodes };
        if has_room && self.solve(search)? {
            return Ok(true);
        }
        search.goals.truncate(goals_before);
        search.shares.truncate(shares_before);
        Ok(false)
    }
}
