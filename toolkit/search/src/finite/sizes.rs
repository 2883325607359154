//! The sizes of the sorts, and the shapes that they give to tables.
//!
//! Let `t` have two elements. The table of `app(f, a)` has two columns, and so four rows. The
//! argument of `lam(x. b)` has two *points*, x = 0 and x = 1, and takes a column for its value at each.

use soas_equational::Equation;
use soas_families::{Context, Sort};
use soas_signatures::{Argument, Operation};

/// No table could have so many columns.
const TOO_MANY_COLUMNS: usize = 1 << 12;

/// The number of elements of each sort.
#[derive(Clone, Debug)]
pub struct Sizes(pub Vec<(Sort, usize)>);

impl Sizes {
    pub fn of(&self, sort: &Sort) -> usize {
        self.0.iter().find(|(known, _)| known == sort).map_or(0, |(_, size)| *size)
    }

    pub fn has_empty_sort(&self) -> bool {
        self.0.iter().any(|(_, size)| *size == 0)
    }

    /// The sizes of the variables of `context`.
    pub fn each(&self, context: &Context) -> Vec<usize> {
        context.sorts().map(|sort| self.of(sort)).collect()
    }

    /// The number of tuples of values for `context`.
    pub fn points(&self, context: &Context) -> usize {
        count_tuples(&self.each(context))
    }

    /// How many values each column can have, in a table with a column for each point of each of
    /// the `places`. It is `None` if there are too many columns.
    pub fn columns<'a>(
        &self,
        places: impl IntoIterator<Item = (&'a Context, &'a Sort)>,
    ) -> Option<Vec<usize>> {
        let mut columns = vec![];
        for (binders, sort) in places {
            let points = self.points(binders);
            if columns.len().saturating_add(points) >= TOO_MANY_COLUMNS {
                return None;
            }
            columns.extend(std::iter::repeat_n(self.of(sort), points));
        }
        Some(columns)
    }
}

/// The binders and the sort of each argument.
pub fn places(operation: &Operation) -> impl Iterator<Item = (&Context, &Sort)> {
    operation.arguments().iter().map(|Argument { binders, sort }| (binders, sort))
}

/// The parameters and the sort of each metavariable.
pub fn declared(equation: &Equation) -> impl Iterator<Item = (&Context, &Sort)> {
    equation.metavariables().iter().map(|m| (m.parameters(), m.sort()))
}

/// The number of tuples that count up to `sizes`.
pub fn count_tuples(sizes: &[usize]) -> usize {
    sizes.iter().copied().fold(1, usize::saturating_mul)
}

/// The position of `digits` among the tuples that count up to `sizes`.
pub fn position(digits: impl IntoIterator<Item = usize>, sizes: &[usize]) -> usize {
    digits.into_iter().zip(sizes).fold(0, |position, (digit, size)| position * size + digit)
}
