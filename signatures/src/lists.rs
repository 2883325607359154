//! An arity with lists, which is an ordinary arity once each list has a length.

use std::fmt;
use std::ops::Range;

use soas_families::{Dots, Mismatch, Name, Sort};

use crate::Argument;

/// The most arguments and binders that one operator may have.
pub const LONGEST_LIST: usize = 1 << 23;

/// Places of which some are lists, or bind lists. Its lengths are numbered in order of first appearance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListArity {
    places: Vec<ListPlace>,
    lengths: usize,
}

/// One place as it was declared. `Display` writes it so.
#[derive(Clone, Debug)]
pub struct ListPlace {
    /// The place when every length is 1.
    pub argument: Argument,
    /// The length that says how many arguments it is, unless that is one.
    pub repeats: Option<usize>,
    /// The same for each of its binders.
    pub binders: Vec<Option<usize>>,
    /// How those were written.
    pub dots: Dots,
}

impl PartialEq for ListPlace {
    fn eq(&self, other: &ListPlace) -> bool {
        (&self.argument, self.repeats, &self.binders)
            == (&other.argument, other.repeats, &other.binders)
    }
}

impl Eq for ListPlace {}

fn count(length: Option<usize>, lengths: &[usize]) -> usize {
    length.map_or(1, |number| lengths[number])
}

impl ListArity {
    /// The arity with these places. Dots with one name have one length.
    pub fn new(places: impl IntoIterator<Item = (Argument, Dots)>) -> ListArity {
        let mut names = Vec::<Name>::new();
        let mut number = |name: &Name| {
            let known = names.iter().position(|known| !name.is_empty() && known == name);
            known.unwrap_or_else(|| {
                names.push(name.clone());
                names.len() - 1
            })
        };
        let place = |(argument, dots): (Argument, Dots)| {
            let binders =
                (0..argument.binders.len()).map(|i| dots.binder(i).map(&mut number)).collect();
            ListPlace { argument, binders, repeats: dots.whole().map(&mut number), dots }
        };
        let places = places.into_iter().map(place).collect();
        ListArity { places, lengths: names.len() }
    }

    /// Its places.
    pub fn places(&self) -> &[ListPlace] {
        &self.places
    }

    /// How many lengths it has.
    pub fn lengths(&self) -> usize {
        self.lengths
    }

    /// Which arguments each place becomes at these `lengths`.
    pub fn spans(&self, lengths: &[usize]) -> Vec<Range<usize>> {
        let span = |start: &mut usize, place: &ListPlace| {
            let end = *start + count(place.repeats, lengths);
            Some(std::mem::replace(start, end)..end)
        };
        self.places.iter().scan(0, span).collect()
    }

    /// How many arguments it has at these `lengths`, and how many variables they bind in all.
    pub fn counts(&self, lengths: &[usize]) -> [usize; 2] {
        let add = |[arguments, binders]: [usize; 2], place: &ListPlace| {
            let (copies, each) = (count(place.repeats, lengths), place.binders.iter());
            let each = each.map(|&slot| count(slot, lengths)).fold(0, usize::saturating_add);
            [arguments.saturating_add(copies), binders.saturating_add(each.saturating_mul(copies))]
        };
        self.places.iter().fold([0, 0], add)
    }

    /// The lengths that no list of arguments has, but only lists of binders.
    pub fn binder_lengths(&self) -> impl Iterator<Item = usize> {
        (0..self.lengths)
            .filter(|&number| self.places.iter().all(|place| place.repeats != Some(number)))
    }

    /// The ordinary arity at these `lengths`.
    pub(crate) fn at(&self, lengths: &[usize]) -> Result<Vec<Argument>, Mismatch> {
        Mismatch::counts(self.lengths, lengths.len())?;
        let slots =
            self.places.iter().flat_map(|place| place.binders.iter().chain([&place.repeats]));
        if slots.map(|&slot| count(slot, lengths)).fold(0, usize::saturating_add) > LONGEST_LIST {
            return Err(Mismatch::TooLong { limit: LONGEST_LIST });
        }
        let arguments = |place: &ListPlace| {
            let binders = place.argument.binders.iter().zip(&place.binders).flat_map(
                |((name, sort), &slot)| {
                    std::iter::repeat_n((name.clone(), sort.clone()), count(slot, lengths))
                },
            );
            let argument =
                Argument { binders: binders.collect(), sort: place.argument.sort.clone() };
            std::iter::repeat_n(argument, count(place.repeats, lengths))
        };
        Ok(self.places.iter().flat_map(arguments).collect())
    }

    /// The lengths at which it has arguments that bind `bound` variables each, or else lengths that
    /// come near. `None` if some length does not follow, which depends on the arity alone.
    pub fn lengths_for(&self, bound: &[usize]) -> Option<Vec<usize>> {
        let mut known = vec![None; self.lengths];
        let repeats = Vec::from_iter(self.places.iter().map(|place| place.repeats));
        loop {
            let mut has_learnt = solve(&repeats, bound.len(), &mut known);
            // A list may be empty, so only the binders of a single argument tell anything.
            for (number, place) in
                self.places.iter().enumerate().filter(|(_, p)| p.repeats.is_none())
            {
                let from_the_end =
                    total(&repeats[number..], &known).map(|n| bound.len().saturating_sub(n));
                if let Some(position) = total(&repeats[..number], &known).or(from_the_end) {
                    let written = bound.get(position).copied().unwrap_or(0);
                    has_learnt |= solve(&place.binders, written, &mut known);
                }
            }
            if !has_learnt {
                return known.into_iter().collect();
            }
        }
    }

    /// Whether its lengths follow from how the arguments of any term are written.
    pub fn is_determined(&self) -> bool {
        self.lengths_for(&[]).is_some()
    }

    /// This arity with `change` applied to each of its sorts.
    pub fn map_sorts(&self, mut change: impl FnMut(&Sort) -> Sort) -> ListArity {
        ListArity::new(
            self.places.iter().map(|p| (p.argument.map_sorts(&mut change), p.dots.clone())),
        )
    }
}

/// How many items `slots` stand for, if all their lengths are `known`.
fn total(slots: &[Option<usize>], known: &[Option<usize>]) -> Option<usize> {
    slots.iter().map(|slot| slot.map_or(Some(1), |number| known[number])).sum()
}

/// If just one length of `slots` is not `known`, sets it so that they stand for `items` in all.
fn solve(slots: &[Option<usize>], items: usize, known: &mut [Option<usize>]) -> bool {
    let unknown = Vec::from_iter(slots.iter().flatten().copied().filter(|&n| known[n].is_none()));
    let Some(&only) = unknown.first().filter(|&first| unknown.iter().all(|n| n == first)) else {
        return false;
    };
    known[only] = Some(0);
    let others = total(slots, known).unwrap_or(0);
    known[only] = Some(items.saturating_sub(others) / unknown.len());
    true
}

impl fmt::Display for ListPlace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Argument { binders, sort } = &self.argument;
        let (one, dots) = (binders.dotted_binding(sort, &self.dots), Dots::text(self.dots.whole()));
        let is_compound = !binders.is_empty() || !sort.arguments().is_empty();
        if is_compound && !dots.is_empty() {
            write!(f, "({one}){dots}")
        } else {
            write!(f, "{one}{dots}")
        }
    }
}
