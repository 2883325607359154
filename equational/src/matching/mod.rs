//! Sort-directed second-order matching.
//!
//! A side of a lemma is matched by walking it together with the target. A metavariable applied to
//! distinct bound variables, a *pattern*, then has at most one solution, and it is read off. Any
//! other occurrence, such as `f[g[x], h[x]]`, waits until the patterns are done; `flexible` then
//! searches for it. No solution mentions a variable bound inside the match, other than by a parameter.
//!
//! So `lam(x. app(f, x))` matches `lam(y. app(g, y))`, with `g` for `f`. It does not match
//! `lam(y. app(y, y))`, as `f` has no parameter for `y`. But `lam(x. b[x])` does, with `app(x, x)` for `b[x]`.

mod flexible;
mod instance;

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use soas_families::{Context, Index, Level, Map, Metavariable, Name, Unifier, deep};
use soas_initial::tree::{Symbol, Tree};
use soas_initial::{Head, Term};

use crate::{Lemma, Theorem};

/// Which way an equation is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From its left side to its right.
    Forward,
    /// From its right side to its left.
    Backward,
}

impl Direction {
    /// Both, forward first.
    pub const BOTH: [Direction; 2] = [Direction::Forward, Direction::Backward];

    /// Which of `from` and `to` the left side must match, and which the right.
    pub(crate) fn sides<'t>(self, from: &'t Term, to: Option<&'t Term>) -> [Option<&'t Term>; 2] {
        if self == Direction::Forward { [Some(from), to] } else { [to, Some(from)] }
    }
}

/// `with name := term`: part of an instance, given by hand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hint {
    /// One of the lemma's metavariables or variables.
    pub name: Name,
    /// In the metavariable's parameters, then `local` variables, then the context of the proof.
    pub term: Term,
    /// How many variables stand for binders above the place, which are found by name.
    pub local: usize,
}

impl Hint {
    /// `name := term`.
    pub fn new(name: Name, term: Term, local: usize) -> Hint {
        Hint { name, term, local }
    }
}

/// The work that matching may do, beyond some for each node of the targets. Patterns need none.
const EFFORT: usize = 20_000;

/// One attempt to match a lemma at one place.
pub(crate) struct Matcher<'a> {
    lemma: &'a Lemma,
    /// The context at the place: what solutions may mention besides their parameters.
    delta: &'a Context,
    /// Whether the targets have flexible sort variables.
    loose: bool,
    effort: Cell<usize>,
}

/// A partial solution.
#[derive(Clone)]
pub(crate) struct Solution<'a> {
    pub sorts: Unifier,
    /// For each metavariable of the lemma, a term in Π + Δ.
    terms: Vec<Option<Term>>,
    waiting: Vec<Occurrence<'a>>,
    is_hinted: bool,
}

/// An occurrence of a metavariable that is not a pattern.
#[derive(Clone)]
struct Occurrence<'a> {
    metavariable: usize,
    arguments: &'a [Tree],
    /// The target's variable for each binder of the lemma above here, outermost first.
    binders: Vec<Level>,
    target: Term,
}

impl<'a> Matcher<'a> {
    pub fn new(lemma: &'a Lemma, delta: &'a Context, loose: bool) -> Self {
        Matcher { lemma, delta, loose, effort: Cell::new(0) }
    }

