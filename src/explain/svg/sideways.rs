//! The layout for a large tree.

use super::canvas::{BOX_HEIGHT, Canvas, Caption, GAP, Point, text_width};
use crate::explain::tree::Node;

const LEVEL_WIDTH: f64 = 38.0;
const ROW_HEIGHT: f64 = 22.0;

/// The root at the left. A node's row lies between those of its 0 side and its 1 side, so no
/// edge passes to the right of it, however long its caption is.
pub struct Sideways<'a> {
    pub canvas: &'a mut Canvas,
    pub caption: &'a dyn Fn(&Node) -> Caption,
    pub next_y: f64,
}

impl Sideways<'_> {
    /// Returns the middle of the left side of the node's box.
    pub fn draw(&mut self, node: &Node, x: f64) -> Point {
        let [zero, one] = &node.children;
        let above = zero.as_ref().map(|child| self.draw(child, x + LEVEL_WIDTH));
        let y = self.next_y + ROW_HEIGHT / 2.0;
        self.next_y += ROW_HEIGHT;
        let below = one.as_ref().map(|child| self.draw(child, x + LEVEL_WIDTH));
        let trunk = x + BOX_HEIGHT / 2.0;
        for (bit, end) in [above, below].into_iter().enumerate() {
            if let Some(end) = end {
                self.canvas.edge(&[Point { x: trunk, y }, Point { x: trunk, ..end }, end]);
                self.canvas.bit(bit, Point { x: (trunk + end.x) / 2.0, ..end });
            }
        }
        let caption = (self.caption)(node);
        self.canvas.node(&caption, Point { x: x + caption.box_width() / 2.0, y });
        let mut left = x + caption.box_width() + GAP;
        for (detail, colour) in &caption.details {
            self.canvas.text(detail, Point { x: left + text_width(detail) / 2.0, y }, colour);
            left += text_width(detail) + 1.5 * GAP;
        }
        Point { x, y }
    }
}
