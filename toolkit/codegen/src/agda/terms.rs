//! Sorts, contexts and terms as Agda expressions.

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
    /// How many variables and metavariables have been written, and so need names.
    pub used: [usize; 2],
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
    (0..count).fold(first.into(), |inner, _| format!("{later} {}", atom(inner)))
}

impl<'a> Writer<'a> {
    pub fn new(language: &'a Language) -> Self {
        Writer { language, names: AgdaNames::new(language), used: [4, 3] }
    }

    /// In brackets unless it is one word, so that no fixity matters.
    pub fn sort(&mut self, sort: &Sort) -> String {
        atom(self.bare_sort(sort))
    }

    pub fn bare_sort(&mut self, sort: &Sort) -> String {
        if sort.constructor().is_none() {
            return self.names.variable(sort);
        }
        let (name, arguments) = (
            self.names.sorts[sort.name()].clone(),
            deep(|| Vec::from_iter(sort.arguments().iter().map(|a| self.sort(a)))),
        );
        let mut arguments = arguments.iter().map(String::as_str);
        let words = name
            .split('_')
            .flat_map(|word| [Some(word), arguments.next()])
            .flatten()
            .collect::<Vec<_>>();
        Vec::from_iter(words.into_iter().chain(arguments).filter(|word| !word.is_empty())).join(" ")
    }

    /// `α ∙ β ∙ rest`.
    pub fn context(&mut self, context: &Context, rest: &str) -> String {
        context.sorts().map(|sort| self.sort(sort) + " ∙ ").collect::<String>() + rest
    }

    pub fn arity<'p>(
        &mut self,
        places: impl IntoIterator<Item = (&'p Context, &'p Sort)>,
    ) -> String {
        places
            .into_iter()
            .map(|(binders, sort)| {
                format!("[ {} ⊢ {} ] ", self.context(binders, "∅"), self.sort(sort))
            })
            .collect::<String>()
            + "none"
    }

    pub fn metavariables(&mut self, declared: &[Metavariable]) -> String {
        self.arity(declared.iter().map(|m| (m.parameters(), m.sort())))
    }

    /// `∀ {α β} → `, or nothing. `more` are further implicit arguments.
    pub fn for_all(&mut self, variables: &[Sort], more: &[&str]) -> String {
        let names: Vec<_> =
            variables.iter().map(|variable| self.names.variable(variable)).collect();
        let groups = [
            (!names.is_empty()).then(|| implicit(format!("{} : Sort", names.join(" ")))),
            (!more.is_empty()).then(|| format!("{{{}}}", more.join(" "))),
        ];
        let groups: Vec<_> = groups.into_iter().flatten().collect();
        if groups.is_empty() { String::new() } else { format!("∀ {} → ", groups.join(" ")) }
    }

    /// `name {α} {β}`.
    pub fn at_sorts(&mut self, name: &str, sorts: &[Sort]) -> String {
        sorts
            .iter()
            .fold(name.into(), |text, sort| format!("{text} {}", implicit(self.bare_sort(sort))))
    }

    pub fn term(&mut self, term: &Term, metavariables: &[Metavariable]) -> String {
        let arguments: Vec<_> =
            deep(|| term.arguments().map(|argument| self.term(&argument, metavariables)).collect());
        let mut numbered = |kind: usize, stem: &str, number: usize| {
            self.used[kind] = self.used[kind].max(number + 1);
            format!("{stem}{}", subscript(number))
        };
        match term.head() {
            Head::Variable(v) => numbered(0, "x", v.index().0),
            Head::Metavariable(m) => {
                format!(
                    "{} {}",
                    numbered(
                        1,
                        "𝔪",
                        metavariables.iter().position(|known| known == m).unwrap_or(0)
                    ),
                    atom(list(arguments))
                )
            }
            Head::Operation(operation) => {
                // The expected sort settles the parameters that the result has; the others are written.
                let (operator, mut words) =
                    (operation.operator(), vec![self.names.operators[operation.name()].0.clone()]);
                let settled = Sort::variables([operator.sort()]);
                for (parameter, sort) in operator
                    .parameters()
                    .iter()
                    .zip(operation.sorts())
                    .filter(|(parameter, _)| !settled.contains(parameter))
                {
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
