//! The tree as a picture.
//!
//! A tree hangs from the top, as in a textbook. One with too many leaves for that lies on its side
//! with a row for each node, so the picture grows long and its text never shrinks or overlaps.

mod canvas;
mod sideways;
mod upright;

use super::error::Error;
use super::explanation::Explanation;
use super::tree::Node;
use canvas::{Canvas, Caption, INK, MARGIN, Point, text_width};
use sideways::Sideways;

impl Explanation {
    /// The tree as an SVG picture. It has its own background, so it also suits a dark page.
    ///
    /// # Errors
    ///
    /// If the code is not prefix-free.
    pub fn tree_svg(&self) -> Result<String, Error> {
        let weight = self.weight_captions();
        let caption = |node: &Node| Caption::of(node, weight(node));
        let mut canvas = Canvas::default();
        let Some(root) = self.drawn_tree()? else {
            let words = "no symbols";
            canvas.text(words, Point { x: MARGIN + text_width(words) / 2.0, y: 2.0 * MARGIN }, INK);
            return Ok(canvas.finish());
        };
        if root.is_drawn_upright() {
            upright::draw(&root, &caption, &mut canvas);
        } else {
            Sideways { canvas: &mut canvas, caption: &caption, next_y: MARGIN }.draw(&root, MARGIN);
        }
        Ok(canvas.finish())
    }
}
