//! The instances of something polymorphic.

use soas_families::Sort;
use soas_patterns::tuples;
use soas_signatures::Instantiation;

/// Each way to choose one of `sorts` for each of the sort `variables`.
pub fn instantiations<'a>(
    variables: &'a [Sort],
    sorts: &'a [Sort],
) -> impl Iterator<Item = Instantiation> {
    tuples(vec![sorts.len(); variables.len()]).map(|tuple| {
        let chosen = tuple.into_iter().map(|position| sorts[position].clone());
        variables.iter().cloned().zip(chosen).collect()
    })
}
