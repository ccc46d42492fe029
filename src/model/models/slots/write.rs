//! Taking the numbers out of text.

use super::sites::Sites;
use super::{MAX_SKELETON, MAX_VALUES, numbers};
use crate::huffman::counts::Histogram;
use crate::kernel::lanes::count_of;
use crate::kernel::{Kernel, vectorized};
use crate::model::columns::values::{Values, WIDE, copy};
use crate::model::columns::{COLUMN_OVERHEAD, ColumnWriter};
use crate::model::interface::{Content, Encoding, End, Job, Plan, Scratch, nested};
use crate::wire::{Sink, scratch_of};

/// A part ends at this many numbers. Each takes 18 bytes of memory, and more would save little.
const MAX_NUMBERS: usize = 200_000;

/// A sample of a log has about this many slots.
const USUAL_SLOTS: usize = 6;

/// For a site that has no slot. No marker is higher, so no slot has this number.
const IN_TEXT: u8 = u8::MAX;

/// The site of the text's own bytes that equal the marker.
const MARKERS: usize = Sites::COUNT;

pub(super) struct Slots;

#[derive(Debug, Default)]
struct Buffers {
    edges: Vec<u32>,
    sites: Sites,
    site_of: Vec<u16>,
    skeleton: Vec<u8>,
    /// Where the values of the first slot start, then those of the second, and so on. Then their ends.
    spans: Vec<u32>,
    columns: ColumnWriter,
}

impl Plan for Slots {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let (buffers, mut done) = (scratch.get::<Buffers>(), job.range.start);
        while done < job.range.end
            && let Some(size) = buffers.write_part(job, done, coder, out)
        {
            done += size;
        }
        done
    }

    fn overhead(&self) -> usize {
        USUAL_SLOTS * COLUMN_OVERHEAD
    }
}

impl Buffers {
    /// Gives the size of the part, or nothing if the text has no slots.
    fn write_part(
        &mut self,
        job: &Job,
        start: usize,
        coder: &mut Encoding,
        out: &mut Sink,
    ) -> Option<usize> {
        let Buffers { edges, sites, site_of, skeleton, spans, columns } = self;
        let text = &job.block[start..job.range.end];
        let kernel = coder.settings.kernel;
        let edges = scratch_of(edges, (text.len() + numbers::SLACK).min(2 * MAX_NUMBERS));
        let (numbers, size) = vectorized!(kernel, || numbers::find(text, edges));
        let (text, site_of) = (&text[..size], scratch_of(site_of, numbers.len()));
        vectorized!(kernel, || sites.assign(text, numbers, site_of));
        let (marker, marks) = choose_marker(kernel, text);
        let mut chosen = sites.chosen(usize::from(marker) - 1);
        if chosen.is_empty() {
            return None;
        }
        // Where the text has the marker, that byte is taken out as a value too.
        let merged: (Vec<[u32; 2]>, Vec<u16>);
        let (mut numbers, mut site_of) = (numbers, &*site_of);
        if !marks.is_empty() {
            let marked = marks.iter().map(|&place| ([place, place + 1], MARKERS as u16));
            let mut all: Vec<_> =
                numbers.iter().copied().zip(site_of.iter().copied()).chain(marked).collect();
            all.sort_by_key(|&(span, _)| span);
            merged = all.into_iter().unzip();
            (numbers, site_of) = (&merged.0, &merged.1);
            chosen.push((MARKERS, marks.len()));
        }

        let (mut slot_of, mut firsts, mut total) = ([IN_TEXT; MARKERS + 1], [0; 256], 0);
        for (slot, &(site, values)) in chosen.iter().enumerate() {
            (slot_of[site], firsts[slot], total) = (slot as u8, total, total + values);
        }
        let (starts, ends) = scratch_of(spans, 2 * total).split_at_mut(total);
        let skeleton = scratch_of(skeleton, size + total + WIDE);
        let (mut next, mut taken, mut filled) = (firsts, 0, 0);
        vectorized!(kernel, || {
            for (&[start, end], &site) in numbers.iter().zip(site_of) {
                let slot = slot_of[usize::from(site)];
                if slot != IN_TEXT {
                    filled = copy(text, taken..start as usize, skeleton, filled) + 2;
                    skeleton[filled - 2..filled].copy_from_slice(&[marker, slot]);
                    let place = &mut next[usize::from(slot)];
                    (starts[*place], ends[*place], taken) = (start, end, end as usize);
                    *place += 1;
                }
            }
        });
        filled = copy(text, taken..size, skeleton, filled);
        if filled > MAX_SKELETON {
            return None;
        }
        job.part(start..start + size, out, |out| {
            out.require(total <= MAX_VALUES);
            out.put(&[marker, chosen.len() as u8]);
            out.put_count(filled);
            chosen.iter().for_each(|&(_, values)| out.put_count(values));
            nested::write(coder, &skeleton[..filled], Content::NoNumbers, out);
            for (&first, &end) in firsts.iter().zip(&next).take(chosen.len()) {
                let (starts, ends) = (&starts[first..end], &ends[first..end]);
                columns.write(Values { bytes: text, starts, ends, width: None }, coder, out);
            }
        });
        Some(size)
    }
}

/// A rare byte that is not ASCII, and its places in `text`. The words model expects 255, which UTF-8 lacks.
fn choose_marker(kernel: Kernel, text: &[u8]) -> (u8, Vec<u32>) {
    let marker = match vectorized!(kernel, || count_of(u8::MAX, text)) {
        0 => return (u8::MAX, Vec::new()),
        count if count < text.len() / 1024 => u8::MAX,
        _ => {
            let counts = Histogram::of(kernel, text).0;
            (0x80..=u8::MAX).rev().min_by_key(|&byte| counts[usize::from(byte)]).unwrap_or(u8::MAX)
        }
    };
    (marker, (0..).zip(text).filter(|&(_, &byte)| byte == marker).map(|(place, _)| place).collect())
}
