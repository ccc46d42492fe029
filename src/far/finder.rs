//! The match finder for far copies. It sees the pieces in order, so threads do not change its choices.

use super::list::{FarCopy, List, MAX_COPIES, Reference};
use super::table::AnchorTable;
use super::{ANCHOR_SPACING, Own, Reach, Window, WindowSize, runs};
use crate::anchors::{self, KEY};
use crate::kernel::Kernel;
use crate::kernel::lanes::prefetch;
use crate::wire::checksum;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// The anchors of so many bytes are listed at once, while their entries are fetched into the cache.
const BATCH: usize = 16 << 10;

/// A chain's gain is its bytes, less this price for each run. Without the price, the keys of JSON
/// records would be taken as copies, and the models would no longer see the records.
const RUN_PRICE: usize = 20;

/// The least gain for a chain to be taken. A base gives most short stretches more cheaply.
const MIN_GAIN: usize = 512;
const MIN_GAIN_WITH_BASE: usize = 16 << 10;

/// Below this gain, zeros do not count. Otherwise any two headers of a tar, with their padding, would make a
/// chain. That saves nothing, and damage to one block would cost headers all over the tar.
const SHORT_GAIN: usize = 1024;

/// A chain takes out a multiple of this, so that numbers and instructions after it stay aligned.
pub(super) const ALIGNMENT: usize = 8;

/// A chain reaches only so far back into bytes that were compared in vain, which keeps time linear.
const SECOND_LOOK: usize = 1024;

#[derive(Debug)]
pub(crate) struct Finder {
    kernel: Kernel,
    size: WindowSize,
    min_gain: usize,
    table: AnchorTable,
    /// By position: each block's offset in the input, and its own bytes.
    window: Window<(u64, Arc<Own>)>,
    /// The position of the next piece.
    position: u64,
}

/// A piece, as copies and own bytes.
#[derive(Debug)]
pub(crate) struct Found {
    pub reach: Reach,
    pub own: Arc<Own>,
    /// From a window: the sources in the order of their first use, each with its distance.
    pub sources: Vec<(u64, Arc<Own>)>,
    /// The copies. [`Found::list`] adds the references and the checksum.
    pub(super) list: List,
}

/// The search in one piece.
#[derive(Default)]
struct Search {
    sources: Vec<(u64, Arc<Own>)>,
    /// The places in `sources`, by distance.
    numbers: BTreeMap<u64, usize>,
    copies: Vec<FarCopy>,
    /// Where the last copy ends, and the last chain, whether or not that was taken.
    copied: usize,
    compared: usize,
    runs: Vec<Range<usize>>,
}

impl Finder {
    pub fn new(kernel: Kernel, size: WindowSize, has_base: bool) -> Finder {
        let min_gain = if has_base { MIN_GAIN_WITH_BASE } else { MIN_GAIN };
        let (table, window) = (AnchorTable::default(), Window::new());
        Finder { kernel, size, min_gain, table, window, position: 0 }
    }

    /// `offset` is where `piece` starts in the input.
    pub fn find(&mut self, piece: &[u8], offset: u64) -> Found {
        self.table.grow_for((self.position + piece.len() as u64).min(self.size.bytes()));
        let (mut search, mut anchors, mut start) = (Search::default(), Vec::new(), 0);
        let mut hits = Vec::new();
        while start < piece.len() {
            let (end, batch) = (piece.len().min(start + BATCH), anchors.len());
            let bytes = &piece[start..piece.len().min(end + KEY)];
            anchors::for_each::<ANCHOR_SPACING>(self.kernel, bytes, |at, hash| {
                self.table.prefetch(hash);
                anchors.push((start + at, hash));
            });
            // All the sources are fetched before any is compared, so that their waits for memory overlap.
            hits.clear();
            hits.extend(anchors[batch..].iter().filter_map(|&(at, hash)| {
                let position = self.table.last_before(hash, self.position)?;
                let (first, source) = self.window.at_or_before(position)?;
                let place = usize::try_from(position - first).ok()?;
                let byte: *const u8 = source.1.bytes.get(place)?;
                [-32, 32].into_iter().for_each(|step| prefetch(byte.wrapping_offset(step)));
                Some((at, source, place))
            }));
            for &(at, (earlier, own), place) in &hits {
                if at >= search.compared {
                    let starts = search.compare(piece, at, &own.bytes, place);
                    if search.gain(&piece[starts.0..]) >= self.min_gain {
                        search.take(starts, offset - earlier, own);
                    }
                }
            }
            start = end.max(search.copied);
        }
        let Search { sources, copies, .. } = search;
        let own = Arc::new(Own::new(self.gather(piece, &copies, &anchors), None));
        self.window.add(self.position, (offset, Arc::clone(&own)), own.len(), self.size.bytes());
        self.position += own.bytes.len() as u64;
        let list = List { copies, ..List::default() };
        Found { reach: Reach::Window(self.size), own, sources, list }
    }

