//! A sentence on how a wrong result differs from the right one.
//!
//! The two are walked side by side, with the term that the function was given, down to their first difference.
//! To put `y` for `x` in `lam(y. x)` should give `lam(z. y)`. If it gave `lam(y. y)`, the walk ends in the body,
//! where a bound variable stands for a free one, and the sentence is "`y` was captured".

use soas_ast::{Reference, SimpleTree};
use soas_families::Sort;
use soas_initial::tree::Symbol;
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::subject::Subject;

/// A term, in two forms.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub tree: &'a Unchecked,
    /// With the user's names and indices.
    pub simple: &'a SimpleTree,
}

impl<'a> Side<'a> {
    fn arguments(self) -> impl Iterator<Item = Side<'a>> {
        let trees = match self.tree {
            Unchecked::Node(node) => &node.arguments[..],
            Unchecked::Var(_) => &[],
        };
        trees.iter().zip(self.simple.arguments()).map(|(tree, simple)| Side { tree, simple })
    }
}

/// What went wrong first, in making `yours` and not `expected` from `before`. The free variables
/// that were to be `replaced` come each with its index and its name.
pub fn diagnose(
    subject: &Subject,
    replaced: Vec<(usize, &str)>,
    before: &Scoped,
    expected: &Scoped,
    yours: Side,
) -> String {
    let question = Question { replaced, has_several_sorts: subject.variable_sorts.len() > 1 };
    let root = Place { before: Some(&before.tree), depth: 0, sort: before.sort() };
    let mut path = vec![];
    let expected = Side { tree: &expected.tree, simple: &subject.export(expected) };
    let sentence = question.at(root, expected, yours, &mut path);
    // In a small tree the place is plain to see.
    if path.len() < 2 { sentence } else { format!("{sentence}, in {}", path.join(" of ")) }
}

struct Question<'a> {
    replaced: Vec<(usize, &'a str)>,
    /// Whether an index is to be named with its sort.
    has_several_sorts: bool,
}

/// Where the first difference is.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// What the term had there; nothing inside an image.
    before: Option<&'a Unchecked>,
    depth: usize,
    sort: Option<&'a Sort>,
}

impl<'a> Place<'a> {
    /// The place of the argument at `position`, where `symbol` is expected here.
    fn argument(self, symbol: &'a Symbol, position: usize) -> Place<'a> {
        let before = match self.before {
            Some(Unchecked::Node(old)) => old.arguments.get(position),
            _ => None,
        };
        let sort = match symbol {
            Symbol::Operation(operation) => Some(&operation.arguments()[position].sort),
            Symbol::Metavariable(_) => None,
        };
        Place { before, depth: self.depth + symbol.binds(position), sort }
    }
}

impl Question<'_> {
    /// Whether the term had a variable at `place` that was to be replaced.
    fn is_replaced(&self, place: Place) -> bool {
        let Some(Unchecked::Var(index)) = place.before else { return false };
        let Some(free) = index.checked_sub(place.depth) else { return false };
        self.replaced.iter().any(|(replaced, _)| *replaced == free)
    }

    /// The sentence on the first difference at or below `place`. Adds the way there to `path`, innermost first.
    fn at(&self, mut place: Place, expected: Side, yours: Side, path: &mut Vec<String>) -> String {
        if self.is_replaced(place) {
            if let Some(variable) = yours.simple.reference()
                && place.before == Some(yours.tree)
                && !is_unshifted(place, expected)
            {
                let or_twice = if self.replaced.len() > 1 {
                    ", or its image was replaced in turn"
                } else {
                    ""
                };
                return format!("{} was not replaced{or_twice}", self.name(place, variable));
            }
            place.before = None;
        }
        match (expected.tree, yours.tree) {
            (Unchecked::Node(right), Unchecked::Node(wrong))
                if right.symbol.is_equal_but_for_sorts(&wrong.symbol) =>
            {
                let name = expected.simple.operator().split('[').next().unwrap_or_default();
                let pairs = expected.arguments().zip(yours.arguments());
                for (position, (expected, yours)) in pairs.enumerate() {
                    if expected.tree != yours.tree {
                        let inside = place.argument(&right.symbol, position);
                        let sentence = self.at(inside, expected, yours, path);
                        path.push(format!("subtree {} of `{name}`", position + 1));
                        return sentence;
                    }
                }
                "it differs".into()
            }
            (&Unchecked::Var(right), _) => match yours.simple.reference() {
                Some(Reference::Index(_)) => self.wrong_index(place, right, expected.simple, yours),
                _ => self.wrong_name(place, right, expected.simple, yours),
            },
            _ => format!("{} became {}", root(expected.simple), root(yours.simple)),
        }
    }

    /// The sentence where the variable at the index `right` is expected, and `yours` is not an index.
    fn wrong_name(&self, place: Place, right: usize, expected: &SimpleTree, yours: Side) -> String {
        let name = expected.name();
        let is_bound = right < place.depth;
        let is_hidden =
            is_bound && place.before.is_some() && self.replaced.iter().any(|(_, x)| *x == name);
        match *yours.tree {
            _ if is_hidden && !yours.simple.name().starts_with(name) => {
                "a bound variable was replaced, as if it were the free one".into()
            }
            Unchecked::Var(wrong) if wrong < place.depth.min(right) => {
                format!("`{}` was captured", yours.simple.name())
            }
            Unchecked::Var(_) if is_bound => {
                format!("`{}` no longer refers to its own binder", yours.simple.name())
            }
            Unchecked::Var(_) => {
                format!("the free variable `{name}` became `{}`", yours.simple.name())
            }
            _ => format!("a variable that should have stayed became {}", root(yours.simple)),
        }
    }

    /// The same, where `yours` is another index.
    fn wrong_index(
        &self,
        place: Place,
        right: usize,
        expected: &SimpleTree,
        yours: Side,
    ) -> String {
        let wrong = self.name(place, Reference::Index(yours.simple.index()));
        let index = expected.index();
        let why = match (place.before, yours.tree) {
            (None, &Unchecked::Var(wrong)) if wrong < place.depth.min(right) => {
                "the substituted term was not shifted enough, so it was captured"
            }
            (None, _) => "the substituted term was shifted wrongly",
            _ if right < place.depth => "it is bound, and must stay as it is",
            _ => "a free index was moved wrongly",
        };
        format!("{wrong} should be {index}: {why}")
    }

    fn name(&self, place: Place, variable: Reference) -> String {
        match (variable, place.sort) {
            (Reference::Name(name), _) => format!("`{name}`"),
            (Reference::Index(index), Some(sort)) if self.has_several_sorts => {
                format!("the `{sort}` index {index}")
            }
            (Reference::Index(index), _) => format!("the index {index}"),
        }
    }
}

/// Whether an index that looks unchanged could as well be an image that was not shifted.
fn is_unshifted(place: Place, expected: Side) -> bool {
    let Some(Unchecked::Var(old)) = place.before else { return false };
    let Unchecked::Var(right) = expected.tree else { return false };
    place.depth > 0 && *right == old + place.depth
}

/// What a sentence calls the root of `tree`.
fn root(tree: &SimpleTree) -> String {
    match (tree.reference(), tree.value()) {
        (Some(_), _) => "a variable".into(),
        (_, Some(value)) => format!("`{value}`"),
        _ if tree.arguments().count() == tree.children().len() => format!("`{}`", tree.operator()),
        _ => format!("`{}` of {} arguments", tree.operator(), tree.arguments().count()),
    }
}
