//! Where the boxes and arrows of a drawing go. Premises come before what they justify,
//! unless steps go round in a circle.
//!
//! A small tree is drawn as on paper, with its conclusion at the bottom. Anything else is one column,
//! so that a proof reads straight down and no drawing grows wide. There, all the arrows that leave a
//! box for any but the next share one *lane* in the margin. `premises[v]` lists the boxes that point to `v`:
//!
//! ```text
//! [[], [], [0, 1]] is a tree      [[], [0], [0, 1]] uses 0 twice, so it is a column
//!
//!        [0]   [1]                    ┌──[0]
//!         └──┬──┘                     │   ↓
//!            ↓                   lane │  [1]
//!           [2]                       │   ↓
//!                                     └─→[2]
//! ```

pub type Point = (f64, f64);

/// A box, by its top left corner.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub struct Arrow {
    pub points: Vec<Point>,
    /// Arrows of one bundle start alike, and should look alike.
    pub bundle: Option<usize>,
}

pub const MARGIN: f64 = 10.0;
/// The space between a box and the next below it, and the next beside it.
pub const ROW_GAP: f64 = 30.0;
const COLUMN_GAP: f64 = 20.0;
/// How far in from the left of a column its straight arrows are.
pub const SPINE: f64 = 18.0;
const LANE: f64 = 12.0;
const WIDEST_TREE: f64 = 2_000.0;

/// Where a box of a tree is.
#[derive(Clone, Copy)]
struct Place {
    middle: f64,
    /// Counted upwards from the root's, which is 0.
    row: usize,
}

/// Whether each box but `root` is a premise exactly once, and of a later box.
fn is_tree(premises: &[Vec<usize>], root: usize) -> bool {
    for (vertex, above) in premises.iter().enumerate() {
        if above.iter().any(|&premise| premise >= vertex) {
            return false;
        }
    }
    let mut used = premises.concat();
    used.sort_unstable();
    used.into_iter().eq(0..root)
}

/// Places `frames`, whose sizes are given, as a tree whose root is the last.
/// It returns `None` if they are not a tree, or if the tree would be too wide.
pub fn tree(frames: &mut [Frame], premises: &[Vec<usize>]) -> Option<Vec<Arrow>> {
    let root = frames.len().checked_sub(1)?;
    if !is_tree(premises, root) {
        return None;
    }
    // The width of each box together with all that is above it.
    let mut spans: Vec<f64> = vec![];
    let row_width = |row: &[usize], spans: &[f64]| {
        row.iter().map(|&premise| spans[premise] + COLUMN_GAP).sum::<f64>() - COLUMN_GAP
    };
    for (frame, above) in frames.iter().zip(premises) {
        spans.push(frame.width.max(row_width(above, &spans)));
    }
    if spans[root] > WIDEST_TREE {
        return None;
    }

    // From the root up, each box centres its premises above itself.
    let mut places = vec![Place { middle: MARGIN + spans[root] / 2.0, row: 0 }; frames.len()];
    let mut heights = vec![0.0f64; frames.len()];
    for (vertex, above) in premises.iter().enumerate().rev() {
        let Place { middle, row } = places[vertex];
        heights[row] = heights[row].max(frames[vertex].height + ROW_GAP);
        let mut left = middle - row_width(above, &spans) / 2.0;
        for &premise in above {
            places[premise] = Place { middle: left + spans[premise] / 2.0, row: row + 1 };
            left += spans[premise] + COLUMN_GAP;
        }
    }
    let top = |row: usize| MARGIN + heights[row + 1..].iter().sum::<f64>();
    let mut arrows = vec![];
    for (vertex, &Place { middle, row }) in places.iter().enumerate() {
        frames[vertex].x = middle - frames[vertex].width / 2.0;
        frames[vertex].y = top(row);
        for &premise in &premises[vertex] {
            let from = places[premise].middle;
            let bend = top(row) - ROW_GAP * 0.6;
            let bottom = frames[premise].y + frames[premise].height;
            let points = vec![(from, bottom), (from, bend), (middle, bend), (middle, top(row))];
            arrows.push(Arrow { points, bundle: None });
        }
    }
    Some(arrows)
}

/// Places `frames`, whose sizes are given, one below another.
pub fn column(frames: &mut [Frame], premises: &[Vec<usize>]) -> Vec<Arrow> {
    let lanes = lanes(premises);
    let count = lanes.iter().flatten().max().map_or(0, |last| last + 2);
    let left = MARGIN + LANE * count as f64;
    let mut top = MARGIN;
    for (vertex, frame) in frames.iter_mut().enumerate() {
        let follows = premises[vertex].iter().any(|&premise| premise + 1 == vertex);
        frame.x = left;
        // With no straight arrow into it, a box needs less room above.
        frame.y = if follows || vertex == 0 { top } else { top - ROW_GAP / 2.0 };
        top = frame.y + frame.height + ROW_GAP;
    }
    // The left side of a box has a port for each arrow that arrives by a lane, and below those one
    // for the arrows that leave by its own lane.
    let far =
        |vertex: usize| premises[vertex].iter().filter(move |&&premise| premise + 1 != vertex);
    let port = |vertex: usize, number: usize| {
        let count = far(vertex).count() + usize::from(lanes[vertex].is_some());
        frames[vertex].y + frames[vertex].height * (number + 1) as f64 / (count + 1) as f64
    };
    let mut arrows = vec![];
    for (vertex, frame) in frames.iter().enumerate() {
        for (number, &premise) in far(vertex).rev().enumerate() {
            let x = left - LANE * (lanes[premise].unwrap_or(0) + 2) as f64;
            let from = port(premise, far(premise).count());
            let to = port(vertex, number);
            let points = vec![(left, from), (x, from), (x, to), (left, to)];
            arrows.push(Arrow { points, bundle: lanes[premise] });
        }
        if far(vertex).count() < premises[vertex].len() {
            let points = vec![(left + SPINE, frame.y - ROW_GAP), (left + SPINE, frame.y)];
            arrows.push(Arrow { points, bundle: None });
        }
    }
    arrows
}

/// The rows that the lane of one box runs beside.
#[derive(Clone, Copy)]
struct Reach {
    source: usize,
    first: usize,
    last: usize,
}

/// The lane of each box that needs one. Short ones are nearest the boxes, so that few arrows cross.
fn lanes(premises: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut reaches: Vec<Option<Reach>> = vec![None; premises.len()];
    for (vertex, above) in premises.iter().enumerate() {
        for &source in above.iter().filter(|&&premise| premise + 1 != vertex) {
            let reach =
                reaches[source].get_or_insert(Reach { source, first: source, last: source });
            reach.first = reach.first.min(vertex);
            reach.last = reach.last.max(vertex);
        }
    }
    let mut reaches = Vec::from_iter(reaches.into_iter().flatten());
    reaches.sort_by_key(|reach| reach.last - reach.first);
    // For each row, how many lanes are taken beside it.
    let mut taken = vec![0; premises.len()];
    let mut lanes = vec![None; premises.len()];
    for Reach { source, first, last } in reaches {
        let rows = &mut taken[first..=last];
        let lane = rows.iter().copied().max().unwrap_or(0);
        rows.fill(lane + 1);
        lanes[source] = Some(lane);
    }
    lanes
}
