//! Legal and distinct Agda names. Sorts, operators and equations share one name space there.
//!
//! `is_zero` becomes `is-zero`, as `_` marks a place in Agda. `2nd` becomes `′2nd`, and the keyword
//! `let` becomes `let′`. A name that is taken gets primes until it is free.

use rustc_hash::FxHashMap;
use soas_families::{Name, Sort};
use soas_language::Language;
use soas_notation::Notation;

use super::{EQUALITY, LIBRARY, SIGNATURE, SYNTAX};
use crate::names::Taken;

const KEYWORDS: &str = "= | -> → : ? \\ λ ∀ .. ... … ⦃ ⦄ ⦇ ⦈ abstract codata coinductive constructor data do eta-equality field forall \
    hiding import in inductive infix infixl infixr instance interleaved let macro module mutual no-eta-equality opaque open overlap \
    pattern postulate primitive private public quote quoteContext quoteGoal quoteTerm record renaming rewrite syntax tactic to \
    unfolding unquote unquoteDecl unquoteDef using variable where with Level Agda Soas";

pub struct AgdaNames {
    pub module: String,
    taken: Taken,
    pub sorts: FxHashMap<Name, String>,
    variables: FxHashMap<Name, String>,
    pub operators: FxHashMap<Name, OperatorNames>,
    pub equations: FxHashMap<Name, String>,
}

#[derive(Clone)]
pub struct OperatorNames {
    /// What makes a term: a constructor, or a function if the operator is derived.
    pub term: String,
    /// The constructor of `Operator`.
    pub symbol: String,
}

/// The words of the templates' code, and of the library's but for its one-letter local variables.
fn words_in_use() -> impl Iterator<Item = &'static str> {
    let words = |text: &'static str| {
        let lines = text.lines().filter(|line| !line.trim_start().starts_with("--"));
        lines.flat_map(|line| line.split(|c: char| c.is_whitespace() || "(){};._@".contains(c)))
    };
    let is_local = |word: &&str| word.chars().count() == 1 && word.starts_with(char::is_alphabetic);
    let library =
        LIBRARY.iter().flat_map(move |(_, text)| words(text)).filter(move |word| !is_local(word));
    library.chain([SIGNATURE, SYNTAX, EQUALITY].into_iter().flat_map(words))
}

/// Whether every version of Agda takes `c` as part of a name.
fn is_safe(c: char) -> bool {
    match c {
        '(' | ')' | '{' | '}' | ';' | '.' | '@' | '"' | '\\' | '`' | '_' | '\u{ad}' => false,
        '!'..='~' | '¡'..='ÿ' | '′'..='‷' | '←'..='⏿' | '─'..='⫿' => true,
        'Ā'..='ʸ'
        | 'Α'..='ω'
        | 'А'..='я'
        | 'ᴀ'..='ỿ'
        | '⁰'..='ₜ'
        | '℀'..='⅏'
        | 'ぁ'..='ヺ'
        | '一'..='龥'
        | '𝐀'..='𝟿' => c.is_alphanumeric(),
        _ => matches!(c, '⁺' | '⁻'),
    }
}

/// `name` as something that Agda reads as one plain name.
fn legal(name: &str) -> String {
    let safe = |c| {
        if is_safe(c) {
            c.into()
        } else if c == '_' {
            "-".into()
        } else {
            format!("u{:x}", u32::from(c))
        }
    };
    let name = name.chars().map(safe).collect::<String>().replace("--", "-′-").replace("--", "-′-");
    let is_literal = name.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
        || name.starts_with('\'');
    let is_numbered = |stem| {
        name.strip_prefix(stem)
            .is_some_and(|rest: &str| !rest.is_empty() && rest.chars().all(char::is_numeric))
    };
    let is_universe = ["Set", "Prop", "SSet"].iter().any(|stem| {
        name.strip_prefix(stem).is_some_and(|rest| rest.chars().all(|c| c.is_numeric() || c == 'ω'))
    });
    if name.is_empty() || is_literal {
        format!("′{name}")
    } else if is_universe || ["t", "x", "𝔪"].into_iter().any(is_numbered) {
        // Generated code has t₁, x₀ and 𝔪₀.
        format!("{name}′")
    } else {
        name
    }
}

/// The name of the language's module, which is that of a folder too.
fn module_name(language: &Language) -> String {
    let name = legal(language.name())
        .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '′', "-")
        .replace("--", "-");
    let is_taken = KEYWORDS.split_whitespace().any(|keyword| keyword == name)
        || ["soas", "agda"].contains(&&*name.to_lowercase());
    if is_taken || !name.starts_with(char::is_alphabetic) { format!("My{name}") } else { name }
}

impl AgdaNames {
    pub fn new(language: &Language) -> AgdaNames {
        let mut names = AgdaNames {
            module: module_name(language),
            taken: Taken::new(KEYWORDS.split_whitespace().chain(words_in_use())),
            sorts: FxHashMap::default(),
            variables: FxHashMap::default(),
            operators: FxHashMap::default(),
            equations: FxHashMap::default(),
        };
        for (constructor, _) in language.sorts() {
            let name = names
                .mixfix(constructor.notation(), constructor.arity())
                .unwrap_or_else(|| names.fresh(&constructor.notation().symbol()));
            names.sorts.insert(constructor.name().clone(), name);
        }
        let mut terms = vec![];
        for (operator, _) in language.operators() {
            terms.push((operator.name().clone(), names.fresh(operator.name())));
        }
        for literal in language.signature().literals() {
            terms.push((literal.name().clone(), names.fresh(&literal.name().replace(' ', "-"))));
        }
        for statement in language.statements() {
            let name = names.fresh(&statement.name);
            names.equations.insert(statement.name.clone(), name);
        }
        // The symbols come last, so that they take no name that the user wrote.
        for (operator, term) in terms {
            let symbol = names.fresh(&format!("{term}ₒ"));
            names.operators.insert(operator, OperatorNames { term, symbol });
        }
        names
    }

    /// `hint`, with primes until it is free.
    pub fn fresh(&mut self, hint: &str) -> String {
        let name = legal(hint);
        self.taken.take(|primes| format!("{name}{}", "′".repeat(primes)))
    }

    /// The pattern itself, if it has a place for each argument and its words are legal and free.
    pub fn mixfix(&mut self, notation: &Notation, arity: usize) -> Option<String> {
        let words: Vec<_> = notation.pattern.split('_').filter(|word| !word.is_empty()).collect();
        let fits =
            notation.is_mixfix(arity) && !notation.pattern.contains("__") && !words.is_empty();
        let is_free = |word: &&str| legal(word) == *word && !self.taken.has(word);
        if !fits || !words.iter().all(is_free) {
            return None;
        }
        for word in words {
            self.taken.reserve(word);
        }
        Some(notation.pattern.to_string())
    }

    pub fn variable(&mut self, variable: &Sort) -> String {
        self.local(variable.name(), variable.name())
    }

    /// The name of a length or a literal's value. Its key has a space, as no sort variable does.
    pub fn index(&mut self, hint: &str) -> String {
        self.local(&format!("index {hint}").into(), hint)
    }

    fn local(&mut self, key: &Name, hint: &str) -> String {
        if !self.variables.contains_key(key) {
            let name = self.fresh(hint);
            self.variables.insert(key.clone(), name);
        }
        self.variables[key].clone()
    }
}
