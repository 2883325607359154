//! Matching the rules that fit no tree: those that overlap, look for an operator that has rules of
//! its own, repeat a metavariable, or look under a binder.
//!
//! A left side is compared with the term as it stands. If they differ, the difference can go only by
//! a step at some node on the way to it. The pending nodes there are the rule's *obstacles*, and a
//! rule with none will never apply.
//!
//! The left side `or(a, true)` does not match `or(x, not(false))`, but `not(false)` is pending, so it is an
//! obstacle. In `or(x, false)` the head that differs is stable, so there is no obstacle.

use smallvec::SmallVec;
use soas_equational::rearrange::Freedom;
use soas_initial::tree::Symbol;

use super::code::Label;
use super::evaluate::Until;
use super::heap::{EMPTY, Ref, Refs, Tag};
use super::right_sides::MatchedSymbols;
use super::{Machine, Result};
use crate::rules::{Family, Pattern, PatternNode, RewriteRule};

/// What the rules make of a node as it stands.
pub(super) enum Attempt {
    /// The first that matches has fired: its right side, and the environment for that.
    Fired(Label, Ref),
    /// None matches.
    Blocked(Obstacles),
}

/// A node that rules are tried on.
#[derive(Clone, Copy)]
pub(super) struct Redex<'a> {
    pub symbol: u32,
    pub arguments: &'a [Ref],
}

/// Which argument to enter, from the root down. Places compare as leftmost-outermost does.
type ArgumentPath = SmallVec<[u32; 4]>;

/// The obstacles of all the rules of one node.
#[derive(Default)]
pub(super) struct Obstacles {
    /// Those where a left side has a node or a variable.
    pub heads: SmallVec<[(ArgumentPath, Ref); 2]>,
    /// Those inside what a metavariable met, outermost first.
    pub inside: Vec<Ref>,
    /// What the metavariables met, for the first rule that has an obstacle `inside`.
    pub holes: Vec<Hole>,
    /// Modulo C and AC: those that a node or a variable could be matched with, and those inside what was compared.
    pub anywhere: Vec<Ref>,
    pub within_suspects: Vec<Ref>,
}

impl Obstacles {
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Ref> {
        let heads = self.heads.iter().map(|(_, node)| node).chain(&self.anywhere);
        heads.chain(&self.inside).chain(&self.within_suspects).copied()
    }
}

/// What one occurrence of a metavariable met.
#[derive(Clone, Default)]
pub(super) struct Hole {
    pub metavariable: usize,
    /// A term, or a whole argument that binds.
    pub contents: Ref,
    /// The variables bound above it that it may mention, last parameter first; and the rest.
    pub parameters: Refs,
    pub forbidden: Refs,
}

impl Hole {
    /// What `pattern` makes of `contents` below the variables that are `bound`, if it is a metavariable.
    pub fn of(pattern: &Pattern, contents: Ref, bound: &Refs) -> Option<Hole> {
        match *pattern {
            Pattern::Whole(metavariable) => {
                Some(Hole { metavariable, contents, ..Hole::default() })
            }
            Pattern::Hole { metavariable, parameters: ref numbers } => {
                let parameters = numbers.iter().rev().map(|&n| bound[n]).collect();
                let mut forbidden = bound.clone();
                for &number in numbers {
                    forbidden[number] = EMPTY;
                }
                forbidden.retain(|variable| *variable != EMPTY);
                Some(Hole { metavariable, contents, parameters, forbidden })
            }
            _ => None,
        }
    }
}

/// One left side, laid over a term.
#[derive(Default)]
struct Overlay {
    place: ArgumentPath,
    /// The variables bound above the place, outermost first.
    bound: Refs,
    symbols: MatchedSymbols,
    holes: SmallVec<[Hole; 3]>,
    /// Whether some head is not the one wanted; and whether one will never be.
    differs: bool,
    is_hopeless: bool,
}

