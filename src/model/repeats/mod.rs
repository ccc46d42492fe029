//! The repeats model: LZ77 matches inside a part, and the literals between them.

mod compare;
mod distant;
mod greedy;
mod history;
mod lazy;
mod optimal;
mod read;
mod sequence;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::Level;
use crate::kernel::Kernel;
use history::History;
use sequence::Sequence;

/// How many earlier places the lazy search visits at a level, and how many the optimal one does.
/// The bounds keep the time linear. With neither, the search is greedy.
fn depths(level: Level) -> (Option<usize>, Option<usize>) {
    match level.get() {
        ..=3 => (None, None),
        4 => (Some(4), None),
        5 => (Some(8), None),
        6 => (Some(16), None),
        7 => (Some(16), Some(8)),
        8 => (Some(16), Some(16)),
        _ => (Some(16), Some(32)),
    }
}

/// Finds matches as hard as its level says, keeping its tables from one part to the next.
#[derive(Debug)]
pub(super) struct Matcher {
    kernel: Kernel,
    level: Level,
    table: Vec<u32>,
    sequences: Vec<Sequence>,
}

impl Matcher {
    pub fn new(kernel: Kernel, level: Level) -> Matcher {
        Matcher { kernel, level, table: Vec::new(), sequences: Vec::new() }
    }

    /// Finds the sequences for `bytes` in one pass.
    pub fn parse(&mut self, bytes: &[u8]) -> &[Sequence] {
        self.parse_to(depths(self.level).0, bytes)
    }

    /// The parse of level 3, if the level is higher. In lines that differ only by a counter, the
    /// nearest match gives regular tokens that cost less than longer matches from afar.
    pub fn parse_greedily(&mut self, bytes: &[u8]) -> Option<&[Sequence]> {
        depths(self.level).0.map(|_| self.parse_to(None, bytes))
    }

    fn parse_to(&mut self, depth: Option<usize>, bytes: &[u8]) -> &[Sequence] {
        let Matcher { kernel, table, sequences, .. } = self;
        assert!(bytes.len() <= 1 << compare::PLACE_BITS);
        sequences.clear();
        match depth {
            None => kernel.vectorized(
                #[inline(always)]
                || greedy::parse(bytes, table, sequences),
            ),
            Some(depth) => {
                let history = History::new(bytes, depth, table);
                kernel.vectorized(
                    #[inline(always)]
                    || lazy::parse(history, sequences),
                );
            }
        }
        sequences
    }

    /// Parses the same bytes again at the prices that the last parse suggests, if the level calls
    /// for it. The result is usually smaller, but not always.
    pub fn refine(&mut self, bytes: &[u8]) -> Option<&[Sequence]> {
        let Matcher { kernel, level, table, sequences } = self;
        // A short input can afford twice the depth, which lets it look for shorter matches too.
        let depth = depths(*level).1? * if bytes.len() < 512 << 10 { 2 } else { 1 };
        let history = History::new(bytes, depth, table);
        kernel.vectorized(
            #[inline(always)]
            || optimal::improve(history, sequences),
        );
        Some(sequences)
    }

    /// Whether much of `bytes` copies something earlier, however far back.
    pub fn sees_distant_copies(&mut self, bytes: &[u8]) -> bool {
        distant::sees_copies(bytes, &mut self.table)
    }
}
