//! Derivations as graphs. An edge goes from a premise to what it justifies.

mod dot;
mod svg;

use std::convert::Infallible;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use soas_families::name::Names;
use soas_families::{Context, Mismatch, deep};
use soas_initial::{Head, Printer, Term};
use unicode_width::UnicodeWidthStr;

use crate::kernel::Rule;
use crate::{Equation, Lemma};

/// A derivation. What is used twice is one vertex.
#[derive(Clone, Debug, Default)]
pub struct Derivation(DiGraph<Vertex, ()>);

/// One box of a drawing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vertex {
    /// What sort of thing it is.
    pub kind: Kind,
    /// The name of the rule or lemma; empty for a line of a proof.
    pub title: String,
    /// The term or judgement, in the declared notation.
    pub text: String,
}

/// See [`Vertex::kind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Something assumed: an axiom, or a variable's sort.
    Given,
    /// A line of a proof, or a use of a rule.
    Step,
    /// A named theorem, or the conclusion.
    Result,
}

/// A derivation has too many nodes for what was asked of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the derivation has {size} nodes, over the limit of {limit} for {purpose}")]
#[non_exhaustive]
pub struct TooLarge {
    size: usize,
    limit: usize,
    purpose: &'static str,
}

fn within(size: usize, limit: usize, purpose: &'static str) -> Result<(), TooLarge> {
    if size > limit { Err(TooLarge { size, limit, purpose }) } else { Ok(()) }
}

/// A term with more nodes than this is not spelt out in a label.
const LABEL_NODES: usize = 2_000;

impl Derivation {
    /// The graph, for use with the version of petgraph that this crate depends on.
    pub fn graph(&self) -> &DiGraph<Vertex, ()> {
        &self.0
    }

    fn add(
        &mut self,
        kind: Kind,
        title: &str,
        text: String,
        premises: impl IntoIterator<Item = NodeIndex>,
    ) -> NodeIndex {
        let vertex = self.0.add_node(Vertex { kind, title: title.into(), text });
        premises.into_iter().for_each(|premise| _ = self.0.update_edge(premise, vertex, ()));
        vertex
    }

    /// The lines of `lemma`'s proof as they were written, and those of the lemmas that it uses.
    pub fn of_steps(lemma: &Lemma) -> Derivation {
        let (mut derivation, mut named) = (Derivation::default(), FxHashMap::default());
        for lemma in lemma.dependencies() {
            let (goal, text) = (lemma.equation(), judgement(lemma.equation()));
            let vertex = match lemma.steps() {
                None => derivation.add(Kind::Given, lemma.name(), text, []),
                Some(steps) => {
                    let terms = steps.iter().map(|step| &step.term).chain([goal.left()]);
                    let mut printer =
                        Printer::new(goal.metavariables(), goal.context(), terms).mixfix(true);
                    let mut last =
                        derivation.add(Kind::Step, "", label(&mut printer, goal.left()), []);
                    for step in steps {
                        let cited = step.by.iter().map(|used| named[used.name()]);
                        last = derivation.add(
                            Kind::Step,
                            "",
                            format!("= {}", label(&mut printer, &step.term)),
                            [last].into_iter().chain(cited),
                        );
                    }
                    derivation.add(Kind::Result, lemma.name(), text, [last])
                }
            };
            named.insert(lemma.name().clone(), vertex);
        }
        derivation
    }

    /// Every use of a kernel rule in `lemma`'s proof.
    pub fn of_rules(lemma: &Lemma) -> Derivation {
        let mut derivation = Derivation::default();
        let names: FxHashMap<_, _> =
            lemma.dependencies().into_iter().map(|used| (used.theorem().address(), used)).collect();
        let Ok(_) = lemma.theorem().fold::<_, Infallible>(&mut |theorem, premises| {
            let rule = match theorem.rule() {
                Rule::Ax(position, _) => format!("ax {}", theorem.theory().axioms()[*position].0),
                other => format!("{other:?}")[..2].to_lowercase(),
            };
            let (kind, title) =
                match names.get(&theorem.address()).filter(|used| used.steps().is_some()) {
                    Some(used) => (Kind::Result, format!("{}, by {rule}", used.name())),
                    None => (if rule.starts_with("ax") { Kind::Given } else { Kind::Step }, rule),
                };
            Ok(derivation.add(kind, &title, judgement(theorem.equation()), premises))
        });
        derivation
    }

