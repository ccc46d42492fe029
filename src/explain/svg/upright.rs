//! The layout with the root at the top.
//!
//! As in Reingold and Tilford's method, two subtrees are pushed together until their outlines
//! meet, so a deep one spreads beneath its shallow neighbour.

use std::collections::HashMap;

use super::canvas::{BOX_HEIGHT, Canvas, GAP, MARGIN, Point, text_width};
use crate::explain::tree::Node;

const LINE_HEIGHT: f64 = 16.0;
const LEVEL_HEIGHT: f64 = 60.0;
/// Leaves room for the bits on a node's two edges.
const MIN_SPREAD: f64 = 22.0;

pub fn draw(root: &Node, canvas: &mut Canvas) {
    let mut spreads = HashMap::new();
    let reach = outline(root, &mut spreads).iter().map(|[left, _]| *left).fold(0.0, f64::max);
    draw_at(root, Point { x: MARGIN + reach, y: MARGIN + BOX_HEIGHT / 2.0 }, &spreads, canvas);
}

/// For each level of a subtree, how far it reaches to the left and to the right of its root.
/// `spreads` gets, for each path, how far to the right of its parent that node is.
fn outline<'a>(node: &'a Node, spreads: &mut HashMap<&'a str, f64>) -> Vec<[f64; 2]> {
    let details = node.details().map(|(detail, _)| text_width(detail));
    let own = [details.fold(node.box_width(), f64::max) / 2.0; 2];
    let below: Vec<_> = node.children.iter().map(|child| outline(child, spreads)).collect();
    let spread = match &below[..] {
        // A leaf claims the next level too, so that no edge passes through its details.
        [] => return vec![own; 2],
        [zero, one] => {
            let needed = zero
                .iter()
                .zip(one)
                .map(|([_, right], [left, _])| (right + 1.5 * GAP + left) / 2.0);
            needed.fold(MIN_SPREAD, f64::max).ceil()
        }
        _ => MIN_SPREAD,
    };
    let mut levels = vec![own];
    for (child, outline) in node.children.iter().zip(below) {
        let shift = if child.bit() == 0 { -spread } else { spread };
        spreads.insert(&child.path, shift);
        levels.resize(levels.len().max(outline.len() + 1), [f64::MIN; 2]);
        for (reach, [left, right]) in levels[1..].iter_mut().zip(outline) {
            *reach = [reach[0].max(left - shift), reach[1].max(right + shift)];
        }
    }
    levels
}

fn draw_at(node: &Node, centre: Point, spreads: &HashMap<&str, f64>, canvas: &mut Canvas) {
    let Point { x, y } = centre;
    for child in &node.children {
        let end = Point { x: x + spreads[&child.path[..]], y: y + LEVEL_HEIGHT };
        canvas.edge(&[centre, end]);
        canvas.bit(child.bit(), Point { x: (x + end.x) / 2.0, y: (y + end.y) / 2.0 });
        draw_at(child, end, spreads, canvas);
    }
    canvas.node(node, centre);
    for ((detail, colour), line) in node.details().zip([1.0, 2.0]) {
        canvas.text(detail, Point { x, y: y + GAP / 2.0 + line * LINE_HEIGHT }, colour);
    }
}
