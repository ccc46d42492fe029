//! The repeats model: LZ77 matches inside a block, and the literals between them.

mod compare;
pub(super) mod first;
pub(super) mod glance;
mod greedy;
mod history;
mod lazy;
mod optimal;
mod prices;
mod read;
mod sequence;
#[cfg(test)]
mod tests;
mod write;

pub(super) use compare::SCRAMBLER;
pub(super) use read::read;
pub(super) use write::Streams;

use super::boundaries::Segmenter;
use crate::kernel::Kernel;
use crate::wire::Sink;
use greedy::Greedy;
use history::{History, Memory};
use prices::Prices;
use write::Spent;

/// The search of one level, with what it remembers of its block.
#[derive(Debug)]
pub(super) struct Matcher {
    kernel: Kernel,
    level: u8,
    block_size: usize,
    /// Whether the tables have yet to be made ready for the block.
    is_fresh: bool,
    greedy: Greedy,
    memory: Memory,
    prices: Option<Box<Prices>>,
}

/// A block up to the end of a part, the start of the part, and the streams for its matches.
type Part<'a> = (&'a [u8], usize, &'a mut Streams);

/// The optimal search takes its first prices from a greedy one of so many bytes.
const FIRST_PRICES: usize = 64 << 10;

/// In a shorter block, short matches are too few to crowd out the long ones.
const CROWDED: usize = 256 << 10;

impl Matcher {
    pub fn new(kernel: Kernel, level: u8) -> Matcher {
        let (greedy, memory) = (Greedy::default(), Memory::default());
        Matcher { kernel, level, block_size: 0, is_fresh: true, greedy, memory, prices: None }
    }

    /// Forgets the last block, for one of `size` bytes.
    pub fn begin_block(&mut self, size: usize) {
        (self.block_size, self.is_fresh) = (size, true);
    }

    /// Adds the content of a part that runs from `start` to the end of `block`.
    pub fn write(
        &mut self,
        block: &[u8],
        start: usize,
        streams: &mut Streams,
        segmenter: &mut Segmenter,
        out: &mut Sink,
    ) -> Spent {
        let fewer = usize::from(self.block_size < CROWDED);
        // The bytes in a row, the number of tables, the lengths that they hash, and their size.
        // A row has a place in every four bytes. The bound on those keeps the time linear.
        let part = (block, start, &mut *streams);
        match self.level {
            ..=3 => self.search_greedily(part),
            4 => self.search_lazily::<32, 1>(part, [6 - fewer], 2 << 20),
            5 => self.search_lazily::<32, 2>(part, [5 - fewer, 12], 4 << 20),
            6 => self.search_lazily::<64, 2>(part, [5 - fewer, 12], 4 << 20),
            7 => self.search_optimally::<32, 2>(part, [5 - fewer, 12], 4 << 20),
            8 => self.search_optimally::<32, 3>(part, [4, 8, 16], 4 << 20),
            _ => self.search_optimally::<64, 4>(part, [3, 5 - fewer, 8, 16], 8 << 20),
        }
        self.is_fresh = false;
        streams.finish(block, segmenter, out)
    }

    fn search_greedily(&mut self, (block, start, streams): Part) {
        if self.is_fresh {
            self.greedy.reset(self.block_size);
        }
        streams.begin(start);
        self.greedy.parse(self.kernel, block, start, streams);
    }

    fn search_lazily<const ROW: usize, const TABLES: usize>(
        &mut self,
        (block, start, streams): Part,
        hashed: [usize; TABLES],
        table_size: usize,
    ) {
        if self.is_fresh {
            self.memory.reset(self.block_size, TABLES, table_size);
        }
        let Matcher { kernel, memory, .. } = self;
        streams.begin(start);
        kernel.vectorized(
            #[inline(always)]
            || {
                lazy::parse(
                    History::<ROW, TABLES>::new(block, start, hashed, memory),
                    start,
                    streams,
                )
            },
        );
    }

    fn search_optimally<const ROW: usize, const TABLES: usize>(
        &mut self,
        (block, start, streams): Part,
        hashed: [usize; TABLES],
        table_size: usize,
    ) {
        if self.is_fresh {
            self.memory.reset(self.block_size, TABLES, table_size);
            let sample = &block[..block.len().min(start + FIRST_PRICES)];
            self.search_greedily((sample, start, streams));
            self.prices = Some(Box::new(Prices::suggested_by(streams.symbols(sample))));
        }
        let Matcher { kernel, memory, prices: Some(prices), .. } = self else { return };
        streams.begin(start);
        kernel.vectorized(
            #[inline(always)]
            || {
                let history = History::<ROW, TABLES>::new(block, start, hashed, memory);
                optimal::parse(history, start, prices, streams);
            },
        );
    }
}
