//! A drawing that needs no other program.

use unicode_width::UnicodeWidthStr;

use super::label::{LabelLine, Run, one_line, visible};
use super::layout::{self, Arrow, Frame, MARGIN, ROW_GAP, SPINE};
use super::{Derivation, TooLarge, Vertex, within};

/// Nobody could read a larger drawing.
const VERTICES: usize = 1_000;
/// A little wider than a column of 14-pixel monospace, as symbols often come from another font.
const COLUMN: f64 = 8.9;
const LINE: f64 = 19.0;
const PADDING: f64 = 10.0;
/// The colour of a plain arrow, and then those that tell neighbouring lanes apart.
const COLOURS: [&str; 6] = ["#59636e", "#b8952e", "#2f6fb3", "#3d8b5f", "#8a5cb8", "#2b9199"];

impl Derivation {
    /// The graph as an SVG image. In each line of a proof, what the next step rewrites is marked.
    pub fn svg(&self) -> Result<String, TooLarge> {
        within(self.graph.node_count(), VERTICES, "SVG; DOT has none")?;
        let labels: Vec<_> = self.graph.node_weights().map(Vertex::lines).collect();
        let mut frames: Vec<_> = labels.iter().map(|lines| frame(lines)).collect();
        let premises = |vertex| self.premises(vertex).iter().map(|p| p.index()).collect();
        let premises: Vec<Vec<_>> = self.graph.node_indices().map(premises).collect();
        let has_chain = self.graph.node_weights().any(|vertex| vertex.title.is_empty());
        let tree = if has_chain { None } else { layout::tree(&mut frames, &premises) };
        let arrows = tree.unwrap_or_else(|| layout::column(&mut frames, &premises));

        let mut body: String = arrows.iter().map(arrow).collect();
        let mut right = 0.0f64;
        let mut bottom = 0.0f64;
        for (index, (lines, &frame)) in self.graph.node_indices().zip(labels.iter().zip(&frames)) {
            body += &draw(&self.graph[index], lines, frame);
            right = right.max(frame.x + frame.width);
            bottom = bottom.max(frame.y + frame.height);
            if let Some(justification) = self.justification(index) {
                let caption = one_line(&justification);
                let x = frame.x + SPINE + PADDING;
                let y = frame.y - ROW_GAP / 2.0 + 4.0;
                right = right.max(x + caption.width() as f64 * COLUMN);
                let colour = COLOURS[0];
                let caption = escaped(&caption);
                body += &format!(
                    "<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{colour}\" font-size=\"12\" xml:space=\"preserve\">{caption}</text>\n"
                );
            }
        }
        let width = (right + MARGIN).ceil();
        let height = (bottom + MARGIN).ceil();
        let tips: String = COLOURS.iter().enumerate().map(tip).collect();
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"14\">\n\
             <defs>\n{tips}</defs>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{body}</svg>\n"
        ))
    }
}

fn frame(lines: &[LabelLine]) -> Frame {
    let columns = lines.iter().map(LabelLine::columns).max().unwrap_or(0).max(2);
    let width = columns as f64 * COLUMN;
    let height = lines.len() as f64 * LINE;
    Frame { width: width + 2.0 * PADDING, height: height + PADDING, ..Frame::default() }
}

fn tip((number, colour): (usize, &&str)) -> String {
    format!(
        "<marker id=\"tip{number}\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" \
         orient=\"auto\"><path d=\"M0,0 L8,4 L0,8 z\" fill=\"{colour}\"/></marker>\n"
    )
}

fn arrow(Arrow { points, bundle }: &Arrow) -> String {
    let points = Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
    let number = bundle.map_or(0, |bundle| 1 + bundle % (COLOURS.len() - 1));
    format!(
        "<polyline points=\"{points}\" fill=\"none\" stroke=\"{}\" marker-end=\"url(#tip{number})\"/>\n",
        COLOURS[number]
    )
}

fn draw(vertex: &Vertex, lines: &[LabelLine], Frame { x, y, width, height }: Frame) -> String {
    let (fill, outline) = vertex.colours();
    // A box of several lines may have been cut, so pointing at it shows the whole.
    let whole = if lines.len() > 2 {
        format!("<title>{}</title>", escaped(&vertex.text))
    } else {
        String::new()
    };
    let mut text = format!(
        "<g>{whole}<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"6\" fill=\"{fill}\" stroke=\"{outline}\"/>\n"
    );
    for (number, line) in lines.iter().enumerate() {
        let x = x + PADDING;
        let y = y + (number + 1) as f64 * LINE;
        let weight = if line.is_title { " font-weight=\"bold\"" } else { "" };
        let runs: String = line.runs().map(run).collect();
        text += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"#1f2328\"{weight} xml:space=\"preserve\">{runs}</text>\n"
        );
    }
    text + "</g>\n"
}

fn run(Run { text, is_redex }: Run) -> String {
    let text = escaped(&text);
    if is_redex {
        format!("<tspan fill=\"#c4281c\" text-decoration=\"underline\">{text}</tspan>")
    } else {
        text
    }
}

fn escaped(text: &str) -> String {
    let text: String = text.chars().map(visible).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
