//! The rules with lists. The heads of a term say which member could match it, and that member is then
//! tried like any rule that fits no tree. A left side with one list under `tuple`, laid over a tuple of
//! three, is compiled at length 3; and that member is kept for the next such tuple.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soas_equational::schema::{Lists, Sight};
use soas_initial::tree::Symbol;
use soas_signatures::Operation;

use super::code::Label;
use super::evaluate::Until;
use super::heap::{Ref, Tag};
use super::left_sides::{Obstacles, Redex};
use super::{Machine, Result};
use crate::Stopped;
use crate::limits::NODE_BYTES;
use crate::rules::RewriteRule;

/// An ordinary rule, with its number among the right sides.
type Member = Rc<(usize, RewriteRule)>;

/// The members that were last needed, by their rule and lengths.
#[derive(Default)]
pub(super) struct Members {
    known: FxHashMap<(usize, Vec<usize>), Member>,
    nodes: usize,
}

/// When the members have more nodes than this, they are forgotten.
const KEPT_NODES: usize = 1 << 16;

impl Members {
    pub fn bytes(&self) -> usize {
        self.nodes.saturating_mul(2 * NODE_BYTES)
    }
}

impl Machine<'_> {
    /// Fires the first member of a rule with `lists` that matches `redex` as it stands.
    pub fn attempt_members(
        &mut self,
        rule: usize,
        lists: &Lists,
        redex: Redex,
        obstacles: &mut Obstacles,
    ) -> Result<Option<(Label, Ref)>> {
        let mut has_met_pending = false;
        // If no member matches, a pending node may be in the way of one whose lengths do not show yet.
        // The second pass looks for such a node.
        for trusts_pending in [true, false] {
            let mut fitting = lists.fitting([Some(None), None]);
            let before = obstacles.heads.len();
            while !fitting.is_done()
                && (trusts_pending || has_met_pending && obstacles.heads.len() == before)
            {
                let mut outcome = self.spend(1);
                let lengths = fitting.try_next(&mut |&node, wanted| {
                    let (sight, is_pending) = match self.sight(node, redex, wanted) {
                        Ok(seen) => seen,
                        Err(stop) => {
                            outcome = Err(stop);
                            (Sight::Other, false)
                        }
                    };
                    has_met_pending |= is_pending;
                    if is_pending && !trusts_pending { Sight::Unknown } else { sight }
                });
                outcome?;
                let Some(lengths) = lengths else { continue };
                let member = self.member(rule, lists, lengths)?;
                if let Some(fired) =
                    self.attempt_one(rule, (member.0, &member.1), redex, obstacles)?
                {
                    return Ok(Some(fired));
                }
            }
        }
        Ok(None)
    }

    /// What an argument is as it stands, or `redex` itself if there is none; and whether it is pending.
    fn sight(
        &mut self,
        argument: Option<Ref>,
        redex: Redex,
        wanted: &Operation,
    ) -> Result<(Sight<Option<Ref>>, bool)> {
        let mut symbol = Some(redex.symbol);
        let mut object = None;
        if let Some(argument) = argument {
            let opened = self.opened(argument);
            let body =
                if self.heap.tag(opened) == Tag::Binder { self.heap.body(opened) } else { opened };
            let found = self.force(body, Until::Visible)?;
            symbol = self.heap.symbol(found);
            object = Some(found);
        }
        let is_pending = object.is_some_and(|object| self.heap.tag(object) == Tag::Pending);
        let sight = match symbol.map(|symbol| self.program.symbol(symbol)) {
            Some(Symbol::Operation(found)) if Sight::<Ref>::is_alike(wanted, found) => {
                let arguments = object.map_or(redex.arguments, |object| self.heap.fields(object));
                Sight::Found(
                    found.lengths().to_vec(),
                    arguments.iter().copied().map(Some).collect(),
                )
            }
            _ => Sight::Other,
        };
        self.spend(1)?;
        Ok((sight, is_pending))
    }

    pub fn member(&mut self, rule: usize, lists: &Lists, lengths: Vec<usize>) -> Result<Member> {
        let key = (rule, lengths);
        if let Some(known) = self.members.known.get(&key) {
            return Ok(known.clone());
        }
        if self.members.nodes > KEPT_NODES {
            self.members = Members::default();
        }
        self.members.nodes = self.members.nodes.saturating_add(lists.size(&key.1));
        self.check()?;
        // The rule is usable, so only a member that is too long can fail.
        let equation = lists.at(&key.1).map_err(|_| Stopped::Memory)?;
        let rewriter = self.rewriter;
        let lemma = &rewriter.rules[rule].lemma;
        let compiled = RewriteRule::compile(lemma, &equation, &mut |f| rewriter.number(f));
        let number = self.right_sides.new_number();
        let member = Rc::new((number, compiled.map_err(|_| Stopped::Memory)?));
        Ok(self.members.known.entry(key).or_insert(member).clone())
    }
}
