//! Graphviz's language.

use petgraph::visit::EdgeRef;

use super::{Derivation, visible};

impl Derivation {
    /// The graph in DOT.
    pub fn dot(&self) -> String {
        let mut text = String::from(
            "digraph {\n  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\"]\n",
        );
        for index in self.0.node_indices() {
            let vertex = &self.0[index];
            let title = Some(visible(&vertex.title)).filter(|title| !title.is_empty());
            // Graphviz reads entities, and escapes such as \N, even inside quotes.
            let escaped = |line: String| {
                line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            };
            let label =
                Vec::from_iter(title.into_iter().chain(vertex.lines()).map(escaped)).join("\\n");
            let (fill, outline) = vertex.colours();
            text += &format!(
                "  {} [label=\"{label}\", fillcolor=\"{fill}\", color=\"{outline}\"]\n",
                index.index()
            );
        }
        for edge in self.0.edge_references() {
            text += &format!("  {} -> {}\n", edge.source().index(), edge.target().index());
        }
        text + "}\n"
    }
}
