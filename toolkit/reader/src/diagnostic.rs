//! Errors and warnings: data first, and rendered on demand.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use soas_families::Mismatch;

use crate::Place;
use crate::problem::{AstError, Problem};

/// Whether reading could go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It could not.
    Error,
    /// It could, but the text may not mean what was intended.
    Warning,
}

/// A problem, where it is, and what might help. `Display` renders it without colour.
///
/// The error for a file holds [all](Self::all) the errors that it has, and renders them all.
#[derive(Clone)]
pub struct Diagnostic(Box<DiagnosticData>);

#[derive(Clone)]
struct DiagnosticData {
    severity: Severity,
    problem: Problem,
    /// The main place first, each with a label that may be empty.
    places: Vec<(Place, String)>,
    help: Vec<String>,
    /// The other errors of the same file.
    others: Vec<Diagnostic>,
}

impl From<Problem> for Diagnostic {
    fn from(problem: Problem) -> Diagnostic {
        Diagnostic(Box::new(DiagnosticData {
            severity: Severity::Error,
            problem,
            places: vec![],
            help: vec![],
            others: vec![],
        }))
    }
}

impl From<AstError> for Diagnostic {
    fn from(error: AstError) -> Diagnostic {
        Problem::Ast(error).into()
    }
}

impl From<Mismatch> for Diagnostic {
    fn from(mismatch: Mismatch) -> Diagnostic {
        Problem::Mismatch(mismatch).into()
    }
}

impl Diagnostic {
    /// The first of `errors`, if there is one, which holds the others.
    #[doc(hidden)]
    pub fn of_all(errors: impl IntoIterator<Item = Diagnostic>) -> Option<Diagnostic> {
        let mut all = errors.into_iter().flat_map(|error| error.all());
        let mut first = all.next()?;
        first.0.others.extend(all);
        Some(first)
    }

    /// This one and each that was found with it, on its own.
    pub fn all(&self) -> Vec<Diagnostic> {
        let mut first = self.clone();
        let mut all = std::mem::take(&mut first.0.others);
        all.insert(0, first);
        all
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is wrong.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// Where, if it is in some text.
    pub fn place(&self) -> Option<&Place> {
        self.0.places.first().map(|(place, _)| place)
    }

    #[doc(hidden)]
    pub fn warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    #[doc(hidden)]
    pub fn at(mut self, place: &Place, label: impl Into<String>) -> Self {
        self.0.places.push((place.clone(), label.into()));
        self
    }

    /// The same problem, said to be at `place` instead.
    #[doc(hidden)]
    pub fn moved(mut self, place: &Place) -> Self {
        self.0.places.clear();
        self.at(place, "")
    }

    /// Says how comments are written, if its line seems to have one of another language.
    pub(crate) fn with_advice_on_comments(self) -> Self {
        const ADVICE: &str = "a comment starts with `--`";
        let line = self.place().map_or("", Place::line_text);
        let code = line.split("--").next().unwrap_or_default();
        let has = |sign: &&str| {
            code.trim_start().starts_with(sign) || code.contains(&format!(" {sign} "))
        };
        let is_given = self.0.help.iter().any(|help| help == ADVICE);
        if !is_given && ["#", "//", "/*"].iter().any(has) { self.help(ADVICE) } else { self }
    }

    /// Adds a line of advice.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// Suggests the one of `known` that `name` is most likely a slip for, if any.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(other) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }

    /// The message with the text underlined, in `colour` or not.
    pub fn render(&self, colour: bool) -> String {
        /// More would only scroll the first ones away.
        const SHOWN: usize = 20;
        let mut all = self.all();
        all.sort_by_key(|error| error.place().map(Place::offset));
        let mut texts =
            Vec::from_iter(all.iter().take(SHOWN).map(|error| error.render_one(colour)));
        if all.len() > SHOWN {
            texts.push(format!("and {} more", all.len() - SHOWN));
        }
        texts.join("\n\n")
    }

    fn render_one(&self, colour: bool) -> String {
        let level = if self.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(self.problem().to_string()));
        for (i, (place, label)) in self.0.places.iter().enumerate() {
            let (excerpt, span) = place.excerpt();
            let mut annotation =
                if i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context }
                    .span(span.clone());
            if !label.is_empty() {
                annotation = annotation.label(label);
            }
            let is_cut = excerpt[..span.start].chars().count() + 1 < place.column();
            let snippet = Snippet::source(excerpt).line_start(place.line()).annotation(annotation);
            group = match is_cut {
                // The snippet would count columns from where the long line was cut.
                true => group
                    .element(
                        Origin::path(place.file()).line(place.line()).char_column(place.column()),
                    )
                    .element(snippet),
                false => group.element(snippet.path(place.file())),
            };
        }
        let group = group.elements(self.0.help.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// The one of `known` that `name` is most likely a slip for, if any.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (length, lower) = (name.chars().count(), name.to_lowercase());
    let near =
        known.into_iter().filter(|other| name.len().max(other.len()) < 200 && *other != name);
    let distances =
        near.map(|other| (strsim::damerau_levenshtein(&lower, &other.to_lowercase()), other));
    let (distance, other) = distances.min()?;
    (distance < length && distance <= length.div_ceil(4)).then_some(other)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostic {}

/// What reading gives.
pub type Result<T> = std::result::Result<T, Diagnostic>;
