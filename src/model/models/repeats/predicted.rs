//! Repeats whose literals have a code for each context. It suits binary records, where a literal is
//! the field in which a record differs from the one that it matches.
//!
//! The *guess* for a literal is the byte that the latest match would have copied, had it gone on.
//! LZMA conditions its literals on the same byte.

use crate::error::{Fault, Refusal};
use crate::model::id::Id;
use crate::model::interface::{Decoding, Encoding, Job, Output, Share};
use crate::model::lz::contexts::{ContextReader, write_by_context};
use crate::model::lz::{Literals, Sequences, Sizes};
use crate::wire::{Sink, Source, scratch_of};
use std::ops::Range;

const CONTEXTS: usize = 64;

#[derive(Clone, Copy)]
enum Predictor {
    /// The literal as it is, in the context of the guess and of the byte before.
    Neighbours,
    /// The literal minus the guess, in the context of the guess and of whether it starts its run.
    Delta,
}

const PREDICTORS: [Predictor; 2] = [Predictor::Neighbours, Predictor::Delta];

impl Predictor {
    /// The context of the literal at `place`, and what to subtract from it.
    #[inline(always)]
    fn at(self, block: &[u8], place: usize, run_start: usize, offset: usize) -> (usize, u8) {
        let back = |distance| block.get(place.wrapping_sub(distance)).copied().unwrap_or(0);
        let guess = back(offset);
        let (other, subtracted) = match self {
            Predictor::Neighbours => (back(1) >> 5, 0),
            Predictor::Delta => (u8::from(place == run_start), guess),
        };
        (usize::from(other << 3 | guess >> 5), subtracted)
    }

    /// The context and the symbol of each literal.
    fn symbols(self, sequences: &Sequences<1>, block: &[u8]) -> impl Iterator<Item = (usize, u8)> {
        sequences.runs().flat_map(move |(run, offset)| {
            run.clone().map(move |place| {
                let (context, subtracted) = self.at(block, place, run.start, offset);
                (context, block[place].wrapping_sub(subtracted))
            })
        })
    }
}

/// Adds a part for the job's `sequences`, with the better predictor.
pub(super) fn write(job: &Job, sequences: &Sequences<1>, coder: &mut Encoding, out: &mut Sink) {
    let job = Job { model: Id::PredictedRepeats, range: job.range.clone(), ..*job };
    job.part(job.range.clone(), out, |out| {
        sequences.write_sizes(job.range.len(), out);
        let [first, second] = PREDICTORS.map(|predictor| {
            let start = out.len();
            out.put_byte(predictor as u8);
            write_by_context::<CONTEXTS>(predictor.symbols(sequences, job.block), coder, out);
            start
        });
        out.keep_shorter(first, second);
        sequences.write_matches(coder, out);
    });
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let sizes = Sizes::<1>::read(source, out.block.len() - out.start)?;
    let number = source.byte()?;
    let unknown = Refusal::Unknown { feature: "predictor", number };
    let &predictor = PREDICTORS.get(usize::from(number)).ok_or(unknown)?;
    let [symbols, matches] = out.scratch.get::<[Vec<u8>; 2]>();
    let before = *source;
    let streams = ContextReader::read(coder, source, scratch_of(symbols, sizes.literals))?;
    coder.note(before, *source, || Share::new("literals", sizes.literals, sizes.literals));
    let literals = &mut Predicted { predictor, streams };
    sizes.replay(coder, source, matches, literals, (out.block, out.start), out.visit)?;
    Ok(literals.streams.finish()?)
}

struct Predicted<'a> {
    predictor: Predictor,
    streams: ContextReader<'a, CONTEXTS>,
}

impl Literals<1> for Predicted<'_> {
    #[inline(always)]
    fn fill(
        &mut self,
        block: &mut [u8],
        run: Range<usize>,
        _: usize,
        offset: usize,
    ) -> Result<(), Fault> {
        for place in run.clone() {
            let (context, subtracted) = self.predictor.at(block, place, run.start, offset);
            block[place] = self.streams.next(context).wrapping_add(subtracted);
        }
        Ok(())
    }
}
