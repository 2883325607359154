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
            let label = Vec::from_iter(vertex.lines().iter().map(line_text)).join("\\n");
            let (fill, outline) = vertex.colours();
            text += &format!(
                "  {} [label=\"{label}\", fillcolor=\"{fill}\", color=\"{outline}\"]\n",
                index.index()
            );
        }
        let mut steps = FxHashMap::default();
        for (from, to, edge) in &self.uses {
            if let Edge::Reduces(_) = edge {
                steps.insert((*from, *to), edge);
            }
        }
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
            if source.title.is_empty()
                && let Some(by) = self.justification(edge.target())
            {
                let redexes = source.redexes.iter().map(|span| &source.text[span.clone()]);
                let redexes = escaped(&one_line(&Vec::from_iter(redexes).join("; ")));
                let by = escaped(&one_line(&by));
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

fn line_text(line: &LabelLine) -> String {
    escaped(&line.runs().map(|run| run.text).collect::<String>())
}

/// Graphviz reads entities, and escapes such as \N, even inside quotes.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
