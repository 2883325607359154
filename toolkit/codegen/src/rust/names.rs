//! Legal and distinct Rust identifiers.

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

/// `name` as ASCII words, the first of which starts with a letter. If it has none, `prefix` comes first.
fn words(name: &str, prefix: &str) -> String {
    let spelt = |c: char| {
        let letter = c.to_lowercase().next().and_then(|lower| {
            GREEK.split(' ').nth(u32::from(lower).checked_sub('α'.into())? as usize)
        });
        let plain: String =
            [c].into_iter().nfkd().filter(|&part| !is_combining_mark(part)).collect();
        match WORDS
            .iter()
            .find(|(symbols, _)| symbols.contains(c))
            .map(|(_, word)| *word)
            .or(letter)
        {
            Some(word) => format!(" {word} "),
            None if plain.is_ascii() => plain,
            None => format!(" u{:x} ", u32::from(c)),
        }
    };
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
