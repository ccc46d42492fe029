//! For the tests of a model by itself. Its inner parts are just a stream.

use super::{Decoding, Depth, Encoding, Job, Output, Plan, Read, Scratch, Settings, part};
use crate::huffman::segment::StreamReader;
use crate::kernel::Kernel;
use crate::model::id::{Id, Models};
use crate::model::levels::{Effort, Level};
use crate::model::segmenter::Segmenter;
use crate::version::Version;
use crate::wire::{Sink, Source};
use std::ops::Range;

pub fn encoding<R>(level: u8, test: impl FnOnce(&mut Encoding) -> R) -> R {
    let (kernel, effort) = (Kernel::best(), Effort::of(Level::new(level).unwrap()));
    test(&mut Encoding {
        settings: Settings {
            kernel,
            effort,
            known: Models::ALL,
            piece_size: 0,
            is_hasty: false,
            is_trial: false,
            forced: None,
        },
        segmenter: &mut Segmenter::new(kernel, None, false),
        allowed: Models::ALL,
        base: None,
        depth: &mut Depth::default(),
        contest: |coder, input, out| coder.stream(&input.block[input.start..], out),
    })
}

pub fn decoding<R>(test: impl FnOnce(&mut Decoding) -> R) -> R {
    test(&mut Decoding {
        observer: None,
        kernel: Kernel::best(),
        version: Version::LATEST,
        streams: &mut StreamReader::new(Kernel::best(), None),
        allowed: Models::ALL,
        base: None,
        depth: &mut Depth::default(),
        read_parts: |coder, mut source, block, at, _| {
            coder.streams.read(&mut source, &mut block[at..])
        },
    })
}

/// Buffers that hold whatever the last round trip left in them.
#[derive(Default)]
pub(crate) struct Bench {
    writing: Scratch,
    reading: Scratch,
}

impl Bench {
    /// Checks that what `plan` writes of `bytes` comes back through `read`. Gives the size of each
    /// part's original, and the coded size of all.
    pub fn round_trip(
        &mut self,
        kernel: Kernel,
        level: u8,
        (plan, read): (&dyn Plan, Read),
        bytes: &[u8],
    ) -> (Vec<usize>, usize) {
        let job = Job {
            block: bytes,
            range: 0..bytes.len(),
            origin: 0,
            is_first: true,
            model: Id::Bytes,
            allowed: Models::ALL,
        };
        let (mut out, mut decoded, mut sizes) =
            (Sink::default(), vec![0xa5; bytes.len()], Vec::new());
        let end = encoding(level, |coder| {
            coder.settings.kernel = kernel;
            plan.write(&job, &mut self.writing, coder, &mut out)
        });
        let coded = out.len();
        if end < bytes.len() {
            part::write(Id::Planes, bytes.len() - end, true, &mut out, |_| {});
        }
        assert!(!out.take_broke_limit());
        let each = |model, range: Range<usize>, mut source| {
            if model == 0 {
                sizes.push(range.len());
                let (block, scratch) = (&mut decoded[..range.end], &mut self.reading);
                let out = Output { block, start: range.start, visit: &mut |_| {}, scratch };
                decoding(|coder| {
                    coder.kernel = kernel;
                    read(&mut source, out, coder)
                })?;
            }
            Ok(source.expect_end()?)
        };
        part::for_each(Source(out.bytes()), 0..bytes.len(), Ok, each).unwrap();
        assert!(decoded[..end] == bytes[..end], "{}", bytes[..bytes.len().min(999)].escape_ascii());
        (sizes, coded)
    }
}
