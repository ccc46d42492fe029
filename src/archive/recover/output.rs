//! The output of a recovery, which is written in any order, and the account of what is lost in it.

use super::Recovery;
use super::salvager::Salvage;
use crate::archive::Options;
use crate::error::{Error, Result};
use crate::tar::{self, LostMembers};
use std::collections::BTreeMap;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

/// The most entries in each list of a [`Recovery`].
pub(super) const MAX_RANGES: usize = 1 << 16;

pub(super) struct SparseOutput<'a, W> {
    output: W,
    options: &'a Options,
    /// The end of what was written. Lost bytes may follow it.
    written_end: u64,
    /// The end of each lost range, by its start.
    lost: BTreeMap<u64, u64>,
    has_wrong_base: bool,
    /// Whether the start was saved and is no tar's, as in a disk image that has tars on it.
    is_other_file: bool,
    lost_members: LostMembers,
    pub recovery: Recovery,
}

impl<'a, W: Write + Seek> SparseOutput<'a, W> {
    pub fn new(output: W, options: &'a Options) -> SparseOutput<'a, W> {
        let (lost, lost_members, recovery) = Default::default();
        SparseOutput {
            output,
            options,
            written_end: 0,
            lost,
            has_wrong_base: false,
            is_other_file: false,
            lost_members,
            recovery,
        }
    }

    pub fn end(&self) -> u64 {
        self.recovery.size
    }

    pub fn is_lost(&self, offset: u64) -> bool {
        self.lost.range(..=offset).next_back().is_some_and(|(_, &end)| offset < end)
    }

    /// Notes that an unknown amount may be missing at `offset`.
    pub fn note_gap(&mut self, offset: u64) {
        let gaps = &mut self.recovery.gaps;
        if let (Err(place), ..MAX_RANGES) = (gaps.binary_search(&offset), gaps.len()) {
            gaps.insert(place, offset);
        }
    }

    /// Notes an intact block that is lost because its base is missing, or `is_wrong`.
    pub fn note_need(&mut self, range: Range<u64>, base_size: Option<u64>, is_wrong: bool) {
        self.has_wrong_base |= is_wrong;
        let (needs, base_size) = (&mut self.recovery.needs_base, base_size.unwrap_or(0));
        let joined = needs.pop_if(|(last, size)| last.end == range.start && *size == base_size);
        if needs.len() < MAX_RANGES {
            needs.push((joined.map_or(range.start, |(last, _)| last.start)..range.end, base_size));
        }
    }

    /// Makes the output at least `end` long. What that adds counts as lost.
    pub fn extend_to(&mut self, end: u64) -> Result<()> {
        self.options.check_output(end)?;
        if end > self.end() {
            // This range will not be listed by itself, so `finish` could not fill it.
            if self.recovery.is_tar && self.lost.len() >= MAX_RANGES - 1 {
                self.fill(self.end()..end, tar::FILLER)?;
            }
            self.lose(self.end()..end);
            self.recovery.size = end;
        }
        Ok(())
    }

    fn lose(&mut self, Range { mut start, mut end }: Range<u64>) {
        let is_full = self.lost.len() >= MAX_RANGES;
        while let Some((&first, &last)) = self.lost.range(..=end).next_back()
            && (last >= start || is_full && self.lost.len() == MAX_RANGES)
        {
            self.lost.remove(&first);
            (start, end) = (start.min(first), end.max(last));
        }
        self.lost.insert(start, end);
    }

    /// Writes what was saved of a block that starts at `start`, unless that place has its bytes already.
    pub fn write_block(&mut self, start: u64, salvage: Salvage) -> Result<()> {
        let Salvage { bytes, lost, is_unchecked } = salvage;
        let end = start + bytes.len() as u64;
        if end <= self.end() && !self.is_lost(start) {
            return Ok(());
        }
        let mut from = 0;
        for hole in lost.iter().chain([&(bytes.len()..bytes.len())]) {
            if from < hole.start {
                self.write(start + from as u64, &bytes[from..hole.start])?;
            }
            from = hole.end;
        }
        if is_unchecked {
            let unchecked = &mut self.recovery.unchecked;
            let is_full = unchecked.len() >= MAX_RANGES;
            let joined = unchecked.pop_if(|last| last.end == start || is_full);
            unchecked.push(joined.map_or(start..end, |it| it.start.min(start)..it.end.max(end)));
        }
        Ok(())
    }

    fn write(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        let end = start + bytes.len() as u64;
        self.extend_to(start)?;
        while let Some((&lost_start, &lost_end)) = self.lost.range(..end).next_back()
            && start < lost_end
            && self.lost.len() < MAX_RANGES
        {
            self.lost.remove(&lost_start);
            let remains = [(lost_start, start), (end, lost_end)];
            self.lost.extend(remains.into_iter().filter(|(start, end)| start < end));
        }
        self.recovery.is_tar = self.recovery.is_tar || tar::has_header(bytes, start);
        self.recovery.size = self.end().max(end);
        self.write_at(start, bytes)?;
        self.is_other_file |= start == 0 && !tar::is_tar(bytes);
        if self.recovery.is_tar && !self.is_other_file {
            // These zeros lie in members that tar cannot unpack. Giving them up lets it reach the rest.
            let is_damaged = !self.lost.is_empty();
            for zeros in self.lost_members.follow(bytes, start).into_iter().filter(|_| is_damaged) {
                self.fill(zeros.clone(), tar::FILLER)?;
                self.lose(zeros);
            }
        }
        Ok(())
    }

    fn write_at(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        self.written_end = self.written_end.max(start + bytes.len() as u64);
        let sought = self.output.seek(SeekFrom::Start(start));
        sought.and_then(|_| self.output.write_all(bytes)).map_err(Error::Write)
    }

    fn fill(&mut self, range: Range<u64>, pattern: &[u8; 16]) -> Result<()> {
        let bytes = pattern.repeat((range.end - range.start).div_ceil(16).min(1 << 16) as usize);
        range.clone().step_by(bytes.len()).try_for_each(|start| {
            self.write_at(start, &bytes[..(range.end - start).min(bytes.len() as u64) as usize])
        })
    }

    /// Also gives what is known so far of the members that are lost.
    pub fn finish(mut self) -> Result<(Recovery, LostMembers)> {
        // A base that failed one checksum cannot be trusted where there is none.
        if self.has_wrong_base {
            for range in std::mem::take(&mut self.recovery.unchecked) {
                self.fill(range.clone(), &[0; 16])?;
                self.lose(range);
            }
        }
        let lost = Vec::from_iter(self.lost.iter().map(|(&start, &end)| start..end));
        // In a full list, the last range also covers intact bytes.
        let filled = if self.recovery.is_tar { MAX_RANGES - 1 } else { 0 };
        lost.iter().take(filled).try_for_each(|range| self.fill(range.clone(), tar::FILLER))?;
        if self.end() > self.written_end {
            self.write_at(self.end() - 1, &[0])?;
        }
        self.output.flush().map_err(Error::Write)?;
        let true_end = if self.recovery.gaps.is_empty() { self.end() } else { u64::MAX };
        self.lost_members.lose_up_to(true_end);
        Ok((Recovery { lost, ..self.recovery }, self.lost_members))
    }
}