impl Machine<'_> {
    /// Fires the first rule that matches `symbol` applied to `arguments`. Takes no other step.
    pub fn attempt(&mut self, symbol: u32, arguments: &[Ref]) -> Result<Attempt> {
        let rewriter = self.rewriter;
        let mut obstacles = Obstacles::default();
        let redex = Redex { symbol, arguments };
        let facts = self.facts(symbol);
        let mut numbers = rewriter.heads[facts.head as usize].rules.iter().copied();
        let is_modulo = |&number: &usize| rewriter.rules[number].is_modulo;
        // The brackets of a sum are moved last.
        let tried = numbers.clone().filter(|&number| {
            facts.freedom != Freedom::Sum || rewriter.rules[number].law.is_none()
        });
        // A match as it is written is found soonest, and is the one that its author had in mind.
        for number in tried.clone() {
            let fired = if is_modulo(&number) {
                self.attempt_as_written(number, redex, &mut Obstacles::default())?
            } else {
                self.attempt_as_written(number, redex, &mut obstacles)?
            };
            if let Some((code, environment)) = fired {
                return Ok(Attempt::Fired(code, environment));
            }
        }
        if numbers.any(|number| is_modulo(&number))
            && let Some((code, environment)) =
                self.attempt_all_modulo(tried.filter(is_modulo), redex, &mut obstacles)?
        {
            return Ok(Attempt::Fired(code, environment));
        }
        Ok(Attempt::Blocked(obstacles))
    }

    fn attempt_as_written(
        &mut self,
        number: usize,
        redex: Redex,
        obstacles: &mut Obstacles,
    ) -> Result<Option<(Label, Ref)>> {
        let rule = &self.rewriter.rules[number];
        match &rule.family {
            Family::One => self.attempt_one(number, (number, rule), redex, obstacles),
            Family::Lists(lists) => self.attempt_members(number, lists, redex, obstacles),
            Family::Computes(computes) => {
                self.attempt_computing(number, computes, redex.arguments, obstacles)
            }
        }
    }

    /// Fires one ordinary rule if it matches, as a step of the rule `number`. If not, adds its `obstacles`.
    pub fn attempt_one(
        &mut self,
        number: usize,
        (right_side_number, rule): (usize, &RewriteRule),
        redex: Redex,
        obstacles: &mut Obstacles,
    ) -> Result<Option<(Label, Ref)>> {
        if !self.has_lengths_of(&rule.left, redex.symbol) {
            return Ok(None);
        }
        let mut overlay = Overlay::default();
        let known = obstacles.heads.len();
        self.overlay(&rule.left.arguments, redex.arguments, true, &mut overlay, obstacles)?;
        if overlay.is_hopeless {
            obstacles.heads.truncate(known);
        }
        if overlay.differs {
            return Ok(None);
        }
        let Some(code) = self
            .right_side(right_side_number, Some(rule), redex.symbol, |_| overlay.symbols.clone())?
        else {
            return Ok(None);
        };
        if !rule.has_conditions
            || self.fits(&overlay.holes, Until::Visible, &mut obstacles.inside)?
        {
            self.count_step(number)?;
            return Ok(Some((code, self.environment(rule, &overlay.holes)?)));
        }
        if obstacles.holes.is_empty() && !obstacles.inside.is_empty() {
            obstacles.holes = overlay.holes.into_vec();
        }
        Ok(None)
    }

    /// Whether `symbol`, which has the head of `node`, has its lengths too.
    #[inline]
    pub fn has_lengths_of(&self, node: &PatternNode, symbol: u32) -> bool {
        let wanted = node.operation.lengths();
        wanted.is_empty()
            || matches!(self.program.symbol(symbol), Symbol::Operation(o) if o.lengths() == wanted)
    }

    /// Compares the heads of `patterns` and `arguments`. `is_fixed` says that no node above can change.
    fn overlay(
        &mut self,
        patterns: &[Pattern],
        arguments: &[Ref],
        is_fixed: bool,
        overlay: &mut Overlay,
        obstacles: &mut Obstacles,
    ) -> Result<()> {
        self.spend(1)?;
        for (position, (pattern, &argument)) in (0..).zip(patterns.iter().zip(arguments)) {
            if overlay.is_hopeless {
                break;
            }
            overlay.place.push(position);
            self.overlay_one(pattern, argument, is_fixed, overlay, obstacles)?;
            overlay.place.pop();
        }
        Ok(())
    }

    fn overlay_one(
        &mut self,
        pattern: &Pattern,
        object: Ref,
        is_fixed: bool,
        overlay: &mut Overlay,
        obstacles: &mut Obstacles,
    ) -> Result<()> {
        match pattern {
            Pattern::Whole(_) | Pattern::Hole { .. } => {
                if let Some(hole) = Hole::of(pattern, object, &overlay.bound) {
                    overlay.holes.push(hole);
                }
            }
            Pattern::Under(count, body) => {
                let binder = self.opened(object);
                overlay.bound.extend_from_slice(self.heap.variables(binder));
                self.overlay_one(body, self.heap.body(binder), is_fixed, overlay, obstacles)?;
                overlay.bound.truncate(overlay.bound.len() - count);
            }
            Pattern::Bound(_) | Pattern::Node(_) => {
                let found = self.force(object, Until::Visible)?;
                let is_pending = self.heap.tag(found) == Tag::Pending;
                if is_pending {
                    obstacles.heads.push((overlay.place.clone(), found));
                }
                let is_fixed = is_fixed && !is_pending;
                match pattern {
                    Pattern::Bound(number) if overlay.bound[*number] == found => {}
                    Pattern::Node(node)
                        if self.head(found) == Some(node.head)
                            && self.has_lengths_of(node, self.heap.word(found)) =>
                    {
                        overlay.symbols.push(self.heap.word(found));
                        let arguments = Refs::from_slice(self.heap.fields(found));
                        self.descend(|this| {
                            this.overlay(&node.arguments, &arguments, is_fixed, overlay, obstacles)
                        })?;
                    }
                    _ => {
                        overlay.differs = true;
                        overlay.is_hopeless = is_fixed;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether no hole has a forbidden variable, and those of one metavariable are equal, once each
    /// node on the way is reduced as far as `until`. If not, adds to `path` the pending nodes on the
    /// way to the first place that is wrong.
    pub fn fits(&mut self, holes: &[Hole], until: Until, path: &mut Vec<Ref>) -> Result<bool> {
        for (number, hole) in holes.iter().enumerate() {
            if !self.avoids(hole.contents, &hole.forbidden, until, path)? {
                return Ok(false);
            }
            if let Some(first) = holes[..number].get(hole.metavariable) {
                let sides = [self.abstraction(first), self.abstraction(hole)];
                if !self.are_equal(sides, until, path)? {
                    return Ok(false);
                }
                self.heap.commit(first.contents);
            }
        }
        Ok(true)
    }

    /// The parameters and the body of what is in `hole`.
    pub fn abstraction(&mut self, hole: &Hole) -> (Refs, Ref) {
        let contents = self.opened(hole.contents);
        match self.heap.variables(contents) {
            [] => (hole.parameters.clone(), contents),
            variables => (variables.into(), self.heap.body(contents)),
        }
    }

    /// The values of the metavariables that the right side of `rule` has.
    pub fn environment(&mut self, rule: &RewriteRule, holes: &[Hole]) -> Result<Ref> {
        let kept = if self.shows_matches { &rule.metavariables } else { &rule.kept };
        let mut values = Refs::new();
        for hole in kept.iter().map(|&metavariable| &holes[metavariable]) {
            values.push(match &hole.parameters[..] {
                [] => hole.contents,
                parameters => self.abstract_over(parameters, hole.contents)?,
            });
        }
        Ok(self.heap.frame(values.into_iter()))
    }
}
