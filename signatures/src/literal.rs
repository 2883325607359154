//! Integers and strings, and what can be computed from them.

use std::fmt::{self, Write};
use std::sync::LazyLock;

pub use num_bigint::BigInt;
use num_bigint::BigUint;
use num_traits::{Euclid, Zero};
use soas_families::LiteralKind;

/// The decimal digits in an integer, whether it is written or computed.
pub const INTEGER_DIGITS: usize = 1_000_000;

/// The bytes in a string, whether it is written or computed.
pub const STRING_BYTES: usize = 16 << 20;

/// The value of a constant such as `42` or `"a"`. `Display` writes it as a syntax file does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Literal {
    /// An integer.
    Integer(BigInt),
    /// A string.
    String(String),
}

impl Literal {
    /// Which kind it is.
    pub fn kind(&self) -> LiteralKind {
        match self {
            Literal::Integer(_) => LiteralKind::Integers,
            Literal::String(_) => LiteralKind::Strings,
        }
    }

    /// The integer that it is, if it is one.
    pub fn as_integer(&self) -> Option<&BigInt> {
        if let Literal::Integer(integer) = self { Some(integer) } else { None }
    }

    /// The string that it is, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Literal::String(string) = self { Some(string) } else { None }
    }

    /// About how much memory it takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        match self {
            Literal::Integer(integer) => (integer.bits() / 8) as usize,
            Literal::String(string) => string.len(),
        }
    }

    fn within_limits(self) -> Result<Literal, TooLarge> {
        static BOUND: LazyLock<BigUint> =
            LazyLock::new(|| BigUint::from(10u8).pow(INTEGER_DIGITS as u32));
        let is_too_large = match &self {
            // A digit takes over three bits, so the bound is seldom needed.
            Literal::Integer(n) => n.bits() > 3 * INTEGER_DIGITS as u64 && *n.magnitude() >= *BOUND,
            Literal::String(string) => string.len() > STRING_BYTES,
        };
        if is_too_large { Err(TooLarge) } else { Ok(self) }
    }
}

/// The integer that `text` writes in decimal, unless it has more than [`INTEGER_DIGITS`].
pub fn parse_integer(text: &str) -> Option<BigInt> {
    /// Reading digit by digit is quadratic, so a long number is read in halves.
    fn magnitude(digits: &str) -> Option<BigUint> {
        if digits.len() < 4_000 {
            return digits.parse().ok();
        }
        let (high, low) = digits.split_at_checked(digits.len() / 2)?;
        Some(magnitude(high)? * BigUint::from(10u8).pow(low.len() as u32) + magnitude(low)?)
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    let significant = digits.trim_start_matches('0').len().max(1);
    let digits = digits
        .get(digits.len().checked_sub(significant)?..)
        .filter(|_| significant <= INTEGER_DIGITS)?;
    let value = BigInt::from(magnitude(digits)?);
    Some(if text.starts_with('-') { -value } else { value })
}

impl From<BigInt> for Literal {
    fn from(integer: BigInt) -> Literal {
        Literal::Integer(integer)
    }
}

impl From<i64> for Literal {
    fn from(integer: i64) -> Literal {
        Literal::Integer(integer.into())
    }
}

impl From<String> for Literal {
    fn from(string: String) -> Literal {
        Literal::String(string)
    }
}

impl From<&str> for Literal {
    fn from(string: &str) -> Literal {
        Literal::String(string.into())
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Literal::Integer(integer) => write!(f, "{integer}"),
            Literal::String(string) => {
                f.write_char('"')?;
                for c in string.chars() {
                    if c == '\'' { f.write_char(c)? } else { write!(f, "{}", c.escape_debug())? }
                }
                f.write_char('"')
            }
        }
    }
}

/// A result is over [`INTEGER_DIGITS`] or [`STRING_BYTES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "over the limit of {INTEGER_DIGITS} digits in an integer, or {STRING_BYTES} bytes in a string"
)]
pub struct TooLarge;

/// What an operator can be said to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are those of a syntax file")]
pub enum Computation {
    Addition,
    Subtraction,
    Multiplication,
    Division,
    Remainder,
    Less,
    Equality,
    Concatenation,
}

impl Computation {
    /// Each, with its name in a syntax file.
    pub const ALL: [(Computation, &str); 8] = [
        (Computation::Addition, "addition"),
        (Computation::Subtraction, "subtraction"),
        (Computation::Multiplication, "multiplication"),
        (Computation::Division, "division"),
        (Computation::Remainder, "remainder"),
        (Computation::Less, "less"),
        (Computation::Equality, "equality"),
        (Computation::Concatenation, "concatenation"),
    ];

    /// Its name in a syntax file.
    pub fn name(self) -> &'static str {
        Computation::ALL[self as usize].1
    }

    /// What it makes of two operands of this kind, if it takes those.
    pub fn result(self, operands: LiteralKind) -> Option<LiteralKind> {
        match self {
            Computation::Less | Computation::Equality => Some(LiteralKind::Integers),
            Computation::Concatenation => {
                Some(operands).filter(|&kind| kind == LiteralKind::Strings)
            }
            _ => Some(operands).filter(|&kind| kind == LiteralKind::Integers),
        }
    }

    /// Its value at `a` and `b`, if it has one. Division is Euclidean: a remainder is never negative.
    pub fn apply(self, a: &Literal, b: &Literal) -> Result<Option<Literal>, TooLarge> {
        use Computation::*;
        use Literal::{Integer, String};
        let truth = |holds: bool| Literal::from(i64::from(holds));
        let value = match (self, a, b) {
            (Addition, Integer(m), Integer(n)) => Integer(m + n),
            (Subtraction, Integer(m), Integer(n)) => Integer(m - n),
            (Multiplication, Integer(m), Integer(n)) => Integer(m * n),
            (Division, Integer(m), Integer(n)) if !n.is_zero() => Integer(m.div_euclid(n)),
            (Remainder, Integer(m), Integer(n)) if !n.is_zero() => Integer(m.rem_euclid(n)),
            (Less, Integer(m), Integer(n)) => truth(m < n),
            (Less, String(s), String(t)) => truth(s < t),
            (Equality, _, _) if a.kind() == b.kind() => truth(a == b),
            (Concatenation, String(s), String(t)) => String([&**s, t].concat()),
            _ => return Ok(None),
        };
        value.within_limits().map(Some)
    }
}
