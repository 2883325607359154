//! For a step that does not follow: what the cited equations would give instead.

use soas_families::{Name, Unifier};
use soas_initial::Term;
use soas_initial::tree::Symbol;

use super::Citation;
use crate::matching::{Direction, Matcher};
use crate::{Equation, Theorem};

const MOST_ABOVE: usize = 50;
const MOST_INSIDE: usize = 200;
const SHOWN: usize = 3;

struct Suggestion {
    /// The name of the equation, a subterm, and what that becomes.
    rewrite: (Name, Term, Term),
    /// Whether the side that matched is a bare metavariable. That matches everywhere, so it says least.
    is_bare: bool,
}

/// The subterm `place`, which is at `path` in `whole`, and those above it, nearest first. Then some inside it.
pub(super) fn near(whole: &Term, path: &[usize], place: Term) -> Vec<Term> {
    let mut pending = Vec::from_iter(place.arguments().rev());
    let mut near = vec![];
    let mut above = whole.clone();
    for &position in path {
        let Some(argument) = above.argument(position) else { break };
        near.push(above);
        above = argument;
    }
    near.push(place);
    near.reverse();
    near.truncate(MOST_ABOVE);
    for _ in 0..MOST_INSIDE {
        let Some(inside) = pending.pop() else { break };
        pending.extend(inside.arguments().rev());
        near.push(inside);
    }
    near
}

/// The first few things that the equations `by` do to `places`: (name, from, to).
pub(super) fn suggestions(
    goal: &Equation,
    by: &[Citation],
    places: &[Term],
) -> Vec<(Name, Term, Term)> {
    let mut found: Vec<Suggestion> = vec![];
    for place in places {
        for citation in by {
            let lemma = &citation.lemma;
            let sides = [lemma.pattern().left(), lemma.pattern().right()];
            for (direction, side) in Direction::BOTH.into_iter().zip(sides) {
                let Some(theorem) = apply(goal, citation, direction, place) else { continue };
                let result = theorem.equation().right().clone();
                let rewrite = (lemma.name().clone(), place.clone(), result);
                let is_bare = !matches!(side.tree().symbol(), Some(Symbol::Operation(_)));
                if found.iter().all(|known| known.rewrite != rewrite) {
                    found.push(Suggestion { rewrite, is_bare });
                }
            }
        }
    }
    if found.iter().all(|suggestion| suggestion.is_bare) {
        found.truncate(1);
    } else {
        found.retain(|suggestion| !suggestion.is_bare);
        found.truncate(SHOWN);
    }
    found.into_iter().map(|suggestion| suggestion.rewrite).collect()
}

/// An instance of the cited equation that starts at `place`.
fn apply(
    goal: &Equation,
    citation: &Citation,
    direction: Direction,
    place: &Term,
) -> Option<Theorem> {
    citation.lemma.members_for(direction.sides(place, None)).find_map(|member| {
        let matcher = Matcher::new(&member, place.context(), false);
        let solution =
            matcher.solve(direction, place, None, &citation.hints, &Unifier::default())?;
        matcher.theorem(&solution, direction, goal.metavariables(), place.sort())
    })
}
