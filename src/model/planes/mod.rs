//! The planes model: byte 0 of every number in one stream, byte 1 in the next, and so on.

mod choose;
mod layout;
mod parts;
mod path;
mod probe;
mod search;
#[cfg(test)]
mod tests;
mod transform;

pub(super) use choose::{Region, guess_size, regions};
pub(super) use layout::Layout;
pub(super) use parts::parts;

use super::boundaries::Segmenter;
use crate::error::Refusal;
use crate::huffman::segment::StreamReader;
use crate::kernel::Kernel;
use crate::wire::{Sink, Source};

/// Adds the content of a part for `bytes`, which are at least `layout.lead` long.
pub(super) fn write(
    kernel: Kernel,
    segmenter: &mut Segmenter,
    layout: Layout,
    bytes: &[u8],
    scratch: &mut Vec<u8>,
    out: &mut Sink,
) {
    layout.write(out);
    let whole = layout.whole_elements(bytes.len());
    segmenter.store(&[&bytes[..whole.start], &bytes[whole.end..]].concat(), out);
    let planes = transform::forward(kernel, layout, &bytes[whole], scratch);
    for plane in planes.chunks((planes.len() / layout.width).max(1)) {
        segmenter.write(plane, out);
    }
}

pub(super) fn read(
    kernel: Kernel,
    streams: &mut StreamReader,
    source: &mut Source,
    scratch: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Refusal> {
    let layout = Layout::read(source, out.len())?;
    let whole = layout.whole_elements(out.len());
    let edges = &mut [0; 2 * layout::MAX_WIDTH][..out.len() - whole.len()];
    streams.read(source, edges)?;
    out[..whole.start].copy_from_slice(&edges[..whole.start]);
    out[whole.end..].copy_from_slice(&edges[whole.start..]);
    let count = (whole.len() / layout.width).max(1);
    transform::backward(kernel, layout, scratch, &mut out[whole], |planes| {
        planes.chunks_mut(count).try_for_each(|plane| streams.read(source, plane))
    })
}
