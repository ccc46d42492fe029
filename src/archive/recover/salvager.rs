//! Decoding an intact block that may need lost bytes: of a damaged base, or of the source of a far copy.
//!
//! Such a block is decoded twice, with different fillers for the lost bytes. Matches and far copies only
//! move bytes, so those that agree are intact. The models that compute with bytes give up their whole part.

use crate::archive::Options;
use crate::archive::read::{BlockDecoder, FarBlock, FarWindow, is_same_base};
use crate::container::frame_reader::Block;
use crate::error::Result;
use crate::wire::first_of;
use std::ops::Range;

/// A block is decoded with each of these in place of lost bytes, and what differs is lost. Neither reaches the output.
const TRIAL_FILLERS: [u8; 2] = [0, 0xff];

/// What could be saved of a block.
pub(super) struct Salvage<'a> {
    pub bytes: &'a [u8],
    pub lost: Vec<Range<usize>>,
    /// Whether it took bytes from a damaged base that neither a checksum nor an identity vouches for.
    pub is_unchecked: bool,
}

pub(super) struct Salvager {
    decoder: BlockDecoder,
    /// One for each filler.
    windows: [FarWindow; 2],
    outputs: [Vec<u8>; 2],
}

impl Salvager {
    pub fn new(options: &Options) -> Salvager {
        let windows = TRIAL_FILLERS.map(|_| FarWindow::new(options));
        Salvager { decoder: BlockDecoder::new(options), windows, outputs: Default::default() }
    }

    pub fn decode(&mut self, block: &Block, body: &[u8]) -> Result<Salvage<'_>> {
        self.decoder.filler = Some(TRIAL_FILLERS[0]);
        let mut far = self.decoder.decode_own(block, body)?;
        let (size, mut lost) = (block.body.original_size, Vec::new());
        if self.complete(0, &far)? {
            self.decoder.filler = Some(TRIAL_FILLERS[1]);
            if far.own.is_partial {
                far = self.decoder.decode_own(block, body)?;
            }
            self.complete(1, &far)?;
            lost = differences(&self.outputs[0][..size], &self.outputs[1][..size]);
        } else {
            self.windows[1].hold(&far, false)?;
        }
        let needs_lost_base =
            far.own.is_partial || far.notice.base_size().is_some() && !lost.is_empty();
        let is_unchecked = needs_lost_base
            && is_same_base(&far.notice, self.decoder.options.chosen_base()).is_none();
        Ok(Salvage { bytes: &self.outputs[0][..size], lost, is_unchecked })
    }

    fn complete(&mut self, pass: usize, far: &FarBlock) -> Result<bool> {
        let out = first_of(&mut self.outputs[pass], far.block.body.original_size);
        self.windows[pass].complete(Some(far), out, &mut self.decoder, None)
    }
}

fn differences(a: &[u8], b: &[u8]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for at in (0..a.len()).filter(|&at| a[at] != b[at]) {
        match ranges.last_mut() {
            Some(last) if last.end == at => last.end += 1,
            _ => ranges.push(at..at + 1),
        }
    }
    ranges
}
