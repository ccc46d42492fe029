//! Draws the sweep's sizes as an SVG: a curve for each set, from its best input to its worst.

const WIDTH: f64 = 620.0;
const HEIGHT: f64 = 260.0;
const LEFT: f64 = 50.0;
const TOP: f64 = 40.0;

/// The sizes on the axis, in tenths of zstd's. A curve is cut off at the bottom.
const TENTHS: [u32; 2] = [4, 12];
const COLORS: [&str; 3] = ["#c2410c", "#475569", "#0369a1"];

fn y_of(size: f64) -> f64 {
    let [lowest, highest] = TENTHS.map(|tenths| f64::from(tenths) / 10.0);
    TOP + HEIGHT * (highest - size.max(lowest)) / (highest - lowest)
}

fn text(x: f64, y: f64, anchor: &str, color: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{color}">{words}</text>"#)
}

/// Each set has a label, and its sizes as multiples of zstd's, in rising order.
pub fn draw(sets: &[(&str, Vec<f64>)]) -> String {
    let (width, height, middle) = (LEFT + WIDTH + 30.0, TOP + HEIGHT + 50.0, LEFT + WIDTH / 2.0);
    let title = "huff's size as a multiple of zstd's: under 1.0, huff is smaller";
    let mut shapes = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        text(middle, TOP - 14.0, "middle", "#444", title),
        text(
            middle,
            TOP + HEIGHT + 36.0,
            "middle",
            "#444",
            "the inputs, from huff's best to its worst",
        ),
    ];
    for tenths in TENTHS[0]..=TENTHS[1] {
        let (size, color) = (f64::from(tenths) / 10.0, if tenths == 10 { "#444" } else { "#ddd" });
        shapes.push(format!(r#"<path d="M{LEFT} {:.0}h{WIDTH}" stroke="{color}"/>"#, y_of(size)));
        shapes.push(text(LEFT - 6.0, y_of(size) + 4.0, "end", "#444", &format!("{size:.1}")));
    }
    for percent in (0..=100).step_by(20) {
        let x = LEFT + WIDTH * f64::from(percent) / 100.0;
        shapes.push(text(x, TOP + HEIGHT + 16.0, "middle", "#444", &format!("{percent}%")));
    }
    for (row, ((label, sizes), color)) in (0..).zip(sets.iter().zip(COLORS)) {
        let step = WIDTH / (sizes.len().max(2) - 1) as f64;
        let point = |(rank, &size): (usize, &f64)| {
            format!("{:.1},{:.1} ", LEFT + step * rank as f64, y_of(size))
        };
        let points: String = sizes.iter().enumerate().map(point).collect();
        shapes.push(format!(
            r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>"#
        ));
        let y = y_of(0.7) + 18.0 * f64::from(row + 1);
        shapes.push(text(middle, y, "start", color, &format!("{} {label}", sizes.len())));
    }
    shapes.join("\n") + "\n</svg>\n"
}