    /// How `term` gets its sort: a judgement for each subterm.
    pub fn of_sorts(term: &Term) -> Result<Derivation, TooLarge> {
        // Each label repeats those above it, so the text is quadratic.
        within(term.size(), LABEL_NODES, "a typing derivation")?;
        let (mut derivation, mut names) = (Derivation::default(), Names::default());
        let context = term
            .context()
            .iter()
            .map(|(hint, sort)| (names.take(hint).name, sort.clone()))
            .collect();
        let conclusion = derivation
            .sorts(&distinctly_named(term, &context, &mut names).unwrap_or_else(|_| term.clone()));
        derivation.0[conclusion].kind = Kind::Result;
        Ok(derivation)
    }

    fn sorts(&mut self, term: &Term) -> NodeIndex {
        let premises: Vec<_> =
            deep(|| term.arguments().map(|argument| self.sorts(&argument)).collect());
        let (kind, rule) = match term.head() {
            Head::Variable(_) => (Kind::Given, "var".into()),
            Head::Operation(operation) => (Kind::Step, operation.name().to_owned()),
            Head::Metavariable(m) => (Kind::Step, format!("mvar {m}")),
        };
        let variables: Vec<_> =
            term.context().iter().map(|(name, sort)| format!("{name} : {sort:.40}")).collect();
        self.add(
            kind,
            &rule,
            format!("{} ⊢ {term:#} : {:.80}", variables.join(", "), term.sort())
                .trim_start()
                .into(),
            premises,
        )
    }
}

/// `term` with no binder hiding another, so that a variable has one name in every judgement.
fn distinctly_named(term: &Term, context: &Context, names: &mut Names) -> Result<Term, Mismatch> {
    match term.head() {
        Head::Variable(v) => Ok(Term::variable(&context.var(v.index())?)),
        Head::Metavariable(m) => {
            let arguments = term
                .arguments()
                .map(|argument| deep(|| distinctly_named(&argument, context, names)));
            Term::metavariable(m, context, arguments.collect::<Result<Vec<_>, _>>()?)
        }
        Head::Operation(operation) => {
            let (mut arguments, mut all) = (vec![], vec![]);
            for (place, argument) in operation.arguments().iter().zip(term.arguments()) {
                let leases: Vec<_> =
                    place.binders.iter().map(|(hint, _)| names.take(hint)).collect();
                let binders: Context = leases
                    .iter()
                    .map(|lease| lease.name.clone())
                    .zip(place.binders.sorts().cloned())
                    .collect();
                arguments.push(deep(|| distinctly_named(&argument, &(&binders + context), names))?);
                all.extend(leases.iter().map(|lease| lease.name.clone()));
                leases.into_iter().rev().for_each(|lease| names.release(lease));
            }
            Term::apply(&operation.with_names(all), context, arguments)
        }
    }
}

fn label(printer: &mut Printer, term: &Term) -> String {
    if term.size() > LABEL_NODES {
        format!("(a term of {} nodes)", term.size())
    } else {
        printer.print(term)
    }
}

fn judgement(equation: &Equation) -> String {
    let mut printer = equation.printer().mixfix(true);
    format!("{} = {}", label(&mut printer, equation.left()), label(&mut printer, equation.right()))
}

/// The columns in a line of a label.
const LINE_WIDTH: usize = 56;

impl Vertex {
    /// The text broken at spaces. Control characters, which neither format can hold, become `�`.
    fn lines(&self) -> Vec<String> {
        let mut lines: Vec<String> = vec![];
        for word in visible(&self.text).split(' ') {
            match lines.last_mut() {
                Some(line) if line.width() + 1 + word.width() <= LINE_WIDTH => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.into()),
            }
        }
        lines
    }

    /// Its fill and its outline.
    fn colours(&self) -> (&'static str, &'static str) {
        match self.kind {
            Kind::Given => ("#fff6dc", "#b8952e"),
            Kind::Step => ("#ffffff", "#8a929b"),
            Kind::Result => ("#e2f0ff", "#2f6fb3"),
        }
    }
}

fn visible(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "�")
}
