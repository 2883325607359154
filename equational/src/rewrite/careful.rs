//! Matching for the rules that do not fit a tree: those that overlap, look for an operator that has
//! rules of its own, repeat a metavariable, or look under a binder.
//!
//! It keeps to leftmost-outermost order. A rule that matches as the term stands fires at once. Only
//! if none does is anything reduced: the leftmost node that some rule is waiting for, by just
//! enough to show a head that one of them wants.

use smallvec::SmallVec;

use super::heap::{Ref, Tag};
use super::machine::{Fired, Machine, Result, Until};
use super::rules::{Node, Pattern};

/// What one left side makes of a term as it stands.
#[derive(Default)]
struct Look<'r> {
    /// Whether a head differs.
    differs: bool,
    /// Whether one differs that can never change.
    is_hopeless: bool,
    /// The first node that it looked at and that may yet change.
    pending: Option<(&'r [usize], Ref)>,
    /// The symbols at the inner nodes.
    symbols: SmallVec<[u32; 4]>,
    holes: SmallVec<[Hole<'r>; 4]>,
}

/// A metavariable's occurrence: the pattern, and what it met followed by the variables bound above it.
type Hole<'r> = (&'r Pattern, SmallVec<[Ref; 4]>);

impl<'r> Machine<'r> {
    /// As `select`.
    #[inline(never)]
    pub(super) fn select_carefully(&mut self, symbol: u32, base: usize) -> Result<Fired> {
        let (rewriter, head) = (self.rewriter, self.program.facts[symbol as usize].head);
        let rules = &rewriter.heads[head as usize].rules;
        loop {
            let (mut leftmost, mut undecided) = (None, SmallVec::<[usize; 4]>::new());
            for &number in rules {
                let look = self.look(&rewriter.rules[number].left, base)?;
                if !look.differs {
                    if let Some(fired) =
                        self.try_rule(number, symbol, base, &look, Until::Visible)?
                    {
                        return Ok(Some(fired));
                    }
                    undecided.push(number);
                }
                leftmost =
                    leftmost.into_iter().chain(look.pending.filter(|_| !look.is_hopeless)).min();
            }
            if let Some((_, pending)) = leftmost {
                self.advance(pending, Until::WantedBy(head))?;
                continue;
            }
            // Every head that a rule looks at is stable. Its conditions may still come true further down.
            for number in
                undecided.into_iter().filter(|&number| rewriter.rules[number].has_conditions)
            {
                let look = self.look(&rewriter.rules[number].left, base)?;
                if let Some(fired) = self.try_rule(number, symbol, base, &look, Until::Stable)? {
                    return Ok(Some(fired));
                }
            }
            return Ok(None);
        }
    }

    /// Fires no rule, so the addresses in the result are good until one does.
    #[inline]
    fn look(&mut self, left: &'r Node, base: usize) -> Result<Look<'r>> {
        let (mut look, mut bound) = (Look::default(), SmallVec::new());
        for (position, pattern) in left.arguments.iter().enumerate() {
            self.look_at(
                pattern,
                self.stack[base + position],
                (&left.path, true),
                &mut bound,
                &mut look,
            )?;
        }
        Ok(look)
    }

    /// `above` is the parent's path, and whether every node from the root to it is stable.
    fn look_at(
        &mut self,
        pattern: &'r Pattern,
        object: Ref,
        above: (&'r [usize], bool),
        bound: &mut SmallVec<[Ref; 4]>,
        look: &mut Look<'r>,
    ) -> Result<()> {
        let wanted = match pattern {
            _ if look.is_hopeless => return Ok(()),
            Pattern::Whole(_) | Pattern::Hole { .. } => {
                look.holes
                    .push((pattern, [object].into_iter().chain(bound.iter().copied()).collect()));
                return Ok(());
            }
            Pattern::Under(count, body) => {
                let opened = self.heap.opened(object, *count);
                bound.extend_from_slice(&self.heap.fields(opened)[..*count]);
                self.look_at(body, self.heap.field(opened, *count), above, bound, look)?;
                bound.truncate(bound.len() - count);
                return Ok(());
            }
            Pattern::Bound(number) => Err(bound[*number]),
            Pattern::Node(node) => Ok(node),
        };
        let found = self.force(object, Until::Visible)?;
        let (tag, symbol) = (self.heap.tag(found), self.heap.word(found));
        let here = (wanted.map_or(above.0, |node| &node.path), above.1 && tag != Tag::Pending);
        if tag == Tag::Pending {
            look.pending.get_or_insert((here.0, found));
        }
        match wanted {
            Err(variable) if variable == found => {}
            Ok(node)
                if tag != Tag::Variable
                    && self.program.facts[symbol as usize].head == node.head =>
            {
                look.symbols.push(symbol);
                for (position, pattern) in node.arguments.iter().enumerate() {
                    self.descend(|this| {
                        this.look_at(pattern, this.heap.field(found, position), here, bound, look)
                    })?;
                }
            }
            _ => (look.differs, look.is_hopeless) = (true, here.1),
        }
        Ok(())
    }

    /// Fires a rule whose heads all match, if its sorts and conditions allow. `until` says how far
    /// to reduce in deciding the conditions.
    fn try_rule(
        &mut self,
        number: usize,
        symbol: u32,
        base: usize,
        look: &Look<'r>,
        until: Until,
    ) -> Result<Fired> {
        let Some(code) = self.right_side(number, symbol, |_| look.symbols.clone()) else {
            return Ok(None);
        };
        let (start, mut first) = (self.stack.len(), SmallVec::<[(usize, usize); 4]>::new());
        look.holes.iter().for_each(|(_, objects)| self.stack.extend_from_slice(objects));
        let mut place = start;
        for (pattern, objects) in &look.holes {
            let (metavariable, holds) = match pattern {
                Pattern::Hole { metavariable, parameters } => (
                    *metavariable,
                    self.abstract_over(place..place + objects.len(), parameters, until)?,
                ),
                Pattern::Whole(metavariable) => (*metavariable, true),
                _ => continue,
            };
            let holds = holds
                && match first.iter().find(|(known, _)| *known == metavariable) {
                    Some(&(_, earlier)) => {
                        let parameters =
                            self.rewriter.rules[number].lemma.pattern().metavariables()
                                [metavariable]
                                .parameters()
                                .len();
                        self.equal(self.stack[earlier], self.stack[place], parameters, until)?
                    }
                    None => {
                        first.push((metavariable, place));
                        true
                    }
                };
            if !holds {
                self.stack.truncate(start);
                return Ok(None);
            }
            place += objects.len();
        }
        let place_of = |kept: &usize| {
            first.iter().find(|(known, _)| known == kept).map_or(base, |&(_, place)| place)
        };
        self.fire(code, base, self.rewriter.rules[number].kept.iter().map(place_of))
    }
}
