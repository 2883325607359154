//! Sharing out the operands that no node of the left side has taken. Each share gets at least one.
//!
//! A metavariable that has a value goes first, since it needs just those operands. Then one that has
//! several shares, whose value is searched for. The others take what is left, with no search to speak of.
//!
//! To match `f(a + a + b)` with `f(x + y + x + z)`: `a` has two shares, so its value is searched for, and
//! is `x`. Then `b` is dealt what is left, `y + z`.

use smallvec::SmallVec;

use super::search::{Search, Share};
use super::sums::Sum;
use crate::machine::evaluate::Until;
use crate::machine::heap::{EMPTY, Ref, Refs};
use crate::machine::{Machine, Result};

/// Up to this many operands, to compare with each is quicker than to look one up.
const FEW: usize = 4;

/// Shares, or positions in a sum.
type Numbers = SmallVec<[usize; 4]>;

impl Search<'_> {
    fn unsettled(&self) -> impl Iterator<Item = usize> {
        (0..self.shares.len()).filter(|&share| !self.shares[share].is_settled)
    }

    fn settle(&mut self, shares: &[usize], is_settled: bool) {
        for &share in shares {
            self.shares[share].is_settled = is_settled;
        }
    }

    fn sum(&mut self, share: usize) -> &mut Sum {
        &mut self.sums[self.shares[share].sum]
    }

    /// How many takings each sum has, for [`back_to`](Self::back_to).
    fn mark(&self) -> Numbers {
        self.sums.iter().map(|sum| sum.takings.len()).collect()
    }

    fn back_to(&mut self, mark: &Numbers) {
        for (sum, &count) in self.sums.iter_mut().zip(mark) {
            sum.give_back(count);
        }
    }

    /// Whether some other share of the same sum is unsettled and passes `test`.
    fn has_neighbour(&self, share: usize, test: impl Fn(usize) -> bool) -> bool {
        self.unsettled()
            .any(|other| self.shares[other].sum == self.shares[share].sum && test(other))
    }

    /// The unsettled shares of the same metavariable as `share`.
    fn fellows(&self, share: usize) -> Numbers {
        let metavariable = |share: usize| self.shares[share].hole.metavariable;
        self.unsettled().filter(|&other| metavariable(other) == metavariable(share)).collect()
    }
}

/// How the value of a repeated metavariable is made from the operands of one of its sums.
#[derive(Clone, Copy, PartialEq)]
enum Size {
    One,
    Any,
    /// Nothing else could take one.
    All,
}

