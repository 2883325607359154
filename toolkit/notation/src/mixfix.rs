//! Mixfix notation, as in Agda: `_⊕_`, `¬_`, `⟨_,_⟩`, or a bare symbol applied by juxtaposition.
//!
//! Printing leaves out the brackets that the fixities make needless. With `_+_ l20` and `_*_ l30`:
//!
//! ```text
//! add(a, mult(b, c))   a + b * c     the inner operator binds more tightly
//! mult(a, add(b, c))   a * (b + c)   it binds less tightly
//! add(add(a, b), c)    a + b + c     the same fixity, on the side to which it groups
//! add(a, add(b, c))    a + (b + c)   the same fixity, on the other side
//! ```

use std::fmt::{self, Write};

use crate::Name;

/// Which way a chain of operators of one level groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// To the left.
    Left,
    /// To the right.
    Right,
    /// Neither: a chain needs brackets.
    Neither,
}

/// How tightly an operator binds, written `l20`, `r30` or `20`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    /// Higher levels bind more tightly.
    pub level: i32,
    /// What happens between equal levels.
    pub associativity: Associativity,
}

impl Fixity {
    /// That of juxtaposition, which binds more tightly than any declared operator.
    pub const APPLICATION: Fixity =
        Fixity { level: i32::MAX, associativity: Associativity::Neither };

    /// Reads `l20`, `r30` or `20`.
    pub fn parse(text: &str) -> Option<Fixity> {
        let (associativity, digits) = match text.split_at_checked(1) {
            Some(("l", digits)) => (Associativity::Left, digits),
            Some(("r", digits)) => (Associativity::Right, digits),
            _ => (Associativity::Neither, text),
        };
        // Read as an `i16`, a declared level stays below that of `APPLICATION`.
        Some(Fixity { level: digits.parse::<i16>().ok()?.into(), associativity })
    }
}

impl fmt::Display for Fixity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.associativity {
            Associativity::Left => write!(f, "l{}", self.level),
            Associativity::Right => write!(f, "r{}", self.level),
            Associativity::Neither => write!(f, "{}", self.level),
        }
    }
}

/// A pattern with an underscore for each argument, or with none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    /// The pattern, such as `_⊕_`.
    pub pattern: Name,
    /// The declared fixity. Without one, the level is 20.
    pub fixity: Option<Fixity>,
}

/// Where an argument stands, which decides whether it needs brackets.
#[derive(Clone, Copy)]
pub enum Position {
    /// Between two words, or alone.
    Enclosed,
    /// At the `Left` or `Right` end of an operator with this fixity.
    Edge(Associativity, Fixity),
}

impl Position {
    /// The place of an argument to juxtaposition, where anything compound needs brackets.
    pub const ATOM: Position = Position::Edge(Associativity::Right, Fixity::APPLICATION);
}

impl Notation {
    /// The pattern without its underscores.
    pub fn symbol(&self) -> String {
        self.pattern.replace('_', "")
    }

    /// Whether the pattern has a place for each of `arity` arguments.
    pub fn is_mixfix(&self, arity: usize) -> bool {
        arity > 0 && self.pattern.matches('_').count() == arity
    }

    /// How tightly it binds with `arity` arguments; `None` if it never needs brackets.
    pub fn binding(&self, arity: usize) -> Option<Fixity> {
        if !self.is_mixfix(arity) {
            return if arity > 0 { Some(Fixity::APPLICATION) } else { None };
        }
        let usual = Fixity { level: 20, associativity: Associativity::Neither };
        // A pattern with a word at each end, such as `⟨_,_⟩`, is its own brackets.
        let open = self.pattern.starts_with('_') || self.pattern.ends_with('_');
        if open { Some(self.fixity.unwrap_or(usual)) } else { None }
    }

    /// Writes the notation at `place`, calling `argument` with each argument's number and place.
    /// One that `is_empty`, as a list may be, gets no space of its own.
    #[doc(hidden)]
    pub fn write<W: Write + ?Sized>(
        &self,
        out: &mut W,
        place: Position,
        arity: usize,
        is_empty: impl Fn(usize) -> bool,
        mut argument: impl FnMut(&mut W, usize, Position) -> fmt::Result,
    ) -> fmt::Result {
        let binding = self.binding(arity);
        let bracketed = match (place, binding) {
            (Position::Edge(side, outer), Some(inner)) => {
                // Brackets, unless it binds more tightly or continues a chain on the side where that groups.
                inner.level <= outer.level && !(inner == outer && side == outer.associativity)
            }
            _ => false,
        };
        out.write_str(if bracketed { "(" } else { "" })?;
        if self.is_mixfix(arity) {
            // `_⊕_` splits into "", "⊕" and "". Argument `i` stands between the words `i` and `i + 1`.
            let words: Vec<_> = self.pattern.split('_').collect();
            out.write_str(words[0])?;
            for (i, around) in words.windows(2).enumerate() {
                let is_at_start = i == 0 && around[0].is_empty();
                let place = match binding {
                    Some(fixity) if is_at_start => Position::Edge(Associativity::Left, fixity),
                    Some(fixity) if around[1].is_empty() => {
                        Position::Edge(Associativity::Right, fixity)
                    }
                    _ => Position::Enclosed,
                };
                out.write_str(if is_at_start || is_empty(i) { "" } else { " " })?;
                argument(out, i, place)?;
                if !around[1].is_empty() {
                    write!(out, " {}", around[1])?;
                }
            }
        } else {
            out.write_str(&self.pattern)?;
            for i in 0..arity {
                out.write_char(' ')?;
                argument(out, i, Position::ATOM)?;
            }
        }
        out.write_str(if bracketed { ")" } else { "" })
    }
}
