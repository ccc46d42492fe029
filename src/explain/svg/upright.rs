//! The layout with the root at the top.
//!
//! As in Reingold and Tilford's method, two subtrees are pushed together until their outlines
//! meet, so a deep one spreads beneath its shallow neighbour.

use super::canvas::{BOX_HEIGHT, Canvas, Caption, GAP, MARGIN, Point, text_width};
use crate::explain::tree::Node;

const LINE_HEIGHT: f64 = 16.0;
const LEVEL_HEIGHT: f64 = 60.0;
/// Leaves room for the bits on a node's two edges.
const LEAST_SPREAD: f64 = 22.0;

pub fn draw(root: &Node, caption: &dyn Fn(&Node) -> Caption, canvas: &mut Canvas) {
    let tree = Subtree::of(root, caption);
    let reach = tree.outline.iter().map(|[left, _]| *left).fold(0.0, f64::max);
    tree.draw(Point { x: MARGIN + reach, y: MARGIN + BOX_HEIGHT / 2.0 }, canvas);
}

struct Subtree {
    caption: Caption,
    /// Each with its bit, and how far to the right of the root it is.
    children: Vec<(usize, f64, Subtree)>,
    /// For each level, how far it reaches to the left and to the right of the root.
    outline: Vec<[f64; 2]>,
}

impl Subtree {
    fn of(node: &Node, caption_of: &dyn Fn(&Node) -> Caption) -> Self {
        let caption = caption_of(node);
        let details = caption.details.iter().map(|(detail, _)| text_width(detail));
        let own = [details.fold(caption.box_width(), f64::max) / 2.0; 2];
        let below: Vec<(usize, Self)> =
            node.branches().map(|(bit, child)| (bit, Self::of(child, caption_of))).collect();
        let spread = match &below[..] {
            // A leaf claims the next level too, so that no edge passes through its details.
            [] => return Self { caption, children: Vec::new(), outline: vec![own; 2] },
            [(_, zero), (_, one)] => {
                let levels = zero.outline.iter().zip(&one.outline);
                let needed = levels.map(|([_, right], [left, _])| (right + 1.5 * GAP + left) / 2.0);
                needed.fold(LEAST_SPREAD, f64::max).ceil()
            }
            _ => LEAST_SPREAD,
        };
        let mut tree = Self { caption, children: Vec::new(), outline: vec![own] };
        for (bit, child) in below {
            let shift = if bit == 0 { -spread } else { spread };
            for ([left, right], level) in child.outline.iter().zip(1..) {
                let [left, right] = [left - shift, right + shift];
                match tree.outline.get_mut(level) {
                    Some(reach) => *reach = [left.max(reach[0]), right.max(reach[1])],
                    None => tree.outline.push([left, right]),
                }
            }
            tree.children.push((bit, shift, child));
        }
        tree
    }

    fn draw(&self, centre: Point, canvas: &mut Canvas) {
        let Point { x, y } = centre;
        for (bit, shift, child) in &self.children {
            let end = Point { x: x + shift, y: y + LEVEL_HEIGHT };
            canvas.edge(&[centre, end]);
            canvas.bit(*bit, Point { x: x + shift / 2.0, y: y + LEVEL_HEIGHT / 2.0 });
            child.draw(end, canvas);
        }
        canvas.node(&self.caption, centre);
        let mut line_y = y + GAP / 2.0;
        for (detail, colour) in &self.caption.details {
            line_y += LINE_HEIGHT;
            canvas.text(detail, Point { x, y: line_y }, colour);
        }
    }
}
