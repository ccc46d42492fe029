//! Decoding the body of a block.

use super::registry::{self, Listed, Model, Row};
use crate::base::{self, Base, View};
use crate::error::{BaseFault, Fault, Refusal};
use crate::huffman::segment::StreamReader;
use crate::huffman::table::Table;
use crate::kernel::Kernel;
use crate::model::id::{Id, Models};
use crate::model::interface::part::{self, CHECKED_FROM};
use crate::model::interface::{Decoding, Depth, Observer, Output, Share, Visit};
use crate::version::Version;
use crate::wire::{Source, checksum_after};
use std::sync::atomic::Ordering::Relaxed;

/// Decodes bodies, keeping its buffers from one to the next.
#[derive(Debug)]
pub(crate) struct BodyReader {
    kernel: Kernel,
    base: Option<Base>,
    streams: StreamReader,
    depth: Depth,
    /// Those of the last body, if the reader is observed.
    shares: Option<Vec<Share>>,
}

impl BodyReader {
    pub fn new(kernel: Kernel, table: Option<Table>, base: Option<Base>) -> BodyReader {
        let streams = StreamReader::new(kernel, table);
        BodyReader { kernel, base, streams, depth: Depth::default(), shares: None }
    }

    /// Has each part that is read leave a share, for [`BodyReader::take_shares`].
    pub fn observe(&mut self) {
        self.shares = Some(Vec::new());
    }

    pub fn take_shares(&mut self) -> Vec<Share> {
        self.shares.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Fills `out`, which has the size of the original.
    pub fn read(&mut self, body: &[u8], version: Version, out: &mut [u8]) -> Result<(), Refusal> {
        self.read_with_base(body, version, out, false)
    }

    /// As [`BodyReader::read`], but a base of another size will do if it has the bytes that are needed.
    /// Where the base is damaged, a `filler` replaces all that depends on its lost bytes, and the result is true.
    pub fn recover(
        &mut self,
        bytes: &[u8],
        version: Version,
        out: &mut [u8],
        filler: Option<u8>,
    ) -> Result<bool, Refusal> {
        let fault = match self.read_with_base(bytes, version, out, true) {
            Err(Refusal::Base(fault @ (BaseFault::Unreadable(..) | BaseFault::Archive(..)))) => {
                fault
            }
            outcome => return outcome.map(|()| false),
        };
        let (body, base) =
            (Body::read(bytes, version, out.len())?, self.base.clone().ok_or(fault)?);
        let view = base.candidates(body.base_size.unwrap_or(0), false).next().ok_or(fault)?;
        let (filler, losses) = (filler.ok_or(fault)?, 0.into());
        let outcome = self.decode(&body, version, Some(view.recovering(filler, &losses)), out);
        // The models keep their last dictionary, and this one has the filler in it.
        self.depth = Depth::default();
        outcome.map(|()| losses.into_inner() > 0)
    }

    fn read_with_base(
        &mut self,
        bytes: &[u8],
        version: Version,
        out: &mut [u8],
        tries_any_size: bool,
    ) -> Result<(), Refusal> {
        let body = Body::read(bytes, version, out.len())?;
        let Some(size) = body.base_size else { return self.decode(&body, version, None, out) };
        let (base, mut fault) = (self.base.clone(), None);
        for view in base.iter().flat_map(|base| base.candidates(size, tries_any_size)) {
            match self.decode(&body, version, Some(view), out) {
                Err(Refusal::Base(next)) => fault = fault.or(Some(next)),
                outcome => return outcome,
            }
        }
        let has_size = base.as_ref().is_some_and(|it| it.candidates(size, false).next().is_some());
        if let Some(fault) = fault.filter(|_| has_size) {
            return Err(fault.into());
        }
        let lack = base.map_or(BaseFault::Missing(size), |_| BaseFault::OtherSize(size));
        // A block that takes nothing from its base decodes without it.
        match self.decode(&body, version, None, out) {
            Err(Refusal::Fault(Fault::BaseRange)) => Err(lack.into()),
            outcome => outcome,
        }
    }

    fn decode(
        &mut self,
        body: &Body,
        version: Version,
        base: Option<View>,
        block: &mut [u8],
    ) -> Result<(), Refusal> {
        let BodyReader { kernel, ref mut streams, ref mut depth, .. } = *self;
        let observer = Observer::default();
        let coder = &mut Decoding {
            observer: self.shares.is_some().then_some(&observer),
            kernel,
            version,
            base,
            streams,
            allowed: Models::ALL,
            depth,
            read_parts,
        };
        let mut sum = 0;
        let visit = &mut |bytes: &[u8]| sum = checksum_after(sum, bytes);
        read_parts(coder, body.parts, block, 0, visit)?;
        self.shares = self.shares.is_some().then(|| observer.0.into_inner());
        let is_intact = body.checksum.is_none_or(|expected| expected == sum)
            || base.is_some_and(|base| base.loss_count() > 0);
        Ok(Fault::ContentChecksum.unless(is_intact)?)
    }
}

/// The one loop that reads parts, at every depth.
fn read_parts(
    coder: &mut Decoding,
    source: Source,
    block: &mut [u8],
    start: usize,
    outer: Visit,
) -> Result<(), Refusal> {
    let Decoding { version, allowed, .. } = *coder;
    let look_up = |number| registry::look_up(number, version, allowed);
    part::for_each(source, start..block.len(), look_up, |row, range, mut content| {
        if row.holds != Models::NONE {
            coder.depth.make_room(row.id, range.len());
        }
        let noted =
            coder.observer.map(|observer| (observer, observer.0.borrow().len(), content.0.len()));
        let (scratch, depth) = coder.depth.enter(row.id);
        // Only the parts inside these two can depend on the base.
        let base = coder.base.filter(|_| matches!(row.id, Id::BaseCopies | Id::Deltas));
        let losses_before = coder.base.map_or(0, View::loss_count);
        let inner =
            &mut Decoding { streams: coder.streams, allowed: row.holds, depth, base, ..*coder };
        let mut visited = range.start;
        let visit = &mut |bytes: &[u8]| {
            visited += bytes.len();
            outer(bytes);
        };
        let part = Output { block: &mut block[..range.end], start: range.start, visit, scratch };
        let outcome = (row.read)(&mut content, part, inner);
        // These two compute with earlier bytes, so one lost byte can spoil any of theirs.
        if let Some((base, losses)) = coder.base.and_then(|base| Some((base, base.losses?)))
            && (row.id == Id::Deltas && base.loss_count() > losses_before
                || row.id == Id::PredictedRepeats && base.loss_count() > 0)
        {
            block[range].fill(base.purpose.filler().unwrap_or(0));
            losses.fetch_add(1, Relaxed);
            return Ok(());
        }
        outcome?;
        outer(&block[visited..range.end]);
        if let Some((observer, first, coded)) = noted {
            sum_up(row, range.len(), coded, &mut observer.0.borrow_mut(), first);
        }
        Ok(content.expect_end()?)
    })
}

/// Makes one share of a part, from the `shares` that were noted from `first` on while it was read.
fn sum_up(row: &Row, size: usize, coded: usize, shares: &mut Vec<Share>, first: usize) {
    let share = match row.listed {
        Listed::As(model) => {
            // Inner parts are shown as what they consist of.
            let opened =
                |share: Share| if share.parts.is_empty() { vec![share] } else { share.parts };
            let parts = shares.drain(first..).flat_map(opened).collect();
            Share {
                compressed_size: coded as u64,
                parts,
                ..Share::new(&model.to_string(), size, 0)
            }
        }
        // The inner parts stay, and this stands for the bytes that they were spared.
        Listed::Inside(_) => {
            let inner =
                |size_of: fn(&Share) -> u64| shares[first..].iter().map(size_of).sum::<u64>();
            let spared = size.saturating_sub(inner(|it| it.original_size) as usize);
            Share {
                compressed_size: coded as u64 - inner(|it| it.compressed_size),
                ..Share::new("utf-16", spared, 0)
            }
        }
    };
    shares.push(share);
}

struct Body<'a> {
    base_size: Option<u64>,
    parts: Source<'a>,
    /// Of the original, if the block is long enough to have one.
    checksum: Option<u32>,
}

