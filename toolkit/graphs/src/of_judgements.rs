//! The graphs of a language's own rules: a derivation, and the reducts of a term.

use petgraph::graph::NodeIndex;
use soas_families::deep;
use soas_initial::Term;
use soas_judgements::{DerivationTree, Reason, Reducts};

use crate::{Derivation, Edge, Kind, LABEL_NODES, Subject};

fn label(term: &Term, text: impl FnOnce() -> String) -> String {
    if term.size() <= LABEL_NODES { text() } else { format!("({} nodes)", term.size()) }
}

impl Derivation {
    /// A vertex for each line of the `trees`, with the name of its rule.
    pub fn of_trees(trees: &[DerivationTree]) -> Derivation {
        let mut derivation = Derivation::default();
        for tree in trees {
            let conclusion = derivation.tree(tree);
            derivation.graph[conclusion].kind = Kind::Result;
        }
        derivation
    }

    fn tree(&mut self, tree: &DerivationTree) -> NodeIndex {
        let mut premises = Vec::with_capacity(tree.premises().len());
        for (position, premise) in tree.premises().iter().enumerate() {
            let vertex = deep(|| self.tree(premise));
            premises.push((vertex, Edge::Supports(position)));
        }
        let (kind, title) = match tree.reason() {
            Reason::Rule(name) => (Kind::Step, &**name),
            Reason::Hypothesis => (Kind::Given, "assumed"),
            _ => (Kind::Given, "holds"),
        };
        let text = label(tree.formula(), || tree.conclusion(true));
        self.add(kind, title, text, Subject::Term(tree.formula().clone()), premises)
    }

    /// A vertex for each term, and an edge for each step. A term that has no step is a [`Kind::Result`].
    pub fn of_reducts(reducts: &Reducts) -> Derivation {
        let mut derivation = Derivation::default();
        for term in &reducts.terms {
            let text = label(term, || format!("{term:#}"));
            derivation.add(Kind::Result, "", text, Subject::Term(term.clone()), []);
        }
        // For each term, the ways in which it is reached.
        let mut titles = vec![vec![]; reducts.terms.len()];
        if let Some(first) = titles.first_mut() {
            first.push("start".to_owned());
        }
        for (from, to, step) in &reducts.steps {
            let edge = Edge::Reduces(step.clone());
            let title = edge.to_string();
            if !titles[*to].contains(&title) {
                titles[*to].push(title);
            }
            derivation.graph[NodeIndex::new(*from)].kind = Kind::Step;
            derivation.join(NodeIndex::new(*from), NodeIndex::new(*to), edge);
        }
        for (position, vertex) in derivation.graph.node_weights_mut().enumerate() {
            vertex.title = titles[position].join("; ");
            if position >= reducts.explored {
                vertex.kind = Kind::Given;
                vertex.title += " (not followed)";
            }
        }
        derivation
    }
}
