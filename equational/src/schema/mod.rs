//! Axioms that stand for infinitely many equations, their *members*.
//!
//! An axiom with lists has a member for each choice of lengths, and `'plus' computes addition` has one
//! for each pair of integers. A member is an ordinary equation, made when it is needed, so the logic
//! needs no new rule.
//!
//! A schema is stored as an [`Equation`] in which each list has length 1, and a wrapper marks each
//! argument that was written with `...`. So sorts, imports and definitions treat it like any other.
//! The wrappers are in no signature, so the kernel takes no term that has one.
//!
//! | file | holds |
//! |---|---|
//! | `computes` | the member for two literals |
//! | `template` | an equation with lists, and what its dots mean |
//! | `analysis` | which lists must have one length |
//! | `expand` | the member at given lengths |
//! | `fit` | the lengths at which a side could match a term |

mod analysis;
mod computes;
mod expand;
mod fit;
mod template;

use soas_families::{LiteralKind, Mismatch};
use soas_initial::Term;
use soas_initial::tree::Tree;
use soas_signatures::literal::TooLarge;
use soas_signatures::{Computation, Literal, Operation, Signature, Variety};

use crate::Equation;
pub use computes::Computes;
pub use fit::{Fitting, Sight};
pub use template::{DeclaredLengths, Item, Lists, Misuse, MisusedList, Sum, Template};

/// Which of the equations that an axiom stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Member {
    /// For an axiom with lists, their lengths in order of first appearance. Lists that must have one
    /// length count once. An axiom with none has no lengths.
    Lengths(Vec<usize>),
    /// For an operator that computes, its two arguments.
    Operands(Literal, Literal),
}

/// Why an axiom has no such member.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoMember {
    /// The member is of another kind than the axiom's, or nothing is computed there, as in division by zero.
    #[error("the axiom says nothing of that case")]
    Undefined,
    /// The result would be too large.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The number of lengths is wrong, or they are too long.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
}

/// What an equation with lists or a computed result stands for.
#[derive(Debug)]
pub enum Schema {
    /// An equation for each choice of lengths.
    Lists(Box<Lists>),
    /// An equation for each pair of literals.
    Computes(Computes),
}

impl Schema {
    /// What `equation` stands for, if that is more than itself, and makes sense in `signature`.
    pub fn of(equation: &Equation, signature: &Signature) -> Option<Schema> {
        if let Some((operation, computation)) = equation.computation() {
            let computes = Computes::new(operation, computation, signature.literals())?;
            return Some(Schema::Computes(computes));
        }
        if !equation.is_schema() {
            return None;
        }
        let lists = Lists::of(equation).ok()?;
        Some(Schema::Lists(Box::new(lists)))
    }

    /// Some member: the one where each list has one element, or a small computation.
    pub fn sample(&self) -> Member {
        match self {
            Schema::Lists(lists) => Member::Lengths(vec![1; lists.lengths()]),
            Schema::Computes(computes) => {
                let one =
                    if computes.kind() == LiteralKind::Strings { "a".into() } else { 1.into() };
                Member::Operands(Literal::clone(&one), one)
            }
        }
    }

    /// The ordinary equation that is this `member`.
    pub fn member(&self, member: &Member) -> Result<Equation, NoMember> {
        match (self, member) {
            (Schema::Lists(lists), Member::Lengths(lengths)) => Ok(lists.at(lengths)?),
            (Schema::Computes(computes), Member::Operands(a, b)) => computes.at(a, b),
            _ => Err(NoMember::Undefined),
        }
    }

    /// The members whose sides could match these terms, as far as they are given. Where lists stand
    /// side by side, the first is shortest in the first member, and a split that fails gives a `None`.
    pub fn attempts<'a>(
        &'a self,
        sides: [Option<&'a Term>; 2],
    ) -> Box<dyn Iterator<Item = Option<Member>> + 'a> {
        match self {
            Schema::Lists(lists) => {
                let mut fitting = lists.fitting(sides.map(|side| side.map(Term::tree)));
                Box::new(std::iter::from_fn(move || {
                    if fitting.is_done() {
                        return None;
                    }
                    let lengths = fitting.try_next(&mut look);
                    Some(lengths.map(Member::Lengths))
                }))
            }
            Schema::Computes(computes) => {
                Box::new(std::iter::once(sides[0].and_then(|t| computes.operands(t))))
            }
        }
    }
}

fn look<'t>(tree: &&'t Tree, wanted: &Operation) -> Sight<&'t Tree> {
    match tree.operation() {
        Some(found) if Sight::<&Tree>::is_alike(wanted, found) => {
            Sight::Found(found.lengths().to_vec(), tree.arguments().iter().collect())
        }
        _ => Sight::Other,
    }
}

impl Equation {
    /// Whether it stands for many equations, as one with lists does, or `'plus' computes addition`.
    /// Its sides are then no terms of the signature; [`Lemma::member`](crate::Lemma::member) gives ordinary ones.
    pub fn is_schema(&self) -> bool {
        let is_wrapper = |operation: Operation| {
            matches!(operation.operator().variety(), Variety::Dots(_) | Variety::Result(_))
        };
        self.metavariables().iter().any(|m| !m.dots().is_empty())
            || self.operations().any(is_wrapper)
    }

    /// The operation that it says computes something, and what.
    #[doc(hidden)]
    pub fn computation(&self) -> Option<(&Operation, Computation)> {
        match self.right().operation()?.operator().variety() {
            Variety::Result(computation) => Some((self.left().operation()?, *computation)),
            _ => None,
        }
    }
}