impl Machine<'_> {
    pub(super) fn share_out(&mut self, search: &mut Search) -> Result<bool> {
        let value = |share: usize| &search.values[search.shares[share].hole.metavariable];
        let known = search.unsettled().find(|&share| value(share).contents != EMPTY);
        let mark = search.mark();
        let shares;
        let matches;
        if let Some(share) = known {
            let (parameters, body) = self.abstraction(value(share));
            self.heap.commit(value(share).contents);
            shares = smallvec::smallvec![share];
            search.settle(&shares, true);
            matches = self.take_copy(share, &parameters, body, search)?
                && self.descend(|this| this.share_out(search))?;
        } else {
            let repeated =
                search.unsettled().map(|share| search.fellows(share)).find(|all| all.len() > 1);
            shares = repeated.unwrap_or_default();
            search.settle(&shares, true);
            matches = if shares.is_empty() {
                self.deal(search)?
            } else {
                self.find_value(&shares, search)?
            };
        }
        if !matches {
            search.settle(&shares, false);
            search.back_to(&mark);
        }
        Ok(matches)
    }

    /// Takes for `share` operands that make up `term`, where that has these `parameters`.
    fn take_copy(
        &mut self,
        share: usize,
        parameters: &Refs,
        term: Ref,
        search: &mut Search,
    ) -> Result<bool> {
        let hole = &search.shares[share].hole;
        let sum = &mut search.sums[search.shares[share].sum];
        'parts: for part in self.flatten(sum.symbol, &[term])?.operands {
            let positions = match sum.operands.len() {
                count @ ..=FEW => {
                    (0..count as u32).filter(|&at| !sum.is_taken(at as usize)).collect()
                }
                _ => self.lookalikes(sum, part)?,
            };
            for position in positions {
                let operand = sum.operands[position as usize];
                let sides = [(parameters.clone(), part), (hole.parameters.clone(), operand)];
                if self.are_equal(sides, Until::Visible, &mut vec![])?
                    && self.admits(hole, operand, search.seen)?
                {
                    sum.take(position as usize, Some(share));
                    continue 'parts;
                }
            }
            search.seen.suspects.insert(term);
            if !sum.is_suspect {
                sum.is_suspect = true;
                search.seen.suspects.extend(&sum.operands);
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Finds one value for all these `shares`.
    fn find_value(&mut self, shares: &[usize], search: &mut Search) -> Result<bool> {
        let class = |share: usize| self.facts(search.sums[search.shares[share].sum].symbol).class;
        let may_have_more = |share: usize| search.sums[search.shares[share].sum].may_have_more;
        // A value has one head, so in the sums of all other operators it is a single operand.
        if shares.iter().any(|&share| class(share) != class(shares[0])) {
            for &source in shares {
                if self.gather(source, shares, Size::One, 0, search)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let takes_anything = |other: usize| {
            search.shares[other].hole.forbidden.is_empty() && search.fellows(other).len() == 1
        };
        // In `f[x] + f[y]`, an operand that does not suit one share may suit the other.
        let has_rival = |share: usize| {
            let Share { sum, hole, .. } = &search.shares[share];
            let mut fellows = shares.iter().map(|&other| &search.shares[other]);
            fellows.any(|other| other.sum == *sum && other.hole.parameters != hole.parameters)
        };
        let is_alone = |&&share: &&usize| {
            !may_have_more(share) && !search.has_neighbour(share, |_| true) && !has_rival(share)
        };
        if let Some(&source) = shares.iter().find(is_alone) {
            return self.gather(source, shares, Size::All, 0, search);
        }
        // One operand is enough if what a larger value would have had can go elsewhere.
        let can_leave_operands =
            |&share: &usize| may_have_more(share) || search.has_neighbour(share, takes_anything);
        let size = if shares.iter().all(can_leave_operands) { Size::One } else { Size::Any };
        self.gather(shares[0], shares, size, 0, search)
    }

    /// Adds to the value an operand of the sum of `source`, from `first` on, and a copy to each of the other `shares`.
    fn gather(
        &mut self,
        source: usize,
        shares: &[usize],
        size: Size,
        first: usize,
        search: &mut Search,
    ) -> Result<bool> {
        let hole = search.shares[source].hole.clone();
        let mark = search.mark();
        let choices = search.sum(source).choices();
        for position in choices.start.max(first)..choices.end {
            let operand = search.sum(source).operands[position];
            if search.sum(source).is_taken(position) {
                continue;
            }
            search.sum(source).take(position, Some(source));
            let mut is_common = self.admits(&hole, operand, search.seen)?;
            for &other in shares.iter().filter(|&&other| other != source) {
                is_common =
                    is_common && self.take_copy(other, &hole.parameters, operand, search)?;
            }
            let go_on = |this: &mut Self| {
                if this.share_out(search)? {
                    return Ok(true);
                }
                Ok(size != Size::One && this.gather(source, shares, size, position + 1, search)?)
            };
            if is_common && self.descend(go_on)? {
                return Ok(true);
            }
            search.back_to(&mark);
            if size == Size::All {
                break;
            }
        }
        Ok(false)
    }

    /// Gives each share that is left one operand, and each operand that is left to the last share that admits it.
    fn deal(&mut self, search: &mut Search) -> Result<bool> {
        let of_sum = |sum: usize| {
            Numbers::from_iter(search.unsettled().filter(|&share| search.shares[share].sum == sum))
        };
        let mut hands = Vec::from_iter((0..search.sums.len()).map(of_sum).enumerate());
        // A sum at the root is often long, so it is not dealt until the others have been.
        hands.reverse();
        for (number, shares) in hands {
            let sum = &search.sums[number];
            if shares.is_empty() && (sum.may_have_more || sum.left() == 0) {
                continue;
            }
            if sum.left() < shares.len() || !self.one_each(&shares, search)? {
                return Ok(false);
            }
            let sum = &mut search.sums[number];
            for position in 0..sum.operands.len() {
                for &share in shares.iter().rev() {
                    let hole = &search.shares[share].hole;
                    if !sum.is_taken(position)
                        && self.admits(hole, sum.operands[position], search.seen)?
                    {
                        sum.take(position, Some(share));
                    }
                }
            }
            if sum.left() > 0 && !sum.may_have_more {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn one_each(&mut self, shares: &[usize], search: &mut Search) -> Result<bool> {
        let Some((&share, others)) = shares.split_first() else { return Ok(true) };
        let before = search.sum(share).takings.len();
        let mut tried = 0;
        for position in 0..search.sum(share).operands.len() {
            let sum = &search.sums[search.shares[share].sum];
            let hole = &search.shares[share].hole;
            if sum.is_taken(position) || !self.admits(hole, sum.operands[position], search.seen)? {
                continue;
            }
            search.sum(share).take(position, Some(share));
            if self.descend(|this| this.one_each(others, search))? {
                return Ok(true);
            }
            search.sum(share).give_back(before);
            // The others cannot need more operands than there are of them.
            tried += 1;
            if tried > others.len() {
                break;
            }
        }
        Ok(false)
    }

    /// After a match, makes the operands of a share the value of each metavariable that has none yet.
    pub(super) fn join_shares(&mut self, search: &mut Search) {
        for (number, share) in search.shares.iter().enumerate() {
            let value = &mut search.values[share.hole.metavariable];
            let sum = &search.sums[share.sum];
            if value.contents == EMPTY {
                let mut taken =
                    Vec::from_iter(sum.takings.iter().filter(|(_, owner)| *owner == Some(number)));
                taken.sort_unstable();
                let operands =
                    Vec::from_iter(taken.into_iter().map(|&(position, _)| sum.operands[position]));
                *value = share.hole.clone();
                value.contents =
                    self.join(sum.symbol, &operands, self.facts(sum.symbol).first_tag());
            }
        }
    }
}
