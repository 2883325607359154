//! Choosing the lengths of lists and the values of literals.

use soas_families::LiteralKind;
use soas_laws::Trial;

use crate::literal::BigInt;
use crate::{Literal, Operation};

/// Strings that look like variables, like other literals or like the punctuation around them, and
/// ones that reading a file could change. Enumeration takes the first two.
const STRINGS: [&str; 17] = [
    "", "x", "y", "x1", "x'", "x_", "0", "a b", "\"", "\\", "\n", "a--b", "x |- y", "), ",
    "e\u{301}", "’", "λ",
];

/// The length of a list. It is often 0, and now and then long.
pub fn length(trial: &mut Trial) -> usize {
    let lengths = [(0, 4), (1, 4), (2, 6), (3, 2), (5, 1)];
    trial.weighted(&lengths[..if trial.is_exhaustive() { 3 } else { 5 }]).unwrap_or(0)
}

/// A literal. An integer is mostly small enough to be taken for an index, and sometimes just too
/// large for a machine word.
pub fn literal(trial: &mut Trial, kind: LiteralKind) -> Literal {
    let is_rare = !trial.is_exhaustive() && trial.odds(1, 1);
    match (kind, is_rare) {
        (LiteralKind::Strings, _) => {
            STRINGS[trial.pick(if is_rare { STRINGS.len() } else { 2 })].into()
        }
        (_, false) => (trial.pick(2) as i64).into(),
        (_, true) => {
            let size: BigInt = BigInt::from(1) << [1, 2, 31, 63, 64, 200][trial.pick(6)];
            let near: BigInt = size + trial.pick(3) - 1;
            Literal::Integer(if trial.odds(1, 1) { -near } else { near })
        }
    }
}

/// `operation` at some lengths, or some other literal of its sort.
#[inline]
pub fn sibling(trial: &mut Trial, operation: Operation) -> Operation {
    if let Some(first) = operation.literal() {
        let other = operation.operator().with_literal(literal(trial, first.kind()));
        return other.map_or(operation, |operator| operator.generic());
    }
    if operation.lengths().is_empty() {
        return operation;
    }
    let lengths = Vec::from_iter(operation.lengths().iter().map(|_| length(trial)));
    operation.at_lengths(&lengths).unwrap_or(operation)
}
