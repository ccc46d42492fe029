//! The output of a rescue, and the account of which parts of it are lost.

use super::Recovery;
use crate::archive::Options;
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

/// The most lost ranges, and the most gaps, that are kept apart.
pub(super) const MOST_NOTES: usize = 1 << 16;

pub(super) struct Canvas<'a, W> {
    output: W,
    options: &'a Options,
    end: u64,
    /// The end of what was written. Lost bytes may follow it.
    painted_end: u64,
    /// The end of each lost range, by its start.
    lost: BTreeMap<u64, u64>,
    gaps: Vec<u64>,
}

impl<'a, W: Write + Seek> Canvas<'a, W> {
    pub fn new(output: W, options: &'a Options) -> Canvas<'a, W> {
        Canvas { output, options, end: 0, painted_end: 0, lost: BTreeMap::new(), gaps: Vec::new() }
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn is_lost(&self, offset: u64) -> bool {
        self.lost.range(..=offset).next_back().is_some_and(|(_, &end)| offset < end)
    }

    /// Notes that an unknown amount may be missing at the end so far.
    pub fn note_gap(&mut self) {
        if self.gaps.last() != Some(&self.end) && self.gaps.len() < MOST_NOTES {
            self.gaps.push(self.end);
        }
    }

    /// Makes the output at least `end` long. What that adds counts as lost.
    pub fn extend_to(&mut self, end: u64) -> Result<()> {
        self.options.check_output(end)?;
        if end > self.end {
            let is_full = self.lost.len() >= MOST_NOTES;
            match self.lost.last_entry() {
                Some(mut last) if is_full || *last.get() == self.end => *last.get_mut() = end,
                _ => _ = self.lost.insert(self.end, end),
            }
            self.end = end;
        }
        Ok(())
    }

    /// Writes a block that starts at `start`, but for the ranges of it that are `missing`.
    pub fn paint_around(
        &mut self,
        start: u64,
        block: &[u8],
        missing: &[Range<usize>],
    ) -> Result<()> {
        let mut from = 0;
        for hole in missing.iter().chain([&(block.len()..block.len())]) {
            if from < hole.start {
                self.paint(start + from as u64, &block[from..hole.start])?;
            }
            from = hole.end;
        }
        Ok(())
    }

    fn paint(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        let end = start + bytes.len() as u64;
        self.options.check_output(end)?;
        self.extend_to(start)?;
        while let Some((&lost_start, &lost_end)) = self.lost.range(..end).next_back()
            && start < lost_end
            && self.lost.len() < MOST_NOTES
        {
            self.lost.remove(&lost_start);
            let remains = [(lost_start, start), (end, lost_end)];
            self.lost.extend(remains.into_iter().filter(|(start, end)| start < end));
        }
        self.write_at(start, bytes)?;
        (self.end, self.painted_end) = (self.end.max(end), self.painted_end.max(end));
        Ok(())
    }

    fn write_at(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        let sought = self.output.seek(SeekFrom::Start(start));
        sought.and_then(|_| self.output.write_all(bytes)).map_err(Error::Write)
    }

    pub fn finish(mut self) -> Result<Recovery> {
        if self.end > self.painted_end {
            self.write_at(self.end - 1, &[0])?;
        }
        self.output.flush().map_err(Error::Write)?;
        let lost = self.lost.into_iter().map(|(start, end)| start..end).collect();
        Ok(Recovery { size: self.end, lost, gaps: self.gaps, ..Recovery::default() })
    }
}
