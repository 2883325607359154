//! Whether one rule can rewrite a node that another's left side looks at.

use soas_families::deep;
use soas_initial::tree::{Symbol, Tree};
use soas_signatures::Instantiation;

use super::rules::RewriteRule;
use soas_families::Unifier;

impl RewriteRule {
    /// Whether some term matches this left side, and `inner`'s at one of its nodes. A rule does not
    /// overlap itself at the root. Each copy of a repeated metavariable counts as a new one.
    pub fn is_overlapped_by(&self, inner: &RewriteRule) -> bool {
        let apart = &mut Instantiation::flexible(
            inner.lemma.sort_variables(),
            self.lemma.sort_variables().len(),
        );
        let left = inner.lemma.pattern().left().instantiate(apart);
        let root = self.lemma.pattern().left().tree();
        let mut places =
            if std::ptr::eq(self, inner) { root.arguments().iter().collect() } else { vec![root] };
        while let Some(place) = places.pop() {
            if let Some(Symbol::Operation(_)) = place.symbol() {
                if unify(place, left.tree(), 0, &mut Unifier::default()) {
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

/// Whether `pattern` has an instance that mentions no index among `bound` but the `parameters`.
fn can_fill(pattern: &Tree, parameters: &[Tree], bound: std::ops::Range<usize>) -> bool {
    match pattern {
        Tree::Node(node) if matches!(node.symbol(), Symbol::Metavariable(_)) => true,
        Tree::Node(node) => node.children().all(|(child, binds)| {
            deep(|| can_fill(child, parameters, bound.start + binds..bound.end + binds))
        }),
        variable => {
            !bound.contains(&(variable.indices() - 1))
                || parameters.iter().any(|p| p.indices() + bound.start == variable.indices())
        }
    }
}
