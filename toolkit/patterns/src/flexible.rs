//! Some of the matches of a side that is no pattern, such as `f[g[x], h[x]]`.
//!
//! At each node of its target, a metavariable either gives one of its arguments or copies the node
//! (Huet and Lang). Where an argument is known to fit it is always taken, which leaves few matches.

use smallvec::SmallVec;

use super::{Assignment, Expr, ExprHead};

/// The most matches, whole or partial, that are kept.
const MOST: usize = 48;

/// An occurrence of a variable, its target, and the number of the side's binders above it.
type Occurrence<'a> = (&'a Expr, &'a Expr, usize);

/// Ways to fill so many `variables` that make `side` equal to `target`.
pub fn flexible_matches(side: &Expr, variables: usize, target: &Expr) -> Vec<Assignment> {
    let (mut found, mut waiting) = (Assignment::new(variables), vec![]);
    if !rigid(&mut found, (side, target, 0), &mut waiting) {
        return vec![];
    }
    let mut all = vec![found];
    for (occurrence, target, depth) in waiting {
        let ExprHead::Variable(variable) = occurrence.head else { continue };
        let solve = |found: Assignment| match found.get(variable) {
            Some(_) => vec![found],
            None => {
                let with = |(mut found, body): (Assignment, Expr)| {
                    found.set(variable, body);
                    found
                };
                bodies(found, &occurrence.arguments, target, depth, 0)
                    .into_iter()
                    .map(with)
                    .collect()
            }
        };
        all = all.into_iter().flat_map(solve).take(MOST).collect();
    }
    all.retain(|found| found.apply_small(side).is_ok_and(|instance| instance == *target));
    all
}

/// Matches the parts that are patterns, and leaves the others `waiting`.
fn rigid<'a>(
    found: &mut Assignment,
    (side, target, depth): Occurrence<'a>,
    waiting: &mut Vec<Occurrence<'a>>,
) -> bool {
    if side.is_pattern() {
        return found.matches(side, target, depth);
    }
    if side.is_variable() {
        waiting.push((side, target, depth));
        return side.sort == target.sort;
    }
    let mut parts = side.arguments.iter().zip(&target.arguments);
    side.head == target.head
        && parts.all(|(part, target)| rigid(found, (part, target, depth + side.binds()), waiting))
}

/// Bodies that give `target` for these `arguments`. It is `under` so many binders of the whole target's own.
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
    let (mut all, mut is_forced) = (vec![], false);
    for (position, argument) in arguments.iter().enumerate() {
        let mut next = found.clone();
        if let Some(outside) = outside
            .as_ref()
            .filter(|part| part.head != ExprHead::Bind && part.sort == argument.sort)
            && argument.is_pattern()
            && next.matches(argument, outside, depth)
        {
            is_forced |= next.filled() == found.filled();
            all.push((next, Expr::bound(under + position, target.sort)));
        }
    }
    let head = match target.head {
        _ if is_forced => return all,
        ExprHead::Bound(index) if index >= under + depth => {
            ExprHead::Bound(index - depth + arguments.len())
        }
        ExprHead::Bound(index) if index >= under => return all,
        head => head,
    };
    let mut copies = vec![(found, SmallVec::<[Expr; 2]>::new())];
    for part in &target.arguments {
        let longer = copies.into_iter().flat_map(|(found, before)| {
            let ways = bodies(found, arguments, part, depth, under + target.binds());
            ways.into_iter()
                .map(move |(found, body)| (found, before.iter().cloned().chain([body]).collect()))
        });
        copies = longer.take(MOST).collect();
    }
    all.extend(
        copies.into_iter().map(|(found, parts)| (found, Expr::new(head, target.sort, parts))),
    );
    all
}
