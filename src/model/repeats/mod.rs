//! The repeats model: LZ77 matches inside a block, and the literal bytes between them.

mod detect;
pub(super) mod first;
pub(super) mod predicted;

pub(super) use detect::detect;

use super::shared::bid::{Job, Plan};
use super::shared::context::{Decoding, Encoding, Output};
use super::shared::lz::contexts::keep_contexts_if_they_pay;
use super::shared::lz::{self, Alphabet, Matcher, Padded};
use super::shared::scratch::Scratch;
use crate::error::Refusal;
use crate::wire::{Sink, Source, scratch_of};

struct Repeats(Alphabet);

impl Plan for Repeats {
    fn write(&self, job: &Job, scratch: &mut Scratch, cx: &mut Encoding, out: &mut Sink) -> usize {
        let matcher = scratch.get::<Matcher<1>>();
        if job.is_first {
            matcher.begin_block(job.block.len(), job.origin);
        }
        let text = &job.block[..job.range.end];
        let sequences = matcher.parse(cx.settings, text, job.range.start, self.0);
        let start = out.len();
        job.part(job.range.clone(), out, |out| {
            sequences.write_sizes(job.range.len(), out);
            cx.stream(sequences.literals(), out);
            sequences.write_matches(cx, out);
        });
        if cx.settings.effort.tries_contexts {
            let middle = out.len();
            predicted::write(job, sequences, cx, out);
            keep_contexts_if_they_pay(out, start, middle);
        }
        job.range.end
    }
}

pub(super) fn read(
    source: &mut Source,
    out: Output,
    scratch: &mut Scratch,
    cx: &mut Decoding,
) -> Result<(), Refusal> {
    let sizes = lz::Sizes::<1>::read(source, out.block.len() - out.start)?;
    let [literals, matches] = scratch.get::<[Vec<u8>; 2]>();
    let literals = scratch_of(literals, sizes.literals + lz::SLACK);
    cx.streams.read(source, &mut literals[..sizes.literals])?;
    sizes.replay(cx, source, matches, &mut Padded(literals), (out.block, out.start), out.visit)
}