    fn metavariables(&self) -> &'a [Metavariable] {
        self.lemma.pattern().metavariables()
    }

    /// A way for the lemma to rewrite `from`, and to give `to` if that is given.
    pub fn solve(
        &self,
        direction: Direction,
        from: &Term,
        to: Option<&Term>,
        hints: &[Hint],
        sorts: &Unifier,
    ) -> Option<Solution<'a>> {
        let left = self.lemma.pattern().left().tree();
        let right = self.lemma.pattern().right().tree();
        let (first, second) =
            if direction == Direction::Forward { (left, right) } else { (right, left) };
        // Most attempts end at the root, before anything is allocated.
        let fits = |pattern: &Tree, target: &Term| match pattern.symbol() {
            Some(Symbol::Operation(wanted)) => {
                target.operation().is_some_and(|found| found.key() == wanted.key())
            }
            _ => true,
        };
        if !fits(first, from) || to.is_some_and(|to| !fits(second, to)) {
            return None;
        }
        let nodes = from.size().saturating_add(to.map_or(0, Term::size));
        self.effort.set(EFFORT.saturating_add(nodes.min(1 << 24) * 8));
        let mut solution = Solution {
            sorts: sorts.clone(),
            terms: vec![None; self.metavariables().len()],
            waiting: vec![],
            is_hinted: !hints.is_empty(),
        };
        let matched = self.rigid(&mut solution, first, &mut vec![], from)
            && to.is_none_or(|to| self.rigid(&mut solution, second, &mut vec![], to))
            && hints.iter().all(|hint| self.hint(&mut solution, hint).is_some());
        if matched { self.search(solution) } else { None }
    }

    /// Matches all that needs no search.
    fn rigid(
        &self,
        solution: &mut Solution<'a>,
        pattern: &'a Tree,
        binders: &mut Vec<Level>,
        target: &Term,
    ) -> bool {
        let scope = target.context().len();
        let Tree::Node(node) = pattern else {
            return target.tree().level(scope) == Some(bound(pattern, binders));
        };
        match node.symbol() {
            Symbol::Metavariable(m) => {
                solution.sorts.unify(m.sort(), target.sort())
                    && self.occurrence(solution, m, node.arguments(), binders, target)
            }
            Symbol::Operation(wanted) => {
                let Some(found) = target.operation() else { return false };
                if !wanted.matches(found, &mut solution.sorts) {
                    return false;
                }
                for ((pattern, count), target) in node.children().zip(target.arguments()) {
                    binders.extend((scope..scope + count).map(Level));
                    let matched = deep(|| self.rigid(solution, pattern, binders, &target));
                    binders.truncate(binders.len() - count);
                    if !matched {
                        return false;
                    }
                }
                true
            }
        }
    }

    /// Matches `m[arguments]` with `target` if it is a pattern, and otherwise leaves it waiting.
    fn occurrence(
        &self,
        solution: &mut Solution<'a>,
        m: &Metavariable,
        arguments: &'a [Tree],
        binders: &[Level],
        target: &Term,
    ) -> bool {
        let Some(metavariable) = self.lemma.position(m) else {
            return false;
        };
        if !is_pattern(arguments) {
            solution.waiting.push(Occurrence {
                metavariable,
                arguments,
                binders: binders.to_vec(),
                target: target.clone(),
            });
            return true;
        }
        let levels: Vec<_> = arguments.iter().map(|argument| bound(argument, binders)).collect();
        self.abstracted(target, &levels)
            .is_some_and(|body| self.assign(solution, metavariable, body))
    }

    /// Makes `body` the solution of `metavariable`. If it has one already, the two must agree.
    fn assign(&self, solution: &mut Solution, metavariable: usize, body: Term) -> bool {
        match &solution.terms[metavariable] {
            Some(known) => same(known, &body, self.loose, &mut solution.sorts),
            None => {
                solution.terms[metavariable] = Some(body);
                true
            }
        }
    }

    /// `target` with the variables at `levels` as its parameters, unless it has other bound variables.
    fn abstracted(&self, target: &Term, levels: &[Level]) -> Option<Term> {
        let scope = target.context().len();
        let outer = self.delta.len();
        if levels.iter().map(|level| level.0).eq((outer..scope).rev()) {
            return Some(target.clone());
        }
        if levels.is_empty() {
            return target.strengthen(scope - outer);
        }
        let entry = |level: &Level| {
            target
                .context()
                .get(Index(scope - 1 - level.0))
                .map(|(name, sort)| (name.clone(), sort.clone()))
        };
        let context = &levels.iter().filter_map(entry).collect::<Context>() + self.delta;
        let positions: FxHashMap<_, _> = levels.iter().copied().zip(0..).collect();
        reindexed(target, &context, |level| {
            if level.0 < outer {
                Some(context.len() - 1 - level.0)
            } else {
                positions.get(&level).copied()
            }
        })
    }

    /// Takes `hint` as the solution of its metavariable. If that has one already, the two must agree.
    fn hint(&self, solution: &mut Solution, hint: &Hint) -> Option<()> {
        let metavariable = self.metavariables().iter().position(|m| *m.name() == hint.name)?;
        let m = &self.metavariables()[metavariable];
        let given = hint.term.context();
        let count = m.parameters().len();
        // Where each variable of the hint is in Π + Δ.
        let place = |index: usize| match index.checked_sub(count) {
            None => Some(index),
            Some(local) if local < hint.local => {
                let (name, _) = given.get(Index(index))?;
                Some(count + self.delta.find(name)?.index().0)
            }
            Some(_) => (count + self.delta.len() + index).checked_sub(given.len()),
        };
        if let Some(known) = &solution.terms[metavariable] {
            // Sorts are left out of this comparison, as the hint was read without knowing them.
            let placed = hint
                .term
                .tree()
                .map_free(given.len(), &mut |index| place(index).unwrap_or(usize::MAX));
            let agrees = placed.is_equal_but_for_sorts(known.tree(), known.context().len());
            return if agrees { Some(()) } else { None };
        }
        let context = m.parameters() + self.delta;
        let mut sorts = solution.sorts.clone();
        if !sorts.unify(hint.term.sort(), m.sort()) {
            return None;
        }
        for v in hint.term.free_variables() {
            let (_, sort) = context.get(Index(place(v.index().0)?))?;
            if !sorts.unify(v.sort(), sort) {
                return None;
            }
        }
        let term = hint.term.instantiate(&mut sorts.on(sorts.bound()));
        let context = context.map_sorts(|sort| sorts.resolve(sort));
        solution.terms[metavariable] =
            Some(reindexed(&term, &context, |level| place(given.len() - 1 - level.0))?);
        solution.sorts = sorts;
        Some(())
    }
}

