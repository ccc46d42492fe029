//! Parts of the code model. The caller says which bytes are addresses, so that the choice owes
//! nothing to a decoder's search.

use super::part::{Body, Part};

pub const X86: u8 = 0;
pub const ARM64: u8 = 1;

#[derive(Default)]
pub struct Program {
    original: Vec<u8>,
    coded: Vec<u8>,
}

impl Program {
    /// Adds bytes that the model leaves alone.
    pub fn plain(self, bytes: &[u8]) -> Program {
        self.changed(bytes, bytes)
    }

    /// Adds an x86-64 instruction that ends in a `distance` of 28 signed bits.
    pub fn x86(mut self, opcode: &[u8], distance: i32) -> Program {
        self = self.plain(opcode);
        let target = (distance + self.original.len() as i32 + 4) << 4 >> 4;
        let [d, a, b, c] = target.to_be_bytes();
        self.changed(&distance.to_le_bytes(), &[a, b, c, d])
    }

    /// Adds an ARM64 `BL`.
    pub fn call(self, words: i32) -> Program {
        let encode = |number: i32| (0x9400_0000 | number as u32 & 0x03FF_FFFF).to_le_bytes();
        let here = self.original.len() as i32 / 4;
        self.changed(&encode(words), &encode(words + here))
    }

    /// Adds an ARM64 `ADRP`.
    pub fn page(self, register: u32, pages: i32) -> Program {
        let encode = |number: i32| {
            let (low, high) = (number as u32 % 4, (number as u32 / 4) % (1 << 19));
            (0x9000_0000 | low << 29 | high << 5 | register).to_le_bytes()
        };
        let here = self.original.len() as i32 / 4096;
        self.changed(&encode(pages), &encode(pages + here))
    }

    fn changed(mut self, original: &[u8], coded: &[u8]) -> Program {
        self.original.extend(original);
        self.coded.extend(coded);
        self
    }

    /// Long runs get inner parts of their own, so that fixtures stay small.
    pub fn part(&self, instruction_set: u8) -> Part {
        let (mut parts, mut pending) = (Vec::new(), Vec::new());
        for run in self.coded.chunk_by(|a, b| a == b) {
            if run.len() < 100 {
                pending.extend(run);
            } else {
                parts.extend([Part::stored(&pending), Part::run(run[0], run.len())]);
                pending.clear();
            }
        }
        parts.push(Part::stored(&pending));
        parts.retain(|part| !part.original.is_empty());
        Part { original: self.original.clone(), ..code_around(instruction_set, &parts) }
    }
}

/// A part that claims to leave what `parts` give as it is.
pub fn code_around(instruction_set: u8, parts: &[Part]) -> Part {
    let Body { original, bytes } = Body::without_crc(parts);
    Part { model: 8, original, content: [vec![instruction_set], bytes].concat() }
}
