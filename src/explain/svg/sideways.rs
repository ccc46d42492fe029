//! The layout for a large tree.

use super::canvas::{BOX_HEIGHT, Canvas, GAP, Point, text_width};
use crate::explain::tree::Node;

const LEVEL_WIDTH: f64 = 38.0;
const ROW_HEIGHT: f64 = 22.0;

/// The root at the left. A node's row lies between those of its 0 side and its 1 side, so no
/// edge passes to the right of it, however long its caption is.
///
/// `corner` has the root's left edge and the top of the next free row. Returns the node's height.
pub fn draw(node: &Node, corner: &mut Point, canvas: &mut Canvas) -> f64 {
    let x = corner.x + LEVEL_WIDTH * node.path.len() as f64;
    let child = |bit: usize| node.children.iter().find(|child| child.bit() == bit);
    let above = child(0).map(|child| (0, draw(child, corner, canvas)));
    let y = corner.y + ROW_HEIGHT / 2.0;
    corner.y += ROW_HEIGHT;
    let below = child(1).map(|child| (1, draw(child, corner, canvas)));
    let trunk = x + BOX_HEIGHT / 2.0;
    for (bit, height) in above.into_iter().chain(below) {
        let end = Point { x: x + LEVEL_WIDTH, y: height };
        canvas.edge(&[Point { x: trunk, y }, Point { x: trunk, ..end }, end]);
        canvas.bit(bit, Point { x: (trunk + end.x) / 2.0, ..end });
    }
    canvas.node(node, Point { x: x + node.box_width() / 2.0, y });
    let mut left = x + node.box_width() + GAP;
    for (detail, colour) in node.details() {
        canvas.text(detail, Point { x: left + text_width(detail) / 2.0, y }, colour);
        left += text_width(detail) + 1.5 * GAP;
    }
    y
}
