//! Legal and distinct Rust identifiers.
//!
//! A name is first spelt in ASCII words, so `β→` is the variant `BetaArrow` and the function `beta_arrow`.
//! If those are taken, it is `BetaArrow2` and `beta_arrow_`.

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::names::Taken;

pub const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen \
    if impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield Self";

/// Common symbols, and the word for each.
const WORDS: [(&str, &str); 24] = [
    ("↣→⇒⟶⇾↦≻⊸⟹", "arrow"),
    ("⊗×", "times"),
    ("⊕+", "plus"),
    ("*∗⋆★", "star"),
    ("¬", "not"),
    ("∧&", "and"),
    ("∨|", "or"),
    ("⊤", "top"),
    ("⊥", "bottom"),
    ("𝟘", "zero"),
    ("𝟙", "one"),
    ("𝟚", "two"),
    ("'′", "prime"),
    ("?", "query"),
    ("!", "bang"),
    ("=≡≟", "equal"),
    ("<", "less"),
    (">", "greater"),
    ("∀", "all"),
    ("∃", "exists"),
    ("∂", "partial"),
    ("□", "square"),
    ("◇◊", "diamond"),
    ("ƛ", "lambda"),
];

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";

/// The English name of a Greek letter.
fn greek(c: char) -> Option<&'static str> {
    let lower = c.to_lowercase().next()?;
    let position = u32::from(lower).checked_sub('α'.into())?;
    GREEK.split(' ').nth(position as usize)
}

/// `c` in ASCII: as a word, or else without its accents, or else as its code.
fn spelt(c: char) -> String {
    if let Some((_, word)) = WORDS.iter().find(|(symbols, _)| symbols.contains(c)) {
        return format!(" {word} ");
    }
    if let Some(letter) = greek(c) {
        return format!(" {letter} ");
    }
    let plain: String = [c].into_iter().nfkd().filter(|&part| !is_combining_mark(part)).collect();
    if plain.is_ascii() { plain } else { format!(" u{:x} ", u32::from(c)) }
}

/// `name` as ASCII words. If they would not start with a letter, `prefix` comes first.
fn words(name: &str, prefix: &str) -> String {
    let words = name.chars().map(spelt).collect::<String>();
    if words.to_snake_case().starts_with(char::is_alphabetic) {
        words
    } else {
        format!("{prefix} {words}")
    }
}

/// A name for a type or a variant.
pub fn camel(name: &str, prefix: &str, taken: &mut Taken) -> String {
    let name = words(name, prefix).to_upper_camel_case();
    taken.take(|number| if number == 0 { name.clone() } else { format!("{name}{}", number + 1) })
}

/// A name for a function or a package.
pub fn snake(name: &str, prefix: &str, taken: &mut Taken) -> String {
    let name = words(name, prefix).to_snake_case();
    taken.take(|number| match number {
        0 => name.clone(),
        1 => format!("{name}_"),
        _ => format!("{name}_{number}"),
    })
}
