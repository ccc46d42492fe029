//! The tree as a picture.
//!
//! A tree hangs from the top, as in a textbook. One with too many leaves for that lies on its side
//! with a row for each node, so the picture grows long and its text never shrinks or overlaps.

mod canvas;
mod sideways;
mod upright;

use super::error::Error;
use super::explanation::Explanation;
use canvas::{Canvas, INK, MARGIN, Point};

impl Explanation {
    /// The tree as an SVG picture. It has its own background, so it also suits a dark page.
    ///
    /// # Errors
    ///
    /// If the code is not prefix-free.
    pub fn tree_svg(&self) -> Result<String, Error> {
        let mut canvas = Canvas::default();
        match self.drawn_tree()? {
            Some(root) if root.is_drawn_upright() => upright::draw(&root, &mut canvas),
            Some(root) => {
                _ = sideways::draw(&root, &mut Point { x: MARGIN, y: MARGIN }, &mut canvas)
            }
            None => canvas.text("no symbols", Point { x: 4.0 * MARGIN, y: 2.0 * MARGIN }, INK),
        }
        Ok(canvas.finish())
    }
}
