//! Graphviz's language.

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::label::{LabelLine, one_line};
use super::{Derivation, Edge};

/// Graphviz keeps long arrows apart, so many from one lemma would make a drawing very wide.
const CITATIONS: usize = 12;

impl Derivation {
    /// The graph in DOT. The arrow between two lines of a proof says what is rewritten, and by what.
    /// So only the first twelve lines that cite a lemma get an arrow from it as well.
    pub fn dot(&self) -> String {
        let mut text = String::from(
            "digraph {\n  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\"]\n",
        );
        for index in self.graph.node_indices() {
            let vertex = &self.graph[index];
            let line =
                |line: &LabelLine| escaped(&line.runs().map(|(run, _)| run).collect::<String>());
            let label = Vec::from_iter(vertex.lines().iter().map(line)).join("\\n");
            let (fill, outline) = vertex.colours();
            text += &format!(
                "  {} [label=\"{label}\", fillcolor=\"{fill}\", color=\"{outline}\"]\n",
                index.index()
            );
        }
        let steps = self.uses.iter().filter(|(.., edge)| matches!(edge, Edge::Reduces(_)));
        let steps = FxHashMap::from_iter(steps.map(|(from, to, edge)| ((*from, *to), edge)));
        let mut citations = vec![0; self.graph.node_count()];
        for edge in self.graph.edge_references() {
            if self.graph[edge.target()].title.is_empty() {
                citations[edge.source().index()] += 1;
                if citations[edge.source().index()] > CITATIONS {
                    continue;
                }
            }
            text += &format!("  {} -> {}", edge.source().index(), edge.target().index());
            let source = &self.graph[edge.source()];
            if let Some(by) = self.justification(edge.target()).filter(|_| source.title.is_empty())
            {
                let redexes = source.redexes.iter().map(|span| &source.text[span.clone()]);
                let parts = [Vec::from_iter(redexes).join("; "), by];
                let [redexes, by] = parts.map(|part| escaped(&one_line(&part)));
                // The weight keeps the chain straight.
                text += &format!(
                    " [weight=100, fontname=\"monospace\", label=\" {redexes}\\l {by}\\l\"]"
                );
            }
            if let Some(step) = steps.get(&(edge.source(), edge.target())) {
                let by = escaped(&one_line(&step.to_string()));
                text += &format!(" [fontname=\"monospace\", label=\" {by}\"]");
            }
            text += "\n";
        }
        text + "}\n"
    }
}

/// Graphviz reads entities, and escapes such as \N, even inside quotes.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
