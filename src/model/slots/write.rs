//! Taking the numbers out of text.

use super::contexts::Contexts;
use super::{MAX_SKELETON, MAX_VALUES, numbers};
use crate::huffman::counts::Histogram;
use crate::kernel::Kernel;
use crate::model::shared::bid::{Job, Plan};
use crate::model::shared::columns::values::{Values, WIDE, copy};
use crate::model::shared::columns::{COLUMN_OVERHEAD, ColumnWriter};
use crate::model::shared::context::{Content, Encoding};
use crate::model::shared::nested;
use crate::model::shared::scratch::Scratch;
use crate::wire::{Sink, scratch_of};

/// A part ends at this many numbers. Each takes 18 bytes of memory, and more would save little.
const MOST_NUMBERS: usize = 400_000;

/// A sample of a log has about this many slots.
const USUAL_SLOTS: usize = 6;

/// For a context that has no slot. No marker is higher, so no slot has this number.
const IN_TEXT: u8 = u8::MAX;

pub(super) struct Slots;

#[derive(Debug, Default)]
struct Buffers {
    edges: Vec<u32>,
    contexts: Contexts,
    context_of: Vec<u16>,
    skeleton: Vec<u8>,
    /// Where the values of the first slot start, then those of the second, and so on. Then their ends.
    spans: Vec<u32>,
    columns: ColumnWriter,
}

impl Plan for Slots {
    fn write(&self, job: &Job, scratch: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize {
        let (buffers, mut done) = (scratch.get::<Buffers>(), job.range.start);
        while done < job.range.end
            && let Some(size) = buffers.write_part(job, done, cx, out)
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
    /// Gives the size of the part, or nothing if the text has no slots or no byte free to mark them.
    fn write_part(
        &mut self,
        job: &Job,
        start: usize,
        cx: &mut Encoding,
        out: &mut Sink,
    ) -> Option<usize> {
        let Buffers { edges, contexts, context_of, skeleton, spans, columns } = self;
        let text = &job.block[start..job.range.end];
        let (kernel, edges) = (
            cx.settings.kernel,
            scratch_of(edges, (text.len() + numbers::SLACK).min(2 * MOST_NUMBERS)),
        );
        let (numbers, size) = kernel.vectorized(
            #[inline(always)]
            || numbers::find(text, edges),
        );
        let (text, context_of) = (&text[..size], scratch_of(context_of, numbers.len()));
        kernel.vectorized(
            #[inline(always)]
            || contexts.assign(text, numbers, context_of),
        );
        let marker = unused_byte(kernel, text)?;
        let chosen = contexts.chosen(marker.into());

        let (mut slot_of, mut firsts, mut total) = ([IN_TEXT; Contexts::COUNT], [0; 256], 0);
        for (slot, &(context, values)) in chosen.iter().enumerate() {
            (slot_of[context], firsts[slot], total) = (slot as u8, total, total + values);
        }
        let (starts, ends) = scratch_of(spans, 2 * total).split_at_mut(total);
        let skeleton = scratch_of(skeleton, size + total + WIDE);
        let (mut next, mut taken, mut filled) = (firsts, 0, 0);
        kernel.vectorized(
            #[inline(always)]
            || {
                for (&[start, end], &context) in numbers.iter().zip(&*context_of) {
                    let slot = slot_of[usize::from(context)];
                    if slot != IN_TEXT {
                        filled = copy(text, taken..start as usize, skeleton, filled) + 2;
                        skeleton[filled - 2..filled].copy_from_slice(&[marker, slot]);
                        let place = &mut next[usize::from(slot)];
                        (starts[*place], ends[*place], taken) = (start, end, end as usize);
                        *place += 1;
                    }
                }
            },
        );
        filled = copy(text, taken..size, skeleton, filled);
        if total == 0 || filled > MAX_SKELETON {
            return None;
        }
        job.part(start..start + size, out, |out| {
            out.require(total <= MAX_VALUES);
            out.put(&[marker, chosen.len() as u8]);
            out.put_count(filled);
            chosen.iter().for_each(|&(_, values)| out.put_count(values));
            nested::write(cx, &skeleton[..filled], Content::Unknown, out);
            for (&first, &end) in firsts.iter().zip(&next).take(chosen.len()) {
                let (starts, ends) = (&starts[first..end], &ends[first..end]);
                columns.write(Values { bytes: text, starts, ends, width: None }, cx, out);
            }
        });
        Some(size)
    }
}

/// The highest byte that `text` lacks. In UTF-8 that is always 255.
fn unused_byte(kernel: Kernel, text: &[u8]) -> Option<u8> {
    let mut others = [0xff; 32];
    others[31] = 0x7f;
    if kernel.find_outside(&others, text).is_none() {
        return Some(u8::MAX);
    }
    Histogram::of(kernel, text).0.iter().rposition(|&count| count == 0).map(|byte| byte as u8)
}
