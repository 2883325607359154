//! The record of a case's choices, and the simpler records to try in its place.

use std::iter;

/// The choices made for one part of a case, such as a subterm, and for the parts inside it.
///
/// Keeping them as a tree means that simplifying one part leaves the others as they were.
/// A missing choice reads as 0, which generators make the simplest alternative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub kind: &'static str,
    pub picks: Vec<usize>,
    pub parts: Vec<Choices>,
}

type Candidates<'a> = Box<dyn Iterator<Item = Choices> + 'a>;

impl Choices {
    /// The number of parts, then the sum of the picks.
    pub fn weight(&self) -> (usize, usize) {
        let own = (1, self.picks.iter().sum());
        self.parts.iter().map(Choices::weight).fold(own, |a, b| (a.0 + b.0, a.1 + b.1))
    }

    /// Records that differ from this one in one place, the boldest first.
    pub fn simpler(&self) -> Candidates<'_> {
        let hoisted = self.descendants().filter(|inner| inner.kind == self.kind).cloned();
        let parts = 0..self.parts.len();
        let dropped = parts.clone().map(|i| self.edited(|c| drop(c.parts.remove(i))));
        let lowered = self.picks.iter().enumerate().flat_map(move |(i, &pick)| {
            lower(pick).map(move |less| self.edited(|c| c.picks[i] = less))
        });
        let inside = parts.flat_map(move |i| {
            self.parts[i].simpler().map(move |part| self.edited(|c| c.parts[i] = part))
        });
        Box::new(
            iter::once(Choices::default())
                .chain(hoisted)
                .chain(dropped)
                .chain(lowered)
                .chain(inside),
        )
    }

    fn descendants(&self) -> Box<dyn Iterator<Item = &Choices> + '_> {
        Box::new(self.parts.iter().flat_map(|part| iter::once(part).chain(part.descendants())))
    }

    fn edited(&self, edit: impl FnOnce(&mut Choices)) -> Choices {
        let mut copy = self.clone();
        edit(&mut copy);
        copy
    }
}

/// The first few numbers below `pick`, then a few more on the way up to it.
fn lower(pick: usize) -> impl Iterator<Item = usize> {
    const FIRST: usize = 8;
    let nearer = [pick / 2, pick.saturating_sub(1)].into_iter().filter(|&n| n >= FIRST);
    (0..pick.min(FIRST)).chain(nearer)
}
