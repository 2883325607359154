//! The literals and the sorts that are tried where any would do.

use fastrand::Rng;
use indexmap::IndexSet;
use num_bigint::BigInt;
use soas_families::Sort;
use soas_signatures::{Literal, Operator, Signature};

use crate::machine::System;
use crate::machine::Tables;

/// The literals of one sort that most cases have, the likeliest first. Being few, they are often equal.
pub struct Pool {
    pub sort: u32,
    pub literals: Vec<u32>,
    /// Any one, from which others are made.
    pub first: Operator,
}

/// A pool for each sort of literals: a few small ones, those in `tables` with their neighbours, and a few more.
pub fn pools(signature: &Signature, tables: &mut Tables) -> Vec<Pool> {
    let mentioned = tables.literals.clone();
    let mut pools = vec![];
    for first in signature.literals() {
        let mut values = IndexSet::<Literal>::new();
        let is_integer = matches!(first.literal(), Some(Literal::Integer(_)));
        if is_integer {
            values.extend([0, 1, 2, -1].map(Literal::from));
        } else {
            values.extend(["a", "b", "c"].map(Literal::from));
        }
        for literal in mentioned.iter().filter(|literal| literal.sort() == first.sort()) {
            values.extend(literal.literal().cloned());
            if let Some(Literal::Integer(n)) = literal.literal() {
                values.extend([n + 1, n - 1].map(Literal::Integer));
            }
        }
        if is_integer {
            values.extend([3, -2, 5, 10, -7, 100].map(Literal::from));
        } else {
            values.extend(["", "ab", "d"].map(Literal::from));
        }
        let literals = values.into_iter().filter_map(|value| first.with_literal(value));
        let literals = literals.map(|literal| tables.literal(&literal.generic())).collect();
        pools.push(Pool { sort: tables.sort(first.sort()), literals, first: first.clone() });
    }
    pools
}

/// The bits of machine words, with and without a sign.
const WORD_BITS: [u32; 10] = [7, 8, 15, 16, 31, 32, 63, 64, 127, 128];

/// Every other attempt with wide literals starts with the next of 0, 1, -1, 2, -2 and so on, so that none of those is missed.
pub fn swept_integer(attempt: u64) -> Option<i64> {
    let position = i64::try_from(attempt / 2).ok()?;
    match (attempt % 2, position % 2) {
        (1, _) => None,
        (_, 1) => Some(position / 2 + 1),
        _ => Some(-position / 2),
    }
}

/// Each number of bits is about as likely, so more cases fill in ever larger ranges.
pub fn any_integer(random: &mut Rng) -> BigInt {
    let magnitude = match random.u32(..8) {
        0 => (BigInt::from(1) << WORD_BITS[random.usize(..WORD_BITS.len())]) + random.i32(-1..=1),
        1 => BigInt::from(random.u128(..) >> random.u32(56..112)),
        _ => BigInt::from(random.u32(..) >> random.u32(16..30)),
    };
    if random.u32(..3) == 0 { -magnitude } else { magnitude }
}

pub fn any_string(random: &mut Rng) -> String {
    const RARE: [char; 8] = [' ', '0', 'A', '_', '"', '\\', 'é', '∀'];
    let mut text = String::new();
    for _ in 0..random.usize(1..=6) {
        text.push(match random.u32(..8) {
            0 => RARE[random.usize(..RARE.len())],
            1 | 2 => random.lowercase(),
            _ => random.char('a'..='c'),
        });
    }
    text
}

/// How deep a random sort may be.
pub const SORT_DEPTH: usize = 3;

/// The base sorts, each constructor on the first of those, and the first few sorts that the rules name.
pub fn likely_sorts(system: &System) -> Vec<Sort> {
    const MOST_NAMED: usize = 32;
    let mut sorts = IndexSet::<Sort>::from_iter(system.signature.base_sorts());
    let Some(first) = sorts.first().cloned() else { return vec![] };
    for constructor in system.signature.sorts().iter().filter(|own| own.arity() > 0) {
        sorts.extend(constructor.apply(vec![first.clone(); constructor.arity()]).ok());
    }
    let most = sorts.len() + MOST_NAMED;
    for clause in &system.clauses {
        let equation = clause.equation();
        let variables = equation.sort_variables();
        let firsts = vec![first.clone(); variables.len()];
        for sort in Sort::parts(equation.metavariables().iter().map(|m| m.sort())) {
            if sorts.len() < most && !sort.arguments().is_empty() {
                sorts.insert(sort.substitute(&variables, &firsts));
            }
        }
    }
    sorts.into_iter().collect()
}

pub fn random_sort(
    signature: &Signature,
    bases: &[Sort],
    random: &mut Rng,
    depth: usize,
) -> Option<Sort> {
    let compound = Vec::from_iter(signature.sorts().iter().filter(|own| own.arity() > 0));
    if depth == 0 || compound.is_empty() || random.u32(..4) > 0 {
        return Some(bases[random.usize(..bases.len())].clone());
    }
    let constructor = compound[random.usize(..compound.len())];
    let arguments =
        (0..constructor.arity()).map(|_| random_sort(signature, bases, random, depth - 1));
    constructor.apply(arguments.collect::<Option<_>>()?).ok()
}
