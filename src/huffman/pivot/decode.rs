//! Reading the pivot layout: merging symbols up the tree.
//!
//! No count is read from the input. Each child's follows from its parent's bitmap.

use super::tree::{Node, Tree};
use super::{CHUNK, padded};
use crate::error::Fault;
use crate::huffman::MAX_LENGTH;
use crate::huffman::bits::take_bits;
use crate::kernel::{Kernel, MARGIN, STEP, packed_room};
use crate::wire::{Source, aligned};

/// A merge wants a chunk after the start of its right side, which each level may round up.
const BUFFER: usize = MARGIN + 2 * CHUNK + (MAX_LENGTH as usize + 1) * STEP;

/// Decodes `count` symbols to the front of `out`, and may spoil a few bytes after them.
pub(in crate::huffman) fn decode(
    kernel: Kernel,
    tree: &Tree,
    source: &mut Source,
    count: usize,
    scratch: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Fault> {
    let (sides, rest) = aligned(scratch, 4 * BUFFER).split_at_mut(BUFFER);
    let (spare, rest) = rest.split_at_mut(BUFFER);
    let (last_chunk, last_bits) = rest.split_at_mut(BUFFER);
    let mut walk = Walk { kernel, tree, source: *source, last_bits, soon: out.as_ptr() };
    for start in (0..count).step_by(CHUNK) {
        let (count, out) = (CHUNK.min(count - start), &mut out[start..]);
        // The inner merges work in the cache, so they fetch the output's lines for the last one.
        // That one fetches the input for the next chunk.
        walk.soon = out.as_ptr();
        let root = walk.descend(0, count, sides, spare)?;
        walk.soon = walk.source.0.as_ptr();
        if out.len() >= padded(count) {
            walk.combine(root, sides, out);
        } else {
            walk.combine(root, sides, last_chunk);
            out[..count].copy_from_slice(&last_chunk[..count]);
        }
    }
    *source = walk.source;
    Ok(())
}

struct Walk<'a, 'b> {
    kernel: Kernel,
    tree: &'b Tree,
    source: Source<'a>,
    /// Room for bits so near the end of the input that a kernel would read past it.
    last_bits: &'b mut [u8],
    /// What the next merge should fetch into the cache.
    soon: *const u8,
}

/// A node whose children are decoded.
struct Ready<'a> {
    node: usize,
    count: usize,
    /// The input from the node's bits on.
    bits: &'a [u8],
    right_start: usize,
}

impl<'a> Walk<'a, '_> {
    /// Takes the bits of `node` and decodes its children, if any, into `sides`.
    #[inline(always)]
    fn descend(
        &mut self,
        node: usize,
        count: usize,
        sides: &mut [u8],
        spare: &mut [u8],
    ) -> Result<Ready<'a>, Fault> {
        let mut ready = Ready { node, count, bits: self.source.0, right_start: 0 };
        match self.tree.nodes[node] {
            Node::Group { width, .. } => {
                take_bits(&mut self.source, count * usize::from(width))?;
            }
            Node::Fork { right, .. } => {
                let rights = self.kernel.count_ones(take_bits(&mut self.source, count)?);
                if self.lone_leaf(node + 1).is_none() {
                    self.read(node + 1, count - rights, sides, spare)?;
                    ready.right_start = padded(count - rights);
                }
                self.read(right.into(), rights, &mut sides[ready.right_start..], spare)?;
            }
        }
        Ok(ready)
    }

    /// Decodes the subtree at `node` into `out`, after its margin. The two buffers swap roles at
    /// each level.
    fn read(
        &mut self,
        node: usize,
        count: usize,
        out: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Fault> {
        if count > 0 {
            let ready = self.descend(node, count, spare, out)?;
            self.combine(ready, spare, &mut out[MARGIN..]);
        }
        Ok(())
    }

    #[inline(always)]
    fn combine(&mut self, ready: Ready, sides: &[u8], out: &mut [u8]) {
        let (kernel, tree, out) = (self.kernel, self.tree, &mut out[..padded(ready.count)]);
        match tree.nodes[ready.node] {
            Node::Group { first, width } => {
                let packed = self.at_least(ready.bits, packed_room(out.len(), width.into()));
                kernel.unpack(packed, width.into(), tree.symbols_from(first), out);
            }
            Node::Fork { .. } => {
                let lone_leaf = self.lone_leaf(ready.node + 1);
                let soon = self.soon;
                if lone_leaf.is_none() {
                    self.soon = soon.wrapping_add(out.len());
                }
                let bits = self.at_least(ready.bits, out.len() / 8);
                match lone_leaf {
                    Some(symbol) => kernel.merge_symbol(bits, symbol, sides, out),
                    None => kernel.merge(bits, sides, &sides[ready.right_start..], out, soon),
                }
            }
        }
    }

    fn lone_leaf(&self, node: usize) -> Option<u8> {
        match self.tree.nodes[node] {
            Node::Group { first, width: 0 } => Some(self.tree.symbols_from(first)[0]),
            _ => None,
        }
    }

    /// `bits`, followed by anything if they are shorter than `len`.
    #[inline(always)]
    fn at_least<'c>(&'c mut self, bits: &'c [u8], len: usize) -> &'c [u8] {
        if bits.len() >= len {
            return bits;
        }
        self.last_bits[..bits.len()].copy_from_slice(bits);
        self.last_bits
    }
}
