//! An equation with lists: what each `...` repeats, and which lists must have one length.
//!
//! Each `...` gets a number, its [`Length`]. Here they are written in:
//!
//! ```text
//! b : (*...⁰).*, a...¹ |> call(fun(x...² . b[x...³]), a...⁴) = b[a...⁵]
//!
//! 3 repeats x, so it is as long as 2       3 fills the parameters of b, so it is as long as 0
//! 4 repeats a, so it is as long as 1
//! 5 repeats a, so it is as long as 1       5 fills the parameters of b, so it is as long as 0
//! ```
//!
//! So all six are in one *class*, and a member has just one length. At length 2 it is
//! `call(fun(x y. b[x, y]), a1, a2) = b[a1, a2]`. But `append(list(a...), list(b...)) = list(a..., b...)`
//! has two classes, as nothing ties `a` to `b`. The length of its last `list` is a [`Sum`] of the two.

use soas_families::Name;
use soas_signatures::Operation;

use crate::Equation;

/// One `...`, by its number. Those that must agree are then put in one class.
pub type Length = usize;

/// An equation with lists.
#[derive(Debug)]
pub struct Lists {
    pub(super) equation: Equation,
    pub(super) sides: [Template; 2],
    /// The lists of each metavariable.
    pub(super) declared: Vec<DeclaredLengths>,
    /// For each `...`, the position of its length among those of a member.
    pub(super) classes: Vec<usize>,
    /// The lengths that each operator of the left side has.
    pub(super) left_sums: Vec<Sum>,
}

/// Where a metavariable has lists.
#[derive(Clone, Debug)]
pub struct DeclaredLengths {
    /// Its length, if it is a list itself.
    pub whole: Option<Length>,
    /// The same for each of its parameters.
    pub parameters: Vec<Option<Length>>,
}

/// A term with lists. A list in it means its element for the nearest `...` around it.
#[derive(Debug)]
pub enum Template {
    /// A variable, by the level that it has when every length is 1.
    Variable(usize),
    /// A metavariable, by its position among those declared, and its arguments.
    Metavariable(usize, Vec<Item>),
    /// An operation, a sum for each length that its operator has, and its arguments.
    Operation(Operation, Vec<Sum>, Vec<Item>),
}

/// An argument as it was written.
#[derive(Debug)]
pub struct Item {
    /// The `...` after it.
    pub repeats: Option<Length>,
    /// Its binders from the left, each with its `...`.
    pub binders: Vec<(Name, Option<Length>)>,
    /// What stands under them.
    pub body: Template,
}

/// The length of `a, b..., c, d...`.
#[derive(Clone, Debug)]
pub struct Sum {
    /// How many items have no `...`.
    pub singles: usize,
    /// The `...` of each of the other items.
    pub lists: Vec<Length>,
}

/// A `...` that makes no sense, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MisusedList {
    /// How many nodes come before the place, through the left side and then the right.
    pub node: usize,
    /// What is wrong there.
    pub misuse: Misuse,
}

/// What can be wrong with a `...`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant means")]
pub enum Misuse {
    #[error("this is a list, so it needs `...` after it, or after a term around it")]
    Undotted,
    #[error("`...` repeats a term for each element of the lists in it, and this has none")]
    NothingToRepeat,
    #[error(
        "lists of lists are not supported: repeat one metavariable for each inner term, as in `outer(r...)`, \
         and take that apart in a rule or an equation of its own"
    )]
    Nested,
    #[error("`{0}` takes no list in this place")]
    NoListHere(Name),
    #[error("the lists of `{0}` must have one length, and these can differ")]
    Disagreement(Name),
    #[error("`{0}` needs `...` after each argument that it declares as a list, and after no other")]
    Parameters(Name),
    #[error("a side of a rule, or of an equation with lists, has at most {LARGEST_SIDE} nodes")]
    TooLarge,
}

/// Templates are dropped by plain recursion; none written by hand comes near this size.
pub(super) const LARGEST_SIDE: usize = 1_000;

impl Lists {
    /// The equation as it was written.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// Its left and right sides.
    pub fn sides(&self) -> &[Template; 2] {
        &self.sides
    }

    /// The lists of each of its metavariables.
    pub fn declared(&self) -> &[DeclaredLengths] {
        &self.declared
    }

    /// The position of this `...` among the lengths of a member.
    pub fn class(&self, length: Length) -> usize {
        self.classes[length]
    }

    /// How many lengths a member has.
    pub fn lengths(&self) -> usize {
        self.classes.iter().max().map_or(0, |last| last + 1)
    }

    /// Whether a term that matches the left side shows every length.
    pub fn is_settled_by_left(&self) -> bool {
        let shown = |class| {
            self.left_sums.iter().flat_map(|sum| &sum.lists).any(|&l| self.classes[l] == class)
        };
        (0..self.lengths()).all(shown)
    }

    /// Whether the left side has two lists side by side, and so may match one term in several ways.
    pub fn has_splits(&self) -> bool {
        let differ = |pair: &[Length]| self.classes[pair[0]] != self.classes[pair[1]];
        self.left_sums.iter().any(|sum| sum.lists.windows(2).any(differ))
    }
}