impl Lemma {
    /// An instance of the lemma that starts at `t`, and ends at `to` if that is given, as a theorem over `metavariables`.
    pub fn apply(
        &self,
        direction: Direction,
        metavariables: &[Metavariable],
        t: &Term,
        to: Option<&Term>,
    ) -> Option<Theorem> {
        let instance = |lemma: &Lemma| {
            let matcher = Matcher::new(lemma, t.context(), false);
            let solution = matcher.solve(direction, t, to, &[], &Unifier::default())?;
            matcher.theorem(&solution, direction, metavariables, t.sort())
        };
        if self.schema().is_none() {
            return instance(self);
        }
        self.members_for(direction.sides(t, to)).find_map(|member| instance(&member))
    }
}

/// Whether these arguments of a metavariable in a closed term are distinct variables.
pub fn is_pattern(arguments: &[Tree]) -> bool {
    let mut seen = FxHashSet::default();
    arguments
        .iter()
        .all(|a| a.symbol().is_none() && (arguments.len() == 1 || seen.insert(a.indices())))
}

/// The target's variable for a `variable` that the lemma binds.
fn bound(variable: &Tree, binders: &[Level]) -> Level {
    binders[binders.len() - variable.indices()]
}

/// `t` in `context`, where `index` says what each free variable becomes, if it has a place there.
fn reindexed(t: &Term, context: &Context, index: impl Fn(Level) -> Option<usize>) -> Option<Term> {
    let mut moved = FxHashMap::default();
    for v in t.free_variables() {
        let image = context.var(Index(index(v.level())?)).ok()?;
        moved.insert(v.index(), image);
    }
    t.rename(&Map::new(t.context(), context, move |v| moved[&v.index()].clone())).ok()
}

/// Whether the two have the same head, once flexible sorts are bound as needed.
pub(crate) fn same_head(a: &Term, b: &Term, sorts: &mut Unifier) -> bool {
    match (a.head(), b.head()) {
        (Head::Variable(v), Head::Variable(w)) => v.index() == w.index(),
        (Head::Operation(f), Head::Operation(g)) => f.matches(g, sorts),
        (f, g) => f == g,
    }
}

/// Whether the two are equal, or if they are `loose`, can be made so by binding sorts.
fn same(a: &Term, b: &Term, loose: bool, sorts: &mut Unifier) -> bool {
    // The sorts of unused parameters may still differ, so the contexts are left out.
    if !loose && a.context() == b.context() {
        return a == b;
    }
    same_head(a, b, sorts)
        && deep(|| a.arguments().zip(b.arguments()).all(|(a, b)| same(&a, &b, loose, sorts)))
}
