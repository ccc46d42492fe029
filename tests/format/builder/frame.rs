//! Compact and full frames. Their CRCs are worked out last, so they fit whatever the fields say.

use super::fields::{integer, varint, with_crc};
use super::part::{Body, Part};
use crate::reference::crc;

const MAGIC: [u8; 4] = [0x89, 0x48, 0x0D, 0x0A];

pub fn compact(parts: &[Part]) -> Vec<u8> {
    compact_in(1, parts)
}

pub fn compact_in(version: u8, parts: &[Part]) -> Vec<u8> {
    let body = Body::new(parts);
    compact_around_in(version, body.original.len(), &body.bytes)
}

pub fn compact_around(size: usize, body: &[u8]) -> Vec<u8> {
    compact_around_in(1, size, body)
}

pub fn compact_around_in(version: u8, size: usize, body: &[u8]) -> Vec<u8> {
    compact_fields(version, &[varint(size), varint(body.len())].concat(), body)
}

pub fn full_in(version: u8, bodies: &[Body]) -> Vec<u8> {
    FullFrame { version, ..FullFrame::new(bodies) }.to_bytes()
}

pub fn compact_fields(version: u8, sizes: &[u8], body: &[u8]) -> Vec<u8> {
    let header = [&MAGIC[..], &[version | 0x80], sizes].concat();
    [&header[..], &(crc(&header) ^ crc(body)).to_le_bytes(), body].concat()
}

#[derive(Clone)]
pub struct Block {
    pub marker: [u8; 4],
    pub frame_id: u32,
    pub offset: usize,
    pub size: usize,
    pub body_size: usize,
    pub body: Vec<u8>,
}

impl Block {
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = [
            &self.marker[..],
            &self.frame_id.to_le_bytes(),
            &integer(self.offset, 64),
            &integer(self.size, 24),
            &integer(self.body_size, 24),
            &crc(&self.body).to_le_bytes(),
        ];
        [&with_crc(&header.concat())[..], &self.body].concat()
    }
}

pub struct FullFrame {
    pub version: u8,
    pub blocks: Vec<Block>,
    pub frame_id: u32,
    pub size: usize,
    pub block_count: usize,
    pub digest: u32,
    /// Each entry's offset and position.
    pub index: Vec<(usize, usize)>,
    pub entry_count: usize,
    pub length: usize,
}

impl FullFrame {
    /// The stride is always 2, which is right for up to 8,194 blocks.
    pub fn new(bodies: &[Body]) -> FullFrame {
        let frame_id = bodies.first().map_or(0, |body| crc(&body.bytes));
        let (mut blocks, mut index) = (Vec::new(), Vec::new());
        let (mut offset, mut position, mut digest) = (0, 5, 0u32);
        for (number, Body { original, bytes }) in bodies.iter().enumerate() {
            if number > 0 && number % 2 == 0 {
                index.push((offset, position));
            }
            let (marker, size, body) = ([0x89, 0x48, 0x62, 0x9C], original.len(), bytes.clone());
            blocks.push(Block { marker, frame_id, offset, size, body_size: body.len(), body });
            offset += size;
            position += 30 + bytes.len();
            digest = crc(&[digest.to_le_bytes(), crc(bytes).to_le_bytes()].concat());
        }
        FullFrame {
            version: 1,
            blocks,
            frame_id,
            size: offset,
            block_count: bodies.len(),
            digest,
            entry_count: index.len(),
            length: position + 30 + 16 * index.len() + 14,
            index,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let blocks = self.blocks.iter().flat_map(Block::to_bytes).collect();
        [self.start(), blocks, self.end_record()].concat()
    }

    pub fn start(&self) -> Vec<u8> {
        [&MAGIC[..], &[self.version]].concat()
    }

    pub fn end_record(&self) -> Vec<u8> {
        let end = [
            &[0x89, 0x48, 0x65, 0x9C][..],
            &self.frame_id.to_le_bytes(),
            &integer(self.size, 64),
            &integer(self.block_count, 48),
            &self.digest.to_le_bytes(),
        ];
        let mut tail = Vec::new();
        for &(offset, position) in &self.index {
            tail.extend([integer(offset, 64), integer(position, 64)].concat());
        }
        tail.extend([integer(self.entry_count, 16), integer(self.length, 64)].concat());
        [with_crc(&end.concat()), with_crc(&tail)].concat()
    }
}
