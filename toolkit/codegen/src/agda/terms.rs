//! Sorts, contexts and terms as Agda expressions.
//!
//! Variables are written by their indices, and metavariables by their positions. So in the untyped
//! λ-calculus, `lam(x. app(f[x], x))` is `lam (app (𝔪₀ (x₀ ∷ [])) x₀)`.

use soas_families::{Context, Metavariable, Sort, deep};
use soas_initial::{Head, Term};
use soas_language::Language;

use super::indices::values;
use super::names::AgdaNames;

/// A term or sort with more nodes than this is more than Agda could check.
pub const LARGEST: usize = 100_000;

pub struct Writer<'a> {
    pub language: &'a Language,
    pub names: AgdaNames,
    /// How many of `x₀`, `x₁`, … need to be declared.
    pub variables_used: usize,
    /// How many of `𝔪₀`, `𝔪₁`, … need to be declared.
    pub metavariables_used: usize,
}

pub fn subscript(number: usize) -> String {
    number
        .to_string()
        .chars()
        .filter_map(|digit| char::from_u32(u32::from('₀') + digit.to_digit(10)?))
        .collect()
}

/// `text` in brackets, unless it is one word.
pub fn atom(text: String) -> String {
    if text.contains(' ') { format!("({text})") } else { text }
}

/// `a ∷ b ∷ []`.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| item + " ∷ ").collect::<String>() + "[]"
}

/// `later (later first)`, with `later` `count` times.
pub fn nth(count: usize, first: &str, later: &str) -> String {
    let mut text = String::from(first);
    for _ in 0..count {
        text = format!("{later} {}", atom(text));
    }
    text
}

impl<'a> Writer<'a> {
    pub fn new(language: &'a Language) -> Self {
        Writer {
            language,
            names: AgdaNames::new(language),
            variables_used: 4,
            metavariables_used: 3,
        }
    }

    /// In brackets unless it is one word, so that no fixity matters.
    pub fn sort(&mut self, sort: &Sort) -> String {
        atom(self.bare_sort(sort))
    }

    pub fn bare_sort(&mut self, sort: &Sort) -> String {
        if sort.constructor().is_none() {
            return self.names.variable(sort);
        }
        let arguments = deep(|| Vec::from_iter(sort.arguments().iter().map(|a| self.sort(a))));
        // An argument follows each word, so `_⇒_` gives `a ⇒ b`, and `Pair` gives `Pair a b`.
        let mut arguments = arguments.iter().map(String::as_str);
        let mut words = vec![];
        for word in self.names.sorts[sort.name()].split('_') {
            words.push(word);
            if let Some(argument) = arguments.next() {
                words.push(argument);
            }
        }
        words.extend(arguments);
        words.retain(|word| !word.is_empty());
        words.join(" ")
    }

    /// `α ∙ β ∙ rest`.
    pub fn context(&mut self, context: &Context, rest: &str) -> String {
        context.sorts().map(|sort| self.sort(sort) + " ∙ ").collect::<String>() + rest
    }

    pub fn arity<'p>(
        &mut self,
        places: impl IntoIterator<Item = (&'p Context, &'p Sort)>,
    ) -> String {
        let mut text = String::new();
        for (binders, sort) in places {
            text += &format!("[ {} ⊢ {} ] ", self.context(binders, "∅"), self.sort(sort));
        }
        text + "none"
    }

    pub fn metavariables(&mut self, declared: &[Metavariable]) -> String {
        self.arity(declared.iter().map(|m| (m.parameters(), m.sort())))
    }

    /// `∀ {α β} → `, or nothing. `more` are further implicit arguments.
    pub fn for_all(&mut self, variables: &[Sort], more: &[&str]) -> String {
        let names: Vec<_> =
            variables.iter().map(|variable| self.names.variable(variable)).collect();
        let mut groups = vec![];
        if !names.is_empty() {
            groups.push(implicit(format!("{} : Sort", names.join(" "))));
        }
        if !more.is_empty() {
            groups.push(format!("{{{}}}", more.join(" ")));
        }
        if groups.is_empty() { String::new() } else { format!("∀ {} → ", groups.join(" ")) }
    }

    /// `name {α} {β}`.
    pub fn at_sorts(&mut self, name: &str, sorts: &[Sort]) -> String {
        let mut text = String::from(name);
        for sort in sorts {
            text += &format!(" {}", implicit(self.bare_sort(sort)));
        }
        text
    }

    pub fn term(&mut self, term: &Term, metavariables: &[Metavariable]) -> String {
        let arguments: Vec<_> =
            deep(|| term.arguments().map(|argument| self.term(&argument, metavariables)).collect());
        match term.head() {
            Head::Variable(v) => {
                let number = v.index().0;
                self.variables_used = self.variables_used.max(number + 1);
                format!("x{}", subscript(number))
            }
            Head::Metavariable(m) => {
                let number = metavariables.iter().position(|known| known == m).unwrap_or(0);
                self.metavariables_used = self.metavariables_used.max(number + 1);
                format!("𝔪{} {}", subscript(number), atom(list(arguments)))
            }
            Head::Operation(operation) => {
                let operator = operation.operator();
                let mut words = vec![self.names.operators[operation.name()].term.clone()];
                // The expected sort settles the parameters that the result has; the others are written.
                let settled = Sort::variables([operator.sort()]);
                for (parameter, sort) in operator.parameters().iter().zip(operation.sorts()) {
                    if settled.contains(parameter) {
                        continue;
                    }
                    let name = self.names.variable(parameter);
                    words.push(implicit(format!("{name} = {}", self.bare_sort(sort))));
                }
                words.extend(values(operator));
                match operator.lists() {
                    Some(_) => words.push(atom(list(arguments))),
                    None => words.extend(arguments.into_iter().map(atom)),
                }
                words.join(" ")
            }
        }
    }
}

/// `text` in braces. `{-` would open a comment and `{!` a hole, and `-}` or `!}` close one.
fn implicit(text: String) -> String {
    let marks = ['-', '!'];
    if text.starts_with(marks) || text.ends_with(marks) {
        format!("{{ {text} }}")
    } else {
        format!("{{{text}}}")
    }
}
