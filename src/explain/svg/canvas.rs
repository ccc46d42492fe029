//! The shapes that a picture is made of. Lengths are in pixels.

use unicode_width::UnicodeWidthStr;

use crate::explain::tree::Node;

const FONT_SIZE: f64 = 13.0;
/// Monospace fonts advance by 0.6 of their size, or a little less.
const CHARACTER_WIDTH: f64 = 8.0;
pub const BOX_HEIGHT: f64 = 20.0;
pub const GAP: f64 = 8.0;
pub const MARGIN: f64 = 16.0;

pub const INK: &str = "#1f2328";
const BLUE: &str = "#0550ae";
const GREY: &str = "#6e7781";

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Node<'_> {
    /// In the box: a leaf's symbol or an inner node's weight.
    fn title(&self) -> String {
        self.symbol.map(|leaf| leaf.name()).or(self.weight.clone()).unwrap_or_default()
    }

    /// Next to a leaf's box: its weight and its codeword, each with its colour.
    pub(super) fn details(&self) -> impl Iterator<Item = (&str, &'static str)> {
        let weight = self.weight.as_deref().map(|weight| (weight, INK));
        weight.into_iter().chain([(&self.path[..], BLUE)]).filter(|_| self.symbol.is_some())
    }

    pub(super) fn box_width(&self) -> f64 {
        (text_width(&self.title()) + 1.5 * GAP).max(BOX_HEIGHT)
    }
}

/// Collects shapes, and grows to hold them. Each is placed by its centre.
#[derive(Default)]
pub struct Canvas {
    /// Kept apart so that they go beneath everything else.
    edges: String,
    shapes: String,
    right: f64,
    bottom: f64,
}

impl Canvas {
    pub fn edge(&mut self, points: &[Point]) {
        let pairs: Vec<String> =
            points.iter().map(|Point { x, y }| format!("{x:.0},{y:.0}")).collect();
        self.edges += &format!("<polyline points=\"{}\"/>\n", pairs.join(" "));
    }

    pub fn bit(&mut self, bit: usize, centre: Point) {
        let Point { x, y } = centre;
        self.shapes += &format!("<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"7\" fill=\"#fff\"/>\n");
        self.text(&bit.to_string(), centre, BLUE);
    }

    pub fn node(&mut self, node: &Node, centre: Point) {
        let width = node.box_width();
        let (x, y) = (centre.x - width / 2.0, centre.y - BOX_HEIGHT / 2.0);
        let (radius, fill) = if node.symbol.is_some() { (3, "#fff1b8") } else { (10, "#eaeef2") };
        self.shapes += &format!(
            "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" \
             rx=\"{radius}\" fill=\"{fill}\" stroke=\"{GREY}\"/>\n"
        );
        self.right = self.right.max(x + width);
        self.text(&node.title(), centre, INK);
    }

    pub fn text(&mut self, text: &str, Point { x, y }: Point, colour: &str) {
        self.right = self.right.max(x + text_width(text) / 2.0);
        self.bottom = self.bottom.max(y + BOX_HEIGHT / 2.0);
        // Not every renderer centres text vertically when asked to.
        let baseline = y + FONT_SIZE * 0.35;
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.shapes +=
            &format!("<text x=\"{x:.0}\" y=\"{baseline:.0}\" fill=\"{colour}\">{text}</text>\n");
    }

    pub fn finish(self) -> String {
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

pub fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}