    /// Gives the own bytes of `piece`, and enters the anchors that lie in them.
    fn gather(&mut self, piece: &[u8], copies: &[FarCopy], anchors: &[(usize, u64)]) -> Vec<u8> {
        let copied: usize = copies.iter().map(|copy| copy.length as usize).sum();
        let (mut own, mut start) = (Vec::with_capacity(piece.len() - copied), 0);
        let mut anchors = anchors.iter().peekable();
        let stretches = copies.iter().map(|copy| (copy.gap as usize, copy.length as usize));
        for (gap, length) in stretches.chain([(piece.len(), 0)]) {
            let end = piece.len().min(start + gap);
            while let Some(&(at, hash)) = anchors.next_if(|&&(at, _)| at < end) {
                if at >= start && at + KEY <= end {
                    self.table.set(hash, self.position + (own.len() + at - start) as u64);
                }
            }
            own.extend_from_slice(&piece[start..end]);
            start = end + length;
        }
        own
    }
}

impl Search {
    /// Finds the chain through `at` in `piece` and `place` in `source`. Gives the places in those
    /// two that its runs count from.
    fn compare(&mut self, piece: &[u8], at: usize, source: &[u8], place: usize) -> (usize, usize) {
        let back = place.min(at - self.copied.max(self.compared.saturating_sub(SECOND_LOOK)));
        let (start, first) = (at - back, place - back);
        let size = (piece.len() - start).min(source.len() - first);
        runs::chain(&piece[start..][..size], &source[first..][..size], back, &mut self.runs);
        self.compared = start + self.runs.last().map_or(back, |run| run.end);
        self.runs.truncate(MAX_COPIES - self.copies.len());
        (start, first)
    }

    /// The runs count from the start of `bytes`.
    fn gain(&self, bytes: &[u8]) -> usize {
        let gain = self.runs.iter().map(|run| run.len().saturating_sub(RUN_PRICE)).sum();
        if !(MIN_GAIN..SHORT_GAIN).contains(&gain) {
            return gain;
        }
        let zeros = |run: &Range<usize>| bytes[run.clone()].iter().filter(|&&it| it == 0).count();
        gain.saturating_sub(self.runs.iter().map(zeros).sum())
    }

    /// Makes copies of the chain.
    fn take(&mut self, (start, first): (usize, usize), distance: u64, own: &Arc<Own>) {
        let total: usize = self.runs.iter().map(Range::len).sum();
        if let Some(last) = self.runs.iter_mut().rfind(|run| run.len() >= ALIGNMENT) {
            last.end -= total % ALIGNMENT;
        }
        let source = *self.numbers.entry(distance).or_insert_with(|| {
            self.sources.push((distance, Arc::clone(own)));
            self.sources.len() - 1
        });
        for run in self.runs.iter().filter(|run| !run.is_empty()) {
            let [gap, length, source, place] =
                [start + run.start - self.copied, run.len(), source, first + run.start]
                    .map(|it| it as u32);
            self.copies.push(FarCopy { gap, length, source, place });
            self.copied = start + run.end;
        }
    }
}

impl Found {
    /// How many bytes at the front of the piece are a copy.
    pub fn leading_copy(&self) -> u64 {
        self.list.copies.first().filter(|copy| copy.gap == 0).map_or(0, |copy| copy.length.into())
    }

    /// It takes the checksums, which is work for the threads and not for the finder.
    pub fn list(&self, piece: &[u8]) -> List {
        let sources = self.sources.iter();
        let references =
            sources.map(|&(distance, ref own)| Reference { distance, checksum: own.checksum() });
        let checksum = if self.list.copies.is_empty() { 0 } else { checksum(piece) };
        List { references: references.collect(), checksum, ..self.list.clone() }
    }
}
