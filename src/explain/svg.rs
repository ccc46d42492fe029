//! The tree as a picture.
//!
//! A small tree hangs from the top, as in a textbook. One too wide for a page lies on its side
//! with a row for each node, so the picture grows long and its text never shrinks or overlaps.

use unicode_width::UnicodeWidthStr;

use super::error::Error;
use super::explanation::Explanation;
use super::tree::Node;

// Lengths are in pixels.
const FONT_SIZE: f64 = 13.0;
/// Monospace fonts advance by 0.6 of their size, or a little less.
const CHARACTER_WIDTH: f64 = 8.0;
const BOX_HEIGHT: f64 = 20.0;
const LINE_HEIGHT: f64 = 16.0;
const GAP: f64 = 8.0;
const MARGIN: f64 = 16.0;
const PAGE_WIDTH: f64 = 900.0;
const LEVEL_HEIGHT: f64 = 60.0;
const LEVEL_WIDTH: f64 = 38.0;
const ROW_HEIGHT: f64 = 22.0;

const INK: &str = "#1f2328";
const BLUE: &str = "#0550ae";
const GREY: &str = "#6e7781";

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

/// The text that goes with a node.
struct Caption {
    /// In the box: a leaf's symbol or an inner node's weight.
    title: String,
    /// Next to a leaf's box: its weight and its codeword, each with its colour.
    details: Vec<(String, &'static str)>,
    is_leaf: bool,
}

impl Caption {
    fn of(node: &Node, weight: Option<String>) -> Self {
        let Some(leaf) = node.symbol else {
            return Self { title: weight.unwrap_or_default(), details: Vec::new(), is_leaf: false };
        };
        let weight = weight.map(|weight| (weight, INK));
        let details = weight.into_iter().chain([(leaf.codeword(), BLUE)]).collect();
        Self { title: leaf.name(), details, is_leaf: true }
    }

    fn box_width(&self) -> f64 {
        (text_width(&self.title) + 1.5 * GAP).max(BOX_HEIGHT)
    }
}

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
        let slot_width = widest_caption(&root, &caption) + 2.0 * GAP;
        if slot_width * leaf_count(&root) as f64 <= PAGE_WIDTH {
            Hanging { canvas: &mut canvas, caption: &caption, slot_width, next_x: MARGIN }
                .draw(&root, MARGIN + BOX_HEIGHT / 2.0);
        } else {
            Sideways { canvas: &mut canvas, caption: &caption, next_y: MARGIN }.draw(&root, MARGIN);
        }
        Ok(canvas.finish())
    }
}

/// The root at the top, and a slot of the same width for each leaf.
struct Hanging<'a> {
    canvas: &'a mut Canvas,
    caption: &'a dyn Fn(&Node) -> Caption,
    slot_width: f64,
    next_x: f64,
}

impl Hanging<'_> {
    /// Returns the centre of the node's box.
    fn draw(&mut self, node: &Node, y: f64) -> Point {
        let ends: Vec<(usize, Point)> =
            node.branches().map(|(bit, child)| (bit, self.draw(child, y + LEVEL_HEIGHT))).collect();
        let x = if ends.is_empty() {
            self.next_x += self.slot_width;
            self.next_x - self.slot_width / 2.0
        } else {
            ends.iter().map(|(_, end)| end.x).sum::<f64>() / ends.len() as f64
        };
        for (bit, end) in ends {
            self.canvas.edge(&[Point { x, y }, end]);
            self.canvas.bit(bit, Point { x: (x + end.x) / 2.0, y: (y + end.y) / 2.0 });
        }
        let caption = (self.caption)(node);
        self.canvas.node(&caption, Point { x, y });
        let mut line_y = y + GAP / 2.0;
        for (detail, colour) in &caption.details {
            line_y += LINE_HEIGHT;
            self.canvas.text(detail, Point { x, y: line_y }, colour);
        }
        Point { x, y }
    }
}

/// The root at the left. A node's row lies between those of its 0 side and its 1 side, so no
/// edge passes to the right of it, however long its caption is.
struct Sideways<'a> {
    canvas: &'a mut Canvas,
    caption: &'a dyn Fn(&Node) -> Caption,
    next_y: f64,
}

impl Sideways<'_> {
    /// Returns the middle of the left side of the node's box.
    fn draw(&mut self, node: &Node, x: f64) -> Point {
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

/// Collects shapes, and grows to hold them. Each is placed by its centre.
#[derive(Default)]
struct Canvas {
    /// Kept apart so that they go beneath everything else.
    edges: String,
    shapes: String,
    right: f64,
    bottom: f64,
}

impl Canvas {
    fn edge(&mut self, points: &[Point]) {
        let pairs: Vec<String> =
            points.iter().map(|Point { x, y }| format!("{x:.0},{y:.0}")).collect();
        self.edges += &format!("<polyline points=\"{}\"/>\n", pairs.join(" "));
    }

    fn bit(&mut self, bit: usize, centre: Point) {
        let Point { x, y } = centre;
        self.shapes += &format!("<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"7\" fill=\"#fff\"/>\n");
        self.text(&bit.to_string(), centre, BLUE);
    }

    fn node(&mut self, caption: &Caption, centre: Point) {
        let width = caption.box_width();
        let (x, y) = (centre.x - width / 2.0, centre.y - BOX_HEIGHT / 2.0);
        let (radius, fill) = if caption.is_leaf { (3, "#fff1b8") } else { (10, "#eaeef2") };
        self.shapes += &format!(
            "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" \
             rx=\"{radius}\" fill=\"{fill}\" stroke=\"{GREY}\"/>\n"
        );
        self.right = self.right.max(x + width);
        self.text(&caption.title, centre, INK);
    }

    fn text(&mut self, text: &str, Point { x, y }: Point, colour: &str) {
        self.right = self.right.max(x + text_width(text) / 2.0);
        self.bottom = self.bottom.max(y + BOX_HEIGHT / 2.0);
        // Not every renderer centres text vertically when asked to.
        let baseline = y + FONT_SIZE * 0.35;
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.shapes +=
            &format!("<text x=\"{x:.0}\" y=\"{baseline:.0}\" fill=\"{colour}\">{text}</text>\n");
    }

    fn finish(self) -> String {
        let Self { edges, shapes, right, bottom } = self;
        let (width, height) = ((right + MARGIN).ceil(), (bottom + MARGIN).ceil());
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>The tree of a prefix code</title>
<rect width="{width}" height="{height}" rx="8" fill="#fff"/>
<g fill="none" stroke="{GREY}" stroke-width="1.5">
{edges}</g>
<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="{FONT_SIZE}" text-anchor="middle">
{shapes}</g>
</svg>
"##
        )
    }
}

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

fn widest_caption(node: &Node, caption: &impl Fn(&Node) -> Caption) -> f64 {
    let own = caption(node);
    let details = own.details.iter().map(|(detail, _)| text_width(detail));
    let below = node.branches().map(|(_, child)| widest_caption(child, caption));
    details.chain(below).fold(own.box_width(), f64::max)
}

fn leaf_count(node: &Node) -> usize {
    node.branches().map(|(_, child)| leaf_count(child)).sum::<usize>().max(1)
}
