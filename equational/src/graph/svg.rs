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
            ranksep: 44.0,
            marginx: PADDING,
            marginy: PADDING,
            ..LayoutOptions::default()
        };
        // dagre recurses along the longest path.
        soas_families::with_stack(64 << 20, || dagre::layout(&mut layout, Some(options)));

        let frame = |name: &str| {
            let node = layout.node(name)?;
            Some(Frame { x: node.x?, y: node.y?, width: node.width, height: node.height })
        };
        let frames =
            self.0.node_indices().filter_map(|i| Some((i, frame(&i.index().to_string())?)));
        let (mut body, mut corner, mut rows) = (String::new(), (0.0f64, 0.0f64), Rows::new());
        for (index, frame) in frames {
            let Frame { x, y, width, height } = frame;
            corner = (corner.0.max(x + width / 2.0), corner.1.max(y + height / 2.0));
            let reach = rows.entry(y.round() as i64).or_default();
            *reach = reach.max(height / 2.0 + PADDING);
            body += &draw(&self.0[index], frame);
        }
        let routes = ends.iter().filter_map(|[from, to]| {
            Some(route(frame(from)?, &layout.edge(from, to, None)?.points, frame(to)?, &rows))
        });
        for points in routes {
            points.iter().for_each(|&(x, _)| corner.0 = corner.0.max(x));
            let points =
                Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
            body += &format!(
                "<polyline points=\"{points}\" fill=\"none\" stroke=\"#59636e\" stroke-linejoin=\"round\" marker-end=\"url(#tip)\"/>\n"
            );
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

/// The centre and size of a box.
#[derive(Clone, Copy)]
struct Frame {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

/// For the middle of each row of boxes, how far the row reaches above and below it.
type Rows = std::collections::HashMap<i64, f64>;

/// An edge that is upright within rows and slants only between them, so that it crosses no box.
fn route(from: Frame, through: &[Point], to: Frame, rows: &Rows) -> Vec<(f64, f64)> {
    let reach = |y: f64| rows.get(&(y.round() as i64)).copied();
    let between = |y: f64| from.y + from.height / 2.0 + 1.0 < y && y < to.y - to.height / 2.0 - 1.0;
    let mut points =
        vec![(from.x, from.y + from.height / 2.0), (from.x, from.y + reach(from.y).unwrap_or(0.0))];
    for &Point { x, y } in through.iter().filter(|point| between(point.y)) {
        points.extend(reach(y).into_iter().flat_map(|reach| [(x, y - reach), (x, y + reach)]));
    }
    let x = points[points.len() - 1].0.clamp(to.x - to.width / 4.0, to.x + to.width / 4.0);
    points.extend([(x, to.y - reach(to.y).unwrap_or(0.0)), (x, to.y - to.height / 2.0)]);
    points
}

fn draw(vertex: &Vertex, Frame { x, y, width, height }: Frame) -> String {
    let top = y - height / 2.0;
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
