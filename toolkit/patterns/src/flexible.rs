//! Some of the matches of a side that is no pattern, such as `f[g[x], h[x]]`.
//!
//! At each node of its target, a metavariable either gives one of its arguments or copies the node
//! (Huet and Lang). Where an argument is known to fit it is always taken, which leaves few matches.
//!
//! So `f[a]`, with `a` a constant, matches `g(a, a)` only by `f[x] := g(x, x)`, and not by `g(x, a)`.

use smallvec::SmallVec;

use super::{Assignment, Expr, ExprHead};

/// The most matches, whole or partial, that are kept.
const MOST: usize = 48;

/// A part of the side, and what it has to match.
struct Goal<'a> {
    side: &'a Expr,
    target: &'a Expr,
    /// How many of the side's binders are above it.
    depth: usize,
}

/// Ways to fill so many `variables` that make `side` equal to `target`.
pub fn flexible_matches(side: &Expr, variables: usize, target: &Expr) -> Vec<Assignment> {
    let mut found = Assignment::new(variables);
    let mut waiting = vec![];
    if !rigid(&mut found, Goal { side, target, depth: 0 }, &mut waiting) {
        return vec![];
    }
    let mut all = vec![found];
    for goal in waiting {
        let ExprHead::Variable(variable) = goal.side.head else { continue };
        let mut extended = vec![];
        for found in all {
            if found.get(variable).is_some() {
                extended.push(found);
            } else {
                let ways = bodies(found, &goal.side.arguments, goal.target, goal.depth, 0);
                for (mut found, body) in ways.into_iter().take(MOST - extended.len()) {
                    found.set(variable, body);
                    extended.push(found);
                }
            }
            if extended.len() == MOST {
                break;
            }
        }
        all = extended;
    }
    all.retain(|found| found.apply_small(side).is_ok_and(|instance| instance == *target));
    all
}

/// Matches the parts that are patterns, and leaves the others `waiting`.
fn rigid<'a>(
    found: &mut Assignment,
    Goal { side, target, depth }: Goal<'a>,
    waiting: &mut Vec<Goal<'a>>,
) -> bool {
    if side.is_pattern() {
        return found.matches(side, target, depth);
    }
    if side.is_variable() {
        waiting.push(Goal { side, target, depth });
        return side.sort == target.sort;
    }
    let depth = depth + side.binds();
    let mut parts = side.arguments.iter().zip(&target.arguments);
    side.head == target.head
        && parts.all(|(side, target)| rigid(found, Goal { side, target, depth }, waiting))
}

/// Bodies that give `target` for these `arguments`, each with the match that it needs. Above `target`
/// are `depth` binders of the side, and then `under` more that the body has copied.
fn bodies(
    found: Assignment,
    arguments: &[Expr],
    target: &Expr,
    depth: usize,
    under: usize,
) -> Vec<(Assignment, Expr)> {
    let outside = target.map_loose(0, &mut |index, sort, inner| {
        Some(Expr::bound(index.checked_sub(under)? + inner, sort))
    });
    let mut all = vec![];
    let mut is_forced = false;
    for (position, argument) in arguments.iter().enumerate() {
        let mut next = found.clone();
        if let Some(outside) = &outside
            && outside.head != ExprHead::Bind
            && outside.sort == argument.sort
            && argument.is_pattern()
            && next.matches(argument, outside, depth)
        {
            is_forced |= next.filled() == found.filled();
            all.push((next, Expr::bound(under + position, target.sort)));
        }
    }
    if is_forced {
        return all;
    }
    let head = match target.head {
        ExprHead::Bound(index) if index >= under + depth => {
            ExprHead::Bound(index - depth + arguments.len())
        }
        ExprHead::Bound(index) if index >= under => return all,
        head => head,
    };
    let mut copies = vec![(found, SmallVec::<[Expr; 2]>::new())];
    for part in &target.arguments {
        let mut longer = vec![];
        for (found, before) in copies {
            let ways = bodies(found, arguments, part, depth, under + target.binds());
            for (found, body) in ways.into_iter().take(MOST - longer.len()) {
                longer.push((found, before.iter().cloned().chain([body]).collect()));
            }
            if longer.len() == MOST {
                break;
            }
        }
        copies = longer;
    }
    all.extend(
        copies.into_iter().map(|(found, parts)| (found, Expr::new(head, target.sort, parts))),
    );
    all
}
