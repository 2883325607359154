//! Derivations as graphs. An edge goes from a premise to what it justifies.

mod dot;
mod label;
mod layout;
mod svg;

use std::convert::Infallible;
use std::ops::Range;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use soas_families::name::Names;
use soas_families::{Context, Mismatch, deep};
use soas_initial::tree::Tree;
use soas_initial::{Head, Printer, Term};

use crate::derived::{Path, subterm};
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
    /// For a line of a proof, the bytes of `text` that the next step rewrites.
    redexes: Vec<Range<usize>>,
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
        let vertex = self.0.add_node(Vertex { kind, title: title.into(), text, redexes: vec![] });
        premises.into_iter().for_each(|premise| _ = self.0.update_edge(premise, vertex, ()));
        vertex
    }

    /// Adds a line of a proof: `term` after `prefix`, with the subterms at `places` marked.
    fn add_line(
        &mut self,
        printer: &mut Printer,
        (prefix, term): (&str, &Term),
        places: &[Path],
        premises: Vec<NodeIndex>,
    ) -> NodeIndex {
        let (text, spans) = marked(printer, term, places);
        let line = self.add(Kind::Step, "", format!("{prefix}{text}"), premises);
        let moved = |span: Range<usize>| span.start + prefix.len()..span.end + prefix.len();
        self.0[line].redexes = spans.into_iter().map(moved).collect();
        line
    }

    /// What a vertex follows from, in the order they were added.
    fn premises(&self, vertex: NodeIndex) -> Vec<NodeIndex> {
        let mut premises = Vec::from_iter(self.0.neighbors_directed(vertex, petgraph::Incoming));
        premises.sort_unstable();
        premises
    }

    /// `by` and the lemmas that lead to a line of a proof, if there are any.
    fn justification(&self, line: NodeIndex) -> Option<String> {
        let titles = self.premises(line).into_iter().map(|premise| &*self.0[premise].title);
        let cited = Vec::from_iter(titles.filter(|title| !title.is_empty()));
        (self.0[line].title.is_empty() && !cited.is_empty())
            .then(|| format!("by {}", cited.join(", ")))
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
                    let places = |step: usize| steps.get(step).map_or(&[][..], |s| &s.places);
                    let mut last =
                        derivation.add_line(&mut printer, ("", goal.left()), places(0), vec![]);
                    for (number, step) in steps.iter().enumerate() {
                        let cited = step.by.iter().filter_map(|used| named.get(used.name()));
                        let premises = [last].into_iter().chain(cited.copied()).collect();
                        let (line, next) = (("= ", &step.term), places(number + 1));
                        last = derivation.add_line(&mut printer, line, next, premises);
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
            let named = names.get(&theorem.address());
            let equation = named.map_or(theorem.equation(), Lemma::equation);
            let (kind, title) = match named.filter(|used| used.steps().is_some()) {
                Some(used) => (Kind::Result, format!("{}, by {rule}", used.name())),
                None => (if rule.starts_with("ax") { Kind::Given } else { Kind::Step }, rule),
            };
            Ok(derivation.add(kind, &title, judgement(equation), premises))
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

/// The label of `term`, and where it has the subterms at `places`.
fn marked(printer: &mut Printer, term: &Term, places: &[Path]) -> (String, Vec<Range<usize>>) {
    if term.size() > LABEL_NODES {
        // The whole is too large to show, but what changes may not be.
        let redex = places.first().and_then(|place| subterm(term, place));
        let whole = label(printer, term);
        let Some(redex) = redex.filter(|redex| redex.size() <= LABEL_NODES) else {
            return (whole, vec![]);
        };
        let (before, redex) = (format!("{whole} with "), printer.print(&redex));
        let span = before.len()..before.len() + redex.len();
        return (before + &redex, vec![span]);
    }
    let (text, spans) = printer.print_with_spans(term);
    let span = |place: &Path| {
        let (mut tree, mut nodes_before) = (term.tree(), 0);
        for &position in place {
            let (left, rest) = tree.arguments().split_at_checked(position)?;
            nodes_before += 1 + left.iter().map(Tree::size).sum::<usize>();
            tree = rest.first()?;
        }
        spans.get(nodes_before).cloned()
    };
    (text, places.iter().filter_map(span).collect())
}

fn judgement(equation: &Equation) -> String {
    let mut printer = equation.printer().mixfix(true);
    format!("{} = {}", label(&mut printer, equation.left()), label(&mut printer, equation.right()))
}

impl Vertex {
    /// Its fill and its outline.
    fn colours(&self) -> (&'static str, &'static str) {
        match self.kind {
            Kind::Given => ("#fff6dc", "#b8952e"),
            Kind::Step => ("#ffffff", "#8a929b"),
            Kind::Result => ("#e2f0ff", "#2f6fb3"),
        }
    }
}
