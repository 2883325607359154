//! The literals and the sorts that are tried where any would do.

use fastrand::Rng;
use indexmap::IndexSet;
use num_bigint::BigInt;
use soas_families::{LiteralKind, Sort};
use soas_signatures::{Literal, Operator, Signature};

use super::generator::Generator;
use crate::machine::{Mode, Tables};

/// The literals of one sort that most cases have, the likeliest first. Being few, they are often equal.
pub struct Pool {
    pub sort: u32,
    literals: Vec<u32>,
    /// Any one, from which others are made.
    first: Operator,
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

/// Each number of bits is about as likely, so more cases fill in ever larger ranges.
fn any_integer(random: &mut Rng) -> BigInt {
    let magnitude = match random.u32(..8) {
        0 => (BigInt::from(1) << WORD_BITS[random.usize(..WORD_BITS.len())]) + random.i32(-1..=1),
        1 => BigInt::from(random.u128(..) >> random.u32(56..112)),
        _ => BigInt::from(random.u32(..) >> random.u32(16..30)),
    };
    if random.u32(..3) == 0 { -magnitude } else { magnitude }
}

fn any_string(random: &mut Rng) -> String {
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
const SORT_DEPTH: usize = 3;

impl Generator<'_> {
    /// The number of a literal of the sort of `pool`. The small cases have its first two.
    pub fn any_literal(&mut self, pool: &Pool) -> Option<u32> {
        self.sampled.literals = true;
        let machine = &mut self.machine;
        let Mode::Guessing { random, .. } = &mut machine.mode else {
            return Some(pool.literals[machine.choose(2) as usize]);
        };
        if self.takes_wide_literals && random.u32(..4) > 0 {
            let value = match pool.first.literal()?.kind() {
                LiteralKind::Integers => Literal::from(any_integer(random)),
                _ => Literal::from(any_string(random)),
            };
            machine.guesses += 1;
            return Some(machine.heap.tables.literal(&pool.first.with_literal(value)?.generic()));
        }
        let among = if machine.choose(3) < 2 { 3 } else { pool.literals.len() };
        Some(pool.literals[machine.choose(among as u32) as usize])
    }

    /// A sort for one that nothing settles. The small cases have one for each constructor, on the first base sort.
    pub fn any_sort(&mut self) -> Option<Sort> {
        self.sampled.sorts = true;
        let signature = &self.machine.system.signature;
        let bases = signature.base_sorts();
        let first = bases.first()?;
        if let Mode::Guessing { random, .. } = &mut self.machine.mode {
            return random_sort(signature, &bases, random, SORT_DEPTH);
        }
        let compound = signature.sorts().iter().filter(|constructor| constructor.arity() > 0);
        let mut sorts = bases.clone();
        sorts.extend(compound.filter_map(|own| own.apply(vec![first.clone(); own.arity()]).ok()));
        Some(sorts.swap_remove(self.machine.choose(sorts.len() as u32) as usize))
    }
}

fn random_sort(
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
