//! Which equations say that an operator is commutative or associative, and those laws in one form.

use soas_families::{Context, Index, Metavariable};
use soas_initial::Term;
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::Operation;

use crate::matching::Direction;
use crate::{Equation, Lemma, Theorem};

/// An equation whose sides join the same two or three unknowns with one binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// `f(a, b) = f(b, a)`.
    Commutativity,
    /// `f(f(a, b), c) = f(a, f(b, c))`.
    NestsRight,
    /// The same, from right to left.
    NestsLeft,
    /// Any other that is associativity once arguments may be swapped, as `f(a, f(b, c)) = f(b, f(a, c))` is.
    Regroups,
}

impl Law {
    /// Which law `equation` is, if any.
    pub fn of(equation: &Equation) -> Option<Law> {
        let left = equation.left();
        let right = equation.right();
        let operation = left.operation()?;
        let is_plain_binary = operation.arguments().len() == 2
            && operation.lengths().is_empty()
            && !operation.operator().binds();
        if !is_plain_binary || left.size() > 5 || left.size() != right.size() {
            return None;
        }
        let these = unknowns(left.tree(), operation, left.context().len())?;
        let those = unknowns(right.tree(), operation, right.context().len())?;
        let is_once_in =
            |all: &[Unknown], one| all.iter().filter(|other| *other == one).count() == 1;
        if !these.iter().all(|one| is_once_in(&these, one) && is_once_in(&those, one)) {
            return None;
        }
        if these.len() == 2 {
            return if these == those { None } else { Some(Law::Commutativity) };
        }
        // Which of three stands outside the brackets.
        let outer = |side: &Term| if side.tree().arguments()[0].size() == 1 { 0 } else { 2 };
        if these[outer(left)] == those[outer(right)] {
            None
        } else if these != those {
            Some(Law::Regroups)
        } else if outer(right) == 0 {
            Some(Law::NestsRight)
        } else {
            Some(Law::NestsLeft)
        }
    }
}

/// Whether `lemma`, which is a [`Law`], has its own two sides as an instance. One that declares `z : E` and
/// does not use it has none if `E` has no term.
pub(super) fn can_be_used(lemma: &Lemma) -> bool {
    let Ok(closed) = lemma.equation().closed() else { return false };
    let shown = closed.left().metavariables();
    // Whether a polymorphic one can depends on its sorts, so that is left to `Laws::derive`.
    let is_polymorphic = closed.left().operation().is_some_and(|f| !f.sorts().is_empty());
    shown.len() == closed.metavariables().len()
        || is_polymorphic
        || lemma.apply(Direction::Forward, &shown, closed.left(), Some(closed.right())).is_some()
}

#[derive(PartialEq)]
enum Unknown<'a> {
    Variable(Index),
    Metavariable(&'a Metavariable),
}

/// The leaves of `tree`, if it has nothing but those and `operation`.
fn unknowns<'a>(tree: &'a Tree, operation: &Operation, scope: usize) -> Option<Vec<Unknown<'a>>> {
    match (tree.symbol(), tree.arguments()) {
        (None, _) => Some(vec![Unknown::Variable(tree.index(scope)?)]),
        (Some(Symbol::Metavariable(m)), []) => Some(vec![Unknown::Metavariable(m)]),
        (Some(Symbol::Operation(f)), [a, b]) if f == operation => {
            let mut all = unknowns(a, operation, scope)?;
            all.extend(unknowns(b, operation, scope)?);
            Some(all)
        }
        _ => None,
    }
}

/// The laws of one operation f, each over just the metavariables that it shows.
#[derive(Clone)]
pub(super) struct Laws {
    pub operation: Operation,
    /// `f(a, b) ≈ f(a, b)`, whose instances are congruence.
    pub congruence: Theorem,
    /// `f(a, b) ≈ f(b, a)`.
    pub commutativity: Theorem,
    /// `f(f(a, b), c) ≈ f(a, f(b, c))`.
    pub associativity: Option<Theorem>,
    /// The lemmas that those come from.
    pub by: Vec<Lemma>,
}

impl Laws {
    /// `None` unless one of `lemmas` makes `operation` commutative.
    pub fn derive(operation: &Operation, lemmas: Vec<&(Law, Lemma)>) -> Option<Laws> {
        let sort = &operation.arguments().first()?.sort;
        let nothing = &Context::EMPTY;
        let names =
            ["a", "b", "c"].map(|name| Metavariable::new(name, Context::EMPTY, sort.clone()));
        let [a, b, c] = &names.each_ref().map(|m| Term::hole(m, nothing));
        let f = |x: &Term, y: &Term| Term::apply(operation, nothing, [x.clone(), y.clone()]).ok();
        let (swaps, groups): (Vec<_>, Vec<_>) =
            lemmas.into_iter().partition(|(law, _)| *law == Law::Commutativity);

        let ab = f(a, b)?;
        let ba = f(b, a)?;
        let (swap, commutativity) = swaps.iter().find_map(|(_, lemma)| {
            Some((lemma, lemma.apply(Direction::Forward, &names[..2], &ab, Some(&ba))?))
        })?;
        let theory = commutativity.theory();
        let congruence = Theorem::eq(theory, &names[..2], &ab).ok()?;

        // The four ways to write `start` by swaps, where its brackets are at `inner`.
        let variants = |start: Term, inner: usize| {
            let swapped = |so_far: &Theorem, path: Vec<usize>| {
                let now = so_far.equation().right();
                let place = crate::derived::subterm(now, &path)?;
                let step = swap.apply(Direction::Forward, &names, &place, None)?;
                let link = Theorem::congruence(theory, &names, now, vec![(path, step)]).ok()?;
                so_far.tr(&link).ok()
            };
            let same = Theorem::eq(theory, &names, &start).ok()?;
            let inside = swapped(&same, vec![inner])?;
            Some([same.clone(), swapped(&same, vec![])?, swapped(&inside, vec![])?, inside])
        };
        // Associativity, if `lemma` takes some variant of its left side to some variant of its right.
        let associate = |lemma: &Lemma| {
            let starts = variants(f(&ab, c)?, 0)?;
            let ends = variants(f(a, &f(b, c)?)?, 1)?;
            for start in &starts {
                for end in &ends {
                    let from = start.equation().right();
                    let to = end.equation().right();
                    let apply = |direction| lemma.apply(direction, &names, from, Some(to));
                    if let Some(step) = Direction::BOTH.into_iter().find_map(apply)
                        && let Some(proof) = chained([start.clone(), step, end.sy()])
                    {
                        return Some(proof);
                    }
                }
            }
            None
        };
        let mut associativity = None;
        let mut by = vec![];
        for (_, lemma) in groups {
            if lemma.theorem().theory().is(theory)
                && let Some(proof) = associate(lemma)
            {
                associativity = Some(proof);
                by.push(lemma.clone());
                break;
            }
        }
        by.push(swap.clone());
        Some(Laws { operation: operation.clone(), congruence, commutativity, associativity, by })
    }
}

/// Joins `links` by transitivity, leaving out those that change nothing.
pub(super) fn chained(links: impl IntoIterator<Item = Theorem>) -> Option<Theorem> {
    let is_idle = |link: &Theorem| link.equation().left() == link.equation().right();
    let mut links = links.into_iter();
    let mut so_far = links.next()?;
    for next in links {
        if is_idle(&next) {
            continue;
        }
        so_far = if is_idle(&so_far) { next } else { so_far.tr(&next).ok()? };
    }
    Some(so_far)
}
