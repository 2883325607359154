//! A sentence on how a wrong result differs from the right one.

use soas_ast::{Reference, SimpleTree};
use soas_families::Sort;
use soas_initial::tree::Symbol;
use soas_textbook::unchecked::{Scoped, Unchecked};

use crate::subject::Subject;

/// A term, and the same with the user's names and indices.
pub type Sides<'a> = (&'a Unchecked, &'a SimpleTree);

/// What went wrong first, in making `yours` and not `expected` from `before`. The free variables
/// that were to be `replaced` come each with its index and its name.
pub fn diagnose(
    subject: &Subject,
    replaced: Vec<(usize, &str)>,
    before: &Scoped,
    expected: &Scoped,
    yours: Sides,
) -> String {
    let question = Question { replaced, has_several_sorts: subject.variable_sorts.len() > 1 };
    let root = Place { before: Some(&before.tree), depth: 0, sort: before.sort() };
    let mut path = vec![];
    let sentence = question.at(root, (&expected.tree, &subject.export(expected)), yours, &mut path);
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

impl Question<'_> {
    /// Adds the way there to `path`, innermost first.
    fn at(
        &self,
        mut place: Place,
        expected: Sides,
        yours: Sides,
        path: &mut Vec<String>,
    ) -> String {
        let free = if let Some(Unchecked::Var(index)) = place.before {
            index.checked_sub(place.depth)
        } else {
            None
        };
        if self.replaced.iter().any(|(index, _)| Some(*index) == free) {
            if let Some(variable) = yours
                .1
                .reference()
                .filter(|_| place.before == Some(yours.0) && !is_unshifted(place, expected))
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
        match (expected.0, yours.0) {
            (Unchecked::Node(right), Unchecked::Node(wrong))
                if right.symbol.is_equal_but_for_sorts(&wrong.symbol) =>
            {
                let name = expected.1.operator().split('[').next().unwrap_or_default();
                let sides = right
                    .arguments
                    .iter()
                    .zip(expected.1.arguments())
                    .zip(wrong.arguments.iter().zip(yours.1.arguments()));
                let Some((position, (expected, yours))) =
                    sides.enumerate().find(|(_, (a, b))| a.0 != b.0)
                else {
                    return "it differs".into();
                };
                let before = if let Some(Unchecked::Node(old)) = place.before {
                    old.arguments.get(position)
                } else {
                    None
                };
                let sort = if let Symbol::Operation(o) = &right.symbol {
                    Some(&o.arguments()[position].sort)
                } else {
                    None
                };
                let inside =
                    Place { before, depth: place.depth + right.symbol.binds(position), sort };
                let sentence = self.at(inside, expected, yours, path);
                path.push(format!("subtree {} of `{name}`", position + 1));
                sentence
            }
            (&Unchecked::Var(right), wrong) => match (yours.1.reference(), wrong) {
                (Some(Reference::Index(_)), _) => self.wrong_index(place, right, expected.1, yours),
                _ => self.wrong_name(place, right, expected.1, yours),
            },
            _ => format!("{} became {}", root(expected.1), root(yours.1)),
        }
    }

    /// A variable should have been the one at `right`.
    fn wrong_name(
        &self,
        place: Place,
        right: usize,
        expected: &SimpleTree,
        yours: Sides,
    ) -> String {
        let (name, is_bound) = (expected.name(), right < place.depth);
        let is_hidden =
            is_bound && place.before.is_some() && self.replaced.iter().any(|(_, x)| *x == name);
        match *yours.0 {
            _ if is_hidden && !yours.1.name().starts_with(name) => {
                "a bound variable was replaced, as if it were the free one".into()
            }
            Unchecked::Var(wrong) if wrong < place.depth.min(right) => {
                format!("`{}` was captured", yours.1.name())
            }
            Unchecked::Var(_) if is_bound => {
                format!("`{}` no longer refers to its own binder", yours.1.name())
            }
            Unchecked::Var(_) => format!("the free variable `{name}` became `{}`", yours.1.name()),
            _ => format!("a variable that should have stayed became {}", root(yours.1)),
        }
    }

    fn wrong_index(
        &self,
        place: Place,
        right: usize,
        expected: &SimpleTree,
        yours: Sides,
    ) -> String {
        let (wrong, index) =
            (self.name(place, Reference::Index(yours.1.index())), expected.index());
        let why = match (place.before, yours.0) {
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
        match (variable, place.sort.filter(|_| self.has_several_sorts)) {
            (Reference::Name(name), _) => format!("`{name}`"),
            (Reference::Index(index), Some(sort)) => format!("the `{sort}` index {index}"),
            (Reference::Index(index), None) => format!("the index {index}"),
        }
    }
}

/// Whether an index that looks unchanged could as well be an image that was not shifted.
fn is_unshifted(place: Place, expected: Sides) -> bool {
    matches!((place.before, expected.0), (Some(Unchecked::Var(old)), Unchecked::Var(right)) if place.depth > 0 && *right == old + place.depth)
}

fn root(tree: &SimpleTree) -> String {
    match (tree.reference(), tree.value()) {
        (Some(_), _) => "a variable".into(),
        (_, Some(value)) => format!("`{value}`"),
        _ if tree.arguments().count() == tree.children().len() => format!("`{}`", tree.operator()),
        _ => format!("`{}` of {} arguments", tree.operator(), tree.arguments().count()),
    }
}
