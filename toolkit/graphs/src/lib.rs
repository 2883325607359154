//! Derivations as graphs. An edge goes from a premise to what it justifies.

mod dot;
mod label;
mod layout;
mod of_judgements;
mod of_proofs;
mod of_sorts;
mod svg;

use std::fmt;
use std::ops::Range;

pub use petgraph;
use petgraph::graph::{DiGraph, NodeIndex};
use soas_equational::kernel::Rule;
use soas_equational::{Lemma, Theorem};
use soas_initial::Term;
use soas_judgements::DerivationTree;

/// A derivation. What is used twice is one vertex.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// With one edge between two vertices, as in a drawing.
    graph: DiGraph<Vertex, ()>,
    /// Each use of one vertex by another.
    uses: Vec<(NodeIndex, NodeIndex, Edge)>,
}

/// One box of a drawing. Two are equal when they are drawn alike.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vertex {
    /// What sort of thing it is.
    pub kind: Kind,
    /// The name of the rule or lemma; empty for a line of a proof.
    pub title: String,
    /// What the box shows: a judgement or a line of a proof with its `=`, in the declared notation.
    pub text: String,
    /// The value that the text shows.
    pub subject: Subject,
    /// For a line of a proof, the bytes of `text` that the next step rewrites.
    redexes: Vec<Range<usize>>,
}

/// See [`Vertex::subject`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Subject {
    /// An axiom or a named theorem.
    Lemma(Lemma),
    /// What a rule of the kernel concludes.
    Theorem(Theorem),
    /// A line of a proof, the term of a typing judgement, a reduct, or a judgement as a term.
    Term(Term),
}

/// How the vertex at the start of an edge justifies the one at its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edge {
    /// It is a premise of a rule of the kernel.
    Premise {
        /// The rule.
        rule: Rule,
        /// Which of its premises it is, from 0.
        position: usize,
    },
    /// It is the line before, and this theorem says that the two lines are equal.
    Step(Theorem),
    /// It is this lemma, which the step to a line applies.
    Cited(Lemma),
    /// It is the last line of a lemma's proof.
    Concludes,
    /// It is the argument at this position, in a typing derivation.
    Argument(usize),
    /// It is the premise at this position of one of the language's own rules.
    Supports(usize),
    /// It is a term that takes a step, by this derivation.
    Reduces(DerivationTree),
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
    /// The graph that is drawn, for the algorithms of `soas::petgraph`.
    pub fn graph(&self) -> &DiGraph<Vertex, ()> {
        &self.graph
    }

    /// The same vertices, with the reason on each edge. A premise that is used twice has two edges.
    pub fn labelled_graph(&self) -> DiGraph<Vertex, Edge> {
        let mut graph = self.graph.filter_map(|_, vertex| Some(vertex.clone()), |_, ()| None);
        for (premise, conclusion, edge) in &self.uses {
            graph.add_edge(*premise, *conclusion, edge.clone());
        }
        graph
    }

    fn add(
        &mut self,
        kind: Kind,
        title: &str,
        text: String,
        subject: Subject,
        premises: impl IntoIterator<Item = (NodeIndex, Edge)>,
    ) -> NodeIndex {
        let vertex = self.graph.add_node(Vertex {
            kind,
            title: title.into(),
            text,
            subject,
            redexes: vec![],
        });
        for (premise, edge) in premises {
            self.join(premise, vertex, edge);
        }
        vertex
    }

    fn join(&mut self, from: NodeIndex, to: NodeIndex, edge: Edge) {
        self.graph.update_edge(from, to, ());
        self.uses.push((from, to, edge));
    }

    /// What a vertex follows from, in the order they were added.
    fn premises(&self, vertex: NodeIndex) -> Vec<NodeIndex> {
        let mut premises =
            Vec::from_iter(self.graph.neighbors_directed(vertex, petgraph::Incoming));
        premises.sort_unstable();
        premises
    }

    /// The caption of a line of a proof, such as `by beta, eta`, if its step cites any lemma.
    fn justification(&self, line: NodeIndex) -> Option<String> {
        let titles = self.premises(line).into_iter().map(|premise| &*self.graph[premise].title);
        let cited = Vec::from_iter(titles.filter(|title| !title.is_empty()));
        let is_line = self.graph[line].title.is_empty();
        if is_line && !cited.is_empty() { Some(format!("by {}", cited.join(", "))) } else { None }
    }
}

impl Vertex {
    /// The theorem that it states, unless it is a term.
    pub fn theorem(&self) -> Option<&Theorem> {
        match &self.subject {
            Subject::Lemma(lemma) => Some(lemma.theorem()),
            Subject::Theorem(theorem) => Some(theorem),
            Subject::Term(_) => None,
        }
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

impl PartialEq for Vertex {
    fn eq(&self, other: &Vertex) -> bool {
        self.kind == other.kind
            && self.title == other.title
            && self.text == other.text
            && self.redexes == other.redexes
    }
}

impl Eq for Vertex {}

/// Its title, if it has one, and its text.
impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.title.is_empty() {
            f.write_str(&self.text)
        } else {
            write!(f, "{}: {}", self.title, self.text)
        }
    }
}

/// A word or two, for a label.
impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Edge::Premise { rule, position } => write!(f, "{} {position}", rule_name(rule)),
            Edge::Step(_) => f.write_str("="),
            Edge::Cited(lemma) => write!(f, "by {}", lemma.name()),
            Edge::Concludes => f.write_str("proves"),
            Edge::Argument(position) => write!(f, "argument {position}"),
            Edge::Supports(position) => write!(f, "premise {position}"),
            Edge::Reduces(step) => write!(f, "by {}", step.own_rules()),
        }
    }
}

fn rule_name(rule: &Rule) -> &'static str {
    match rule {
        Rule::Eq => "eq",
        Rule::Sy => "sy",
        Rule::Tr => "tr",
        Rule::Ax(..) => "ax",
        Rule::Ms(_) => "ms",
    }
}
