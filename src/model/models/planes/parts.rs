//! Cutting a range of numbers into parts.

use super::layout::Layout;
use std::ops::Range;

/// A part has about this many bytes, to stay in the cache.
const PART: usize = 192 << 10;

/// The parts for `size` bytes, each with its layout as seen from its own start.
pub(crate) fn parts(layout: Layout, size: usize) -> impl Iterator<Item = (Range<usize>, Layout)> {
    let elements = layout.whole_elements(size).len() / layout.width;
    let count = (elements * layout.width / PART).max(1);
    let cut = move |part: usize| match part {
        0 => 0,
        _ if part == count => size,
        _ => layout.lead + elements * part / count * layout.width,
    };
    let lead = move |part: usize| if part == 0 { layout.lead } else { 0 };
    (0..count).map(move |part| (cut(part)..cut(part + 1), Layout { lead: lead(part), ..layout }))
}
