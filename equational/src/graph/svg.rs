//! A drawing that needs no other program. The layout is dagre's.

use dagre::graph::Graph;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, Point};
use petgraph::visit::EdgeRef;
use unicode_width::UnicodeWidthStr;

use super::{Derivation, TooLarge, Vertex, visible, within};

/// Laying out takes more than linear time, and nobody could read a larger drawing.
const VERTICES: usize = 1_000;
/// A little wider than a column of 14-pixel monospace, as symbols often come from another font.
const COLUMN: f64 = 8.9;
const LINE: f64 = 19.0;
const PADDING: f64 = 10.0;

impl Vertex {
    /// Each line, and whether it is the title.
    fn rows(&self) -> Vec<(String, bool)> {
        let title = Some((visible(&self.title), true)).filter(|(title, _)| !title.is_empty());
        title.into_iter().chain(self.lines().into_iter().map(|line| (line, false))).collect()
    }
}

impl Derivation {
    /// The graph as an SVG image.
    pub fn svg(&self) -> Result<String, TooLarge> {
        within(self.0.node_count(), VERTICES, "SVG; DOT has none")?;
        let mut layout = Graph::<NodeLabel, EdgeLabel>::new();
        for index in self.0.node_indices() {
            let rows = self.0[index].rows();
            let width = rows.iter().map(|(row, _)| row.width()).max().unwrap_or(0) as f64 * COLUMN
                + 2.0 * PADDING;
            let height = rows.len() as f64 * LINE + PADDING;
            layout.set_node(
                index.index().to_string(),
                Some(NodeLabel { width, height, ..NodeLabel::default() }),
            );
        }
        let ends = Vec::from_iter(
            self.0
                .edge_references()
                .map(|edge| [edge.source(), edge.target()].map(|end| end.index().to_string())),
        );
        ends.iter().for_each(|[from, to]| {
            _ = layout.set_edge(from.clone(), to.clone(), Some(EdgeLabel::default()), None)
        });
        let options = LayoutOptions {
            nodesep: 24.0,
            ranksep: 34.0,
            marginx: PADDING,
            marginy: PADDING,
            ..LayoutOptions::default()
        };
        // dagre recurses along the longest path.
        soas_families::with_stack(64 << 20, || dagre::layout(&mut layout, Some(options)));

        let (mut body, mut corner) = (String::new(), (0.0f64, 0.0f64));
        for points in
            ends.iter().filter_map(|[from, to]| Some(&layout.edge(from, to, None)?.points))
        {
            points.iter().for_each(|point| corner = (corner.0.max(point.x), corner.1.max(point.y)));
            let points =
                Vec::from_iter(points.iter().map(|Point { x, y }| format!("{x:.1},{y:.1}")))
                    .join(" ");
            body += &format!(
                "<polyline points=\"{points}\" fill=\"none\" stroke=\"#59636e\" stroke-linejoin=\"round\" marker-end=\"url(#tip)\"/>\n"
            );
        }
        for index in self.0.node_indices() {
            let Some(&NodeLabel { x: Some(x), y: Some(y), width, height, .. }) =
                layout.node(&index.index().to_string())
            else {
                continue;
            };
            corner = (corner.0.max(x + width / 2.0), corner.1.max(y + height / 2.0));
            body += &draw(&self.0[index], (x, y - height / 2.0), (width, height));
        }
        let (width, height) = ((corner.0 + PADDING).ceil(), (corner.1 + PADDING).ceil());
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"14\" text-anchor=\"middle\">\n\
             <defs><marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" orient=\"auto\">\
             <path d=\"M0,0 L8,4 L0,8 z\" fill=\"#59636e\"/></marker></defs>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{body}</svg>\n"
        ))
    }
}

/// A box, given the middle of its top edge.
fn draw(vertex: &Vertex, (x, top): (f64, f64), (width, height): (f64, f64)) -> String {
    let ((fill, outline), left) = (vertex.colours(), x - width / 2.0);
    let mut text = format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"6\" fill=\"{fill}\" stroke=\"{outline}\"/>\n"
    );
    for (i, (row, is_title)) in vertex.rows().into_iter().enumerate() {
        let (y, weight) =
            (top + (i + 1) as f64 * LINE, if is_title { " font-weight=\"bold\"" } else { "" });
        let row = row.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        text += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"#1f2328\"{weight}>{row}</text>\n");
    }
    text
}
