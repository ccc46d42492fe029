//! Decoding an intact block that may need lost bytes: of a damaged base, or of the source of a far copy.
//!
//! Such a block is decoded twice, with different fillers for the lost bytes. Matches and far copies only
//! move bytes, so those that agree are intact. The models that compute with bytes give up their whole part.

use crate::archive::Options;
use crate::archive::read::FarWindow;
use crate::container::Block;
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

/// A window and an output for each filler.
pub(super) struct Salvager([(FarWindow, Vec<u8>); 2]);

impl Salvager {
    pub fn new(options: &Options) -> Salvager {
        Salvager(TRIAL_FILLERS.map(|filler| {
            let mut window = FarWindow::new(options);
            window.decoder.filler = Some(filler);
            (window, Vec::new())
        }))
    }

    pub fn decode(&mut self, block: &Block, body: &[u8]) -> Result<Salvage<'_>> {
        let [(first, bytes), (second, other_bytes)] = &mut self.0;
        let mut far = first.decoder.decode_own(block, body)?;
        let (bytes, mut lost) = (first_of(bytes, block.body.original_size), Vec::new());
        if first.complete(Some(&far), bytes, None)? {
            if far.own.is_partial {
                far = second.decoder.decode_own(block, body)?;
            }
            second.complete(Some(&far), first_of(other_bytes, bytes.len()), None)?;
            lost = differences(bytes, other_bytes);
        } else {
            second.hold(&far, false)?;
        }
        let needs_lost_base =
            far.own.is_partial || far.notice.base_size().is_some() && !lost.is_empty();
        let (base, identity) = (first.decoder.options.base.as_ref(), far.notice.base_identity);
        let is_unchecked =
            needs_lost_base && base.and_then(|it| it.is_archive_with(identity)).is_none();
        Ok(Salvage { bytes, lost, is_unchecked })
    }
}

fn differences(a: &[u8], b: &[u8]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for at in (0..a.len()).filter(|&at| a[at] != b[at]) {
        let joined = ranges.pop_if(|last| last.end == at);
        ranges.push(joined.map_or(at, |last| last.start)..at + 1);
    }
    ranges
}
