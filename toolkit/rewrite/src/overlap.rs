//! Whether one rule can rewrite a node that another's left side looks at.
//!
//! The left side `not(not(a))` is overlapped by `not(true)`: in `not(not(true))`, the second rewrites the
//! inner `not`, which the first needs. It is not overlapped by `and(true, b)`, which can apply only
//! inside what `a` stands for.

use soas_families::deep;
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::Instantiation;

use super::rules::{Family, RewriteRule};
use soas_families::Unifier;

impl RewriteRule {
    /// Whether some term matches this left side, and `inner`'s at one of its nodes. A rule does not
    /// overlap itself at the root. Each copy of a repeated metavariable counts as a new one. With lists
    /// it may say yes when the answer is no.
    pub fn is_overlapped_by(&self, inner: &RewriteRule) -> bool {
        let is_itself = std::ptr::eq(self, inner);
        match &self.family {
            Family::Lists(lists) if is_itself && lists.has_splits() => return true,
            Family::Computes(_) if inner.left.operation.literal().is_some() => return true,
            _ => {}
        }
        let apart = &mut Instantiation::flexible(&inner.sorts, self.sorts.len());
        let inner_left = inner.equation.left().instantiate(apart);
        let root = self.equation.left().tree();
        let mut places = if is_itself { root.arguments().iter().collect() } else { vec![root] };
        while let Some(place) = places.pop() {
            if let Some(Symbol::Operation(_)) = place.symbol() {
                if unify(place, inner_left.tree(), 0, &mut Unifier::default()) {
                    return true;
                }
                places.extend(place.arguments());
            }
        }
        false
    }
}

/// Whether two patterns have a common instance, `depth` binders below the root of `inner`.
fn unify(outer: &Tree, inner: &Tree, depth: usize, sorts: &mut Unifier) -> bool {
    match (outer.symbol(), inner.symbol()) {
        (Some(Symbol::Metavariable(_)), _) => can_fill(inner, outer.arguments(), 0..depth),
        // To the inner rule, the variables that are bound above its root are free.
        (_, Some(Symbol::Metavariable(_))) => can_fill(outer, inner.arguments(), 0..depth),
        (Some(Symbol::Operation(f)), Some(Symbol::Operation(g)))
            if has_dots(outer) || has_dots(inner) =>
        {
            f.operator().is_sibling_of(g.operator())
                && sorts.unify_all(f.sorts(), g.sorts())
                && (f.operator().binds()
                    || g.operator().binds()
                    || lists_unify(outer, inner, depth, sorts))
        }
        (Some(Symbol::Operation(f)), Some(Symbol::Operation(g))) => {
            let mut pairs = outer.arguments().iter().zip(inner.arguments()).zip(f.arguments());
            f.matches(g, sorts)
                && deep(|| {
                    pairs.all(|((a, b), place)| unify(a, b, depth + place.binders.len(), sorts))
                })
        }
        _ => outer.is(inner),
    }
}

fn has_dots(tree: &Tree) -> bool {
    tree.arguments().iter().any(|argument| argument.dotted().is_some())
}

/// Whether there is room for the single arguments of each in the other, and those at the two ends unify.
fn lists_unify(outer: &Tree, inner: &Tree, depth: usize, sorts: &mut Unifier) -> bool {
    let is_single = |tree: &Tree| tree.dotted().is_none();
    let has_room = |a: &Tree, b: &Tree| {
        has_dots(a)
            || b.arguments().iter().filter(|tree| is_single(tree)).count() <= a.arguments().len()
    };
    let these = outer.arguments().iter();
    let those = inner.arguments().iter();
    let are_single = |(a, b): &(&Tree, &Tree)| is_single(a) && is_single(b);
    let front = these.clone().zip(those.clone()).take_while(are_single);
    let back = these.rev().zip(those.rev()).take_while(are_single);
    let mut ends = front.chain(back);
    has_room(outer, inner)
        && has_room(inner, outer)
        && deep(|| ends.all(|(a, b)| unify(a, b, depth, sorts)))
}

/// Whether `pattern` has an instance that mentions no index among `bound` but the `parameters`.
fn can_fill(pattern: &Tree, parameters: &[Tree], bound: std::ops::Range<usize>) -> bool {
    match pattern {
        Tree::Node(node) if matches!(node.symbol(), Symbol::Metavariable(_)) => true,
        // The list may be empty.
        _ if pattern.dotted().is_some() => true,
        Tree::Node(node) => node.children().all(|(child, binds)| {
            deep(|| can_fill(child, parameters, bound.start + binds..bound.end + binds))
        }),
        variable => {
            !bound.contains(&(variable.indices() - 1))
                || parameters.iter().any(|p| {
                    p.dotted().is_some() || p.indices() + bound.start == variable.indices()
                })
        }
    }
}
