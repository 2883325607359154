//! Legal and distinct Agda names. Sorts, operators and equations share one name space there.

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
    /// The constructor of terms, or the function, and the constructor of `Operator`.
    pub operators: FxHashMap<Name, (String, String)>,
    pub equations: FxHashMap<Name, String>,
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
    match () {
        _ if name.is_empty() || is_literal => format!("′{name}"),
        // Generated code has t₁, x₀ and 𝔪₀.
        _ if is_universe || ["t", "x", "𝔪"].into_iter().any(is_numbered) => format!("{name}′"),
        _ => name,
    }
}

impl AgdaNames {
    pub fn new(language: &Language) -> AgdaNames {
        let taken = Taken::new(KEYWORDS.split_whitespace().chain(words_in_use()));
        let module = legal(language.name())
            .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '′', "-")
            .replace("--", "-");
        let is_taken = |name: &str| {
            Taken::new(KEYWORDS.split_whitespace()).has(name)
                || ["soas", "agda"].contains(&&*name.to_lowercase())
        };
        let module = if is_taken(&module) || !module.starts_with(char::is_alphabetic) {
            format!("My{module}")
        } else {
            module
        };
        let (sorts, variables, operators, equations) = Default::default();
        let mut names = AgdaNames { module, taken, sorts, variables, operators, equations };
        for (constructor, _) in language.sorts() {
            let name = names
                .mixfix(constructor.notation(), constructor.arity())
                .unwrap_or_else(|| names.fresh(&constructor.notation().symbol()));
            names.sorts.insert(constructor.name().clone(), name);
        }
        let plain: Vec<_> = language
            .operators()
            .map(|(operator, _)| (operator.name().clone(), names.fresh(operator.name())))
            .collect();
        let literals = language.signature().literals().iter();
        let literals = literals
            .map(|first| (first.name().clone(), names.fresh(&first.name().replace(' ', "-"))));
        let plain = [plain, literals.collect()].concat();
        for statement in language.statements() {
            let name = names.fresh(&statement.name);
            names.equations.insert(statement.name.clone(), name);
        }
        for (operator, name) in plain {
            let symbol = names.fresh(&format!("{name}ₒ"));
            names.operators.insert(operator, (name, symbol));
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
        (fits && words.iter().all(|word| legal(word) == *word && !self.taken.has(word))).then(
            || {
                rustc_hash::FxHashSet::from_iter(words)
                    .into_iter()
                    .for_each(|word| _ = self.taken.take(|_| word.into()));
                notation.pattern.to_string()
            },
        )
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
