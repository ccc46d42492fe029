//! The repeats model: LZ77 matches inside a block, and the literal bytes between them.

mod detect;
pub(crate) mod first;
pub(crate) mod predicted;

pub(crate) use detect::detect;

use crate::error::Refusal;
use crate::kernel::copies::WIDE;
use crate::model::interface::{Decoding, Encoding, End, Job, Output, Plan, Scratch, Share};
use crate::model::lz::contexts::keep_contexts_if_they_pay;
use crate::model::lz::{self, Alphabet, Dictionary, Matcher, Padded};
use crate::wire::{Sink, Source, scratch_of};

struct Repeats(Alphabet);

impl Plan for Repeats {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let matcher = scratch.get::<Matcher<1>>();
        let access = coder.base.filter(|_| job.origin > 0);
        let text = &job.block[..job.range.end];
        if job.is_first {
            let recurring = access.and_then(|access| access.whole.get());
            matcher.begin_block(job.block.len(), Dictionary { size: job.origin, recurring });
        }
        let guides = access.map(|access| access.guides.borrow());
        let guides = guides.as_ref().map_or(&[][..], |guides| guides);
        let sequences = matcher.parse(coder.settings, text, job.range.start, self.0, guides);
        access.inspect(|access| access.copied.update(|copied| copied + sequences.from_dictionary));
        let start = out.len();
        job.part(job.range.clone(), out, |out| {
            sequences.write_sizes(job.range.len(), out);
            coder.stream(sequences.literals(), out);
            sequences.write_matches(coder, out);
        });
        if coder.settings.effort.tries_contexts {
            let middle = out.len();
            predicted::write(job, sequences, coder, out);
            keep_contexts_if_they_pay(out, start, middle);
        }
        job.range.end
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let sizes = lz::Sizes::<1>::read(source, out.block.len() - out.start)?;
    let [literals, matches] = out.scratch.get::<[Vec<u8>; 2]>();
    let literals = scratch_of(literals, sizes.literals + WIDE);
    let before = *source;
    coder.streams.read(source, &mut literals[..sizes.literals])?;
    coder.note(before, *source, || Share::new("literals", sizes.literals, sizes.literals));
    sizes.replay(coder, source, matches, &mut Padded(literals), (out.block, out.start), out.visit)
}
