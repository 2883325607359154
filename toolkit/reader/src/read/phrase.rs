//! A term as it was written, before its names are looked up.

use std::ops::Range;

use smallvec::SmallVec;
use soas_families::{Dots, Index, Name, Sort};
use soas_rules::formula::Connective;

use crate::text::cursor::Cursor;

/// The position of a [`Phrase`] among the [`Phrases`].
pub type PhraseId = usize;

/// The nodes of one written term.
pub struct Phrases<'a> {
    pub nodes: Vec<Phrase<'a>>,
    pub binders: Vec<Binder<'a>>,
}

pub struct Phrase<'a> {
    /// Its name, its first word, its binders or its dots: what a message points at.
    pub head: Cursor<'a>,
    pub form: Form<'a>,
    pub parts: SmallVec<[PhraseId; 2]>,
}

pub enum Form<'a> {
    /// A variable, a literal, or a metavariable or operator with no brackets.
    Name,
    /// `op(t, u)`.
    Round,
    /// `m[t, u]`.
    Square,
    /// `(42 : Nat)`.
    Ascribed(Sort),
    /// `x y. t`, with the positions of the binders.
    Bound(Range<usize>),
    /// `t...`.
    Repeated,
    Notation(Box<Mixfix<'a>>),
    /// What joins the parts of a rule.
    Connective(Connective),
    /// `_` in a rule, with the position of the metavariable that it is.
    Wildcard(usize),
    /// One of its arguments, which may have no name of its own here.
    Index(Index),
}

/// A use of notation.
pub struct Mixfix<'a> {
    /// The positions of the operators that are written so.
    pub operators: &'a [usize],
    /// The text in each place, and how many of the parts that is.
    pub places: SmallVec<[(Cursor<'a>, usize); 3]>,
}

pub struct Binder<'a> {
    pub name: Cursor<'a>,
    pub is_list: bool,
    pub sort: Option<Sort>,
    /// Whether it is the `y` of `x. y. t`.
    pub follows_a_dot: bool,
}

/// An argument, taken apart.
pub struct Argument<'p, 'a> {
    pub binders: SmallVec<[&'p Binder<'a>; 2]>,
    pub body: PhraseId,
    /// The `...` after it.
    pub dots: Option<Cursor<'a>>,
    /// Its binders, or else the head of its body.
    pub start: Cursor<'a>,
}

impl<'a> Phrases<'a> {
    /// Reserves room by the length of `text`, since growing takes much of the time for a small term.
    pub fn for_text(text: &str) -> Self {
        let nodes = (text.len() / 4).min(4_096);
        Phrases { nodes: Vec::with_capacity(nodes), binders: Vec::with_capacity(nodes / 2) }
    }

    #[inline]
    pub fn add(
        &mut self,
        head: Cursor<'a>,
        form: Form<'a>,
        parts: SmallVec<[PhraseId; 2]>,
    ) -> PhraseId {
        self.nodes.push(Phrase { head, form, parts });
        self.nodes.len() - 1
    }

    #[inline]
    pub fn argument(&self, mut id: PhraseId) -> Argument<'_, 'a> {
        let mut dots = None;
        let mut binders = SmallVec::new();
        if let Phrase { form: Form::Repeated, head, parts } = &self.nodes[id] {
            dots = Some(*head);
            id = parts[0];
        }
        let start = self.nodes[id].head;
        while let Phrase { form: Form::Bound(positions), parts, .. } = &self.nodes[id] {
            binders.extend(&self.binders[positions.clone()]);
            id = parts[0];
        }
        Argument { binders, body: id, dots, start }
    }
}

impl Argument<'_, '_> {
    /// Whether it or one of its binders has `...`.
    #[inline]
    pub fn is_dotted(&self) -> bool {
        self.dots.is_some() || self.binders.iter().any(|binder| binder.is_list)
    }

    /// The dots after it and after each of its binders.
    pub fn all_dots(&self) -> Dots {
        let binders = self.binders.iter().map(|binder| binder.is_list.then(Name::default));
        Dots::new(self.dots.map(|_| Name::default()), binders)
    }
}
