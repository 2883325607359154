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
        let (left, right) = (equation.left(), equation.right());
        let operation = left.operation().filter(|f| f.arguments().len() == 2)?;
        let is_plain = operation.lengths().is_empty() && !operation.operator().binds();
        (is_plain && left.size() <= 5 && left.size() == right.size()).then_some(())?;
        let [these, those] =
            [left, right].map(|side| unknowns(side.tree(), operation, side.context().len()));
        let (these, those) = (these?, those?);
        let is_once_in =
            |all: &[Unknown], one| all.iter().filter(|other| *other == one).count() == 1;
        these.iter().all(|one| is_once_in(&these, one) && is_once_in(&those, one)).then_some(())?;
        // Which of three stands outside the brackets.
        let outer = |side: &Term| if side.tree().arguments()[0].size() == 1 { 0 } else { 2 };
        match these.len() {
            2 => (these != those).then_some(Law::Commutativity),
            _ if these[outer(left)] == those[outer(right)] => None,
            _ if these != those => Some(Law::Regroups),
            _ => Some(if outer(right) == 0 { Law::NestsRight } else { Law::NestsLeft }),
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
        let (sort, nothing) = (&operation.arguments().first()?.sort, &Context::EMPTY);
        let names =
            ["a", "b", "c"].map(|name| Metavariable::new(name, Context::EMPTY, sort.clone()));
        let [a, b, c] = &names.each_ref().map(|m| Term::hole(m, nothing));
        let f = |x: &Term, y: &Term| Term::apply(operation, nothing, [x.clone(), y.clone()]).ok();
        let (swaps, groups): (Vec<_>, Vec<_>) =
            lemmas.into_iter().partition(|(law, _)| *law == Law::Commutativity);

        let (ab, ba) = (f(a, b)?, f(b, a)?);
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
                so_far.tr(&Theorem::congruence(theory, &names, now, vec![(path, step)]).ok()?).ok()
            };
            let same = Theorem::eq(theory, &names, &start).ok()?;
            let inside = swapped(&same, vec![inner])?;
            Some([same.clone(), swapped(&same, vec![])?, swapped(&inside, vec![])?, inside])
        };
        let associate = |lemma: &Lemma| {
            let (starts, ends) = (variants(f(&ab, c)?, 0)?, variants(f(a, &f(b, c)?)?, 1)?);
            starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end))).find_map(
                |(start, end)| {
                    let [from, to] = [start, end].map(|variant| variant.equation().right());
                    let step = Direction::BOTH
                        .into_iter()
                        .find_map(|way| lemma.apply(way, &names, from, Some(to)))?;
                    chained([start.clone(), step, end.sy()])
                },
            )
        };
        let theirs = groups.iter().filter(|(_, lemma)| lemma.theorem().theory().is(theory));
        let (group, associativity) =
            { theirs }.find_map(|(_, lemma)| Some((lemma, associate(lemma)?))).unzip();
        let by = group.into_iter().chain([swap]).cloned().collect();
        Some(Laws { operation: operation.clone(), congruence, commutativity, associativity, by })
    }
}

/// One after the other, without those that change nothing.
pub(super) fn chained(links: impl IntoIterator<Item = Theorem>) -> Option<Theorem> {
    let is_idle = |link: &Theorem| link.equation().left() == link.equation().right();
    let mut links = links.into_iter();
    let first = links.next()?;
    links.filter(|link| !is_idle(link)).try_fold(first, |so_far, next| {
        if is_idle(&so_far) { Some(next) } else { so_far.tr(&next).ok() }
    })
}
