//! What a model is given to write and to read with.

use super::observer::{Observer, Share};
use super::scratch::{Depth, Scratch};
use crate::base::View;
use crate::error::{BaseFault, Refusal};
use crate::huffman::entropy::coded_size;
use crate::huffman::segment::StreamReader;
use crate::kernel::Kernel;
use crate::model::id::{Id, Models};
use crate::model::levels::Effort;
use crate::model::segmenter::Segmenter;
use crate::version::Version;
use crate::wire::{Sink, Source};
use std::cell::{Cell, RefCell};

/// What holds for a whole block and all that is nested in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub kernel: Kernel,
    pub effort: Effort,
    /// The models that the version of the format has.
    pub known: Models,
    /// The bytes of input in the block's piece.
    pub piece_size: usize,
    /// Whether the block is so large that time matters more than a few bytes in each stream.
    pub is_hasty: bool,
    /// Whether only the size of the output counts, so that streams need not really be coded.
    pub is_trial: bool,
    /// For tests and benchmarks: a model that bids wherever it can, and that no other may challenge.
    pub forced: Option<Id>,
}

/// The base, as the encoder of one block uses it.
pub(crate) struct BaseAccess<'a> {
    pub base: View<'a>,
    /// Where the block starts in the input.
    pub offset: u64,
    /// The most threads that may index the base.
    pub threads: usize,
    pub fault: Cell<Option<BaseFault>>,
    /// For the part that is being written: its guides in order, and the bytes that its matches have
    /// taken from the dictionary.
    pub guides: RefCell<Vec<Guide>>,
    pub copied: Cell<usize>,
    /// The checksum of its dictionary, if that is the whole base and so will come again.
    pub whole: Cell<Option<u32>>,
}

/// A place where the input is known to match the dictionary, and how far back that is. After an edit
/// the match finder would have to find the right place among many that look alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guide {
    pub at: usize,
    pub offset: usize,
}

impl BaseAccess<'_> {
    /// Notes a failure for the caller to report. The model just leaves its range to its rivals.
    pub fn checked<T>(&self, outcome: Result<T, BaseFault>) -> Option<T> {
        outcome.inspect_err(|&fault| self.fault.set(Some(fault))).ok()
    }
}

/// What a model knows of bytes that it hands to the contest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Unknown,
    /// Text or machine code, which planes cannot suit.
    NoNumbers,
    /// Each byte stands for a value, such as an index. Only plain coding and repeats can suit it.
    Symbols,
}

/// Bytes to be coded as parts: all of `block` from `start` on. Matches may reach back before that.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub block: &'a [u8],
    pub start: usize,
    pub content: Content,
}

impl Input<'_> {
    pub fn of(block: &[u8], content: Content) -> Input<'_> {
        Input { block, start: 0, content }
    }
}

pub(crate) struct Encoding<'a> {
    pub settings: Settings,
    pub base: Option<&'a BaseAccess<'a>>,
    pub segmenter: &'a mut Segmenter,
    /// For inner parts: the models allowed there, their scratch space, and the contest.
    pub allowed: Models,
    pub depth: &'a mut Depth,
    pub contest: fn(&mut Encoding, Input, &mut Sink),
}

impl Encoding<'_> {
    /// Adds a Huffman-coded stream.
    pub fn stream(&mut self, bytes: &[u8], out: &mut Sink) {
        match self.settings.is_trial {
            true => _ = out.append(coded_size(self.settings.kernel, bytes)),
            false => self.segmenter.write(bytes, self.settings.is_hasty, out),
        }
    }

    /// Adds inner parts, in whichever models win the contest.
    pub fn parts(&mut self, input: Input, out: &mut Sink) {
        (self.contest)(self, input, out);
    }
}

/// Takes the bytes of a part in order, for the block's checksum. A model may call it as it goes, while
/// they are in the cache. The caller passes on whatever is left.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[u8]);

/// Where a part is decoded to: all of `block` from `start` on, by way of the model's buffers.
pub(crate) struct Output<'a> {
    pub block: &'a mut [u8],
    pub start: usize,
    pub visit: Visit<'a>,
    pub scratch: &'a mut Scratch,
}

/// A model's reader. It takes the content of a part from the source, and fills the output.
pub(crate) type Read = fn(&mut Source, Output, &mut Decoding) -> Result<(), Refusal>;

type ReadParts = fn(&mut Decoding, Source, &mut [u8], usize, Visit) -> Result<(), Refusal>;

pub(crate) struct Decoding<'a> {
    pub kernel: Kernel,
    pub version: Version,
    /// Only if the block says that it needs one.
    pub base: Option<View<'a>>,
    pub observer: Option<&'a Observer>,
    pub streams: &'a mut StreamReader,
    /// For inner parts: the models allowed there, their scratch space, and the loop that reads them.
    pub allowed: Models,
    pub depth: &'a mut Depth,
    pub read_parts: ReadParts,
}

impl Decoding<'_> {
    /// Tells any observer what was read between two states of a source.
    #[inline(always)]
    pub fn note(&self, before: Source, after: Source, share: impl FnOnce() -> Share) {
        if let Some(observer) = self.observer {
            std::hint::cold_path();
            observer.note(share(), before, after);
        }
    }

    /// Fills `block` from `start` on with the inner parts that are all of `source`.
    pub fn parts(&mut self, source: Source, block: &mut [u8], start: usize) -> Result<(), Refusal> {
        (self.read_parts)(self, source, block, start, &mut |_| {})
    }
}