impl Body<'_> {
    fn read(body: &[u8], version: Version, original_size: usize) -> Result<Body<'_>, Refusal> {
        let (mut parts, checksum) = match body.split_last_chunk() {
            _ if original_size < CHECKED_FROM => (Source(body), None),
            Some((parts, &checksum)) => (Source(parts), Some(u32::from_le_bytes(checksum))),
            None => return Err(Fault::Overrun.into()),
        };
        let base_size =
            if version >= Version::Third { base::read_notice(&mut parts)? } else { None };
        Ok(Body { base_size, parts, checksum })
    }
}

/// The models that a body uses, in the order of their first use, and the size of any base it needs.
pub(crate) fn contents_of(
    body: &[u8],
    version: Version,
    original_size: usize,
) -> Result<(Vec<Model>, Option<u64>), Refusal> {
    let (body, mut models) = (Body::read(body, version, original_size)?, Vec::new());
    list_parts(body.parts, original_size, version, Models::ALL, &mut models)?;
    Ok((models, body.base_size))
}

/// The checksum of its original that a body states, unless the block is too short to have one.
pub(crate) fn checksum_in(body: &[u8], original_size: usize) -> Option<u32> {
    Body::read(body, Version::LATEST, original_size).ok()?.checksum
}

/// Whether any part of a body takes bytes from the base.
pub(crate) fn uses_base(body: &[u8], version: Version, original_size: usize) -> bool {
    let models = contents_of(body, version, original_size).unwrap_or_default().0;
    models.contains(&Model::Base) || models.contains(&Model::Deltas)
}

fn list_parts(
    source: Source,
    size: usize,
    version: Version,
    allowed: Models,
    models: &mut Vec<Model>,
) -> Result<(), Refusal> {
    let look_up = |number| registry::look_up(number, version, allowed);
    part::for_each(source, 0..size, look_up, |row, range, mut content| match row.listed {
        Listed::As(model) => {
            models.extend((!models.contains(&model)).then_some(model));
            Ok(())
        }
        Listed::Inside(inner_size) => {
            let size = inner_size(&mut content, range.len())?;
            list_parts(content, size, version, row.holds, models)
        }
    })
}
